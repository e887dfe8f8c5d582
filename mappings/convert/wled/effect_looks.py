"""Converts a segment's effect, with its palette, sliders, further colours and direction."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from effects import EFFECTS
from mappings.convert.wled import sliders
from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.colours import BLACK, levels_of, written
from mappings.convert.wled.effect_names import PALETTES, draws_a_line, effect_name
from mappings.convert.wled.nearest_effects import FOLLOW_SOUND, NEAREST, Likeness, Nearest
from mappings.convert.wled.palettes import Palettes
from mappings.convert.wled.presets import Options, Preset, Slice
from mappings.convert.wled.segments import Area

_MIDDLE = 128
"""Where WLED's sliders start."""
_ONE_COLOUR = (0, 2)
"""The palettes Default and Color 1."""
_NEUTRAL: Entry = {"speed": 0.5, "size": 0.5, "intensity": 0.5, "direction": "forward"}
_REVERSED = {"forward": "backward", "backward": "forward", "up": "down", "outward": "inward"}
_MIRRORED = {"forward": "inward", "up": "inward", "backward": "outward", "down": "outward"}
_CLOCK = re.compile(r"#(?:(TIME|HHMM|HH|MM|SS)|DATE|DDMM|MMDD|DAY|DD+|MON?L?|MMMM|YY+)0?\b", re.I)
_LETTER_WIDTHS = (4, 5, 6, 7, 5)
"""Of WLED's fonts, in the order of their slider."""
_BAR, _PINWHEEL = 1, 4
_SPREADS = {
    _BAR: {"forward": "up", "backward": "down", "up": "up", "still": "still"},
    _PINWHEEL: {"forward": "around", "still": "still"},
}
"""By how WLED spreads a line over a matrix, what becomes of an effect's own direction."""


