"""`pixelgate init`: writes a first mapping, from questions or flags."""

import json
import re
import shlex
import sys
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import EXIT_BAD_INPUT, fail, warn
from gateway.cli.init.phone_link import existing_token, make_token, print_sign_in_link, token_path
from gateway.cli.parts import complete_part
from hardware.colour.emitters import colours_in
from hardware.outputs import OUTPUT_TYPES
from hardware.parts import find_part
from hardware.problems import Problem, printable
from mappings.addresses import PROTOCOLS
from mappings.errors import MappingError, either, suggest
from mappings.loader import load
from mappings.model.web import Web

Answers = dict[str, str]

_OUTPUTS = {name: kind.starter for name, kind in OUTPUT_TYPES.items() if kind.starter}
_OUTPUT_CHOICES = either(_OUTPUTS)

_NOTHING = ("none", "no", "n", "")
"""Answers that decline a limit or a broker."""

_MODES = {"RGBW": "rgbw", "RGBWC": "rgbcw", "W": "w", "WC": "cw", "WCA": "cw"}
"""The patch's mode for each set of colours, where they are not plain RGB."""

_DEFAULTS: Answers = {
    "name": "pixelgate",
    "part": "WS2812B",
    "pixels": "60",
    "output": "spi",
    "max_current": "none",
    "protocol": "sacn",
    "universe": "1",
    "mqtt": "none",
}
_QUESTIONS = {
    "name": "A name for this gateway",
    "part": "The LED part (`pixelgate parts` lists them)",
    "pixels": "How many pixels",
    "output": f"The output ({_OUTPUT_CHOICES})",
    "max_current": "What the power supply can give, such as 4A",
    "protocol": "What the console sends (sacn, artnet or ddp)",
    "universe": "The first universe",
    "mqtt": "Home Assistant's MQTT broker",
}

