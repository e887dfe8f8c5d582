"""What clients have asked in this run, so that catching up undoes none of it."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from mappings.model.commands import (
    Command,
    Play,
    PlayerCommand,
    RecallScene,
    SetBlackout,
    SetLook,
    SetMaster,
    SetPixels,
)

_MOST_KEPT = 4096


@dataclass(slots=True)
class _Given:
    command: Command
    now: float
    """By the monotonic clock, which no jump makes wrong. It is infinite for another node's."""
    latest_wall: float
    """However far the wall clock is set forward, the command was given no later than this."""

    def at(self, offset_s: float) -> float:
        return min(self.now + offset_s, self.latest_wall)


class ClientCommands:
    """The latest command of each kind, for each target.

    `offset_s` is the wall clock's lead over the monotonic one.
    """

    def __init__(self) -> None:
        self._given: dict[Hashable, _Given] = {}
        self._last_now = -math.inf
        """When the last one came that `pin` has not seen."""
        self._last_wall = -math.inf
        """When the last of the others came."""

    def add(self, commands: Iterable[Command], now: float, given_at: float | None = None) -> None:
        """`given_at` is the wall time of commands that another node took some time ago."""
        if given_at is None:
            self._last_now, times = now, (now, math.inf)
        else:
            self._last_wall, times = max(self._last_wall, given_at), (math.inf, given_at)
        for command in commands:
            if (key := _key(command)) is not None:
                self._given.pop(key, None)
                self._given[key] = _Given(command, *times)
        while len(self._given) > _MOST_KEPT:
            del self._given[next(iter(self._given))]

    def last_at(self, offset_s: float) -> float:
        """The wall time of the last command since `pin`."""
        return max(self._last_now + offset_s, self._last_wall)

    def since(self, wall: float, offset_s: float) -> list[tuple[float, Command]]:
        """The commands from then on, each after its wall time."""
        dated = ((each.at(offset_s), each.command) for each in self._given.values())
        return [each for each in dated if each[0] >= wall]

    def pin(self, wall: float, offset_s: float) -> None:
        """Keeps the commands so far before a time, wherever the clock is set later."""
        self._last_now = self._last_wall = -math.inf
        for each in self._given.values():
            each.latest_wall = min(each.at(offset_s), wall)


def _key(command: Command) -> Hashable:
    """Equal for commands that replace each other. None for what only covers the show."""
    match command:
        case SetLook():
            return type(command), command.segment, *command.named
        case SetPixels():
            return SetPixels, command.segment, command.offset, command.end
        case RecallScene():
            return RecallScene, command.scene
        case Play():
            return Play, command.name
        case PlayerCommand():
            return type(command), command.player
        case SetMaster() | SetBlackout():
            return type(command)
    return None
