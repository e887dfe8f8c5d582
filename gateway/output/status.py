"""A strip's state, for the API, the metrics and the terminal."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class StripStatus:
    """One strip's counters, fault and current at one moment."""

    frames: int
    """Frames written, with resends but without wake frames."""
    dropped: int
    """Frames that a newer one replaced before the bus was ready for them."""
    errors: int
    fault: str | None
    """Why the strip is not being written, while it fails or hangs."""
    fps: float
    """Frames written in the last second."""
    current_ma: float
    """An estimate from the last frame and the part's figures."""
    limit_ma: float | None
    """The strip's `max_current` or its supply's, whichever is lower."""
    limited: bool
    asleep_pixels: int
    asleep: bool
    """Whether the whole strip is silent."""
    powered: bool
    saved_ma: float
    """The standby current that sleep, or an open relay, is saving now."""
    violations: int
    """How often the simulated chips saw their datasheet broken."""
