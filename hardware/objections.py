"""Every reason why strips cannot work as described, found without touching a device."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from hardware.buses import wire_of
from hardware.buses.relay import line_of
from hardware.buses.spi import DEFAULT_BUFSIZ, LARGEST_TRANSFER, bufsiz_cure
from hardware.buses.ws281x import PINS
from hardware.encoders import encoder_for
from hardware.errors import Objection
from hardware.outputs import DdpOutput, Relay, SimulatorOutput, SpiOutput, Ws281xOutput
from hardware.parts import SingleWire
from hardware.power import standby_ma
from hardware.spi_code import derive_code, margins_ns
from hardware.strip import Strip

Objections = Iterator[Objection]

_SLOWEST_CLOCK_HZ = 10_000  # a Pi 4 cannot divide much further
_WS281X_THIRDS_NS = (1e9 / 2_400_000, 22e9 / 54_000_000)  # of a bit: up to the Pi 3; the Pi 4
_WS281X_MOST_PIXELS = {"PWM": 2700, "PCM": 5400}  # in 64 KiB of DMA, which it does not check
_WS281X_RESET_US = 300
_SPI_0_PINS = (10, 11)


def objections(strips: Sequence[Strip]) -> list[Objection]:
    found = [objection for strip in strips for objection in _to_strip(strip)]
    for check in (_to_shared_buses, _to_shared_dma, _to_ddp_ranges, _to_supplies, _to_relays):
        found += check(strips)
    return found


def _to_strip(strip: Strip) -> Objections:
    yield from _to_colours(strip)
    match output := strip.output:
        case SpiOutput() | SimulatorOutput():
            yield from _to_clock(strip, output.clock_hz)
            yield from _to_frame_size(strip)
        case Ws281xOutput():
            yield from _to_ws281x(strip, output)
        case DdpOutput():
            yield from _to_ddp(strip)
    if strip.max_current_ma is not None and strip.max_current_ma < standby_ma(strip):
        yield Objection(
            strip.name,
            ("max_current",),
            f'strip "{strip.name}" draws {standby_ma(strip):g} mA even when black, more than its '
            f"max_current of {strip.max_current_ma:g} mA.",
            f"Raise it above {math.ceil(standby_ma(strip))}mA.",
        )


def _to_colours(strip: Strip) -> Objections:
    part = strip.part
    if strip.channels != len(part.order):
        cause = f"{part.name} has {len(part.order)} colours, but order names {strip.channels}."
        yield Objection(strip.name, ("order",), cause, f"Rearrange the letters of {part.order}.")
    if strip.white_balance is not None and len(strip.white_balance) != len(part.order):
        yield Objection(
            strip.name,
            ("white_balance",),
            f"{part.name} has {len(part.order)} colours, but white_balance has "
            f"{len(strip.white_balance)} numbers.",
            f"Give one for each of {', '.join('RGBW'[: len(part.order)])}.",
        )
    if strip.hd and not part.can_dim:
        cause = f"hd needs a 5-bit current field, which {part.name} does not have."
        yield Objection(strip.name, ("hd",), cause, "Remove hd, or use dither: true.")


def _to_clock(strip: Strip, clock_hz: int | None) -> Objections:
    part, key = strip.part, ("output", "clock_hz")
    if part.single_wire and (usual := derive_code(part.single_wire)).margin_ns < 0:
        yield Objection(
            strip.name,
            ("part",),
            f"no SPI code keeps the pulses of {part.name} inside its windows: the nearest misses "
            f"by {-usual.margin_ns:.0f} ns.",
            "Check the windows against the datasheet.",
        )
    elif clock_hz is None:
        return
    elif part.single_wire and (code := derive_code(part.single_wire, clock_hz)).margin_ns < 0:
        yield Objection(
            strip.name,
            key,
            f"at a clock of {_mhz(clock_hz)}, as a Raspberry Pi rounds it, pulses miss the windows "
            f"of {part.name} by {math.ceil(-code.margin_ns)} ns.",
            f"Remove clock_hz, which gives {_mhz(usual.clock_hz)}.",
        )
    elif part.clocked and clock_hz > (limit := part.clocked.max_clock_hz):
        cause = f"a clock of {_mhz(clock_hz)} is above the {_mhz(limit)} limit of {part.name}."
        yield Objection(strip.name, key, cause, f"Lower clock_hz to {limit} or less.")
    elif clock_hz < _SLOWEST_CLOCK_HZ:
        cause = f"a clock of {clock_hz} Hz is too slow for SPI."
        yield Objection(strip.name, key, cause, "Write it with its unit, like 8 MHz.")


def _to_frame_size(strip: Strip) -> Objections:
    if not isinstance(strip.output, SpiOutput):
        return
    encoder = encoder_for(strip)
    if not encoder.one_write or encoder.size <= DEFAULT_BUFSIZ:
        return
    need = f'a frame of strip "{strip.name}" must go out in one write of {encoder.size} bytes'
    if encoder.size > LARGEST_TRANSFER:
        cause = f"{need}, but no spidev.bufsiz allows more than {LARGEST_TRANSFER}."
        yield Objection(strip.name, ("pixels",), cause, "Split the strip over several buses.")
    else:
        cause = f"{need}, and spidev's buffer holds {DEFAULT_BUFSIZ} unless it has been raised."
        yield Objection(strip.name, ("pixels",), cause, bufsiz_cure(encoder.size), fatal=False)


def _to_ws281x(strip: Strip, output: Ws281xOutput) -> Objections:
    if strip.part.single_wire:
        yield from _to_ws281x_waveform(strip, strip.part.single_wire)
    else:
        cause = f"{strip.part.name} needs a clock line, which ws281x does not have."
        yield Objection(strip.name, ("output", "type"), cause, "Use type: spi.")
    if output.gpio not in PINS:
        cure = "Use 12, 13, 18 or 19 (PWM) or 21 (PCM); for GPIO 10, use type: spi."
        cause = f"ws281x cannot drive GPIO {output.gpio}."
        yield Objection(strip.name, ("output", "gpio"), cause, cure)
    elif strip.pixels > (most := _WS281X_MOST_PIXELS[PINS[output.gpio][0]]):
        cause = f"ws281x can send {most} pixels on GPIO {output.gpio}, not {strip.pixels}."
        yield Objection(strip.name, ("pixels",), cause, "Split the strip over several outputs.")
    if output.dma == 5:
        cause = "DMA channel 5 can corrupt a Raspberry Pi's SD card."
        yield Objection(strip.name, ("output", "dma"), cause, "Use dma: 10.")


def _to_ws281x_waveform(strip: Strip, timing: SingleWire) -> Objections:
    margin_ns, pulse = min(
        (margin_ns, pulse)
        for ns in _WS281X_THIRDS_NS
        for pulse, margin_ns in margins_ns(timing, ns, 2 * ns, 3 * ns).items()
    )
    name = strip.part.name
    if margin_ns < 0:
        cause = f"the ws281x waveform misses the {pulse} window of {name} by {-margin_ns:.0f} ns."
    elif timing.reset_us > _WS281X_RESET_US:
        cause = f"ws281x pauses {_WS281X_RESET_US} µs between frames, less than {name} needs."
    else:
        return
    cure = "If colours come out wrong, use type: spi, which keeps to the part's timing."
    yield Objection(strip.name, ("output", "type"), cause, cure, fatal=False)


def _to_ddp(strip: Strip) -> Objections:
    if strip.hd and strip.part.can_dim:
        cause = "DDP carries colours only, not the current field that hd needs."
        yield Objection(strip.name, ("hd",), cause, "Remove hd.")
    if strip.order != strip.part.order:
        cause = "DDP always carries red, green, blue, so order has no effect."
        cure = "Remove it, and set the order on the controller."
        yield Objection(strip.name, ("order",), cause, cure, fatal=False)


def _to_shared_buses(strips: Sequence[Strip]) -> Objections:
    owners: dict[Hashable, Strip] = {}
    for strip in strips:
        output = strip.output
        if isinstance(output, SpiOutput):
            bus, key = wire_of(strip), "device"
            name = f"the SPI bus of {output.device}, and LEDs have no chip select"
            cure = "Give each a bus of its own, or chain them as one strip with two segments."
        elif isinstance(output, Ws281xOutput) and output.gpio in PINS:
            bus, key = PINS[output.gpio], "gpio"
            name = "{} channel {}".format(*PINS[output.gpio])
            cure = "Use one of GPIO 12 and 18, one of 13 and 19, and 21."
        else:
            continue
        if (owner := owners.setdefault(bus, strip)) is not strip:
            cause = f'strips "{owner.name}" and "{strip.name}" are both on {name}.'
            yield Objection(strip.name, ("output", key), cause, cure)


def _to_shared_dma(strips: Sequence[Strip]) -> Objections:
    earlier: dict[str, tuple[str, int]] = {}
    for strip in strips:
        output = strip.output
        if not isinstance(output, Ws281xOutput) or output.gpio not in PINS:
            continue
        block = PINS[output.gpio][0]
        for other_block, (other, dma) in earlier.items():
            both = f'strips "{other}" and "{strip.name}"'
            if other_block == block and dma != output.dma:
                cause = f"{both} share the {block} block, which has one DMA channel."
                yield Objection(strip.name, ("output", "dma"), cause, f"Use dma: {dma} for both.")
            elif other_block != block and dma == output.dma:
                cause = f"{both} are on PWM and PCM, which cannot share DMA channel {dma}."
                yield Objection(strip.name, ("output", "dma"), cause, "Give one another dma.")
        earlier.setdefault(block, (strip.name, output.dma))


def _to_ddp_ranges(strips: Sequence[Strip]) -> Objections:
    taken: dict[Hashable, list[tuple[str, int, int]]] = defaultdict(list)
    for strip in strips:
        if not isinstance(output := strip.output, DdpOutput):
            continue
        start, end = output.offset, output.offset + strip.pixels * strip.channels
        ranges = taken[output.host.lower(), output.port]
        for other, other_start, other_end in ranges:
            if start < other_end and other_start < end:
                yield Objection(
                    strip.name,
                    ("output", "offset"),
                    f'strip "{strip.name}" overlaps "{other}", which has bytes {other_start} to '
                    f"{other_end - 1} of {output.host}.",
                    f"Set offset to {max(end for _, _, end in ranges)}.",
                )
                break
        ranges.append((strip.name, start, end))


def _to_supplies(strips: Sequence[Strip]) -> Objections:
    for name, fed in _by_supply(strips).items():
        limit_ma = fed[0].supply.max_current if fed[0].supply else None
        idle_ma = sum(standby_ma(strip) for strip in fed)
        if limit_ma is not None and limit_ma < idle_ma:
            yield Objection(
                fed[-1].name,
                ("supply",),
                f'the strips on supply "{name}" draw {idle_ma:g} mA even when black, more than '
                f"its max_current of {limit_ma:g} mA.",
                f"Raise it above {math.ceil(idle_ma)}mA, or move a strip to another supply.",
            )


def _to_relays(strips: Sequence[Strip]) -> Objections:
    owners = {line_of(Relay(gpio=gpio)): f'strip "{s.name}"' for s in strips for gpio in _pins(s)}
    for name, (strip, *_) in _by_supply(strips).items():
        if not strip.supply or not (relay := strip.supply.relay):
            continue
        if owner := owners.get(line_of(relay)):
            cause = f'the relay of supply "{name}" is on GPIO {relay.gpio}, which {owner} uses.'
            yield Objection(strip.name, ("supply",), cause, "Give the relay a line of its own.")
        owners.setdefault(line_of(relay), f'supply "{name}"')


def _pins(strip: Strip) -> tuple[int, ...]:
    """The GPIO lines that a strip is known to take on a Raspberry Pi."""
    if isinstance(strip.output, Ws281xOutput):
        return (strip.output.gpio,)
    return _SPI_0_PINS if wire_of(strip) == ("spi", "/dev/spidev0") else ()


def _by_supply(strips: Sequence[Strip]) -> dict[str | None, list[Strip]]:
    groups = defaultdict(list)
    for strip in strips:
        if strip.supply:
            groups[strip.supply_name].append(strip)
    return groups


def _mhz(clock_hz: int) -> str:
    return f"{clock_hz / 1e6:.9g} MHz"
