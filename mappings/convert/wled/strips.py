"""Converts WLED's LED outputs to strips: parts, colour orders and buses."""

from dataclasses import dataclass
from itertools import chain

from hardware.parts import Part, built_in_parts
from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.files import Fields, Files
from mappings.convert.wled.power import PART_BY_LED_MA, led_ma, limit_power
from mappings.convert.wled.presets import INDEXES, Preset

_USUAL_LEDS = 30
_WS281X, _WS2811_400KHZ, _SK6812 = 22, 24, 30
_ANALOGUE, _NETWORK = range(40, 48), range(80, 96)
_CHIPS = {
    19: ("WS2811-W", ""),
    21: ("SK6812-WWA", ""),
    _WS281X: ("WS2812B", "GRB"),
    23: ("WS2815", "GRB"),
    _WS2811_400KHZ: ("WS2811", "GRB"),
    _SK6812: ("SK6812-RGBW", "GRBW"),
    31: ("TM1814", "WRGB"),
    32: ("WS2805", "GRBWC"),
    50: ("WS2801", "RBG"),
    51: ("APA102", "BGR"),
}
"""By WLED's type: the part, and what WLED puts on the wire when its order is set to GRB."""
_OTHER_CHIPS = {
    25: "TM1829",
    26: "UCS8903",
    27: "APA106",
    28: "FW1906",
    29: "UCS8904",
    33: "TM1914",
    34: "SM16825",
    52: "LPD8806",
    53: "P9813",
    54: "LPD6803",
}
_LOOKALIKES = {
    _WS281X: "WS2811, WS2812B, WS2813, WS2815 and SK6812",
    23: "GS8608 and its like",
    _SK6812: "SK6812-RGBW and WS2814",
    51: "APA102 and SK9822",
}
_ORDERS = "GRB", "RGB", "BRG", "RBG", "BGR", "GBR"
_WHITE_SWAPS = {1: "B", 2: "G", 3: "R"}
_SWAP_WHITES = 4
_WHITE_MODES = {1: "Brighter", 2: "Accurate", 3: "Dual", 4: "Max"}
_SLOW_WS2811 = {
    "order": "RGB",
    "single_wire": {
        "t0h_ns": [350, 650],
        "t0l_ns": [1850, 2150],
        "t1h_ns": [1050, 1350],
        "t1l_ns": [1150, 1450],
        "reset_us": 50,
    },
}
_PIO_PINS = 4, 5, 6, 12, 13, 22, 23, 24, 25, 26, 27, 16, 17
_REFRESH = 0x80
"""The bit of a type that asks for data while the LEDs are off."""


@dataclass(frozen=True)
class Output:
    """One of WLED's LED outputs, and the strip that it became."""

    strip: str
    pixels: range
    """WLED's numbers for its LEDs, which run on from one output to the next."""
    skip: int
    reverse: bool

    def led(self, pixel: int) -> int:
        along = pixel - self.pixels.start
        return self.skip + (len(self.pixels) - 1 - along if self.reverse else along)


def guessed_outputs(files: Files, presets: list[Preset], builder: MappingBuilder) -> Fields:
    """Makes up a cfg.json from what the other files show."""
    slices = [each for preset in presets for each in preset.slices]
    bounds = [each.bounds for each in slices if each.bounds]
    width = max((each.columns.stop for each in bounds), default=0)
    height = max((each.rows.stop for each in bounds if each.rows), default=1)
    mapped = max((each.whole(-1) + 1 for each in files.ledmap["map"].items()), default=0)
    if presets and not (mapped or width):
        width = _USUAL_LEDS
        builder.guess(f"No file says how many LEDs there are, so there are WLED's usual {width}.")
    if not 0 < (length := mapped or width * height) < len(INDEXES):
        some = files.presets or files.ledmap or next(iter(files.palettes.values()), files.gaps)
        some.refuse("this does not say how many LEDs there are", "Add WLED's cfg.json.")
    # WLED saves a fourth level only for white LEDs. Presets without bounds may be hand-written.
    saved = (colour for each in slices if each.bounds for colour in each.look["col"].items())
    white = any(len(colour.items()) > 3 for colour in saved)
    led: Entry = {"ins": [{"len": length, "type": _SK6812 if white else _WS281X}]}
    if height > 1:
        led["matrix"] = {"panels": [{"w": width, "h": height}]}
    builder.guess(
        f"Without cfg.json, this is one strip of {length} LEDs on WLED's default patch. "
        "Its wiring and colour order are unknown, and it has no current limit."
    )
    return Fields({"hw": {"led": led}})


