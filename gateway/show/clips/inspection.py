"""Compares the clips' files with what the mapping expects of them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gateway.show.clips.shelf import Facts
from mappings.compiling.channels import channel_layout
from mappings.errors import Problem, Unusable
from mappings.plan import Plan
from mappings.reading.document import read_document
from mappings.reading.encoding import decode


def clip_files(plan: Plan) -> dict[str, Path]:
    return {name: plan.resolve(clip.file) for name, clip in plan.mapping.clips.items()}


def wanted_channels(plan: Plan, name: str) -> range:
    """The file's channels, from 0, that the clip's segments take."""
    clip = plan.mapping.clips[name]
    first = clip.channel - 1
    return range(first, first + channel_layout(plan, clip.segments).channels)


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
        known = facts[path]
        if known.fault:
            yield Problem(known.refusal(name, path), known.cure, ("clips", name), fatal=False)
            continue
        wanted = wanted_channels(plan, name)
        if mismatch := _mismatch(wanted, known.ranges):
            cause = (
                f'clip "{name}" needs {len(wanted)} channels for its segments, {spans((wanted,))}, '
                f"but {path.name} has {spans(known.ranges)}, so {mismatch[0]}"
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


def spans(ranges: tuple[range, ...]) -> str:
    listed = ", ".join(f"{each.start + 1} to {each.stop}" for each in ranges[:4])
    return listed + (" and more" if ranges[4:] else "")
