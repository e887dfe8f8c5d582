"""Compares the clips' files with what the mapping expects of them."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from gateway.protocols.fseq import from_first_channel
from gateway.show.clips.info import ClipInfo
from gateway.show.clips.layout import clip_layout, counts_from_first
from hardware.problems import Problem
from mappings.model.clips import StoredClip
from mappings.plan import Plan
from mappings.reading.lines import with_lines

_STORED_CURE = "Record or export it again, or choose its segments on the dashboard."


def clip_files(plan: Plan) -> dict[str, Path]:
    return {name: plan.resolve(clip.file) for name, clip in plan.mapping.clips.items()}


def wanted_channels(plan: Plan, name: str) -> tuple[range, ...]:
    """The file's channels, from 0, that the clip's segments take."""
    return clip_layout(plan, plan.mapping.clips[name]).sources


def clip_warnings(plan: Plan, info: Mapping[Path, ClipInfo]) -> list[Problem]:
    """Warnings of clips that cannot be played, or do not fit their segments. It blocks.

    None is fatal: one bad file should not keep the rest of a show from starting.
    """
    found = list(_warnings(plan, info))
    stored = [each for each in found if _is_stored(plan, str(each.key[1]))]
    return with_lines([each for each in found if each not in stored], plan.source) + stored


def _is_stored(plan: Plan, name: str) -> bool:
    """Whether the clip is in the state folder, so that no line of the mapping is about it."""
    return isinstance(plan.mapping.clips[name], StoredClip)


def _warnings(plan: Plan, info: Mapping[Path, ClipInfo]) -> Iterator[Problem]:
    for name, path in clip_files(plan).items():
        known, key = info[path], ("clips", name)
        if known.fault:
            yield Problem(known.refusal(name, path), known.cure, key, fatal=False)
            continue
        wanted, held = wanted_channels(plan, name), known.ranges
        clip, count = plan.mapping.clips[name], sum(map(len, wanted))
        if counts_from_first(clip):
            held = from_first_channel(held, count)
        is_placed = isinstance(clip.segments, dict)
        if mismatch := _missing(wanted, held) if is_placed else _mismatch(wanted[0], held):
            consequence, cure = mismatch
            cause = (
                f'clip "{name}" needs {count} channels for its segments, {spans(wanted)}, '
                f"but {path.name} has {spans(held)}, so {consequence}"
            )
            yield Problem(cause, _STORED_CURE if _is_stored(plan, name) else cure, key, fatal=False)


def _found(wanted: range, held: tuple[range, ...]) -> int:
    return sum(len(range(max(e.start, wanted.start), min(e.stop, wanted.stop))) for e in held)


def _missing(wanted: tuple[range, ...], held: tuple[range, ...]) -> tuple[str, str] | None:
    """Like `_mismatch`, for segments with first channels. Those leave others out on purpose."""
    if dark := sum(len(each) - _found(each, held) for each in wanted):
        return f"{dark} stay dark", "Check each segment's first channel."
    return None


def _mismatch(wanted: range, held: tuple[range, ...]) -> tuple[str, str] | None:
    """The consequence and the cure, if the file's channels are not those wanted.

    A `channel` past the file's first picks a part on purpose.
    """
    found, first = _found(wanted, held), min(each.start for each in held)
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
