"""What a part profile may say: a datasheet's facts, as data."""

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
"""The lowest and the highest current that its preamble can set."""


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
    """The chip sleeps on `A0 00 00 00`, and wakes on any other word."""

    current_ma: _Current = 0.001
    """What a sleeping pixel draws."""
    wake_us: _Microseconds = 1000
    """How long a woken pixel needs before it can show a colour."""


class Clocked(Settings):
    """A part with a data and a clock line."""

    format: Annotated[Literal["apa102", "hd108", "ws2801"], AnyCase] = "apa102"
    """A pixel's word: a dimming byte and 8-bit colours; three gains and 16-bit colours; or bare
    8-bit colours."""
    max_clock_hz: Hertz
    clock_hz: Hertz | None = None
    """The clock when a strip names none. By default 8 MHz, or the limit if that is lower."""
    start_zeros: _Bits = 32
    """Zero bits before the first pixel."""
    end_ones: _Bits = 0
    """One bits after the last pixel."""
    end_zeros: _Bits = 0
    """Zero bits that make the chips show their data, on top of `end_clocks_per_pixel`."""
    end_clocks_per_pixel: Annotated[Number, Field(ge=0, le=8)] = 0.5
    """How far each chip delays the data, which the end of a frame has to make up."""
    latch_us: _Microseconds = 0
    """For chips that show their data when the clock pauses: how long a pause."""
    sleep: SleepCommand | None = None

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
    """A part that reads each bit from the length of a pulse. Windows are [shortest, longest]."""

    t0h_ns: Window
    t0l_ns: Window
    t1h_ns: Window
    t1l_ns: Window
    min_period_ns: _Nanoseconds = 0
    reset_us: Annotated[_Microseconds, Field(gt=0)]
    """A low longer than this ends the frame."""
    inverted: bool = False
    """Whether the line rests high and pulses low. Every high above is then a low, and back."""
    preamble: Annotated[Literal["tm1814"], AnyCase] | None = None
    """What goes before the first pixel. `tm1814` sets the chips' current to `channel_ma`."""
    pixels_per_chip: int = Field(1, ge=1, le=16)
    timeout_ms: Annotated[Number, Field(ge=50, le=60_000)] | None = None
    """For chips that start a pattern of their own when data stops: after how long."""

    @model_validator(mode="after")
    def _ones_are_longer(self) -> Self:
        if self.t0h_ns[1] > self.t1h_ns[0]:
            raise ValueError("a 0 could be read as a 1. Make t0h_ns end before t1h_ns begins.")
        return self


class Part(Settings):
    """A kind of LED chip."""

    name: str = ""
    aliases: tuple[str, ...] = ()
    source: str = ""
    """Where the figures come from."""
    assumed: tuple[str, ...] = ()
    """The figures that the source does not state."""
    note: str = ""
    """What its user should know. `pixelgate parts` and the doctor show it."""
    order: ColourOrder
    """The colours in wire order. W is white or warm white, C cool, A amber, and X unused."""
    white_kelvin: WhiteKelvin | None = None
    """The temperature of each white."""
    volts: _Voltages = ()
    """The supply voltages that its strips are sold for. They only tell similar parts apart."""
    channel_ma: Annotated[_Current, Field(gt=0)] = 20
    """What one colour of one pixel draws at full."""
    colours_in_series: bool = False
    """Whether one current runs through all of a pixel's colours, so that the brightest sets it."""
    idle_ma: _Current = 1
    """What a black pixel draws while awake."""
    clocked: Clocked | None = None
    single_wire: SingleWire | None = None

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