_TEMPLATE = """\
# A pixelgate mapping. `pixelgate check` finds its mistakes and prints the patch sheet.
version: 1
name: {name}  # shown to consoles and Home Assistant

# A protocol that a segment uses is heard without being named here.
inputs:
  sacn: {{port: 5568}}  # add `interface: eth0` to join multicast on one network only
  artnet: {{short_packets: keep}}  # some senders end a packet at the last slot that changed
  # osc: {{port: 9000}}
  {mqtt}

# The dashboard, for {audience}. `web: false` turns it off.
web: {{{access}, port: {port}}}

# A strip is one chain of LEDs on one output.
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


def init(
    file: Annotated[Path, typer.Argument(help="Where to write the mapping.")] = Path(
        "pixelgate.yaml"
    ),
    name: Annotated[
        str | None,
        typer.Option(
            help="What consoles and Home Assistant call the gateway.",
            show_default=_DEFAULTS["name"],
        ),
    ] = None,
    part: Annotated[
        str | None,
        typer.Option(
            help="The LED part. `pixelgate parts` lists them.",
            show_default=_DEFAULTS["part"],
            autocompletion=complete_part,
        ),
    ] = None,
    pixels: Annotated[
        int | None,
        typer.Option(help="The number of pixels on the strip.", show_default=_DEFAULTS["pixels"]),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            help=f"How the strip is driven: {_OUTPUT_CHOICES}.", show_default=_DEFAULTS["output"]
        ),
    ] = None,
    max_current: Annotated[
        str | None,
        typer.Option(
            help="The most current that the power supply can give, such as 4A.",
            show_default=_DEFAULTS["max_current"],
        ),
    ] = None,
    protocol: Annotated[
        str | None,
        typer.Option(
            help="What the console sends: sacn, artnet or ddp.", show_default=_DEFAULTS["protocol"]
        ),
    ] = None,
    universe: Annotated[
        str | None,
        typer.Option(help="The strip's first universe.", show_default="1, or 0 for Art-Net"),
    ] = None,
    mqtt: Annotated[
        str | None,
        typer.Option(
            help="The host of Home Assistant's MQTT broker.", show_default=_DEFAULTS["mqtt"]
        ),
    ] = None,
    network: Annotated[
        bool | None,
        typer.Option(help="Open the dashboard to the network, with a token.", show_default="no"),
    ] = None,
    yes: Annotated[
        bool,
        typer.Option(
            "--yes", "-y", help="Ask nothing, and use the default for any flag not given."
        ),
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Replace the file if it exists. Otherwise it is kept.")
    ] = False,
) -> None:
    """Write a first mapping, from a few questions or flags."""
    if file.exists() and not force:
        fail(f"{file} exists. Name another file, or replace it with --force.")
    flags = name, part, pixels, output, max_current, protocol, universe, mqtt
    given = {key: str(flag) for key, flag in zip(_DEFAULTS, flags, strict=True) if flag is not None}
    if mistakes := _mistakes(given):
        print(*mistakes, sep="\n", file=sys.stderr)
        raise typer.Exit(EXIT_BAD_INPUT)
    asks = not yes and _someone_can_answer()
    answers = _ask(given) if asks else given
    if network is None:
        network = asks and _wants_network()
    token_file = token_path(file) if network else None
    token = _token_in(token_file) if token_file else None
    try:
        with file.open("w" if force else "x", encoding="utf-8") as target:
            target.write(_mapping_text(answers, token_file))
    except OSError as error:
        fail(f"Cannot write {file}: {error.strerror}. Name another file.")
    path = printable(shlex.quote(str(file)))
    print(f"Wrote {path}. Next:")
    print(f"  pixelgate check {path}            the patch sheet")
    print(f"  pixelgate run {path} --simulate   try it without LEDs")
    print(f"  pixelgate doctor {path}           what this machine still needs")
    if token and token_file:
        print_sign_in_link(token, token_file, Web().port)


def _wants_network() -> bool:
    try:
        return typer.confirm("Open the dashboard to phones and computers on the network?")
    except typer.Abort as abort:
        if isinstance(abort.__context__, EOFError):  # a script that knows of no such question
            return False
        raise


def _token_in(path: Path) -> str:
    try:
        return existing_token(path) if path.exists() else make_token(path)
    except OSError as error:
        fail(f"Cannot keep the token in {path}: {error.strerror}. Name another file.")
    except ValueError:
        fail(f"{path} exists, and holds no usable token. Remove it, or name another file.")


def _defaults(given: Answers) -> Answers:
    """The default answers. Art-Net counts universes from 0, and so does `pixelgate send`."""
    is_artnet = given.get("protocol", "").lower() == "artnet"
    return _DEFAULTS | {"universe": "0"} if is_artnet else _DEFAULTS


def _someone_can_answer() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _ask(given: Answers) -> Answers:
    answers = dict(given)
    for key, question in _QUESTIONS.items():
        if key == "universe" and answers["protocol"].lower() == "ddp":
            continue
        while key not in answers:
            answer = typer.prompt(question, default=_defaults(answers)[key]).strip()
            if mistakes := _mistakes(answers | {key: answer}):
                warn(mistakes[0])
            else:
                answers[key] = answer
    return answers


def _mistakes(answers: Answers) -> list[str]:
    """What is wrong with the answers. The loader judges, so what is written passes `check`."""
    problems = [
        Problem(f'there is no {key} "{answers[key]}"', suggest(answers[key], choices))
        for key, choices in (("output", tuple(_OUTPUTS)), ("protocol", PROTOCOLS))
        if key in answers and answers[key].lower() not in choices
    ]
    if not problems:
        with tempfile.NamedTemporaryFile() as temporary:
            Path(temporary.name).write_text(_mapping_text(answers), "utf-8")
            try:
                load(Path(temporary.name))
            except MappingError as error:
                problems += (problem for problem in error.problems if problem.fatal)
    return [printable(f"{problem.cause}. {problem.cure}") for problem in problems]


def _mapping_text(given: Answers, token_file: Path | None = None) -> str:
    answers = _defaults(given) | given
    values = {key: _scalar(answer) for key, answer in answers.items()}
    part, protocol = find_part(answers["part"]), answers["protocol"].lower()
    mode = _MODES.get(colours_in(part.order), "rgb") if part else "rgb"
    start = "offset: 0" if protocol == "ddp" else f"universe: {values['universe']}, address: 1"

    def optional(key: str, line: str, example: str) -> str:
        unset = answers[key].lower() in _NOTHING
        return f"# {line}" % example if unset else line % values[key]

    return _TEMPLATE.format(
        name=values["name"],
        audience="everyone who has the token" if token_file else "this machine alone",
        access=f"bind: 0.0.0.0, token_file: {_scalar(token_file.name)}"
        if token_file
        else "bind: 127.0.0.1",
        port=Web().port,
        mqtt=optional("mqtt", "mqtt: {host: %s}  # and username, password_file", "broker.local"),
        part=_scalar(part.name) if part else values["part"],
        pixels=values["pixels"],
        output=_OUTPUTS[answers["output"].lower()],
        max_current=optional("max_current", "max_current: %s", "4A"),
        patch=f"{protocol}: {{{start}, mode: {mode}}}",
    )


def _scalar(text: str) -> str:
    """The text as a YAML value, in quotes unless it is safe without."""
    is_keyword = text.lower() in ("null", "true", "false")
    is_plain = re.fullmatch(r"\w([\w .-]*\w)?", text) and not is_keyword
    return text if is_plain else json.dumps(text, ensure_ascii=not text.isprintable())
