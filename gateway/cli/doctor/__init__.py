"""`pixelgate doctor`: says what this machine lacks for a mapping."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer
from rich.text import Text

from gateway.cli.common import EXIT_FAILED, NodeOption, exit_on_bad_mapping
from gateway.cli.doctor.checks import examine
from gateway.cli.printing.text import Page, count, table
from hardware.boards import model_of
from hardware.machine import Machine
from hardware.machine.results import CheckResult
from mappings.loader import EXAMPLES, load

_STYLES = {"ok": "green", "warning": "bold yellow", "problem": "bold red"}
_VERDICT_WIDTH = max(map(len, _STYLES))


def doctor(
    file: Annotated[
        Path | None,
        typer.Argument(
            help="The mapping. Without one, it checks for one single-wire strip on SPI 0."
        ),
    ] = None,
    node: NodeOption = None,
) -> None:
    """Say what this machine lacks for a mapping, and how to fix it."""
    with exit_on_bad_mapping():
        plan = load(file or EXAMPLES / "first-strip.yaml").share_of(node)
    machine, page = Machine(), Page()
    subject = plan.title if file else "one single-wire strip on SPI 0"
    board = model_of(machine) or "This machine (no Raspberry Pi)"
    page.say(f"{board}, as user {machine.user()}, for {subject}", "bold")
    if machine.is_container():
        page.say("This is a container, so run any command below on its host.")
    page.say()
    verdicts: Counter[str] = Counter()
    for result in examine(machine, plan):
        _show(page, result)
        verdicts[result.verdict] += 1
    page.say()
    found = [count(verdicts[each], each) for each in ("problem", "warning") if verdicts[each]]
    page.say(f"Found {' and '.join(found) or 'nothing wrong'}.", "bold")
    if verdicts["problem"]:
        raise typer.Exit(EXIT_FAILED)


def _show(page: Page, result: CheckResult) -> None:
    verdict = Text(result.verdict.ljust(_VERDICT_WIDTH), _STYLES[result.verdict])
    rows = [(verdict, result.text), *([("", result.cure)] if result.cure else [])]
    page.show(table(("", ""), rows))
    for line in result.lines:
        page.verbatim(" " * (_VERDICT_WIDTH + 4) + line, "cyan")
