"""For each of WLED's effects, the nearest of ours. The likenesses are model-labelled."""

from collections.abc import Container
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from mappings.convert.wled import sliders
from mappings.convert.wled.builder import Entry
from mappings.convert.wled.sliders import Slider, countdown, linear, rate, unused, width


class Likeness(Enum):
    """How near our effect comes."""

    LIKE = auto()
    """It has the same kind of shapes and motion."""
    ROUGH = auto()


_SPEED, _INTENSITY, _SIZE = linear("speed"), linear("intensity"), linear("size")
_LESS, _SMALLER = linear("intensity", 1, 0), linear("size", 1, 0)


@dataclass(frozen=True)
class Nearest:
    """One of our effects, and how WLED's settings apply to it."""

    effect: str
    ix: Slider | None = None
    """What WLED's intensity becomes. None if it is lost."""
    sx: Slider = _SPEED
    palette: str = "Color 1"
    """What WLED shows while its palette is Default."""
    ignores: Container[int] = ()
    """The palettes that it takes as Default."""
    background: int | None = 2
    """Which of WLED's colours is behind it, counting from 1. None is black."""
    background_level: float = 1
    with_palette: "Nearest | None" = None
    """What takes its place if a palette is chosen, since WLED then paints the background so."""
    at_rest: "Nearest | None" = None
    """What takes its place at speed 0, where WLED's stands still."""
    likeness: Likeness = Likeness.LIKE
    look: Entry = field(default_factory=dict)
    """The properties that no slider sets."""

    def at(self, **look: Any) -> "Nearest":
        return replace(self, look=self.look | look)


def _on_black(effect: str, palette: str, ix: Slider | None = None, **more: Any) -> Nearest:
    return Nearest(effect, ix, palette=palette, background=None, **more)


def _each(names: str, nearest: Nearest) -> dict[str, Nearest]:
    return dict.fromkeys(names.split(", "), nearest)


def _rated(likeness: Likeness, table: dict[str, Nearest]) -> dict[str, Nearest]:
    return {name: replace(each, likeness=likeness) for name, each in table.items()}


def _wave_pixels(place: int) -> float:
    return 1024 / max(place, 4)


