"""The built-in palettes. Their colours are levels before gamma, as a mapping's are."""

from effects.palette import AUTO, COLORS, Palette, Stop


def _blend(colours: str) -> tuple[Stop, ...]:
    """Hex colours, evenly spread, that blend into each other."""
    levels = _levels(colours)
    return tuple((number / (len(levels) - 1), each) for number, each in enumerate(levels))


def _bands(colours: str) -> tuple[Stop, ...]:
    """Hex colours in bands of one width, with hard edges."""
    levels = _levels(colours)
    return tuple(
        (edge / len(levels), each)
        for number, each in enumerate(levels)
        for edge in (number, number + 1)
    )


def _levels(colours: str) -> list[tuple[float, ...]]:
    return [(*(byte / 255 for byte in bytes.fromhex(each)), 0.0) for each in colours.split()]


# fmt: off
BUILT_IN_PALETTES = (
    AUTO,
    COLORS,
    Palette("rainbow", 2, "The colour wheel, from red round to red.",
            _blend("ff0000 ffff00 00ff00 00ffff 0000ff ff00ff ff0000")),
    Palette("spectrum", 3, "Rainbow bands: seven colours with hard edges.",
            _bands("ff0000 ff8400 ffe600 00ff00 00dcff 0000ff b400ff")),
    Palette("party", 4, "Violet, pink, orange and yellow, with no green.",
            _blend("5a00ff e600dc ff0050 ff7800 ffd200 ff3c28 d200c8 1e28ff")),
    Palette("pastel", 5, "Pale pink, peach, lemon, mint, sky and lilac.",
            _blend("ff8cb4 ffb482 fff08c 8cffb4 82c8ff c896ff")),
    Palette("neon", 6, "Hot pink, violet, cyan and lime.",
            _blend("ff0096 8c00ff 0078ff 00fff0 78ff00")),
    Palette("fire", 7, "From black through red and orange to pale yellow.",
            _blend("000000 a01000 ff4600 ff8c00 ffc828 fff0a0")),
    Palette("lava", 8, "Dark reds, with a seam of orange.",
            _blend("3c0000 a00000 ff1400 ff6e00 ffbe32 ff3c00 8c0000")),
    Palette("ember", 9, "From deep red to amber.",
            _blend("640000 c81e00 ff5a00 ff9614")),
    Palette("sunset", 10, "From gold through red and purple to night blue.",
            _blend("ffc814 ff7800 ff2828 d2006e 7800b4 1400a0")),
    Palette("dawn", 11, "From night blue through rose to pale gold.",
            _blend("1400a0 8228c8 ff508c ff9650 ffdc96")),
    Palette("aurora", 12, "Northern lights: deep blue, green and violet.",
            _blend("001482 00a08c 00ff50 64ff28 00c8a0 7828ff dc14b4")),
    Palette("ocean", 13, "From deep blue through turquoise to foam.",
            _blend("000a78 0032dc 0082ff 00c8dc 28ffdc b4ffff")),
    Palette("lagoon", 14, "Blue, teal and sea green.",
            _blend("0028ff 0096ff 00e6c8 00ff6e 00a064 005ab4")),
    Palette("cloud", 15, "Blue sky with white clouds.",
            _blend("0014c8 0050ff 50a0ff ffffff 78b9ff 003cf0")),
    Palette("ice", 16, "From dark blue through cyan to white.",
            _blend("000064 0046ff 00b4ff 96ebff ffffff")),
    Palette("night", 17, "Dark blues and indigo, with some moonlight.",
            _blend("00005a 0a00b4 4600dc 6482ff 001e96")),
    Palette("forest", 18, "Greens, from dark pine to young leaves.",
            _blend("005014 009614 14dc00 96f000 28b428 006e3c")),
    Palette("spring", 19, "Fresh green, yellow and blossom.",
            _blend("14dc3c a0ff14 fff03c ffaa96 ff5ab4")),
    Palette("tropical", 20, "Turquoise, lime, mango and hibiscus.",
            _blend("00c8ff 00ff96 c8ff00 ffaa00 ff3246 ff00a0")),
    Palette("beach", 21, "From the sea through shallows to sand.",
            _blend("005aff 00d2f0 78ffd2 ffe682 ffaa3c")),
    Palette("autumn", 22, "Crimson, rust, orange and gold.",
            _blend("820a00 dc2800 ff7800 ffbe00 b49600 c84600")),
    Palette("desert", 23, "Terracotta, sand and a violet dusk.",
            _blend("c83c14 ff8228 ffc86e ff785a 96288c")),
    Palette("blossom", 24, "Cherry blossom: red, pink and nearly white.",
            _blend("ff1e46 ff5a96 ffc8d7 ff6eb9 e61478")),
    Palette("berry", 25, "Blue, purple, magenta and red.",
            _blend("1400ff 8200f0 e600b4 ff0050 ff0000")),
    Palette("lavender", 26, "From indigo to pale lilac.",
            _blend("3200b4 7828ff b46eff e6b4ff")),
    Palette("citrus", 27, "Lime, lemon, orange and grapefruit.",
            _blend("3cff00 c8ff00 ffe600 ff9600 ff4628")),
    Palette("mint", 28, "From emerald to pale mint.",
            _blend("00823c 00dc78 46ffbe c8fff0")),
    Palette("sherbet", 29, "Orange, pink, cream and green.",
            _blend("ff821e ff467d ff96b4 fff0b4 64ff78")),
    Palette("gold", 30, "From bronze through gold to champagne.",
            _blend("8c4600 dc8c00 ffc31e ffe696")),
    Palette("warm", 31, "From candlelight to warm white.",
            _blend("ff821e ffaa50 ffcd8c ffe6be")),
    Palette("thermal", 32, "From cold blue through green and yellow to hot red.",
            _blend("0000ff 00c8ff 00ff3c ffff00 ff8200 ff0000")),
    Palette("traffic", 33, "From green through amber to red, for a meter.",
            _blend("00ff00 96ff00 ffc800 ff6e00 ff0000")),
    Palette("synthwave", 34, "Cyan, blue, magenta and orange.",
            _blend("00f0ff 2846ff b400ff ff0096 ff7828")),
    Palette("christmas", 35, "Christmas lights: bulbs of red, green, amber and blue.",
            _bands("ff0000 00e614 ff9600 0032ff")),
    Palette("holly", 36, "Bands of red, green and warm white.",
            _bands("ff0000 00d200 ffdca0")),
    Palette("candy", 37, "A candy cane's bands of red and white.",
            _bands("ff0000 ffffff")),
    Palette("halloween", 38, "Purple, orange and a poisonous green.",
            _blend("7800ff a000ff ff6e00 ff7800 50ff00")),
    Palette("valentine", 39, "Red, rose and pink.",
            _blend("c80000 ff0032 ff3c8c ffa0c8")),
    Palette("police", 40, "Bands of red and blue.",
            _bands("ff0000 0000ff")),
    Palette("tricolor", 41, "Bands of red, white and blue.",
            _bands("ff0000 ffffff 0014ff")),
)
# fmt: on
