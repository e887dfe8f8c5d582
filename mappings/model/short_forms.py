"""One word or number in place of a block, as in `output: spi`, `sacn: 1` and `matrix: 16x16`."""

import re
from typing import Any

from hardware.values.settings import bare
from mappings.model.inputs import as_switch

OTHER_TYPES = {
    "spidev": "spi",
    "rpiws281x": "ws281x",
    "pwm": "ws281x",
    "sim": "simulator",
    "simulate": "simulator",
    "simulated": "simulator",
    "e131": "sacn",
    "e1.31": "sacn",
    "artnet": "artnet",
}
_SPI_DEVICE = re.compile(r"(?:spi[ :]+)?(?:/dev/)?spi(?:dev)? ?(\d{1,2})(?:\.(\d))?", re.I)
_ON_A_PIN = re.compile(r"(ws281x|pwm|pio)[ :]*(?:gpio ?)?(\d{1,2})", re.I)
_GPIO = re.compile(r"(?:gpio|bcm) ?(\d{1,2})", re.I)
_TO_A_HOST = re.compile(r"(ddp|sacn|e131|art-?net)(?:://|:? +)(\S+)", re.I)


def as_gpio(value: Any) -> Any:
    """Reads `GPIO5` and `BCM5` as the line's number."""
    pin = _GPIO.fullmatch(str(value))
    return pin[1] if pin else value


def as_output(value: Any) -> Any:
    if isinstance(value, str):
        value = _output_block(value.strip())
    if isinstance(value, dict) and "gpio" in value:
        value = value | {"gpio": as_gpio(value["gpio"])}
    if isinstance(value, dict) and isinstance(kind := value.get("type"), str):
        return value | {"type": OTHER_TYPES.get(bare(kind), kind.strip().lower())}
    return value


def _output_block(text: str) -> dict[str, str]:
    if match := _SPI_DEVICE.fullmatch(text):
        return {"type": "spi", "device": f"/dev/spidev{match[1]}.{match[2] or 0}"}
    if match := _ON_A_PIN.fullmatch(text):
        return {"type": match[1], "gpio": match[2]}
    if match := _TO_A_HOST.fullmatch(text):
        return {"type": match[1], "host": match[2]}
    return {"type": text}


def as_universe(value: Any) -> Any:
    is_universe = isinstance(value, str | int) and re.fullmatch(r"\d+(:\d+:\d+)?", str(value))
    return {"universe": value} if is_universe else value


def as_offset(value: Any) -> Any:
    """Reads a number as a DDP patch's offset, and a switch as the default patch or none.

    A 1 is left to be refused: it more likely means "on", or a first channel, than byte 1.
    """
    is_offset = re.fullmatch("(?!0*1$)[0-9]+", str(value))
    return {"offset": value} if is_offset else as_switch(value)


def as_matrix(value: Any) -> Any:
    """Reads a size, such as 16x16, or the name of a map's file."""
    text = value.strip() if isinstance(value, str) else ""
    if size := re.fullmatch(r"(\d+) ?[xX\u00d7*] ?(\d+)", text):
        return {"width": size[1], "height": size[2]}
    return {"map": text} if text.lower().endswith((".csv", ".tsv", ".txt", ".json")) else value


SHORT_FORMS = {
    as_output: {"type": "string", "examples": ["spi", "ws281x", "simulator"]},
    as_universe: {"type": ["integer", "string"]},
    as_offset: {"type": ["integer", "boolean", "string"]},
    as_matrix: {"type": "string"},
}
"""The JSON Schema of the short form that each of these functions takes."""
