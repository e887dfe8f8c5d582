"""`pixelgate init`: writes a first mapping, from questions or flags."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common import EXIT_BAD_INPUT, fail, warn
from gateway.cli.init.first_mapping import (
    DEFAULTS,
    OUTPUTS,
    Answers,
    defaults_for,
    mapping_text,
    mistakes_in,
)
from gateway.cli.init.phone_link import for_shell, print_links
from gateway.cli.init.tokens import make_tokens, web_settings
from gateway.cli.parts import complete_part
from mappings.errors import either
from mappings.model.web import Web

_OUTPUT_CHOICES = either(OUTPUTS)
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


def init(
    file: Annotated[Path, typer.Argument(help="Where to write the mapping.")] = Path(
        "pixelgate.yaml"
    ),
    name: Annotated[
        str | None,
        typer.Option(
            help="What consoles and Home Assistant call the gateway.",
            show_default=DEFAULTS["name"],
        ),
    ] = None,
    part: Annotated[
        str | None,
        typer.Option(
            help="The LED part. `pixelgate parts` lists them.",
            show_default=DEFAULTS["part"],
            autocompletion=complete_part,
        ),
    ] = None,
    pixels: Annotated[
        int | None,
        typer.Option(help="The number of pixels on the strip.", show_default=DEFAULTS["pixels"]),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            help=f"How the strip is driven: {_OUTPUT_CHOICES}.", show_default=DEFAULTS["output"]
        ),
    ] = None,
    max_current: Annotated[
        str | None,
        typer.Option(
            help="The most current that the power supply can give, such as 4A.",
            show_default=DEFAULTS["max_current"],
        ),
    ] = None,
    protocol: Annotated[
        str | None,
        typer.Option(
            help="What the console sends: sacn, artnet or ddp.", show_default=DEFAULTS["protocol"]
        ),
    ] = None,
    universe: Annotated[
        str | None,
        typer.Option(help="The strip's first universe.", show_default="1, or 0 for Art-Net"),
    ] = None,
    mqtt: Annotated[
        str | None,
        typer.Option(
            help="The host of Home Assistant's MQTT broker.", show_default=DEFAULTS["mqtt"]
        ),
    ] = None,
    network: Annotated[
        bool | None,
        typer.Option(
            help="Open the dashboard and its set-up page to the network, each with a token.",
            show_default="no, or yes for a new mapping with --browser",
        ),
    ] = None,
    browser: Annotated[
        bool,
        typer.Option(
            "--browser",
            help="Print a link to the set-up page, which asks for the strips. A mapping that "
            "exists is kept, and gets an edit token if it has none.",
        ),
    ] = False,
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
    flags = name, part, pixels, output, max_current, protocol, universe, mqtt
    given = {key: str(flag) for key, flag in zip(DEFAULTS, flags, strict=True) if flag is not None}
    is_the_installers = _is_the_installers(file)
    replaces = force or is_the_installers
    if file.exists() and not replaces:
        if given or not browser:
            fail(f"{file} exists. Name another file, or replace it with --force.")
        from gateway.cli.init.editable import make_editable

        make_editable(file, network=bool(network))
        return
    if mistakes := mistakes_in(given):
        print(*mistakes, sep="\n", file=sys.stderr)
        raise typer.Exit(EXIT_BAD_INPUT)
    asks = not (yes or browser) and _someone_can_answer()
    answers = _ask(given) if asks else given
    if network is None:
        network = browser or (asks and _wants_network())
    settings = web_settings(file, network=network) if network or browser else {}
    web = Web.model_validate(settings)
    make_tokens(file, web)
    with_strip = not browser or bool(given.keys() - {"name", "mqtt"})
    _write(file, mapping_text(answers, settings, with_strip=with_strip), replaces=replaces)
    if not browser:
        _print_next_steps(file, has_service=is_the_installers)
    print_links(file, web)


def _is_the_installers(file: Path) -> bool:
    """Whether it is the mapping with no strips that `--browser` writes, and so holds no work."""
    blank = mapping_text({}, web_settings(file, network=True), with_strip=False)
    try:
        return file.is_file() and file.read_bytes() == blank.encode(errors="replace")
    except OSError:
        return False


def _write(file: Path, text: str, *, replaces: bool) -> None:
    try:
        with file.open("w" if replaces else "x", encoding="utf-8") as target:
            target.write(text)
    except OSError as error:
        fail(f"Cannot write {file}: {error.strerror}. Name another file.")
    print(f"Wrote {for_shell(file)}.")


def _print_next_steps(file: Path, *, has_service: bool) -> None:
    path = for_shell(file)
    print("Next:")
    print(f"  pixelgate check {path}            the patch sheet")
    print(f"  pixelgate run {path} --simulate   try it without LEDs")
    print(f"  pixelgate doctor {path}           what this machine still needs")
    print(f"  pixelgate init {path} --browser   a link to the set-up page")
    if has_service:
        print("  sudo systemctl reload pixelgate")


def _wants_network() -> bool:
    try:
        return typer.confirm("Open the dashboard to phones and computers on the network?")
    except typer.Abort as abort:
        if isinstance(abort.__context__, EOFError):  # a script that knows of no such question
            return False
        raise


def _someone_can_answer() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _ask(given: Answers) -> Answers:
    answers = dict(given)
    for key, question in _QUESTIONS.items():
        if key == "universe" and answers["protocol"].lower() == "ddp":
            continue
        while key not in answers:
            answer = typer.prompt(question, default=defaults_for(answers)[key]).strip()
            if mistakes := mistakes_in(answers | {key: answer}):
                warn(mistakes[0])
            else:
                answers[key] = answer
    return answers
