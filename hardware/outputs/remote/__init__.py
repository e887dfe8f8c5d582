"""The base of the `sacn`, `artnet` and `ddp` outputs: a controller that is reached over UDP."""

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Annotated, Self

from pydantic import AfterValidator

from hardware.network.route import Route
from hardware.outputs.base import Output, StripsOnOutput
from hardware.problems import Problem, strip_problem
from hardware.strip import Strip
from hardware.values.hosts import Addressed
from hardware.values.settings import AnySeconds

_LONGEST_GAP_S = 0.1
_OVERSLEEP_S = 0.0001
"""About what Linux's timer slack and the send itself add to each gap."""


def _short_enough(gap_s: float) -> float:
    if gap_s > _LONGEST_GAP_S:
        raise ValueError(
            f"a packet_gap of {gap_s:g} s is over the limit of {_LONGEST_GAP_S * 1000:g} ms. "
            "Write it with its unit, like 500us or 1ms."
        )
    return gap_s


class RemoteOutput(Addressed, Output):
    """The settings that all outputs to a controller on the network have."""

    packet_gap: Annotated[AnySeconds, AfterValidator(_short_enough)] = 0
    """The least time between two packets to the controller, such as `500us`, up to `100ms`."""
    release: bool = False
    """Stop sending once the strip has been black for its `sleep_after`."""

    remote = True

    @property
    def needs_keep_alive(self) -> bool:
        return not self.release

    @property
    @abstractmethod
    def route(self) -> Route: ...

    @abstractmethod
    def packets_of(self, strip: Strip) -> set[Hashable]:
        """A key for each packet that a frame of the strip takes. Strips may share packets."""

    def problems(self, strip: Strip) -> Iterator[Problem]:
        if self.release and strip.sleep_after_s is None:
            cause = f'strip "{strip.name}" is never released, since its sleep_after is never.'
            cure = "Give sleep_after a time, or remove release."
            yield strip_problem(strip.name, ("output", "release"), cause, cure, fatal=False)

    @classmethod
    def fps_limits(cls, plugged: StripsOnOutput[Self]) -> dict[str, float]:
        return {
            strip.name: _spaced_fps(gap_s, packets)
            for sharing, gap_s, packets in _spaced_controllers(plugged)
            for strip, _ in sharing
        }

    @classmethod
    def clashes(cls, plugged: StripsOnOutput[Self]) -> Iterator[Problem]:
        for sharing, gap_s, packets in _spaced_controllers(plugged):
            fps, wanted = _spaced_fps(gap_s, packets), max(each.max_fps for each, _ in sharing)
            if fps < wanted:
                name = next(strip.name for strip, output in sharing if output.packet_gap == gap_s)
                cause = (
                    f'the packet_gap of strip "{name}" holds its controller to {fps:.3g} fps and '
                    f"not {wanted:g}: a frame has {packets} packet{'s' * (packets > 1)}."
                )
                cure = _cure_for_gap(packets, fps, wanted)
                yield strip_problem(name, ("output", "packet_gap"), cause, cure, fatal=False)


def _spaced_controllers(
    plugged: StripsOnOutput[RemoteOutput],
) -> Iterator[tuple[StripsOnOutput[RemoteOutput], float, int]]:
    """For each controller that has a gap: its strips, that gap, and the packets in a frame."""
    controllers: dict[Route, list[tuple[Strip, RemoteOutput]]] = defaultdict(list)
    for strip, output in plugged:
        route = output.route
        if route.host:
            route = Route(route.host.removesuffix("."), route.port)
        controllers[route].append((strip, output))
    for sharing in controllers.values():
        if gap_s := max(output.packet_gap for _, output in sharing):
            packets = {key for strip, output in sharing for key in output.packets_of(strip)}
            yield sharing, gap_s, max(1, len(packets))


def _spaced_fps(gap_s: float, packets: int) -> float:
    return 1 / (packets * (gap_s + _OVERSLEEP_S))


def _cure_for_gap(packets: int, fps: float, wanted: float) -> str:
    gap_us = math.floor((1 / wanted / packets - _OVERSLEEP_S) * 1e5) * 10
    shorter = f"Lower packet_gap to {gap_us}us" if gap_us > 0 else "Remove packet_gap"
    slower = f", or give its strips max_fps: {math.floor(fps)}" if fps >= 1 else ""
    return f"{shorter}{slower}."
