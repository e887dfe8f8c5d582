"""Compares the clips' files with what the mapping expects of them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gateway.show.clips.shelf import Facts, examine
from mappings.compiling.channels import channel_layout
from mappings.errors import Problem, Unusable
from mappings.plan import Plan
from mappings.reading.document import read_document
from mappings.reading.encoding import decode

_THOROUGH_BYTES = 1 << 30


def clip_files(plan: Plan) -> dict[str, Path]:
    return {name: plan.resolve(clip.file) for name, clip in plan.mapping.clips.items()}


def thorough_warnings(plan: Plan) -> list[Problem]:
    """For `check`, which has the time to unpack much more of each file than a reload has."""
    paths = set(clip_files(plan).values())
    return clip_warnings(plan, {path: examine(path, None, _THOROUGH_BYTES) for path in paths})


def clip_warnings(plan: Plan, facts: Mapping[Path, Facts]) -> list[Problem]:
    """Blocks. None is fatal: one bad file should not keep the rest of a show from starting."""
    found = list(_warnings(plan, facts))
    if found:
        with suppress(OSError, Unusable):
            document = read_document(decode(plan.path.read_bytes())[0])
            return [replace(each, line=document.line_of(each.key)) for each in found]
    return found


def _warnings(plan: Plan, facts: Mapping[Path, Facts]) -> Iterator[Problem]:
    for name, path in clip_files(plan).items():
        clip, known = plan.mapping.clips[name], facts[path]
        if known.fault:
            yield Problem(known.refusal(name, path), known.cure, ("clips", name), fatal=False)
            continue
        first = clip.channel - 1
        wanted = range(first, first + channel_layout(plan, clip.segments).channels)
        if mismatch := _mismatch(wanted, known.ranges):
            cause = (
                f'clip "{name}" needs {len(wanted)} channels for its segments, {_span(wanted)}, '
                f"but {path.name} has {_spans(known.ranges)}, so {mismatch[0]}"
            )
            yield Problem(cause, mismatch[1], ("clips", name), fatal=False)


def _mismatch(wanted: range, held: tuple[range, ...]) -> tuple[str, str] | None:
    """The consequence and the cure. A `channel` past the file's first picks a part on purpose."""
    found = sum(len(range(max(e.start, wanted.start), min(e.stop, wanted.stop))) for e in held)
    first = min(each.start for each in held)
    if found < len(wanted):
        cure = "Check segments and channel."
        if first > wanted.start:
            cure = f"Set channel: {first + 1}."
        return f"{len(wanted) - found} stay dark", cure
    if wanted.start == first and (spare := sum(map(len, held)) - found) > 0:
        return f"{spare} are not shown", "If that is not meant, check segments."
    return None


def _span(channels: range) -> str:
    return f"{channels.start + 1} to {channels.stop}"


def _spans(ranges: tuple[range, ...]) -> str:
    return ", ".join(map(_span, ranges[:4])) + (" and more" if ranges[4:] else "")
