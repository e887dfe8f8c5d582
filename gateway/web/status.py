"""Gathers the state of the whole gateway."""

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic_core import to_json

from gateway import VERSION
from gateway.handles import Owners, Plans, Strips, WatchedLines
from gateway.live.feeds import Source
from gateway.live.receivers import Receivers
from gateway.runtime.faults import Faults
from gateway.runtime.input_stats import InputStats
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.clips.inspection import clip_files, clip_warnings
from gateway.show.clips.playing import Playing
from gateway.show.desk import Desk
from gateway.show.looks.look import Look
from gateway.show.owner import Owner, OwnerKind
from gateway.show.patterns import Covered, PatternRun
from gateway.show.recording.recorder import Recorder
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.timecode.status import timecode_status
from gateway.web.gpio_status import gpio_status
from gateway.web.layout import PerPlan
from gateway.web.models import (
    InputStatus,
    LookStatus,
    OverlayStatus,
    PatternStatus,
    PlayingStatus,
    SegmentStatus,
    SourceStatus,
    Status,
    ZoneStatus,
)
from mappings.addresses import Protocol
from mappings.model.properties import PROPERTIES
from mappings.plan import Plan

Heard = tuple[Protocol, int, Source]


@dataclass(frozen=True)
class StatusReader:
    """All that the status is read from."""

    plans: Plans
    desk: Desk
    owners: Owners
    strips: Strips
    watched_lines: WatchedLines
    receivers: Receivers
    console_changes: ConsoleChanges
    recorder: Recorder
    input_stats: Mapping[str, InputStats]
    faults: Faults
    started_at: float

    async def status(self) -> Status:
        # A reload may come during any rest, so whatever is looked up by name is taken first.
        slicer, plan, desk, watched = TimeSlicer(), self.plans.current, self.desk, self.strips()
        targets = desk.targets
        held = [(name, self.owners.owner(name), desk.as_shown(name)) for name in desk.looks]
        held_zones = [
            (name, targets.owner(name, self.owners.owner), desk.as_shown(name))
            for name in targets.zones
        ]
        members = {
            zone: [(self.owners.owner(name).kind, desk.looks[name]) for name in names]
            for zone, names in targets.zones.items()
        }
        passing = _passing(desk, time.monotonic())
        segments = {
            name: SegmentStatus(**_state(owner, look), **passing.get(name, {}))
            async for name, owner, look in slicer.through(held)
        }
        zones = {
            name: ZoneStatus(
                **_state(owner, look), **passing.get(name, {}), segments=list(targets.zones[name])
            )
            async for name, owner, look in slicer.through(held_zones)
        }
        mixed = {
            zone: differences
            async for zone, states in slicer.through(members.items())
            if (differences := _differences(states))
        }
        strips = {name: strip.status() async for name, strip in slicer.through(watched.items())}
        sources = _by_sender(self.receivers.sources())
        await slicer.yield_if_due()
        unpatched = _by_sender(
            (protocol, universe, source)
            for protocol, receiver in self.receivers.by_protocol.items()
            for universe, source in receiver.unpatched.sources.items()
        )
        warnings = [warning.describe(plan.path.name) for warning in plan.warnings]
        if plan.mapping.clips:
            warnings += (await self._misfits.of(plan)).splitlines()
        await slicer.yield_if_due()
        now = time.monotonic()
        return Status(
            name=plan.mapping.name,
            node=plan.node,
            version=VERSION,
            uptime_s=round(now - self.started_at, 1),
            master=desk.master,
            blackout=desk.blackout,
            scenes=list(plan.mapping.scenes),
            scene=desk.scene,
            clips=list(plan.mapping.clips),
            playlists=list(plan.mapping.playlists),
            playing=_playing(desk.playing, now) if desk.playing else None,
            players={name: _playing(each, now) for name, each in desk.transport.playing.items()},
            timecode=timecode_status(desk, now) if plan.mapping.uses_timecode else None,
            recording=self.recorder.status.model_copy(),
            segments=segments,
            zones=zones,
            mixed=mixed,
            strips=strips,
            sources=sources,
            unpatched=unpatched,
            patterns=[
                _pattern(each, run, now) for each, run in desk.active_patterns.as_asked().items()
            ],
            inputs={
                name: InputStatus(
                    received=stats.received,
                    dropped=dict(stats.dropped.items()),
                    notices=stats.notices(now),
                )
                for name, stats in self.input_stats.items()
            },
            listening=[name for name, stats in self.input_stats.items() if stats.listeners],
            gpio=gpio_status(plan, self.watched_lines),
            changes=self.console_changes.listed(),
            faults=self.faults.by_name(),
            warnings=warnings,
        )

    @cached_property
    def _misfits(self) -> PerPlan:
        """A line for each clip whose channels are not its segments'. A bad file is a fault."""

        def describe(plan: Plan) -> str:
            info_cache, files = self.desk.transport.info_cache, clip_files(plan)
            found = clip_warnings(plan, info_cache)
            readable = (each for each in found if not info_cache.is_faulty(files[str(each.key[1])]))
            return "\n".join(each.describe(plan.path.name) for each in readable)

        return PerPlan(describe)


