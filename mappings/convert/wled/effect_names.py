"""The names of WLED's effects and palettes."""

from mappings.convert.wled.files import Fields


def _numbered(rows: dict[int, str]) -> dict[int, str]:
    """Numbers the names of each row, counting on from its key."""
    return {
        number: name
        for first, row in rows.items()
        for number, name in enumerate(row.split(", "), first)
    }


EFFECTS = _numbered(
    {
        0: "Solid, Blink, Breathe, Wipe, Wipe Random, Random Colors, Sweep, Dynamic, Colorloop",
        9: "Rainbow, Scan, Scan Dual, Fade, Theater, Theater Rainbow, Running, Saw, Twinkle",
        18: "Dissolve, Dissolve Rnd, Sparkle, Sparkle Dark, Sparkle+, Strobe, Strobe Rainbow",
        25: "Strobe Mega, Blink Rainbow, Android, Chase, Chase Random, Chase Rainbow",
        31: "Chase Flash, Chase Flash Rnd, Rainbow Runner, Colorful, Traffic Light",
        36: "Sweep Random, Chase 2, Aurora, Stream, Scanner, Lighthouse, Fireworks, Rain",
        44: "Tetrix, Fire Flicker, Gradient, Loading, Rolling Balls, Fairy",
        50: "Two Dots, Fairytwinkle, Running Dual, Image, Chase 3, Tri Wipe, Tri Fade",
        57: "Lightning, ICU, Multi Comet, Scanner Dual, Stream 2, Oscillate, Pride 2015, Juggle",
        65: "Palette, Fire 2012, Colorwaves, Bpm, Fill Noise, Noise 1, Noise 2, Noise 3",
        73: "Noise 4, Colortwinkles, Lake, Meteor, Meteor Smooth (later Copy Segment), Railway",
        79: "Ripple, Twinklefox, Twinklecat, Halloween Eyes, Solid Pattern, Solid Pattern Tri",
        85: "Spots, Spots Fade, Glitter, Candle, Fireworks Starburst, Fireworks 1D",
        91: "Bouncing Balls, Sinelon, Sinelon Dual, Sinelon Rainbow, Popcorn, Drip, Plasma",
        98: "Percent, Ripple Rainbow, Heartbeat, Pacifica, Candle Multi, Solid Glitter, Sunrise",
        105: "Phased, Twinkleup, Noise Pal, Sine, Phased Noise, Flow, Chunchun, Dancing Shadows",
        113: "Washing Machine, Rotozoomer, Blends, TV Simulator",
        117: "Dynamic Smooth, Spaceships, Crazy Bees, Ghost Rider, Blobs, Scrolling Text",
        123: "Drift Rose, Distortion Waves, Soap, Octopus, Waving Cell, Pixels, Pixelwave",
        130: "Juggles, Matripix, Gravimeter, Plasmoid, Puddles, Midnoise, Noisemeter, Freqwave",
        138: "Freqmatrix, GEQ, Waterfall, Freqpixels, Binmap, Noisefire, Puddlepeak, Noisemove",
        146: "Noise2D, Perlin Move, Ripple Peak, Firenoise, Squared Swirl, PacMan, DNA, Matrix",
        154: "Metaballs, Freqmap, Gravcenter, Gravcentric, Gravfreq, DJ Light, Funky Plank",
        161: "Shimmer, Pulser, Blurz, Drift, Waverly, Sun Radiation, Colored Bursts, Julia",
        172: "Game Of Life, Tartan, Polar Lights, Swirl, Lissajous, Frizzles, Plasma Ball",
        179: "Flow Stripe, Hiphotic, Sindots, DNA Spiral, Black Hole, Wavesins, Rocktaves, Akemi",
        187: "PS Volcano, PS Fire, PS Fireworks, PS Vortex, PS Fuzzy Noise, PS Ballpit, PS Box",
        194: "PS Attractor, PS Impact, PS Waterfall, PS Spray, PS GEQ 2D, PS GEQ Nova",
        200: "PS Ghost Rider, PS Blobs, PS DripDrop, PS Pinball, PS Dancing Shadows",
        205: "PS Fireworks 1D, PS Sparkler, PS Hourglass, PS Spray 1D, PS 1D Balance, PS Chase",
        211: "PS Starburst, PS GEQ 1D, PS Fire 1D, PS Sonic Stream, PS Sonic Boom, PS Springy",
        217: "PS Galaxy, Color Clouds, Slow Transition",
    }
)
PALETTES = _numbered(
    {
        0: "Default, Random Cycle, Color 1, Colors 1&2, Color Gradient, Colors Only, Party",
        7: "Cloud, Lava, Ocean, Forest, Rainbow, Rainbow Bands, Sunset, Rivendell, Breeze",
        16: "Red & Blue, Yellowout, Analogous, Splash, Pastel, Sunset 2, Beach, Vintage",
        24: "Departure, Landscape, Beech, Sherbet, Hult, Hult 64, Drywet, Jul, Grintage, Rewhi",
        34: "Tertiary, Fire, Icefire, Cyane, Light Pink, Autumn, Magenta, Magred, Yelmag",
        43: "Yelblu, Orange & Teal, Tiamat, April Night, Orangery, C9, Sakura, Aurora",
        51: "Atlantica, C9 2, C9 New, Temperature, Aurora 2, Retro Clown, Candy, Toxy Reaf",
        59: "Fairy Reaf, Semi Blue, Pink Candy, Red Reaf, Aqua Flash, Yelblu Hot, Lite Light",
        66: "Red Flash, Blink Red, Red Shift, Red Tide, Candy2, Traffic Light",
    }
)
_BEFORE_0_14 = {number: name for number, name in EFFECTS.items() if number < 187} | {
    48: "Police",
    53: "Halloween",
    114: "Candy Cane",
}
"""With the sound-reactive fork's. Its 187 is the user's own script."""
_FOR_MATRICES = {
    *(42, 43, 53, 79, 82, 90, 99, 114, *range(118, 128), 139, 146, 149, 150, 152, 153, 154, 160),
    *(162, *range(164, 179), *range(180, 184), *range(186, 202), 217),
}
"""The effects that draw in two dimensions. WLED spreads any other over a matrix by `m12`."""


def draws_a_line(segment: Fields) -> bool:
    return segment["fx"].number() not in _FOR_MATRICES


def effect_name(segment: Fields) -> str | None:
    """The name of a segment's effect, unless the preset gives no fixed one."""
    if (number := segment["fx"].number()) is None:
        return None
    is_old = segment["sel"].given and not segment["c1"].given  # 0.14 added the slider c1
    names = _BEFORE_0_14 if is_old else EFFECTS
    return names.get(int(number), f"number {int(number)} (unknown here)")
