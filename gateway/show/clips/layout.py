"""Which of a clip's channels go to which segment."""

from dataclasses import replace

from mappings.compiling.channels import (
    ChannelLayout,
    Place,
    channel_layout,
    segments_of,
    wire_order,
)
from mappings.model.clips import Clip, StoredClip, Track
from mappings.plan import Plan


def clip_layout(plan: Plan, clip: Clip) -> ChannelLayout:
    """A clip's layout, with the file's channels that fill it."""
    is_wired = clip.order == "wire"
    if isinstance(clip, StoredClip) and clip.tracks:
        return _recorded_layout(plan, clip, is_wired=is_wired)
    layout = channel_layout(plan, clip.segments, is_wired=is_wired)
    firsts = clip.segments if isinstance(clip.segments, dict) else {}
    sources: list[range] = []
    unplaced = dict(layout.places)
    for target, channel in firsts.items():
        own = [unplaced.pop(name) for name in segments_of(plan, [target]) if name in unplaced]
        if own:
            sources.append(range(channel - 1, channel - 1 + own[-1].end - own[0].first))
    whole = range(clip.channel - 1, clip.channel - 1 + layout.channels)
    return replace(layout, sources=tuple(sources) or (whole,))


def counts_from_first(clip: Clip) -> bool:
    """Whether its channels count from the first that its file holds, since nobody has named any."""
    return isinstance(clip, StoredClip) and not isinstance(clip.segments, dict)


def _recorded_layout(plan: Plan, clip: StoredClip, *, is_wired: bool) -> ChannelLayout:
    """A recording keeps its own, so an edit of one segment shifts no other."""
    places, end, chosen = {}, 0, set(clip.segments or ())
    for name, track in clip.tracks.items():
        place = Place(end, track.pixels, track.mode)
        end = place.end
        if name in chosen:
            places[name] = place
    wired = places.keys() & plan.mapping.segments.keys() if is_wired else ()
    return ChannelLayout(places, end, (range(end),), {n: wire_order(plan, n) for n in wired})


def tracks_of(layout: ChannelLayout) -> dict[str, Track]:
    return {
        name: Track.model_validate({"pixels": place.pixels, "mode": place.mode})
        for name, place in layout.places.items()
    }
