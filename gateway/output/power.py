"""One strip's power: its own limit, its share of a supply, and that supply's relay."""

import math
from collections.abc import Callable

from gateway.output.current_budget import Allocation, CurrentBudget
from gateway.output.relay_switch import RelaySwitch
from hardware.colour.chip_frame import ChipFrame, Mask
from hardware.power.current import dimmed, light_ma, standby_ma
from hardware.strip import Strip

_ROUNDING_MA = 1e-9


class StripPower:
    """Dims one strip's frames to its current limits, and links it to its supply's relay."""

    def __init__(
        self, strip: Strip, budget: CurrentBudget | None = None, switch: RelaySwitch | None = None
    ) -> None:
        self._strip = strip
        self._budget = budget
        self._limit_ma = math.inf if strip.max_current_ma is None else strip.max_current_ma
        self._allocation = Allocation(lambda: None, standby_ma(strip), held_ma=standby_ma(strip))
        self._owns_allocation = True
        self._wake_writer: Callable[[], None] = lambda: None
        self._last_estimate: tuple[ChipFrame | None, float] = (None, 0.0)
        self.switch = switch
        self.is_shared = budget is not None
        self.has_limit = budget is not None or strip.max_current_ma is not None
        self.power_ups = 0
        """How often the relay has closed, each time leaving the chips awake and black."""

    @property
    def limit_ma(self) -> float | None:
        """The strip's own limit or its supply's, whichever is lower."""
        supply_ma = self._budget.limit_ma if self._budget else math.inf
        return min(self._limit_ma, supply_ma) if self.has_limit else None

    @property
    def powered(self) -> bool:
        return self.switch is None or self.switch.on

    @property
    def has_surplus(self) -> bool:
        """Whether the frame just claimed leaves current for other strips, once it is out."""
        return self._allocation.held_ma > self._allocation.granted_ma and self._budget is not None

    @property
    def retry_at(self) -> float:
        """When to repeat a `fit` that gave None, unless the writer is woken first."""
        return self._allocation.retry_at

    def connect(
        self,
        wake_writer: Callable[[], None],
        previous: "StripPower | None" = None,
        drawing_ma: float = 0.0,
    ) -> None:
        """Joins the supply, in place of `previous` if that powered the same LEDs until now."""
        if previous and self._budget and previous._budget is self._budget:
            self._allocation, previous._owns_allocation = previous._allocation, False
        self._wake_writer = self._allocation.wake_writer = wake_writer
        if self._budget:
            self._budget.join(self._allocation)
            self._budget.impose(self._allocation, drawing_ma)
        if self.switch:
            self.switch.join(self)

    def disconnect(self) -> None:
        if self._budget and self._owns_allocation:
            self._budget.leave(self._allocation)
        if self.switch:
            self.switch.leave(self)
        self._wake_writer = lambda: None  # it leads back to the writer, and a frozen cycle stays
        if self._owns_allocation:
            self._allocation.wake_writer = self._wake_writer

    def announce(self, chip_frame: ChipFrame, now: float) -> None:
        """Tells the supply what is about to be fitted. For the thread that posts frames."""
        if self._budget and self._owns_allocation:
            for_light_ma = max(0.0, self._limit_ma - self._allocation.standby_ma)
            self._budget.announce(
                self._allocation, min(self._light_ma(chip_frame), for_light_ma), now
            )

    def fit(
        self, chip_frame: ChipFrame, asleep: Mask | None, now: float, *, urgent: bool
    ) -> ChipFrame | None:
        """`chip_frame` itself if the current allows, else dimmer; None if it has to wait."""
        chips_ma = standby_ma(self._strip, asleep)
        wanted_ma = self._light_ma(chip_frame)
        allowed_ma = min(wanted_ma, max(0.0, self._limit_ma - chips_ma))
        if self._budget:
            granted_ma = self._budget.claim(
                self._allocation, chips_ma, allowed_ma, now, urgent=urgent
            )
            if granted_ma is None:
                return None
            allowed_ma = granted_ma
        if wanted_ma <= allowed_ma + _ROUNDING_MA:
            return chip_frame
        in_series = self._strip.part.colours_in_series
        return dimmed(chip_frame, allowed_ma / wanted_ma, in_series=in_series)

    def settle(self) -> None:
        """Tells the supply that the frame from `fit` is on the LEDs."""
        if self._budget:
            self._budget.settle(self._allocation)

    def power_returned(self) -> None:
        self.power_ups += 1
        if self._budget:
            self._budget.impose(self._allocation, standby_ma(self._strip))
        self._wake_writer()

    def _light_ma(self, chip_frame: ChipFrame) -> float:
        estimated, wanted_ma = self._last_estimate  # one tuple, since two threads come here
        if estimated is not chip_frame:
            wanted_ma = light_ma(self._strip.part, chip_frame)
            self._last_estimate = chip_frame, wanted_ma
        return wanted_ma
