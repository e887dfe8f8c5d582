"""Turns an OSC packet into one change of the show, now or at its time tag."""

import asyncio
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from gateway.inputs.bindings import Control, Draft
from gateway.inputs.osc.addresses import AddressSpace
from gateway.inputs.osc.timetable import LimitError, Timetable
from gateway.protocols import MalformedError, osc
from gateway.protocols.osc_patterns import TooMuchWorkError, Work
from gateway.runtime.tally import Tally
from gateway.show.commands import CommandError, SetPixels
from gateway.show.desk import Desk
from mappings.maxima import MAX_SEGMENTS

MAX_CHANGES = MAX_SEGMENTS
"""In one packet. A scene counts once for each segment, and a run of pixels for each colour."""


class Dispatcher:
    def __init__(self, desk: Desk, tally: Tally, addresses: AddressSpace) -> None:
        self._desk = desk
        self._tally = tally
        self._timetable = Timetable()
        self._scheduled = asyncio.Event()
        self._fades_s: dict[str, float] = {}
        self._addresses = addresses

    def configure(self, addresses: AddressSpace) -> None:
        self._addresses = addresses
        self._fades_s = {n: s for n, s in self._fades_s.items() if n in addresses.mapping.segments}

    def receive(self, packet: bytes, sender: str) -> None:
        with self._dropping(f"a packet from {sender}"):
            messages, now = osc.parse(packet), time.monotonic()
            due, later = self._timetable.sort(messages, now, time.time())
            if later:
                self._draft(messages, quietly=True)  # a bad packet is refused now, and whole
                self._timetable.add(later, len(packet), now)
                self._scheduled.set()
            self._carry_out(due)

    async def keep_time(self) -> None:
        while True:
            self._scheduled.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout_at(self._timetable.next_deadline):
                    await self._scheduled.wait()
            if messages := self._timetable.pop_due(time.monotonic()):
                with self._dropping("a bundle that was waiting"):
                    self._carry_out(messages)

    def _carry_out(self, messages: Sequence[osc.Message]) -> None:
        draft = self._draft(messages)
        self._desk.apply(draft.commands, time.monotonic())
        self._fades_s |= draft.new_fades_s

    def _draft(self, messages: Sequence[osc.Message], *, quietly: bool = False) -> Draft:
        draft, work, changes = Draft(self._desk, self._fades_s), Work(), 0
        for address, values, _ in messages:
            try:
                controls = self._addresses.find(address, work)
                for control in controls:
                    draft.add(control, values)
                    changes += self._weight(control, draft)
                    if changes > MAX_CHANGES:
                        raise LimitError(f"it asks for more than {MAX_CHANGES} changes")
            except CommandError as error:
                raise CommandError(f"{address}: {error}") from None
            if not (controls or quietly):
                self._tally.drop("unpatched", f"a message to {address}, which nothing is bound to")
        return draft

    def _weight(self, control: Control, draft: Draft) -> int:
        if control.kind == "scene":
            return len(self._addresses.mapping.scenes[control.target].segments)
        if control.kind == "pixels" and isinstance(painting := draft.commands[-1], SetPixels):
            return len(painting.colors)
        return 1

    @contextmanager
    def _dropping(self, what: str) -> Iterator[None]:
        try:
            yield
        except MalformedError as error:
            self._tally.drop("malformed", f"{what}, which is malformed: {error}")
        except CommandError as error:
            self._tally.drop("rejected", f"{what}: {error}")
        except LimitError as error:
            self._tally.drop("over_limit", f"{what}: {error}")
        except TooMuchWorkError:
            self._tally.drop("over_limit", f"{what}: its patterns take too long to match")