async def status_json(status: Status) -> str:
    """Segment by segment, since thousands at once would hold up a frame."""
    segments = [
        f"{to_json(name).decode()}:{each.model_dump_json()}"
        async for name, each in TimeSlicer().through(status.segments.items())
    ]
    rest = status.model_dump_json(exclude={"segments"})
    return f'{rest[:-1]},"segments":{{{",".join(segments)}}}}}'


def _state(owner: Owner, look: Look) -> dict[str, Any]:
    shown = LookStatus.model_validate(look, from_attributes=True)
    return {"owner": owner.kind, "why": owner.why, "look": shown}


def _differences(members: list[tuple[OwnerKind, Look]]) -> list[str]:
    """In what a zone's members differ. Most are alike, so whole looks are compared first."""
    (owner, look), *others = members
    unlike = [each for _, each in others if each is not look and each != look]
    found = [
        key for key in PROPERTIES if any(getattr(e, key) != getattr(look, key) for e in unlike)
    ]
    return found + ["owner"] * any(kind != owner for kind, _ in others)


def _passing(desk: Desk, now: float) -> dict[str, dict[str, Any]]:
    """Each target's return and overlay, if any. A zone has those of its first member with one."""
    found: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, left_s in desk.returns.left_s(now).items():
        found[name]["returns_in_s"] = round(left_s, 1)
    for name, overlay in desk.overlays.showing().items():
        left_s = max(overlay.ends_at - now, 0)
        found[name]["overlay"] = OverlayStatus(
            look=LookStatus.model_validate(overlay.look, from_attributes=True),
            blend=overlay.blend,
            opacity=overlay.opacity,
            over=overlay.over,
            remaining_s=round(left_s, 1) if left_s < math.inf else None,
        )
    for zone in desk.targets.holding(found):
        for name in reversed(desk.targets.zones[zone]):
            found[zone] |= found.get(name, {})
    return found


def _by_sender(heard: Iterable[Heard]) -> list[SourceStatus]:
    """A console that sends many universes is one source to the person who is looking for it."""
    senders: dict[tuple[Protocol, str, str, int], dict[int, float]] = defaultdict(dict)
    for protocol, universe, source in heard:
        rates = senders[protocol, source.name, source.address, source.priority]
        rates[universe] = rates.get(universe, 0) + source.rate
    return [
        SourceStatus(
            protocol=protocol,
            name=name,
            address=address,
            priority=priority,
            universes=sorted(rates),
            rate=round(sum(rates.values()), 1),
        )
        for (protocol, name, address, priority), rates in senders.items()
    ]


def _playing(playing: Playing, now: float) -> PlayingStatus:
    position = {"position_s": round(playing.position(now), 2)}
    return PlayingStatus.model_validate(vars(playing) | position)


def _pattern(covered: Covered, run: PatternRun, now: float) -> PatternStatus:
    kind, name = covered
    return PatternStatus(
        pattern=run.pattern,
        segment=name if kind == "segment" else None,
        strip=name if kind == "strip" else None,
        pixel=run.position(now) + 1 if run.pattern == "walk" else run.pixel,
        remaining_s=round(max(0.0, run.ends_at - now), 1),
    )
