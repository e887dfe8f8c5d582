"""What the desk tells its listeners after it has carried out commands."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from mappings.model.commands import Command, ShowWide


@dataclass
class Change:
    """What one batch of commands touched."""

    segments: dict[str, float] = field(default_factory=dict)
    """Each with the length of its fade."""
    zones: list[str] = field(default_factory=list)
    """Those that hold any of the segments."""
    relit: set[str] = field(default_factory=set)
    """The segments that were told what to show, and not only which source to follow."""
    overlays: set[str] = field(default_factory=set)
    """The segments whose overlay has changed."""
    master_changed: bool = False
    """Whether the master or the blackout has."""
    went_dark: bool = False
    """Whether they have just put all light out."""
    waiting: bool = False
    """Whether anything has begun to wait for its time, or has ceased to."""
    patterns: bool = False
    scene: bool = False
    """Whether another scene is now the current one, or none is."""
    playing: bool = False
    """Whether a clip, a playlist or one of its steps has begun or ended, on any segment."""
    show_wide: list[ShowWide] = field(default_factory=list)
    """What clients asked, and not a playlist's own scenes. A `Play` has its `began_at`."""
    scheduled_at: float | None = None
    """If the schedule asked, the time of its entry, in seconds since 1970."""
    commands: Sequence[Command] = ()
    """All that a client has just asked."""
    given_at: float | None = None
    """If those are old commands that are made up for, their time, in seconds since 1970."""

    @property
    def targets(self) -> list[str]:
        return [*self.zones, *self.segments]

    @property
    def concerns_the_show(self) -> bool:
        """Whether a value that belongs to no segment may have changed."""
        return self.master_changed or self.playing or any(each.control for each in self.show_wide)
