"""Warns of cues and clips that the timecode cannot reach as they are written."""

from collections.abc import Iterator

from hardware.problems import Key, Problem
from mappings.model.mapping import Mapping
from mappings.model.timecode import Label

_CURE = "Under inputs, add timecode: {artnet: true}, timecode: {midi: DEVICE} or osc: true."


def timecode_warnings(mapping: Mapping) -> Iterator[Problem]:
    labels: dict[Key, Label] = {("cues", at, "at"): cue.at for at, cue in enumerate(mapping.cues)}
    labels |= {("clips", n, "timecode"): c.timecode for n, c in mapping.clips.items() if c.timecode}
    settings = mapping.inputs.timecode
    if mapping.uses_timecode and not (
        mapping.inputs.osc or (settings and (settings.artnet or settings.midi))
    ):
        key = next(iter(labels), ("inputs", "timecode"))
        yield Problem("no timecode can arrive, since it has no input", _CURE, key, fatal=False)
    if any(each.is_drop_frame for each in labels.values()):
        for key, label in labels.items():
            if label.is_dropped:
                cause = f'other times are drop-frame, which skips "{label}"'
                cure = f'Write "{label._replace(frames=2, is_drop_frame=True)}".'
                yield Problem(cause, cure, key, fatal=False)
