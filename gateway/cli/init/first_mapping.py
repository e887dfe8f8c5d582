"""The text of a first mapping, made from the answers to `init`."""

import json
import re
import tempfile
from pathlib import Path

from hardware.colour.emitters import colours_in
from hardware.outputs import OUTPUT_TYPES
from hardware.parts import find_part
from hardware.problems import Problem, printable
from mappings.addresses import PROTOCOLS
from mappings.errors import MappingError, suggest
from mappings.loader import load
from mappings.model.web import Web

Answers = dict[str, str]

OUTPUTS = {name: kind.starter for name, kind in OUTPUT_TYPES.items() if kind.starter}

DEFAULTS: Answers = {
    "name": "pixelgate",
    "part": "WS2812B",
    "pixels": "60",
    "output": "spi",
    "max_current": "none",
    "protocol": "sacn",
    "universe": "1",
    "mqtt": "none",
}

_NOTHING = ("none", "no", "n", "")
"""Answers that decline a limit or a broker."""

_MODES = {"RGBW": "rgbw", "RGBWC": "rgbcw", "W": "w", "WC": "cw", "WCA": "cw"}
"""The patch's mode for each set of colours, where they are not plain RGB."""

_HEAD = """\
# A pixelgate mapping. `pixelgate check` finds its mistakes and prints the patch sheet.
version: 1
name: {name}  # shown to consoles and Home Assistant

# A protocol that a segment uses is heard without being named here.
inputs:
  sacn: {{port: 5568}}  # add `interface: eth0` to join multicast on one network only
  artnet: {{short_packets: keep}}  # some senders end a packet at the last slot that changed
  # osc: {{port: 9000}}
  {mqtt}

# The dashboard. `web: false` turns it off.
web:
  port: {port}
{access}
# A strip is one chain of LEDs on one output.
"""

_NO_STRIP = "strips: {{}}\n"

_ONE_STRIP = """\
strips:
  main:
    part: {part}
    pixels: {pixels}
    output: {output}
    {max_current}  # a frame that would draw more is dimmed

# A segment is a piece of a strip that is controlled as one. Cut more with offset and count.
segments:
  all:
    strip: main
    {patch}
    on_loss: look  # when the console stops: look, hold or black

# A scene sets looks, from the dashboard, OSC or Home Assistant.
scenes:
  warm:
    fade: 2s
    segments:
      all: {{kelvin: 2700, brightness: 40%}}
"""


def defaults_for(given: Answers) -> Answers:
    """The default answers. Art-Net counts universes from 0, and so does `pixelgate send`."""
    is_artnet = given.get("protocol", "").lower() == "artnet"
    return DEFAULTS | {"universe": "0"} if is_artnet else DEFAULTS


def mistakes_in(answers: Answers) -> list[str]:
    """What is wrong with the answers. The loader judges, so what is written passes `check`."""
    problems = [
        Problem(f'there is no {key} "{answers[key]}"', suggest(answers[key], choices))
        for key, choices in (("output", tuple(OUTPUTS)), ("protocol", PROTOCOLS))
        if key in answers and answers[key].lower() not in choices
    ]
    if not problems:
        with tempfile.NamedTemporaryFile() as temporary:
            Path(temporary.name).write_text(mapping_text(answers, {}), "utf-8")
            try:
                load(Path(temporary.name))
            except MappingError as error:
                problems += (problem for problem in error.problems if problem.fatal)
    return [printable(f"{problem.cause}. {problem.cure}") for problem in problems]


def mapping_text(given: Answers, web: dict[str, str], *, with_strip: bool = True) -> str:
    """`web` has the dashboard's settings, where they are not the defaults."""
    answers = defaults_for(given) | given
    values = {key: _scalar(answer) for key, answer in answers.items()}
    part, protocol = find_part(answers["part"]), answers["protocol"].lower()
    mode = _MODES.get(colours_in(part.order), "rgb") if part else "rgb"
    start = "offset: 0" if protocol == "ddp" else f"universe: {values['universe']}, address: 1"
    access = {"bind": str(Web().bind)} | web

    def optional(key: str, line: str, example: str) -> str:
        unset = answers[key].lower() in _NOTHING
        return f"# {line}" % example if unset else line % values[key]

    return (_HEAD + (_ONE_STRIP if with_strip else _NO_STRIP)).format(
        name=values["name"],
        access="".join(f"  {key}: {_scalar(value)}\n" for key, value in access.items()),
        port=Web().port,
        mqtt=optional("mqtt", "mqtt: {host: %s}  # and username, password_file", "broker.local"),
        part=_scalar(part.name) if part else values["part"],
        pixels=values["pixels"],
        output=OUTPUTS[answers["output"].lower()],
        max_current=optional("max_current", "max_current: %s", "4A"),
        patch=f"{protocol}: {{{start}, mode: {mode}}}",
    )


def _scalar(text: str) -> str:
    """The text as a YAML value, in quotes unless it is safe without."""
    is_keyword = text.lower() in ("null", "true", "false")
    is_plain = re.fullmatch(r"\w([\w ./-]*\w)?", text) and not is_keyword
    return text if is_plain else json.dumps(text, ensure_ascii=not text.isprintable())
