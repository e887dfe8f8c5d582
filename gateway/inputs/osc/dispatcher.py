"""Turns an OSC packet into one change of the show, now or at its time tag, and into answers."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from gateway.inputs.bindings.builder import CommandBuilder
from gateway.inputs.bindings.controls import Control, Timings
from gateway.inputs.osc import timecode
from gateway.inputs.osc.addresses import AddressSpace, Found
from gateway.inputs.osc.answers import Answers, Reply
from gateway.inputs.osc.bundles import Bundle, BundleQueue, LimitError, run_due_bundles
from gateway.inputs.osc.echoes import Echoes
from gateway.network.udp import Address
from gateway.protocols import MalformedError, osc
from gateway.protocols.osc_patterns import StepCounter, TooMuchWorkError
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from gateway.show.timecode.readings import Reading
from mappings.maxima import MAX_SEGMENTS
from mappings.model.commands import SetPixels

MAX_CHANGES = MAX_SEGMENTS
"""In one packet. A scene or a zone counts its segments, and a run of pixels its colours."""
_USUAL_SIZE = 64
"""Of a message, in arguments and characters. Each match of a pattern reads them again, so what
is beyond this size counts as matching work."""


@dataclass
class ClientState:
    """What clients have told us. It outlives the listener, which a reload may replace."""

    bundle_queue: BundleQueue = field(default_factory=BundleQueue)
    timings: Timings = field(default_factory=dict)
    echoes: Echoes = field(default_factory=Echoes)
    timecode_reader: timecode.TimecodeReader = field(default_factory=timecode.TimecodeReader)


@dataclass
class _Request:
    """What a packet asks for, so far."""

    builder: CommandBuilder
    host: str
    questions: Found = field(default_factory=list)
    work: StepCounter = field(default_factory=StepCounter)
    unbound: list[str] = field(default_factory=list)
    changes: int = 0
    timecode: Reading | None = None


def _what_refuses_alike(control: Control) -> object:
    """Equal for controls that would refuse the same values. A button may lack its scene or clip."""
    return control if control.is_button else (control.kind, control.scale, control.pixels)


class Dispatcher:
    """Carries out OSC packets, whichever transport brought them."""

    def __init__(
        self,
        desk: Desk,
        stats: InputStats,
        addresses: AddressSpace,
        client_state: ClientState | None = None,
    ) -> None:
        self._desk = desk
        self._stats = stats
        self._client_state = client_state or ClientState()
        self._answers = Answers(desk, stats, self._client_state.timings)
        self._addresses = addresses

    def configure(self, addresses: AddressSpace) -> None:
        self._addresses = addresses
        timings = self._client_state.timings
        for gone in [each for each in timings if each[0] not in addresses.targets]:
            del timings[gone]

    def receive(
        self,
        packet: bytes,
        host: str,
        port: int = 0,
        arrived_at: float = 0,
        reply: Reply = lambda _: None,
    ) -> None:
        what, bundle_queue = f"a packet from {host}", self._client_state.bundle_queue
        with self._dropping(what):
            due, now = self._messages(packet, (host, port), arrived_at), time.monotonic()
            later: dict[float, list[osc.Message]] = {}
            if self._obeys_tags():
                due, later = bundle_queue.sort(due, now, time.time())
            if later:
                with self._dropping(what):
                    bundle_queue.add(later, len(packet), now, host)
                    waiting = [each for messages in later.values() for each in messages]
                    # Tried now, so that a mistake is told while there is time to mend it.
                    self._answers.give(self._read(waiting, host).questions, host, reply)
            self._answers.give(self._carry_out(due, host), host, reply)

    async def run_due_bundles(self) -> None:
        await run_due_bundles(
            self._client_state.bundle_queue, self._stats, self._run, self._obeys_tags
        )

    def _obeys_tags(self) -> bool:
        settings = self._addresses.mapping.inputs.osc
        return not settings or settings.time_tags == "obey"

    def _messages(self, packet: bytes, sender: Address, arrived_at: float) -> list[osc.Message]:
        def skip(error: MalformedError) -> None:
            cause = f"a message from {sender[0]}, which is malformed: {error}"
            self._stats.drop("malformed", cause)

        is_echo = self._client_state.echoes.is_echo
        return [each for each in osc.parse(packet, skip) if not is_echo(each, sender, arrived_at)]

    def _run(self, bundle: Bundle) -> None:
        with self._dropping("a bundle that was waiting"):
            self._carry_out(bundle.messages, bundle.sender)

    def _carry_out(self, messages: Sequence[osc.Message], host: str) -> Found:
        """Gives the questions among them."""
        request = self._read(messages, host)
        for address in request.unbound:
            self._stats.drop("unpatched", f"a message to {address}, which nothing is bound to")
        if request.timecode:
            self._desk.timecode.receive(request.timecode)
        if commands := request.builder.commands:
            self._desk.apply(commands, time.monotonic())
        self._client_state.timings |= request.builder.new_timings
        return request.questions

    def _read(self, messages: Sequence[osc.Message], host: str) -> _Request:
        request = _Request(CommandBuilder(self._desk, self._client_state.timings), host)
        for message in messages:
            try:
                self._add(message, request)
            except (CommandError, MalformedError) as error:
                is_bad_command = isinstance(error, CommandError)
                cause = f"a message from {host}: {message.address}: {error}"
                self._stats.drop("rejected" if is_bad_command else "malformed", cause)
            while request.builder.refusals:
                cause = f"a command of the binding for {message.address}"
                self._stats.drop("rejected", f"{cause}: {request.builder.refusals.pop(0)}")
        return request

    def _add(self, message: osc.Message, request: _Request) -> None:
        """Every control that can use the values gets them. Then the first refusal is raised."""
        found, fade_s = self._addresses.find_timed(message.address, request.work)
        if not found:
            request.unbound.append(message.address)
        refusals: dict[object, CommandError] = {}
        size = sum(len(value) if isinstance(value, str) else 1 for value in message.values)
        request.work.do(max(size - _USUAL_SIZE, 0) * (len(found) - 1) if found else 0)
        for address, control in found:
            request.changes += 1
            if not (message.values or control.is_trigger or control.kind == "pixels"):
                request.questions.append((address, control))
            elif control.kind == "timecode":
                reader = self._client_state.timecode_reader
                request.timecode = reader.read(message.values, request.host, time.monotonic())
            elif (alike := _what_refuses_alike(control)) not in refusals:
                try:
                    request.builder.add(control, message.values, fade_s)
                    request.changes += self._weight(control, request.builder) - 1
                except CommandError as error:
                    refusals[alike] = error
            if request.changes > MAX_CHANGES:
                raise LimitError(f"it asks for more than {MAX_CHANGES} changes")
        if refusals:
            raise next(iter(refusals.values()))

    def _weight(self, control: Control, builder: CommandBuilder) -> int:
        if control.kind == "scene":
            return max(len(self._desk.scenes.edits(control.target)), 1)
        if control.kind == "pixels" and isinstance(painting := builder.commands[-1], SetPixels):
            return len(painting.colors)
        return max(len(self._desk.targets.members(control.target)), 1)

    @contextmanager
    def _dropping(self, what: str) -> Iterator[None]:
        try:
            yield
        except MalformedError as error:
            self._stats.drop("malformed", f"{what}, which is malformed: {error}")
        except CommandError as error:
            self._stats.drop("rejected", f"{what}: {error}")
        except LimitError as error:
            self._stats.drop("over_limit", f"{what}: {error}")
        except TooMuchWorkError:
            self._stats.drop("over_limit", f"{what}: its patterns take too long to match")
