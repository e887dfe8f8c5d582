"""Reads presets.json, the only place where WLED keeps its segments."""

from dataclasses import dataclass, replace

from mappings.convert.wled import keys
from mappings.convert.wled.builder import MappingBuilder, as_name
from mappings.convert.wled.files import Fields
from mappings.convert.wled.http_api import as_state

INDEXES = range(1 << 16)
"""The possible pixel numbers. WLED counts them in 16 bits."""


@dataclass(frozen=True)
class Options:
    """How a segment spreads an effect over its pixels."""

    reverse: bool = False
    mirror: bool = False
    group: int = 1
    spacing: int = 0
    offset: int = 0
    reverse_y: bool = False
    mirror_y: bool = False
    transpose: bool = False


@dataclass(frozen=True)
class Bounds:
    """The columns and rows that one of WLED's segments covers."""

    columns: range
    rows: range | None
    """None unless the segment is part of a matrix."""


@dataclass(frozen=True)
class Slice:
    """What a preset says of one of WLED's segments."""

    id: int | None
    """WLED's segment ID. None stands for whichever segments are selected."""
    name: str
    bounds: Bounds | None
    options: Options
    look: Fields

    @property
    def is_on(self) -> bool:
        return self.look["on"].flag(default=True)

    def options_over(self, usual: Options) -> Options:
        """Its options. A preset without bounds leaves those that it does not name as usual."""
        named = {"rev": "reverse", "mi": "mirror", "grp": "group", "spc": "spacing"}
        named |= {"of": "offset", "rY": "reverse_y", "mY": "mirror_y", "tp": "transpose"}
        given = (name for key, name in named.items() if self.bounds or self.look[key].given)
        return replace(usual, **{name: getattr(self.options, name) for name in given})


@dataclass(frozen=True)
class Preset:
    """One of WLED's presets."""

    number: int
    name: str
    slices: list[Slice]
    fields: Fields

    @property
    def is_playlist(self) -> bool:
        return bool(self.fields["playlist"])

    @property
    def title(self) -> str:
        """Its name, as a note gives it."""
        return f'"{self.name}"'


def read_presets(file: Fields, builder: MappingBuilder) -> list[Preset]:
    presets = []
    numbers = {key for key in file.names() if key.isdecimal() and len(key) < 6}
    for key in sorted(set(file.names()) - numbers):
        builder.lose(keys.unknown(key, "presets.json"))
    for key in sorted(numbers, key=lambda key: (int(key), key)):
        fields = as_state(file[key])
        name = as_name(fields["n"].text()) or f"preset {int(key)}"
        if fields["playlist"]:
            presets.append(Preset(int(key), name, [], fields))
        elif any(fields[each].given for each in ("seg", "on", "bri")):
            presets.append(Preset(int(key), name, _slices(fields["seg"]), fields))
        elif fields:
            builder.lose(f'"{name}" is a command to WLED, and no saved state.')
    return presets


def _slices(segments: Fields) -> list[Slice]:
    listed = list(enumerate(segments.items()))
    every = [(None, segments)] if isinstance(segments.value, dict) else listed
    # WLED pads the list with {"stop": 0}, which deletes a segment.
    return [_slice(each, place) for place, each in every if each and each["stop"].whole(1)]


def _slice(fields: Fields, place: int | None) -> Slice:
    start, top = fields["start"].whole(0, INDEXES), fields["startY"].whole(0, INDEXES)
    stop = fields["stop"].whole(start + fields["len"].whole(0, INDEXES), INDEXES)
    rows = range(top, fields["stopY"].whole(0, INDEXES))
    options = Options(
        reverse=fields["rev"].flag(),
        mirror=fields["mi"].flag(),
        group=fields["grp"].whole(1, range(256)) or 1,
        spacing=fields["spc"].whole(0, range(256)),
        offset=fields["of"].whole(0),
        reverse_y=fields["rY"].flag(),
        mirror_y=fields["mY"].flag(),
        transpose=fields["tp"].flag(),
    )
    return Slice(
        fields["id"].whole(0) if fields["id"].given else place,
        as_name(fields["n"].text()),
        Bounds(range(start, stop), rows or None) if start < stop else None,
        options,
        fields,
    )
