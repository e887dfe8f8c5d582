"""Gathers the state of the whole gateway."""

import time
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from gateway import VERSION
from gateway.show.desk import Target
from gateway.show.live.feeds import Source
from gateway.show.patterns import PatternRun
from gateway.web.models import (
    InputStatus,
    LookStatus,
    PatternStatus,
    SegmentStatus,
    SourceStatus,
    Status,
)
from gateway.web.pace import Pace
from mappings.addresses import Protocol

if TYPE_CHECKING:
    from gateway.app import Gateway

Heard = tuple[Protocol, int, Source]


async def gather_status(gateway: "Gateway") -> Status:
    # A reload may come during any rest, so whatever is looked up by name is taken first.
    pace, plan, desk, writers = Pace(), gateway.plan, gateway.desk, gateway.writers
    held = [(name, gateway.stage.owner(name), look) for name, look in desk.looks.items()]
    segments = {
        name: SegmentStatus(
            owner=owner.kind,
            why=owner.why,
            look=LookStatus.model_validate(look, from_attributes=True),
        )
        async for name, owner, look in pace.through(held)
    }
    strips = {name: writer.status() async for name, writer in pace.through(writers.items())}
    sources = _by_sender(gateway.receivers.sources())
    await pace.breathe()
    unpatched = _by_sender(
        (protocol, universe, source)
        for protocol, receiver in gateway.receivers.by_protocol.items()
        for universe, source in receiver.unpatched.sources.items()
    )
    await pace.breathe()
    now = time.monotonic()
    return Status(
        name=plan.mapping.name,
        node=plan.node,
        version=VERSION,
        uptime_s=round(now - gateway.started_at, 1),
        master=desk.master,
        blackout=desk.blackout,
        scenes=list(plan.mapping.scenes),
        segments=segments,
        strips=strips,
        sources=sources,
        unpatched=unpatched,
        patterns=[_pattern(target, run, now) for target, run in desk.patterns.items()],
        inputs={
            name: InputStatus(received=tally.received, dropped=dict(tally.dropped.items()))
            for name, tally in gateway.tallies.items()
        },
        faults=_faults(gateway),
        warnings=[warning.describe(plan.path.name) for warning in plan.warnings],
    )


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


def _pattern(target: Target, run: PatternRun, now: float) -> PatternStatus:
    kind, name = target
    return PatternStatus(
        pattern=run.pattern,
        segment=name if kind == "segment" else None,
        strip=name if kind == "strip" else None,
        pixel=run.position(now) + 1 if run.pattern == "walk" else run.pixel,
        remaining_s=round(max(0.0, run.ends_at - now), 1),
    )


def _faults(gateway: "Gateway") -> dict[str, str]:
    others = {"state": gateway.saver and gateway.saver.fault, "reload": gateway.reload_error}
    return gateway.faults | {name: fault for name, fault in others.items() if fault}
