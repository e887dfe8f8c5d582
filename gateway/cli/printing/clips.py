"""The clips' part of `pixelgate check`."""

from pathlib import Path

from gateway.cli.printing.text import Page, table
from gateway.show.check_report import examine_clips
from gateway.show.clips.info import ClipInfo
from gateway.show.clips.inspection import clip_files, spans, wanted_channels
from mappings.plan import Plan

_UNPACKED_BYTES = 1 << 30
"""How much of each file is checked: more than in a reload, but an hour's clip may hold 10 GB."""


def with_clips_examined(plan: Plan) -> tuple[Plan, dict[Path, ClipInfo]]:
    """The plan with warnings about its clips added, and what each file holds."""
    return examine_clips(plan, _UNPACKED_BYTES)


def print_clips(page: Page, plan: Plan, info: dict[Path, ClipInfo]) -> None:
    rows = []
    for name, path in clip_files(plan).items():
        known, (minutes, seconds) = info[path], divmod(round(info[path].seconds, 1), 60)
        held = ["", ""] if known.fault else [f"{minutes:.0f}:{seconds:04.1f}", spans(known.ranges)]
        rows.append([name, path.name, *held, spans(wanted_channels(plan, name))])
    if rows:
        page.heading("Clips")
        headers = "Clip", "File", "Length", "Its channels", "Its segments need"
        page.show(table(headers, rows, figures=headers[2:]))
