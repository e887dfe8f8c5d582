"""The cues' part of `pixelgate check`."""

from gateway.cli.printing.text import Page, table
from mappings.model.cues import in_order
from mappings.model.mapping import Mapping


def print_cues(page: Page, mapping: Mapping) -> None:
    if rows := [[str(cue.at), cue.does] for cue in in_order(mapping.cues)]:
        page.heading("Cues")
        page.show(table(("Timecode", "Does"), rows))
