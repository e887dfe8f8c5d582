"""Numbers what the control channels choose from, and checks where they are."""

from collections.abc import Iterator
from typing import Literal

from hardware.problems import Problem
from mappings.addresses import PROTOCOL_TITLES, feed_address
from mappings.compiling.pending_names import pending_name_warning
from mappings.model.bindings import Controls
from mappings.model.control_channels import MAX_CHOICES
from mappings.model.mapping import Mapping
from mappings.model.playable import playable
from mappings.plan import Segment


def numbered(written: Mapping) -> Controls:
    """The controls with both lists of choices written out, so that stored items shift no level."""
    controls = written.controls
    if not controls.patches:
        return controls
    unlisted = {
        key: tuple(names[:MAX_CHOICES])
        for key, names in _known(written).items()
        if getattr(controls, key) is None
    }
    return controls.model_copy(update=unlisted)


def choice_problems(written: Mapping) -> Iterator[Problem]:
    controls = written.controls
    for key, known in _known(written).items():
        listed, place = getattr(controls, key), ("controls", key)
        if listed is not None and not controls.patches:
            cause = f"controls.{key} numbers a control channel's choices, but there is no channel"
            yield Problem(cause, "Add `sacn: {universe: 100}` beside it.", place, fatal=False)
        elif listed is None and controls.patches and len(known) > MAX_CHOICES:
            first = known[MAX_CHOICES]
            cause = f'a control channel has only {MAX_CHOICES} choices, so "{first}" gets no level'
            cure = f"List those that the console needs under controls.{key}."
            yield Problem(cause, cure, ("controls",), fatal=False)
        section: Literal["scenes", "clips"] = "scenes" if key == "scenes" else "clips"
        for index, name in enumerate(listed or ()):
            if name not in known:
                yield pending_name_warning(section, name, known, (*place, index))


def covered_channels(controls: Controls, segments: dict[str, Segment]) -> Iterator[Problem]:
    """Warns where a segment's levels would work the control channels."""
    for protocol, channels in controls.patches.items():
        feed, window = feed_address(protocol, channels.universe), channels.window
        for segment in segments.values():
            for patch in segment.patches:
                first, end = patch.used.searchsorted([feed + window.start, feed + window.stop])
                if first < end:
                    cause = (
                        f"{segment.title} shares {PROTOCOL_TITLES[protocol]} slots with the "
                        "control channels, so its levels would change the show"
                    )
                    cure = "Move one of them to a free address, or to another universe."
                    yield Problem(cause, cure, ("controls", protocol), fatal=False)


def _known(mapping: Mapping) -> dict[str, list[str]]:
    """The names that the mapping has for each channel, by its key under `controls`."""
    return {"scenes": list(mapping.scenes), "play": playable(mapping)}