_ANY, _FROM_COLOURS = range(256), range(2, 6)
_STEADY, _NEAR_USUAL = linear("speed", 0.5, 0.5), linear("speed", 0.4, 0.6)
_BLINK = Nearest("blink", _INTENSITY, countdown(1, 5.15, 0.05))
_FLASH = replace(_BLINK, ix=unused).at(intensity=0)
_STRIPES = Nearest("stripes", width(2, 9, lambda place: 2 + place // 16 * 2))
_THEATER = Nearest("chase", sliders.marquee_gap).at(intensity=0.2)
_TRAIN = Nearest("train", linear("size", 0, 0.6), rate(4, 65, 1)).at(intensity=0.25)
_BAND_ON_PALETTE = Nearest("running", linear("intensity", 1, 0.6), background=1).at(size=1)
_BANDS = Nearest("bands", width(0.8, 16, lambda place: 1 + place // 16), palette="Three Colors")
_BULBS = Nearest("bands", None, countdown(0.6, 2.1, 0.05), "C9").at(size=0, intensity=0.67)
_GRADIENT = _on_black("gradient", "Rainbow", sliders.palette_repeats)
_SCAN = Nearest("scanner", _SIZE, countdown(3, 39, 0.75)).at(intensity=1)
_SINELON = Nearest("scanner", linear("size", 0.7, 0.1), rate(3, 60, 2.4))
_PAINT = _on_black("paint", "Rainbow", unused, sx=countdown(5, 39, 0.75)).at(size=0)
_CANDLE = Nearest("candle", _INTENSITY, linear("speed", 0.35, 0.75))
_FIRE = _on_black("fire", "Fire", _INTENSITY, sx=_STEADY)
_GLITTER = _on_black("glitter", "Color 1", _INTENSITY)
_SPARKLE = Nearest("twinkle", unused, linear("speed", 0.6, 1)).at(intensity=0)
_STACK = Nearest("stack", sliders.brick_size, countdown(2.5, 5, 0.25)).at(intensity=0)
_METER = Nearest("meter", _INTENSITY, _NEAR_USUAL)
_WATERFALL = Nearest("waterfall", linear("intensity", 0.4, 1), sliders.scrolling)
_HUE_WATERFALL = replace(_WATERFALL, palette="Rainbow", ignores=_ANY, background=None)
_HELIX = _on_black("helix", "Party", sx=rate(2.5, 30, 1.9))

_BANDS_AND_FLOWS = {
    "Theater": _THEATER,
    "Theater Rainbow": replace(_THEATER, palette="Rainbow"),
    "Chase 2": _STRIPES,
    "Candy Cane": replace(_BANDS, palette="Red & White", ignores=_ANY).at(intensity=0),
    "Halloween": replace(_BANDS, palette="Purple & Orange", ignores=_ANY).at(intensity=0),
    "Chase 3": replace(_BANDS, ignores=_FROM_COLOURS),
    "Colorful": replace(_BULBS, at_rest=_BULBS.at(direction="still")),
    "Solid Pattern Tri": replace(
        _BANDS, ix=width(0.8, 16, lambda place: 1 + place // 32), sx=unused, ignores=_ANY
    ).at(direction="still"),
    "Stream": _on_black("bands", "Rainbow", width(0.8, 16, lambda place: 16 - place // 16)).at(
        intensity=1
    ),
    "Stream 2": _on_black("bands", "Rainbow", unused, ignores=_ANY).at(
        intensity=1, size=0.3, direction="backward"
    ),
    "Running": Nearest("running", width(2.5, 9, _wave_pixels)),
    "Running Dual": Nearest("crossing", width(1.75, 9, _wave_pixels), palette="Colors 1&3"),
    "Saw": Nearest("ramps", width(2, 9, _wave_pixels)),
    "Sine": Nearest("running", _SMALLER),
    **_each("Phased, Phased Noise", Nearest("crossing", _INTENSITY).at(size=0.2)),
    "Washing Machine": _on_black("tumble", "Party", _SMALLER),
    "Android": Nearest("worm", _SIZE, with_palette=_BAND_ON_PALETTE),
    "Chase": replace(_TRAIN, palette="Colors 1&3", with_palette=_BAND_ON_PALETTE),
    **_each("Chase Random, Chase Rainbow", replace(_BAND_ON_PALETTE, palette="Rainbow")),
    "Rainbow Runner": replace(_TRAIN, palette="Rainbow", background=1),
    "Two Dots": replace(_TRAIN, palette="Colors 1&2", ignores=_ANY, background=3),
    "Police": replace(_TRAIN, palette="Red & Blue Bands", ignores=_ANY),
    "PS Chase": _on_black("chase", "Rainbow", _SMALLER),
    "Railway": _on_black("bands", "Colors 1&2", sx=countdown(2.5, 20, 0.1)).at(size=0, intensity=0),
    "Colorloop": _on_black("colorloop", "Rainbow", _INTENSITY, sx=rate(15, 33, 1)),
    "Rainbow": _on_black("rainbow", "Rainbow", sliders.rainbow_repeats).at(direction="backward"),
    "Palette": _on_black(
        "rainbow", "Rainbow", sliders.palette_repeats, sx=rate(6, 65, 2), at_rest=_GRADIENT
    ),
    "Pride 2015": _on_black("ribbons", "Rainbow", unused, ignores=_ANY),
    "Colorwaves": _on_black("ribbons", "Color 1", _SMALLER),
    "Bpm": _on_black("ribbons", "Color 1", unused).at(intensity=0.8),
    "Flow": _on_black("currents", "Party", _SMALLER).at(intensity=0.8),
    "Flow Stripe": _on_black("currents", "Rainbow", linear("speed"), sx=unused).at(size=0.8),
    "Blends": _on_black("blends", "Party", _INTENSITY),
    "Wavesins": _on_black("ribbons", "Color 1", _INTENSITY).at(size=0.3),
    "Color Clouds": _on_black("blends", "Rainbow", _INTENSITY),
    "Sunrise": _on_black("sunrise", "Fire", _SIZE, sx=sliders.sunrise_minutes),
    **_each("Drift, PS Vortex, PS Galaxy", _on_black("spiral", "Party")),
    "DNA": _HELIX.at(size=0.7, intensity=0),
    "DNA Spiral": replace(_HELIX, ix=_SMALLER).at(intensity=1, direction="up"),
    "TV Simulator": _on_black("television", "Cloud", _INTENSITY, sx=_NEAR_USUAL, ignores=_ANY),
    "Octopus": _on_black("spiral", "Party", unused).at(intensity=0.8),
}
_DOTS = {
    "Scan": _SCAN,
    "Scan Dual": replace(_SCAN, effect="pair", palette="Colors 1&3"),
    "Scanner": Nearest("scanner", _SIZE, countdown(3, 4.6, 0.4)),
    "Scanner Dual": Nearest("pair", _SIZE, countdown(4.8, 4.6, 0.4), "Colors 1&3"),
    "Sinelon": _SINELON,
    "Sinelon Rainbow": replace(_SINELON, palette="Rainbow"),
    "Sinelon Dual": Nearest("pair", _SMALLER, rate(4.8, 60, 2.4), "Colors 1&3"),
    "Lighthouse": Nearest("comet", _SMALLER, rate(3, 65, 1)),
    "Loading": Nearest("comet", _SIZE, rate(3, 65, 1), with_palette=_BAND_ON_PALETTE),
    "Gradient": Nearest("running", linear("intensity", 0.1, 0.8), with_palette=_BAND_ON_PALETTE).at(
        size=1
    ),
    **_each(
        "Meteor, Meteor Smooth (later Copy Segment)",
        _on_black("comet", "Color 1", _SIZE, sx=rate(3, 8, 0.9)),
    ),
    "Multi Comet": Nearest("shower", _SMALLER, palette="Colors 1&3"),
    "Shimmer": Nearest("comet").at(size=0.25),
    "Oscillate": _on_black("juggle", "Colors Only", _SMALLER, ignores=_ANY),
    "Juggle": _on_black("juggle", "Rainbow", linear("size", 0.2, 0.7)),
    **_each("Rolling Balls, Perlin Move", Nearest("juggle").at(size=0.25)),
    **_each("Dancing Shadows, PS Dancing Shadows", _on_black("juggle", "Color 1", _SIZE)),
    "Bouncing Balls": Nearest("balls", sx=linear("speed", 0.3, 0.6)),
    **_each("PS Pinball, PS Ballpit", _on_black("balls", "Rainbow")),
    "Chunchun": Nearest("flock", _SIZE),
    "Popcorn": Nearest("popcorn", _INTENSITY, palette="Colors 1&3"),
    **_each("Blobs, PS Blobs", _on_black("blobs", "Rainbow", _INTENSITY)),
    "Metaballs": _on_black("blobs", "Party", unused),
    "Squared Swirl": _on_black("juggle", "Party", _SMALLER, sx=_STEADY),
    "Black Hole": _on_black("orbits", "Color 1", sx=_STEADY),
    "Frizzles": _on_black("orbits", "Party").at(intensity=0),
    "Pulser": _on_black("scope", "Party", _INTENSITY, sx=linear("speed", 0.2, 0.7)),
    "Colored Bursts": _on_black("lighthouse", "Party", _INTENSITY).at(size=0.2),
}
_PULSES_AND_WIPES = {
    "Blink": _BLINK,
    "Blink Rainbow": replace(_BLINK, palette="Rainbow"),
    "Strobe": _FLASH,
    "Strobe Rainbow": replace(_FLASH, palette="Rainbow"),
    "Strobe Mega": Nearest("strobe", _INTENSITY, countdown(1.5, 6, 0.9)),
    "Breathe": Nearest("breathe", unused, rate(4, 6.6, 1.6)),
    "Fade": Nearest("breathe", unused, rate(4, 6.6, 1.6)).at(intensity=1),
    "Heartbeat": Nearest("heartbeat", _LESS, rate(1, 1.5, 0.85)).at(size=1),
    "Lightning": Nearest("lightning", _INTENSITY, linear("speed", 0.2, 0.6)),
    "Random Colors": _on_black("steps", "Rainbow", _LESS, sx=countdown(2, 13, 0.2)),
    "Tri Fade": _on_black(
        "colorloop", "Three Colors", unused, sx=rate(15, 65, 2), ignores=_FROM_COLOURS
    ),
    "Wipe": Nearest("wipe", unused, countdown(4, 39, 0.75)),
    "Sweep": Nearest("sweep", unused, countdown(5, 39, 0.75)).at(size=0),
    **_each("Wipe Random, Sweep Random", _PAINT),
    "Tri Wipe": replace(_PAINT, palette="Three Colors", ignores=_FROM_COLOURS),
    "Dissolve": Nearest("dissolve", sx=countdown(6, 13, 0.8)).at(size=0),
    "Dissolve Rnd": Nearest("dissolve", None, countdown(6, 13, 0.8), "Rainbow").at(size=0),
    "Solid Pattern": Nearest("dashes", sliders.dash("intensity"), sliders.dash("size")),
    "Spots": Nearest("spots", sliders.spot_count, _INTENSITY),
    "Spots Fade": Nearest("bloom", sliders.spot_count, rate(3, 8.2, 0.92)).at(intensity=0),
    "Tetrix": replace(_STACK, at_rest=replace(_STACK, sx=_STEADY)),
    "Percent": Nearest("bar", sliders.percentage, unused),
    "Scrolling Text": Nearest("text", None, countdown(0.08, 0.25, 0.05)),
}
_BURSTS_AND_TWINKLES = {
    "Fireworks": Nearest("fireworks", _INTENSITY, _STEADY).at(size=0.2),
    "Fireworks 1D": Nearest("fireworks").at(size=0.7),
    **_each("Fireworks Starburst, PS Starburst", Nearest("fireworks", _SIZE, palette="Rainbow")),
    **_each("PS Fireworks, PS Fireworks 1D, PS Impact", _on_black("fireworks", "Rainbow", _SIZE)),
    "Ripple": Nearest("ripples", _INTENSITY, palette="Party"),
    "Ripple Rainbow": _on_black("ripples", "Rainbow", _INTENSITY),
    "Rain": Nearest("rain", _INTENSITY).at(direction="backward"),
    "Matrix": _on_black("rain", "Green", _INTENSITY, ignores=_ANY).at(size=0.8),
    "PS Waterfall": _on_black("rain", "Ocean", _INTENSITY),
    **_each("Drip, PS DripDrop", Nearest("drip").at(direction="backward")),
    **_each("Twinkle, Twinkleup", Nearest("stars", _INTENSITY)),
    "Colortwinkles": _on_black("stars", "Party", _INTENSITY),
    **_each(
        "Twinklefox, Twinklecat",
        Nearest("stars", linear("intensity", 0.35, 1), palette="Party", background_level=0.3),
    ),
    "Sparkle": replace(_SPARKLE, with_palette=replace(_GLITTER, ix=unused).at(intensity=0.1)),
    **_each("Sparkle Dark, Sparkle+", _GLITTER),
    "Glitter": replace(_GLITTER, palette="Rainbow"),
    "Solid Glitter": replace(_GLITTER, sx=_STEADY, ignores=_ANY),
    "Halloween Eyes": Nearest("eyes", None, _NEAR_USUAL),
    "PS Sparkler": _on_black("confetti", "Party", _INTENSITY),
    **_each("Fairy, Fairytwinkle", Nearest("fairy", _INTENSITY).at(size=0)),
    "Dynamic": _on_black("mosaic", "Rainbow").at(size=0, intensity=1),
    "Dynamic Smooth": _on_black("mosaic", "Rainbow").at(size=0, intensity=0),
}
_NOISE_AND_FLAMES = {
    "Aurora": _on_black("aurora", "Aurora", _INTENSITY, sx=linear("speed", 0.4, 1)),
    "Polar Lights": _on_black("aurora", "Aurora", _SMALLER),
    "Pacifica": _on_black("sea", "Atlantica", _SMALLER),
    "Lake": _on_black("sea", "Color 1", unused).at(size=0.3),
    "Fill Noise": _on_black("clouds", "Ocean", unused).at(size=0.1),
    "Noise 1": _on_black("clouds", "Pastel", unused).at(intensity=1),
    "Noise 2": _on_black("clouds", "Yelblu", unused).at(intensity=1),
    "Noise 3": _on_black("clouds", "Fire", unused).at(intensity=1),
    "Noise 4": _on_black("clouds", "Beech", unused).at(size=0.25),
    **_each("Noise Pal, Noise2D", _on_black("clouds", "Party", _SMALLER)),
    **_each("Soap, PS Fuzzy Noise", _on_black("clouds", "Rainbow").at(intensity=0.9)),
    "Plasma": _on_black("ribbons", "Color 1", _LESS, sx=_SMALLER),
    "Hiphotic": _on_black("plasma", "Party", _SIZE, sx=_STEADY),
    "Distortion Waves": _on_black("plasma", "Rainbow", _SMALLER),
    **_each("Rotozoomer, Waving Cell", _on_black("moire", "Party")),
    "Fire 2012": replace(_FIRE, sx=_SMALLER).at(direction="up"),
    **_each("Firenoise, PS Fire, PS Fire 1D", _FIRE.at(direction="up")),
    "PS Volcano": _on_black("blaze", "Fire", _INTENSITY),
    "Fire Flicker": replace(_CANDLE, background=None).at(size=0),
    "Candle": _CANDLE.at(size=1),
    "Candle Multi": _CANDLE.at(size=0),
}
_ROUGH = {
    **_each("Chase Flash, Chase Flash Rnd", replace(_BAND_ON_PALETTE, ix=unused, background=2)),
    "Traffic Light": _on_black("steps", "Traffic Light", ignores=_ANY).at(intensity=1),
    "PS Hourglass": Nearest("stack", sx=_STEADY).at(size=0, intensity=0),
    "ICU": Nearest("eyes").at(intensity=1),
    "Slow Transition": _on_black("blends", "Color 1", sx=linear("speed", 0, 0)),
    "PacMan": _on_black("train", "Rainbow"),
    "Game Of Life": Nearest("stars", palette="Party"),
    "Sun Radiation": _on_black("fire", "Fire").at(direction="outward"),
    "Plasma Ball": _on_black("pool", "Party"),
    **_each("Julia, Tartan, Drift Rose", _on_black("kaleidoscope", "Party")),
    **_each("Sindots, PS 1D Balance, PS Springy, PS Box", _on_black("flock", "Party")),
    **_each("PS Spray, PS Spray 1D", _on_black("shower", "Party", _INTENSITY)),
    **_each("Spaceships, Crazy Bees, Ghost Rider, PS Ghost Rider", _on_black("juggle", "Party")),
    **_each("Lissajous, PS Attractor", _on_black("orbits", "Party")),
}
_SOUND = {
    **_each("Pixels, Freqpixels", Nearest("confetti", _INTENSITY, _NEAR_USUAL)),
    **_each("Juggles, Noisemove", Nearest("juggle").at(size=0.25)),
    **_each("Puddles, Puddlepeak", Nearest("puddles", linear("size", 0, 0.7), _NEAR_USUAL)),
    "Blurz": Nearest("puddles", linear("size", 0, 0.5), _NEAR_USUAL),
    **_each("Gravimeter, Noisemeter", _METER),
    **_each("Gravcenter, Gravcentric, Gravfreq, Midnoise", _METER.at(direction="outward")),
    **_each("GEQ, PS GEQ 2D", _on_black("meter", "Rainbow", sx=_NEAR_USUAL)),
    **_each("Matripix, Waterfall", _WATERFALL.at(direction="backward")),
    "Pixelwave": _WATERFALL.at(direction="outward"),
    "Freqmatrix": _HUE_WATERFALL,
    **_each("Freqwave, DJ Light", _HUE_WATERFALL.at(direction="outward")),
    "Funky Plank": _HUE_WATERFALL.at(direction="down"),
    "Ripple Peak": Nearest("ripples", _INTENSITY, linear("speed", 0.75, 0.75)).at(size=0.25),
    "Noisefire": replace(_FIRE, ignores=_ANY).at(direction="up"),
    "Swirl": _on_black("orbits", "Party").at(intensity=0),
}
_ROUGH_SOUND = {
    **_each("Freqmap, Rocktaves", Nearest("scanner", None, _NEAR_USUAL).at(size=0.3)),
    "Binmap": Nearest("beat"),
    **_each("Plasmoid, Waverly", _on_black("ribbons", "Color 1")),
    "PS Sonic Stream": _on_black("waterfall", "Rainbow"),
    "PS Sonic Boom": Nearest("ripples"),
    "PS GEQ Nova": _on_black("waterfall", "Rainbow").at(direction="outward"),
    "PS GEQ 1D": _on_black("puddles", "Rainbow"),
}

NEAREST = {
    **_BANDS_AND_FLOWS,
    **_DOTS,
    **_PULSES_AND_WIPES,
    **_BURSTS_AND_TWINKLES,
    **_NOISE_AND_FLAMES,
    **_SOUND,
    **_rated(Likeness.ROUGH, _ROUGH | _ROUGH_SOUND),
}
"""By the name of WLED's effect. Those that draw pictures, Image and Akemi, have none."""
FOLLOW_SOUND = {*_SOUND, *_ROUGH_SOUND}
"""Those of WLED's that follow sound. Ours have at best their shapes, and move by themselves."""
