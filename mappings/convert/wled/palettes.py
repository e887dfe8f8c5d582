"""Finds a palette for each of WLED's, and adds those that are not built in to the mapping."""

from collections.abc import Sequence

from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.colours import BLACK, levels_of, written
from mappings.convert.wled.files import Fields
from mappings.model.effects import MAX_OWN

_LIKE = {
    "Party": "party",
    "Cloud": "cloud",
    "Lava": "lava",
    "Ocean": "ocean",
    "Forest": "forest",
    "Rainbow": "rainbow",
    "Rainbow Bands": "spectrum",
    "Sunset": "sunset",
    "Breeze": "ocean",
    "Red & Blue": "berry",
    "Analogous": "berry",
    "Splash": "blossom",
    "Pastel": "pastel",
    "Beach": "beach",
    "Beech": "beach",
    "Sherbet": "sherbet",
    "Drywet": "beach",
    "Grintage": "gold",
    "Rewhi": "desert",
    "Tertiary": "thermal",
    "Fire": "fire",
    "Icefire": "ice",
    "Cyane": "pastel",
    "Light Pink": "lavender",
    "Autumn": "autumn",
    "Orangery": "ember",
    "C9": "christmas",
    "C9 2": "christmas",
    "C9 New": "christmas",
    "Sakura": "valentine",
    "Atlantica": "lagoon",
    "Temperature": "thermal",
    "Aurora 2": "aurora",
    "Candy": "sunset",
    "Semi Blue": "night",
    "Red Shift": "sunset",
    "Red Tide": "autumn",
    "Candy2": "dawn",
    "Traffic Light": "traffic",
    "Red & White": "candy",
    "Red & Blue Bands": "police",
}
"""By WLED's name, a built-in palette of much the same colours."""
_DESCRIBED = {
    "Rivendell": ("forest", "darkgreen darkseagreen beige"),
    "Yellowout": ("gold", "gold black"),
    "Sunset 2": ("dawn", "peru gold khaki navy"),
    "Vintage": ("ember", "black maroon goldenrod maroon black"),
    "Departure": ("forest", "saddlebrown tan white lime green"),
    "Landscape": ("spring", "darkgreen lawngreen white dodgerblue"),
    "Hult": ("synthwave", "white violet lightseagreen"),
    "Hult 64": ("lagoon", "lightseagreen yellowgreen teal"),
    "Jul": ("holly", "red seagreen darkseagreen firebrick"),
    "Magenta": ("lavender", "black blue magenta white"),
    "Magred": ("berry", "black magenta red"),
    "Yelmag": ("party", "black red magenta yellow"),
    "Yelblu": ("beach", "blue cyan yellow"),
    "Orange & Teal": ("tropical", "teal teal darkorange darkorange"),
    "Tiamat": ("neon", "midnightblue aquamarine magenta cyan white"),
    "April Night": ("night", "navy cyan navy lime navy gold navy deeppink navy"),
    "Aurora": ("aurora", "navy lime lime navy"),
    "Retro Clown": ("sunset", "orange tomato darkviolet"),
    "Toxy Reaf": ("neon", "springgreen darkviolet"),
    "Fairy Reaf": ("synthwave", "magenta cyan white"),
    "Pink Candy": ("blossom", "white blue deeppink white purple white"),
    "Red Reaf": ("tricolor", "navy skyblue red maroon"),
    "Aqua Flash": ("ocean", "black turquoise yellow white turquoise black"),
    "Yelblu Hot": ("sunset", "navy purple orangered yellow"),
    "Lite Light": ("lavender", "black gray purple black"),
    "Red Flash": ("lava", "black red white red black"),
    "Blink Red": ("berry", "midnightblue crimson orchid darkviolet darkred"),
    "Green": ("forest", "lime"),
    "Purple & Orange": ("halloween", "purple darkorange"),
}
"""Those that no built-in palette is like: the nearest, and their colours in words."""
_FIRST_CUSTOM = (255, 200)
"""Custom palettes count down from the first of these, and since WLED 16 from the second."""
_MOST_STOPS = 18


class Palettes:
    """Gives the name in the mapping of each palette that a preset needs."""

    def __init__(self, files: dict[int, Fields], builder: MappingBuilder) -> None:
        self._builder = builder
        self._custom: dict[int, str] = {}
        for number, file in sorted(files.items()):
            if name := self._own(f"custom {number}", _custom_stops(file["palette"])):
                self._custom |= {first - number: name for first in _FIRST_CUSTOM}

    def custom(self, number: int) -> str | None:
        return self._custom.get(number)

    def named(self, name: str, colours: Sequence[str | None]) -> str:
        """The palette for one of WLED's. Some are made of the segment's three colours."""
        if name in _LIKE:
            return _LIKE[name]
        if name in _DESCRIBED:
            nearest, words = _DESCRIBED[name]
            return self._own(f"wled {name.lower().replace('&', 'and')}", words.split()) or nearest
        first, second, third = colours
        if first is None:  # the preset keeps whatever colours there are
            return "colors"
        stops = _from_colours(name, first, second or BLACK, third or BLACK)
        return self._own("preset colors", stops) or "colors"

    def _own(self, wanted: str, stops: Entry | list[str]) -> str | None:
        """Adds a palette unless it is there already. None if the mapping has no room for it."""
        added = self._builder.sections["palettes"]
        if same := [name for name, each in added.items() if each == stops]:
            return same[0]
        if len(added) < MAX_OWN:
            return self._builder.add("palettes", wanted, stops)
        self._builder.lose(f"Palettes after the {MAX_OWN}th. Built-in ones take their place.")
        return None


def _from_colours(name: str, first: str, second: str, third: str) -> Entry | list[str]:
    has_third = third != BLACK
    match name:
        case "Colors 1&2":
            return [first, first, second, second]
        case "Color Gradient":
            return [third, second, first]
        case "Colors Only":
            return _bands([first, second, third] if has_third else [first, second])
        case "Three Colors":
            return [first, second, third]
        case "Colors 1&3" if has_third:
            return _bands([first, third])
    return [first]


def _bands(colours: list[str]) -> Entry:
    """Two stops cannot share a key, so each edge is a thousandth wide."""
    share = 100 / len(colours)
    return {
        f"{round(place, 1):g}%": colour
        for number, colour in enumerate(colours)
        for place in (number * share + 0.1 * bool(number), (number + 1) * share)
    }


def _custom_stops(palette: Fields) -> Entry:
    """The file lists each place, from 0 to 255, with a hex colour or with three levels."""
    items = palette.items()
    step = 2 if any(each.text() for each in items[1:2]) else 4
    stops: Entry = {}
    for at in range(0, len(items) - step + 1, step)[:_MOST_STOPS]:
        place, *rest = items[at : at + step]
        levels = levels_of(rest[0] if step == 2 else Fields([each.value for each in rest]))
        if place.number() is None or not levels:
            place.refuse("begins no place with a colour", "Save the palette again in WLED.")
        percent = round(place.byte() / 2.55, 1)
        while f"{percent:g}%" in stops and percent < 100:  # a hard edge
            percent = round(percent + 0.1, 1)
        stops[f"{percent:g}%"] = written(levels)
    return stops or palette.refuse("has no colours", "Save the palette again in WLED.")
