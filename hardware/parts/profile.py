"""The model of a part's profile, which holds a datasheet's facts."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from hardware.colour.emitters import UNUSED, ColourOrder, WhiteKelvin, whites_in
from hardware.values.settings import (
    NUMBER_OR_TEXT,
    AnyCase,
    Hertz,
    Number,
    OneOrMore,
    Settings,
    quantity,
)

USUAL_CLOCK_HZ = 8_000_000
TM1814_MA = 6.5, 38
"""The lowest and the highest current that a TM1814's preamble can set."""


def _rising(window: tuple[float, float]) -> tuple[float, float]:
    if window[0] > window[1]:
        raise ValueError("the window ends before it begins. Write [shortest, longest].")
    return window


def _whole_bytes(bits: int) -> int:
    if bits % 8:
        raise ValueError(f"SPI sends whole bytes, and {bits} bits are not. Use a multiple of 8.")
    return bits


_parse_ma = quantity("20 or 0.5", {"": 1, "ma": 1, "ua": 1e-3, "µa": 1e-3})

_Current = Annotated[float, Field(ge=0, le=10_000), BeforeValidator(_parse_ma), NUMBER_OR_TEXT]
_Volts = Annotated[float, Field(gt=0), BeforeValidator(quantity("12 or 12V", {"": 1, "v": 1}))]
_Voltages = Annotated[
    tuple[_Volts, ...], OneOrMore, WithJsonSchema({"type": ["number", "string", "array"]})
]
_Nanoseconds = Annotated[Number, Field(ge=0, le=1_000_000)]
_Microseconds = Annotated[Number, Field(ge=0, le=100_000)]
_Bits = Annotated[int, Field(ge=0, le=4096), AfterValidator(_whole_bytes)]
Window = Annotated[tuple[_Nanoseconds, _Nanoseconds], AfterValidator(_rising)]


class SleepCommand(Settings):
    """The figures of a chip that sleeps on `A0 00 00 00`, and wakes on any other word."""

    current_ma: _Current = 0.001
    """What a sleeping pixel draws, in mA."""
    wake_us: _Microseconds = 1000
    """How long a woken pixel needs before it can show a colour, in µs."""


