"""The narrow views of a running gateway that a service may be handed."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from gateway.output.status import StripStatus
from gateway.runtime.events import Signal
from gateway.show.owner import Owner
from hardware.pins.inputs import InputPin
from mappings.plan import Plan

Value = TypeVar("Value")


class Owners(Protocol):
    """Tells who drives each segment."""

    @property
    def owner_changed(self) -> Signal[str]: ...

    def owner(self, segment: str) -> Owner: ...


class WatchedStrip(Protocol):
    """A strip, as the status and the previews may read it."""

    def status(self) -> StripStatus: ...

    def shown(self) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
        """Each pixel's levels, and whether it sleeps."""


class WatchedLine(Protocol):
    """A GPIO input, as the status may read it."""

    fault: str | None

    @property
    def is_active(self) -> bool | None: ...

    @property
    def presses(self) -> int: ...


WatchedLines = dict[InputPin, WatchedLine]
"""The GPIO service keeps it up to date."""
Strips = Callable[[], Mapping[str, WatchedStrip]]
"""Gives those of the current plan."""
Levels = Callable[[], NDArray[np.uint8]]
"""Gives every slot after merging, as `mappings.addresses` lays them out."""
AfterBatch = Callable[[bool, float], None]
"""A listener calls it after each batch of live packets: has it caught up, and when?"""
Reload = Callable[[], Awaitable[str | None]]
"""Reads the mapping again. If it cannot be used, gives the reasons."""
Switch = Callable[[Callable[[], Plan], Callable[[], None]], Awaitable[str | None]]
"""Like `Reload`, with the plan that its first argument makes. The second is called, in a thread,
once nothing else can refuse the plan. If that raises, nothing changes."""
Fit = Callable[[Plan], Plan]
"""Makes a whole venue's plan into the one that this gateway would run."""


@dataclass(eq=False)
class Derived(Generic[Value]):
    """A table that a service makes from the plan. `value` always fits the current plan."""

    make: Callable[[Plan], Value]
    value: Value


class PreparedPlan(NamedTuple):
    """A plan with the tables that services derive from it, ready to be adopted."""

    plan: Plan
    values: dict[Derived[Any], Any]


class Plans:
    """The current plan. What services derive from it is made in a thread, beside the show."""

    def __init__(self, plan: Plan) -> None:
        self.current = plan
        self.changed: Signal[Plan] = Signal()
        self.expected: Signal[Plan] = Signal()
        """A plan whose devices are about to be opened or, if it was refused, the current one."""
        self._derived: list[Derived[Any]] = []

    @asynccontextmanager
    async def deriving(self, make: Callable[[Plan], Value]) -> AsyncIterator[Derived[Value]]:
        """Enter it as the service starts, since no other plan can be adopted during a start."""
        derived = Derived(make, await asyncio.to_thread(make, self.current))
        self._derived.append(derived)
        try:
            yield derived
        finally:
            self._derived.remove(derived)

    @asynccontextmanager
    async def expecting(self, plan: Plan) -> AsyncIterator[None]:
        self.expected.emit(plan)
        try:
            yield
        except Exception:
            self.expected.emit(self.current)
            raise

    @property
    def in_use(self) -> PreparedPlan:
        return PreparedPlan(self.current, {each: each.value for each in self._derived})

    def prepare(self, plan: Plan) -> PreparedPlan:
        """Blocks, and changes nothing."""
        outdated = () if plan is self.current else tuple(self._derived)
        return PreparedPlan(plan, {each: each.make(plan) for each in outdated})

    def adopt(self, prepared: PreparedPlan) -> None:
        self.current = prepared.plan
        for derived, value in prepared.values.items():
            derived.value = value
        self.changed.emit(self.current)
