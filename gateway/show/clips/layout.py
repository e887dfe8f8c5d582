"""Which of a clip's channels go to which segment."""

from mappings.compiling.channels import ChannelLayout, Place, channel_layout
from mappings.model.clips import Clip, StoredClip, Track
from mappings.plan import Plan


def clip_layout(plan: Plan, clip: Clip) -> ChannelLayout:
    """A clip's layout. A recording keeps its own, so an edit of one segment shifts no other."""
    if not (isinstance(clip, StoredClip) and clip.tracks):
        return channel_layout(plan, clip.segments)
    places, end, chosen = {}, 0, set(clip.segments or ())
    for name, track in clip.tracks.items():
        place = Place(end, track.pixels, track.mode)
        end = place.end
        if name in chosen:
            places[name] = place
    return ChannelLayout(places, end)


def tracks_of(layout: ChannelLayout) -> dict[str, Track]:
    return {
        name: Track.model_validate({"pixels": place.pixels, "mode": place.mode})
        for name, place in layout.places.items()
    }
