"""The timecode, as the status and MQTT tell of it."""

from typing import Literal

from gateway.show.desk import Desk
from gateway.show.timecode.clock import State
from gateway.show.timecode.cue_runner import count_passed
from hardware.values.described import Described
from mappings.model.cues import in_order


class CueStatus(Described):
    """One cue."""

    at: str
    does: str
    """Its commands in a few words, such as `scene blue`."""


class TimecodeStatus(Described):
    """The timecode that cues and clips follow."""

    state: State
    """It is `waiting` until timecode first arrives."""
    locked: bool
    """Whether running timecode is arriving."""
    time: str | None
    """Like `01:00:10:00`, with the offset. Drop-frame has a semicolon before the frames."""
    seconds: float | None
    """The same, from 00:00:00:00."""
    fps: float | None
    source: Literal["artnet", "midi", "osc"] | None
    sender: str | None
    """Its address, or the MIDI device."""
    cue: CueStatus | None
    """The last that the time has passed."""
    next_cue: CueStatus | None


def timecode_status(desk: Desk, now: float) -> TimecodeStatus:
    clock, cues = desk.timecode, in_order(desk.plan.mapping.cues)
    seconds, state, source = clock.position(now), clock.state(now), clock.source
    passed = count_passed(cues, clock, seconds)
    last, following = (
        CueStatus(at=str(cues[at].at), does=cues[at].does) if 0 <= at < len(cues) else None
        for at in (passed - 1, passed)
    )
    time = None if seconds is None else "-" * (seconds < 0) + str(clock.rate.label_at(abs(seconds)))
    return TimecodeStatus(
        state=state,
        locked=state == "locked",
        time=time,
        seconds=None if seconds is None else round(seconds, 3),
        fps=round(clock.rate.fps, 2) if source else None,
        source=source.protocol if source else None,
        sender=source.sender if source else None,
        cue=last,
        next_cue=following,
    )