def add_strips(config: Fields, builder: MappingBuilder) -> list[Output]:
    led, outputs = config["hw"]["led"], []
    buses = [each for each in led["ins"].items() if each and each["len"].whole(1, INDEXES)]
    if not buses:
        led["ins"].refuse("lists no LED output", "Set one up in WLED, and make a new backup.")
    if config["light"]["gc"]["col"].number() is None:
        builder.guess(f"look_gamma is {look_gamma(config)}, since the files state no gamma.")
    elif config["light"]["gc"]["col"].number() != look_gamma(config):
        builder.guess(f"look_gamma is {look_gamma(config):g}, the nearest to WLED's gamma.")
    driven: dict[str, Fields] = {}
    powered: dict[str, Fields] = {}
    for number, bus in enumerate(buses, 1):
        kind = bus["type"].whole(_WS281X) & ~_REFRESH
        start, skip = bus["start"].whole(0, INDEXES), bus["skip"].whole(0, range(256))
        pixels = range(start, start + (1 if kind in _ANALOGUE else bus["len"].whole(1)))
        strip: Entry = {"part": "WS2812B", "pixels": len(pixels) + skip}
        strip["output"] = {"type": "simulator"}
        name = builder.add("strips", f"out{number}", strip, f"WLED's LED output {number}")
        if skip:
            builder.comments["strips", name, "pixels"] = f"with the {skip} that WLED skips"
        if kind in _CHIPS:
            _set_part(
                name, kind, bus, _order_code(config, bus, pixels, name, builder), config, builder
            )
            driven[name] = bus
        else:
            builder.lose(f"{name} {_why_not(kind)}")
        if kind not in _ANALOGUE and kind not in _NETWORK:
            powered[name] = bus
        strip |= _gammas(config) | _refresh(bus, builder.part_of(name))
        reverse = bus["rev"].flag() or (number == 1 and led["rev"].flag())  # 0.11 had one for all
        outputs.append(Output(name, pixels, skip, reverse))
    _choose_outputs(driven, builder)
    limit_power(config, powered, builder)
    return outputs


def look_gamma(config: Fields) -> float:
    return min(max(config["light"]["gc"]["col"].number() or 2.2, 1), 5)


def _gammas(config: Fields) -> Entry:
    gamma = look_gamma(config)
    on_live_data = not config["if"]["live"]["no-gc"].flag(default=True)
    return ({"gamma": gamma} if on_live_data else {}) | {"look_gamma": gamma}


def _refresh(bus: Fields, part: Part) -> Entry:
    """WLED's Off Refresh. A part that needs it is refreshed anyway."""
    is_asked = bus["ref"].flag() or bus["type"].whole(0) & _REFRESH
    is_built_in = part.single_wire and part.single_wire.timeout_ms
    return {"sleep_after": "never"} if is_asked and not is_built_in else {}


def _why_not(kind: int) -> str:
    if kind in _NETWORK:
        return "went to another controller. It is simulated until you give it a network output."
    chip = _OTHER_CHIPS.get(kind, f"of WLED's type {kind}")
    what = "a relay or an analogue strip" if kind in _ANALOGUE else chip
    return f"is {what}, which pixelgate has no part for. A simulated strip keeps its place."


