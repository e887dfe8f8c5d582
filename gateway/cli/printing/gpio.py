"""The printed patch sheet's buttons and sensors."""

from gateway.cli.printing.text import Page, table
from mappings.describing.gpio import GpioEntry


def print_gpio(page: Page, entries: list[GpioEntry]) -> None:
    for node in dict.fromkeys(each.node for each in entries):
        page.heading("Buttons and sensors" + (f" on node {node}" if node else ""))
        rows = (_row(each) for each in entries if each.node == node)
        page.show(table(("GPIO", "Active", "Pull", "When", "Does"), rows))


def _row(entry: GpioEntry) -> list[str]:
    return [
        f"{entry.gpio} of {entry.chip}" if entry.chip else str(entry.gpio),
        "low" if entry.active_low else "high",
        entry.pull,
        f"{entry.when}, {entry.between}" if entry.between else entry.when,
        ", ".join(entry.does),
    ]
