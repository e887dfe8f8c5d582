"""The status as Prometheus metrics. Labels come from the mapping, and never from the network."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, get_args

from prometheus_client import Metric, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from gateway.output.status import StripStatus
from gateway.runtime.input_stats import Reason
from gateway.runtime.time_slices import TimeSlicer
from gateway.show.timecode.status import TimecodeStatus
from gateway.web.models import Status
from mappings.addresses import PROTOCOLS

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_SAMPLES_AT_ONCE = 128

Samples = dict[tuple[str, ...], float]
"""A metric's samples, by the values of their labels."""


class _StripMetric(NamedTuple):
    name: str
    meaning: str
    read: Callable[[StripStatus], float | None]


_STRIP_METRICS = (
    _StripMetric("frames_total", "Frames written.", lambda s: s.frames),
    _StripMetric("dropped_frames_total", "Frames that a newer one replaced.", lambda s: s.dropped),
    _StripMetric("errors_total", "Writes that failed.", lambda s: s.errors),
    _StripMetric("up", "0 while the bus fails or hangs.", lambda s: s.fault is None),
    _StripMetric("current_amperes", "Estimated current.", lambda s: s.current_ma / 1e3),
    _StripMetric("limit_amperes", "Current limit.", lambda s: s.limit_ma and s.limit_ma / 1e3),
    _StripMetric("limited", "1 while the limit dims the strip.", lambda s: s.limited),
    _StripMetric("asleep_pixels", "Pixels that sleep.", lambda s: s.asleep_pixels),
    _StripMetric("saved_amperes", "Standby current saved.", lambda s: s.saved_ma / 1e3),
)


async def render_metrics(status: Status) -> bytes:
    """Prometheus's text format, made in slices so that no frame waits for it."""
    slicer, pieces = TimeSlicer(), []
    for family in _families(status):
        samples = family.samples
        for at in range(0, len(samples) or 1, _SAMPLES_AT_ONCE):
            await slicer.yield_if_due()
            family.samples = samples[at : at + _SAMPLES_AT_ONCE]
            text = generate_latest(_OneFamily(family))
            pieces.append(text.split(b"\n", 2)[2] if at else text)  # HELP and TYPE only once
    return b"".join(pieces)


class _OneFamily(Collector):
    def __init__(self, family: Metric) -> None:
        self._family = family

    def collect(self) -> Iterable[Metric]:
        return [self._family]


def _families(status: Status) -> Iterator[Metric]:
    yield _family("build_info", "The release.", {(status.version,): 1}, "version")
    yield _family("master_ratio", "The grand master.", {(): status.master})
    yield _family("blackout", "1 during a blackout.", {(): status.blackout})
    yield _family("fault", "What is faulty now.", {(n,): 1 for n in status.faults}, "service")
    faulty = status.faults or any(strip.fault for strip in status.strips.values())
    yield _family("healthy", "0 while any service or strip has a fault.", {(): not faulty})
    yield _family("mapping_warnings", "Doubts about the mapping.", {(): len(status.warnings)})
    yield from _input_families(status)
    if status.timecode:
        yield from _timecode_families(status.timecode)
    owners: Samples = {(name, each.owner): 1 for name, each in status.segments.items()}
    yield _family("segment_owner", "Who drives a segment.", owners, "segment", "owner")
    for name, meaning, read in _STRIP_METRICS:
        figures: Samples = {
            (strip,): figure
            for strip, each in status.strips.items()
            if (figure := read(each)) is not None
        }
        yield _family(f"strip_{name}", meaning, figures, "strip")
    yield from ProcessCollector(registry=None).collect()


def _input_families(status: Status) -> Iterator[Metric]:
    received: Samples = {(name,): each.received for name, each in status.inputs.items()}
    yield _family("received_total", "Packets, messages or requests.", received, "input")
    dropped: Samples = {
        (name, reason): each.dropped.get(reason, 0)
        for name, each in status.inputs.items()
        for reason in get_args(Reason)
    }
    yield _family("dropped_total", "What an input did not use.", dropped, "input", "reason")
    senders = Counter(source.protocol for source in status.sources)
    sources: Samples = {(protocol,): senders[protocol] for protocol in PROTOCOLS}
    yield _family("sources", "Senders of patched universes.", sources, "protocol")


def _timecode_families(timecode: TimecodeStatus) -> Iterator[Metric]:
    yield _family("timecode_locked", "1 while running timecode arrives.", {(): timecode.locked})
    if timecode.source and timecode.seconds is not None:
        position: Samples = {(timecode.source,): timecode.seconds}
        yield _family("timecode_seconds", "The timecode, from 00:00:00:00.", position, "source")


def _family(name: str, meaning: str, samples: Samples, *labels: str) -> Metric:
    kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
    family = kind(f"pixelgate_{name}", meaning, labels=labels)
    for values, number in samples.items():
        family.add_metric(values, number)
    return family