def _set_part(
    name: str, kind: int, bus: Fields, code: int, config: Fields, builder: MappingBuilder
) -> None:
    led, strip = config["hw"]["led"], builder.sections["strips"][name]
    part, native = _CHIPS[kind]
    order = _wire_order(native, code)
    if kind == _WS281X:
        usual = "WS2811" if order == "RGB" else part
        part = PART_BY_LED_MA.get(led_ma(config, bus), usual)
    strip["part"] = part
    if kind == _WS2811_400KHZ:
        strip["part"] = "WS2811-400kHz"
        builder.sections["parts"][strip["part"]] = _SLOW_WS2811
    if kind in _LOOKALIKES:
        builder.guess(f"{name} is {part}. WLED has one type for {_LOOKALIKES[kind]}.")
        builder.comments["strips", name, "part"] = "a guess: `pixelgate parts` lists the others"
    if not order:
        builder.guess(f"The whites of {name} are in the usual order of {part}.")
    elif order != built_in_parts()[part].order:
        strip["order"] = order
    if "C" in native and code >> 4 in _WHITE_SWAPS:
        builder.lose("The swap of white with a colour on {}. Correct the order by hand.", name)
    everywhere = led["rgbwm"].whole(255)
    auto_white = bus["rgbwm"].whole(0) if everywhere == 255 else everywhere
    if auto_white and "W" in order:
        strip["extract_white"] = True
        if (mode := _WHITE_MODES.get(auto_white, "own")) != "Accurate":
            builder.lose(
                f"WLED's {mode} way to work out the white of {{}}. extract_white is its Accurate.",
                name,
            )


def _order_code(
    config: Fields, bus: Fields, pixels: range, name: str, builder: MappingBuilder
) -> int:
    code = bus["order"].whole(0, range(256))
    for override in config["hw"]["com"].items():
        start = override["start"].whole(0)
        stop, own = start + override["len"].whole(0), override["order"].whole(0, range(256))
        if start <= pixels.start and pixels.stop <= stop:
            return own if own >> 4 else own | code & 0xF0
        if max(start, pixels.start) < min(stop, pixels.stop):
            builder.lose(
                f"The colour order override for pixels {max(start, pixels.start)} to "
                f"{min(stop, pixels.stop) - 1}, on {name}. A strip has one order."
            )
    return code


def _wire_order(native: str, code: int) -> str:
    """The wire order for WLED's order code.

    WLED puts the colours into a GRB pixel, and its driver then sends that in its own order.
    """
    swap, choice = divmod(code, 16)
    placed = dict(zip("GRBWC", _ORDERS[choice if choice < len(_ORDERS) else 0] + "WC", strict=True))
    if "C" in native and swap == _SWAP_WHITES:
        placed |= {"W": "C", "C": "W"}
    elif len(native) == 4 and (other := _WHITE_SWAPS.get(swap)):
        placed |= {"W": placed[other], other: "W"}
    return "".join(placed[each] for each in native)


def _choose_outputs(driven: dict[str, Fields], builder: MappingBuilder) -> None:
    devices = (f"/dev/spidev{bus}.0" for bus in (0, 1))
    pins = iter(_PIO_PINS if len(driven) > 1 else ())
    for name, bus in driven.items():
        strip = builder.sections["strips"][name]
        clock = builder.part_of(name).clocked
        on_pio = () if clock else ({"type": "pio", "gpio": pin} for pin in pins)
        on_spi = ({"type": "spi", "device": device} for device in devices)
        if builder.output_for:
            strip["output"] = builder.output_for(name, builder.part_of(name))
        else:
            strip["output"] = next(chain(on_pio, on_spi), strip["output"])
            builder.comments["strips", name, "output"] = "a guess"
        if strip["output"]["type"] == "simulator":
            builder.lose(f"{name} is simulated until you choose an output for it.")
        elif strip["output"]["type"] == "pio" and not builder.output_for:
            builder.guess("pio outputs need a Pi 5. On another Pi, use spi or ws281x.")
        if clock and (hz := bus["freq"].whole(0) * 1000) > 0:
            strip["output"]["clock_hz"] = min(hz, clock.max_clock_hz)
            if hz > clock.max_clock_hz:
                builder.lose("The clock of {}, which was faster than the part allows.", name)
        builder.guess("Each strip's output. WLED's pin numbers mean nothing on a Pi.")