class Clocked(Settings):
    """The framing and speed of a part with a data and a clock line."""

    format: Annotated[Literal["apa102", "hd108", "ws2801"], AnyCase] = "apa102"
    """The bits of a pixel. `apa102`: `111`, 5 bits of current and 8-bit colours. `hd108`: `1`,
    three 5-bit gains and 16-bit colours. `ws2801`: 8-bit colours alone."""
    max_clock_hz: Hertz
    """The part's fastest clock."""
    clock_hz: Hertz | None = None
    """The clock for a strip that names none. By default 8 MHz, or `max_clock_hz` if lower."""
    start_zeros: _Bits = 32
    """How many zero bits go before the first pixel. For `ws2801`, 0."""
    end_ones: _Bits = 0
    """How many one bits follow the last pixel, as the first of the end clocks."""
    end_zeros: _Bits = 0
    """How many further zero bits end a frame, for chips that show nothing without them."""
    end_clocks_per_pixel: Annotated[Number, Field(ge=0, le=8)] = 0.5
    """How many clocks follow the last pixel for each chip, to make up for its delay. For `ws2801`
    the default is 0."""
    latch_us: _Microseconds = 0
    """The pause in the clock that makes the chips show a frame, in µs. For `ws2801` the default is
    500."""
    sleep: SleepCommand | None = None
    """The sleep figures of `apa102` chips that sleep on `A0 00 00 00`. By default, none sleeps."""

    @model_validator(mode="before")
    @classmethod
    def _bare_colours_have_no_framing(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and str(fields.get("format")).strip().lower() == "ws2801":
            return {"start_zeros": 0, "end_clocks_per_pixel": 0, "latch_us": 500} | fields
        return fields

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.sleep and self.format != "apa102":
            raise ValueError(f"the {self.format} format has no sleep command. Remove sleep.")
        if self.format == "ws2801" and self.start_zeros:
            raise ValueError("ws2801 chips would show a start frame as colour. Remove start_zeros.")
        if self.usual_clock_hz > self.max_clock_hz:
            raise ValueError("clock_hz is above max_clock_hz. Lower it.")
        return self

    @property
    def usual_clock_hz(self) -> int:
        return self.clock_hz or min(USUAL_CLOCK_HZ, self.max_clock_hz)


class SingleWire(Settings):
    """The timing of a part that reads each bit from the length of a pulse."""

    t0h_ns: Window
    """The high time of a 0 bit in ns, as `[shortest, longest]`."""
    t0l_ns: Window
    """The low time of a 0 bit in ns, as `[shortest, longest]`."""
    t1h_ns: Window
    """The high time of a 1 bit in ns, as `[shortest, longest]`."""
    t1l_ns: Window
    """The low time of a 1 bit in ns, as `[shortest, longest]`."""
    min_period_ns: _Nanoseconds = 0
    """The shortest whole bit in ns, if the datasheet gives one."""
    reset_us: Annotated[_Microseconds, Field(gt=0)]
    """A low longer than this many µs ends the frame."""
    inverted: bool = False
    """The line rests high and pulses low, so that the highs and the lows change places."""
    preamble: Annotated[Literal["tm1814"], AnyCase] | None = None
    """What goes before the first pixel. `tm1814` sets the chips' current to `channel_ma`, from 6.5
    to 38 mA."""
    pixels_per_chip: int = Field(1, ge=1, le=16)
    """How many pixels one chip drives. The last chip's data is filled up with black."""
    timeout_ms: Annotated[Number, Field(ge=50, le=60_000)] | None = None
    """How long the chips go without data before they start a pattern of their own, in ms."""

    @model_validator(mode="after")
    def _ones_are_longer(self) -> Self:
        if self.t0h_ns[1] > self.t1h_ns[0]:
            raise ValueError("a 0 could be read as a 1. Make t0h_ns end before t1h_ns begins.")
        return self


class Part(Settings):
    """A kind of LED chip."""

    name: str = ""
    """The part's name. In a mapping, its key under `parts` takes the place of this."""
    aliases: tuple[str, ...] = ()
    """Other names for the part."""
    source: str = ""
    """Where the figures come from."""
    assumed: tuple[str, ...] = ()
    """The keys whose figures the source does not state. By default, the currents left out."""
    note: str = ""
    """A remark for the part's user, which `pixelgate parts` and the doctor show."""
    order: ColourOrder
    """One to five colours in wire order, with all of R, G and B or none. W is white or warm white,
    C cool white, A amber, and X an output with no LED."""
    white_kelvin: WhiteKelvin | None = None
    """The colour temperature of each white LED."""
    volts: _Voltages = ()
    """The supply voltages that its strips are sold for. They only tell similar parts apart."""
    channel_ma: Annotated[_Current, Field(gt=0)] = 20
    """What one colour of one pixel draws at full, in mA."""
    colours_in_series: bool = False
    """A pixel's colours are in series, so the brightest sets the current, and not their sum."""
    idle_ma: _Current = 1
    """What a black pixel draws while awake, in mA."""
    clocked: Clocked | None = None
    """The figures of a part with a clock line. Give either this or `single_wire`."""
    single_wire: SingleWire | None = None
    """The figures of a part with only a data line. Give either this or `clocked`."""

    @model_validator(mode="before")
    @classmethod
    def _defaults_are_assumed(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and "assumed" not in fields:
            return fields | {"assumed": [n for n in ("channel_ma", "idle_ma") if n not in fields]}
        return fields

    @model_validator(mode="after")
    def _one_wire_family(self) -> Self:
        if (self.clocked is None) == (self.single_wire is None):
            raise ValueError(
                "a part is either clocked or single-wire. Give one of clocked and single_wire."
            )
        return self

    @model_validator(mode="after")
    def _colours_fit_the_wire(self) -> Self:
        if self.clocked and self.clocked.format != "ws2801" and len(self.order) != 3:
            raise ValueError(
                f"the {self.clocked.format} format holds three colours. Name three in order."
            )
        if self.clocked and UNUSED in self.order:
            raise ValueError("only single-wire parts can have an unused output. Remove X.")
        if self.white_kelvin and len(self.white_kelvin) != len(whites_in(self.order)):
            raise ValueError(
                f"white_kelvin does not match the whites in {self.order}. Give one temperature "
                "for each of W, C and A that the part has."
            )
        lowest, highest = TM1814_MA
        has_preamble = self.single_wire and self.single_wire.preamble
        if has_preamble and not (
            lowest <= self.channel_ma <= highest and self.channel_ma % 0.5 == 0
        ):
            raise ValueError(
                f"the preamble cannot set {self.channel_ma:g} mA. Make channel_ma {lowest} to "
                f"{highest}, in steps of 0.5."
            )
        return self

    @property
    def sleep(self) -> SleepCommand | None:
        return self.clocked.sleep if self.clocked else None

    @property
    def can_sleep(self) -> bool:
        return self.sleep is not None

    @property
    def can_dim(self) -> bool:
        """Whether a pixel has the 5-bit current field that `hd` uses."""
        return self.clocked is not None and self.clocked.format != "ws2801"

    @property
    def colour_bits(self) -> int:
        return 16 if self.clocked and self.clocked.format == "hd108" else 8