@dataclass
class EffectLook:
    """The properties of a look, apart from its colour and brightness, for a part of a preset.

    A scene leaves what it does not name, so it is given every property that its effect uses.
    """

    preset: Preset
    part: Slice
    area: Area
    has_white: bool
    palettes: Palettes
    builder: MappingBuilder

    def properties(self) -> Entry:
        name = effect_name(self.part.look)
        further = zip(("color2", "color3"), self._colours[1:], strict=True)
        look = {key: colour for key, colour in further if colour}
        if name is None:
            look |= self._changes()
        elif name in NEAREST:
            look = self._animated(name, look)
        else:
            look = self._plain(name, look)
        return {
            key: round(min(max(value, 0), 1), 3) if isinstance(value, int | float) else value
            for key, value in look.items()
        }

    def _changes(self) -> Entry:
        """For a preset that keeps the effect, whichever it is."""
        fields = self.part.look
        look: Entry = {}
        for key, name in ("sx", "speed"), ("ix", "intensity"):
            if fields[key].number() is not None:
                look[name] = fields[key].byte() / 255
        if fields["rev"].given or fields["mi"].given:
            look["direction"] = self._direction("forward")
        if fields["pal"].number() is not None:
            look["palette"] = self._palette(Nearest("off"))
        self._list_lost_options()
        return look

    def _plain(self, name: str, colours: Entry) -> Entry:
        if name != "Solid":
            note = "Effects that pixelgate lacks, which are plain colours here: {}."
            self.builder.lose(note, f"{name} in {self.preset.title}")
        wanted, built = self._options, self.area.built
        if wanted.spacing and not (built.spacing or self.area.is_matrix):
            extent = sliders.Extent(self.area.length, 1 / built.group)
            lit = sliders.dash("size")(wanted.group - 1, extent)
            dark = sliders.dash("intensity")(wanted.spacing - 1, extent)
            look = {"effect": "dashes", "palette": "auto", "color2": BLACK, **lit, **dark}
            if max(wanted.group, wanted.spacing) > sliders.MOST_DASH_PIXELS:
                self._list_lost_options()
            return look | {"direction": self._direction("forward")}
        if wanted.spacing or built.spacing:
            self._list_lost_options()
        return {"effect": "off"} | {key: each for key, each in colours.items() if each != BLACK}

    def _animated(self, name: str, colours: Entry) -> Entry:
        nearest = NEAREST[name]
        if nearest.with_palette and self.part.look["pal"].byte() not in _ONE_COLOUR:
            nearest = nearest.with_palette
        if nearest.at_rest and self.part.look["sx"].number() == 0:
            nearest = nearest.at_rest
        self._list_likeness(name, nearest)
        self._list_lost_options()
        look: Entry = _NEUTRAL | nearest.look | self._sliders(nearest) | colours
        look |= self._text() if nearest.effect == "text" else {}
        look["palette"] = self._palette(nearest)
        if "direction" in EFFECTS[nearest.effect].uses:
            look["direction"] = self._direction(self._spread(look["direction"]))
        if look["palette"] != "colors" and nearest.effect != "bands":
            look |= self._background(nearest)
        uses = EFFECTS[nearest.effect].uses
        kept = (key for key in look if key in uses or colours.get(key, BLACK) != BLACK)
        return {"effect": nearest.effect} | {key: look[key] for key in kept}

    def _list_likeness(self, name: str, nearest: Nearest) -> None:
        pair = f"{nearest.effect} for {name}"
        if nearest.likeness is Likeness.LIKE:
            self.builder.guess("Each effect and its speed are the nearest to WLED's: {}.", pair)
        else:
            note = "Effects that have only a rough likeness here: {}."
            self.builder.lose(note, f"{pair} in {self.preset.title}")
        if name in FOLLOW_SOUND:
            note = "Following sound. These have a stand-in that runs by itself: {}."
            self.builder.lose(note, f"{pair} in {self.preset.title}")
        if name == "Sunrise" and not 0 < self.part.look["sx"].byte(_MIDDLE) <= 60:
            self._lose("A sun that sets or stands still, in {}. It rises.")

    def _sliders(self, nearest: Nearest) -> Entry:
        wanted, built = self._options, self.area.built
        step = built.group + built.spacing
        rows = self.part.bounds and self.part.bounds.rows
        pixels = len(rows) if rows and self._spreading == _BAR else self.area.length
        length = max(pixels / step / (2 if built.mirror or wanted.mirror else 1), 1)
        extent = sliders.Extent(length, (wanted.group + wanted.spacing) / step)
        speed, intensity = (self.part.look[key].byte(_MIDDLE) for key in ("sx", "ix"))
        if nearest.ix is None and intensity != _MIDDLE:
            self._lose("The effect's intensity, in {}.")
        return nearest.sx(speed, extent) | (nearest.ix or sliders.unused)(intensity, extent)

    @cached_property
    def _colours(self) -> list[str | None]:
        """WLED's three colours. One that the preset leaves as it is, is None."""
        given = self.part.look["col"].items()[:3]
        if any(each and not levels_of(each) for each in given[1:]):
            self._lose("The second or third colour of {}, which is no fixed value.")
        levels = [*map(levels_of, given), None, None, None][:3]
        return [written(each, has_white=self.has_white) if each else None for each in levels]

    def _background(self, nearest: Nearest) -> Entry:
        if "color2" not in EFFECTS[nearest.effect].uses:
            return {}
        colour = self._colours[nearest.background - 1] if nearest.background else None
        levels = bytes.fromhex((colour or BLACK)[1:])
        dimmed = bytes(round(each * nearest.background_level) for each in levels)
        return {"color2": f"#{dimmed.hex()}"}

    def _palette(self, nearest: Nearest) -> str:
        number = self.part.look["pal"].byte()
        name = PALETTES.get(number) if number and number not in nearest.ignores else nearest.palette
        if name is None:
            if custom := self.palettes.custom(number):
                return custom
            self._lose(f"The palette number {number}, a custom one whose file is missing, in {{}}.")
            name = nearest.palette
        if name == "Random Cycle":
            self._lose("The changing colours of the palette Random Cycle, in {}. It is party.")
            name = "Party"
        if name == "Colors 1&3" and self._colours[2] in (None, BLACK):
            name = "Color 1"
        effect = EFFECTS[nearest.effect]
        if name == "Color 1" and not effect.has_own_colours and "color3" not in effect.uses:
            return "auto"
        palette = self.palettes.named(name, self._colours)
        if number > 5 and name == PALETTES.get(number):
            self.builder.guess(
                "Each palette is the nearest to WLED's: {}.", f"{palette} for {name}"
            )
        return palette

    @cached_property
    def _options(self) -> Options:
        return self.part.options_over(self.area.usual_options)

    @property
    def _spreading(self) -> int:
        """WLED saves `m12` for every segment, but it counts only for a line on a matrix."""
        fields = self.part.look
        return fields["m12"].byte() if self.area.is_matrix and draws_a_line(fields) else 0

    def _spread(self, own: str) -> str:
        spread = _SPREADS.get(self._spreading, {}).get(own)
        if self._spreading and not spread:
            self._lose("How a line's effect is spread over a matrix, in {}.")
        return spread or own

    def _direction(self, own: str) -> str:
        """The effect's own direction, with what the preset wants and the segment lacks."""
        wanted, built = self._options, self.area.built
        if wanted.mirror and not built.mirror and not self.area.is_matrix:
            own = _REVERSED.get(own, own) if wanted.reverse else own
            return _MIRRORED.get(own, own)
        is_across = not (self.area.is_matrix and own in ("up", "down"))
        return _REVERSED.get(own, own) if wanted.reverse != built.reverse and is_across else own

    def _list_lost_options(self) -> None:
        wanted, built = self._options, self.area.built
        if (wanted.group, wanted.spacing) != (built.group, built.spacing):
            self._lose("Grouping or spacing that differs from the segment's, in {}.")
        rest = replace(wanted, reverse=built.reverse, group=built.group, spacing=built.spacing)
        if not self.area.is_matrix:
            rest = replace(rest, mirror=wanted.mirror and built.mirror)
            rest = replace(rest, reverse_y=built.reverse_y, mirror_y=built.mirror_y)
        if rest != built:
            self._lose("An offset, flip or mirror that differs from the segment's, in {}.")

    def _text(self) -> Entry:
        """The message is the segment's name. WLED centres one that fits."""
        fields, message = self.part.look, self.part.name or "#DATE #TIME"
        text = _CLOCK.sub(lambda match: "{time}" if match[1] else "{date}", message)
        if text != message:
            self._lose("The form of the time or the date, in {}.")
        letters = len(text.replace("{time}", "00:00").replace("{date}", "0000-00-00"))
        width = _LETTER_WIDTHS[fields["c2"].byte(_MIDDLE) * 4 // 255]
        if letters * width <= self.area.length:
            direction = {0: "up", 255: "down"}.get(fields["ix"].byte(_MIDDLE), "still")
        else:
            direction = "backward" if fields["o3"].flag() else "forward"
        return {"text": text, "direction": direction}

    def _lose(self, note: str) -> None:
        self.builder.lose(note, self.preset.title)
