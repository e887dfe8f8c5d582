"""What a strip can do and what it needs, worked out without touching a device."""

from hardware.encoders import encoder_for
from hardware.objections import objections
from hardware.outputs import DdpOutput, SimulatorOutput, SpiOutput, Ws281xOutput
from hardware.power import standby_ma
from hardware.strip import Strip

__all__ = [
    "bufsiz_needed",
    "bus_name",
    "clock_hz",
    "highest_fps",
    "objections",
    "wire_fps",
    "worst_case_ma",
]


def wire_fps(strip: Strip) -> float:
    """Frames a second with the bus never still, at the clock that is asked for."""
    encoder = encoder_for(strip)
    return 1 / (encoder.wire_s + encoder.pause_s)


def highest_fps(strip: Strip) -> float:
    return min(strip.max_fps, wire_fps(strip))


def worst_case_ma(strip: Strip) -> float:
    """The current with every colour at full, before any limit or white balance."""
    return standby_ma(strip) + strip.pixels * strip.channels * strip.part.channel_ma


def clock_hz(strip: Strip) -> int | None:
    """The SPI clock, on outputs that have one."""
    return encoder_for(strip).clock_hz


def bufsiz_needed(strip: Strip) -> int | None:
    """The smallest `spidev.bufsiz` that will do, or None if any will."""
    encoder = encoder_for(strip)
    return encoder.size if encoder.one_write and isinstance(strip.output, SpiOutput) else None


def bus_name(strip: Strip) -> str:
    match output := strip.output:
        case SpiOutput():
            return f"spi {output.device}"
        case Ws281xOutput():
            return f"ws281x GPIO {output.gpio}"
        case DdpOutput():
            host = f"[{output.host}]" if ":" in output.host else output.host
            return f"ddp {host}:{output.port}"
        case SimulatorOutput():
            return "simulator"
