"""Carries out RDM requests."""

import time
from collections.abc import Iterable, Sequence

from gateway.handles import Strips
from gateway.inputs.rdm.directory import Device
from gateway.inputs.rdm.parameters import ALL_SENSORS, GETTERS, Answers, is_identifying, within
from gateway.inputs.rdm.setting import SETTERS, Values
from gateway.protocols import rdm
from gateway.protocols.rdm import Nack, NackError, Pid, Request, Response
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from gateway.show.repatch.amended_plan import AmendedPlan
from gateway.show.repatch.console_changes import ConsoleChanges
from mappings.model.commands import ShowPattern

_IDENTIFY_S = 3600
"""RDM has no time-out, but a console that has gone must not leave a segment blinking for ever."""
_REMEMBERED_LISTS = 64


def identify(desk: Desk, segments: Iterable[str], *, on: bool) -> None:
    commands = [
        ShowPattern(pattern="identify" if on else "off", segment=name, seconds=_IDENTIFY_S)
        for name in segments
        if on or is_identifying(desk, name)
    ]
    desk.apply(commands, time.monotonic())


class Responder:
    """Answers GETs and SETs on behalf of every device."""

    def __init__(
        self, desk: Desk, strips: Strips, changes: ConsoleChanges, stats: InputStats
    ) -> None:
        self._desk = desk
        self._strips = strips
        self._changes = changes
        self._stats = stats
        self._unsent: dict[tuple[str, bytes], tuple[int, bytes]] = {}
        """By console and UID: the parameter whose list took several replies, and the rest of it."""

    async def answer(
        self, request: Request, devices: Sequence[Device], console: str
    ) -> bytes | None:
        """Carries out a request on the `devices` that it reaches. A broadcast gets no reply."""
        if request.is_broadcast and request.command == rdm.GET:
            return None
        unsent = self._unsent.pop((console, request.to), None)
        try:
            if request.sub_device != rdm.ROOT and (
                request.sub_device != rdm.ALL_SUB_DEVICES or request.command == rdm.GET
            ):
                raise NackError(Nack.SUB_DEVICE_OUT_OF_RANGE)
            if request.pid not in GETTERS:
                raise NackError(Nack.UNKNOWN_PID)
            if request.command == rdm.GET:
                rest = unsent[1] if unsent and unsent[0] == request.pid else None
                response, data = self._get(request, devices[0], console, rest)
            else:
                response, data = Response.ACK, await self._set(request, devices, console)
        except NackError as error:
            self._count(error, console)
            response, data = Response.NACK, error.reason.to_bytes(2)
        return None if request.is_broadcast else rdm.reply(request, response, data)

    def _get(
        self, request: Request, device: Device, console: str, rest: bytes | None
    ) -> tuple[Response, bytes]:
        getter = GETTERS[request.pid]
        fields = request.unpack(getter.asked_with)
        data = rest or getter.read(self._answers(device), *fields)
        if len(data) <= rdm.MAX_DATA:
            return Response.ACK, data
        if len(self._unsent) == _REMEMBERED_LISTS:
            del self._unsent[next(iter(self._unsent))]
        fitting = rdm.MAX_DATA - rdm.MAX_DATA % getter.item_bytes
        self._unsent[console, request.to] = request.pid, data[fitting:]
        return Response.ACK_OVERFLOW, data[:fitting]

    async def _set(self, request: Request, devices: Sequence[Device], console: str) -> bytes:
        if request.pid == Pid.IDENTIFY_DEVICE:
            (on,) = request.unpack("B")
            segments = {each.name: None for device in devices for each in device.members}
            identify(self._desk, segments, on=bool(within(on, 2)))
        elif request.pid == Pid.SENSOR_VALUE:  # resets its lowest and highest, which we do not keep
            (number,) = request.unpack("B")
            if number == ALL_SENSORS:
                return request.data + bytes(8)
            return self._answers(devices[0]).sensor_value(number)
        elif request.pid in SETTERS:
            await self._change(request, devices, console)
        else:
            raise NackError(Nack.UNSUPPORTED_COMMAND_CLASS)
        return b""

    async def _change(self, request: Request, devices: Sequence[Device], console: str) -> None:
        """Applies a lasting SET.

        Of the devices that a broadcast reaches, those that can obey do.
        """
        refusals: list[NackError] = []

        def values(amended: AmendedPlan) -> Values:
            refusals.clear()
            found: Values = {}
            for device in devices:
                try:
                    found |= SETTERS[request.pid](request, amended, device.name)
                except NackError as error:
                    refusals.append(error)
            return found

        # Worked out again in its turn, since a reload or an undo may come first.
        if values(self._changes.amended) and (
            cause := await self._changes.make(lambda now: now.with_values(values(now), console))
        ):
            raise NackError(Nack.DATA_OUT_OF_RANGE, cause)
        if refusals:
            raise refusals[0]

    def _answers(self, device: Device) -> Answers:
        return Answers(device, self._changes.amended, self._desk, self._strips)

    def _count(self, error: NackError, console: str) -> None:
        if error.cause:
            self._stats.drop("rejected", f"an RDM change from {console}: {error.cause}")
        elif error.reason != Nack.UNKNOWN_PID:  # consoles try out what a device knows
            self._stats.drop("rejected")
