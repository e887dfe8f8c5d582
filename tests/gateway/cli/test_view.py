import os
import signal
import termios
from contextlib import suppress

import numpy as np
import pytest
from rich.cells import cell_len
from rich.text import Text

from gateway.app import Gateway
from gateway.cli.printing.swatches import Palette
from gateway.cli.run.view import View
from gateway.output.strip_outputs import StripOutputs
from mappings.loader import EXAMPLES, load
from tests.support.cli import mapping_file, strip


@pytest.fixture
def view_of():
    """The lines for a plan, from a gateway with strips and no listeners."""
    rig = StripOutputs()

    def lines(plan, size, system="truecolor"):
        gateway = Gateway(plan, lambda: plan, remember=False)
        rig.apply(list(plan.strips.values()))
        gateway.scheduler.commit(plan, gateway.scheduler.prepare(plan), rig.writers, 0)
        shown = list(
            View(plan, gateway.ownership, lambda: rig.writers, Palette(system), size).lines()
        )
        gateway.scheduler.stop()
        return shown

    yield lines
    rig.close()


@pytest.mark.parametrize("size", [(80, 24), (200, 60), (40, 12), (20, 6)])
async def test_the_demo_fits_the_terminal(view_of, size):
    lines = [Text.from_ansi(line).plain for line in view_of(load(EXAMPLES / "demo.yaml"), size)]
    assert len(lines) <= size[1] - 2
    assert max(map(cell_len, lines)) <= size[0]
    assert any("sACN 5, Art-Net 4" in line for line in lines) == (size[0] >= 80)


async def test_a_large_mapping_gets_a_line_a_strip_and_no_colour_means_no_escapes(
    view_of, tmp_path
):
    strips = {f"灯{n}": strip(pixels=500) for n in range(30)}
    lines = view_of(load(mapping_file(tmp_path, web=False, strips=strips)), (80, 24), None)
    assert lines[-2] == "and 11 more strips"
    assert max(map(cell_len, lines)) == 80
    assert "\x1b" not in "".join(lines)


@pytest.mark.parametrize(
    ("system", "drawn"),
    [
        ("truecolor", "\x1b[38;2;255;0;0m██\x1b[39m·\x1b[0m"),
        ("256", "\x1b[38;5;196m██\x1b[39m·\x1b[0m"),
        ("standard", "\x1b[31m██\x1b[39m·\x1b[0m"),
        (None, "░░·"),
    ],
)
def test_red_is_red_in_every_kind_of_terminal(system, drawn):
    colours = np.array([[255, 0, 0], [255, 0, 0], [0, 0, 0]], np.uint8)
    assert Palette(system).bar(colours, np.array([False, False, True])) == drawn


def test_a_paused_or_closed_terminal_does_not_stop_the_show(gateway):
    ours, theirs = os.openpty()
    os.set_blocking(ours, False)
    running = gateway(
        {
            "strips": {"cove": strip(pixels=1)},
            "segments": {"all": {"strip": "cove", "sacn": {"universe": 1}}},
        },
        "--simulate",
        env={"TERM": "xterm"},
        prefix=["sh", "-c", f'exec "$@" >{os.ttyname(theirs)} 2>&1', "sh"],
    )
    screen = bytearray()

    def shows(text):
        with suppress(BlockingIOError):
            screen.extend(os.read(ours, 65_536))
        return text in screen

    def goes_on(level):
        running.signal(signal.SIGHUP)  # which is logged
        running.send("sacn", b"malformed, which is logged too")
        with running.stream("sacn", {1: bytes([level] * 3)}):
            running.wait_until(
                lambda: running.get("/api/slots/sacn/1").json()["levels"][0] == level, "the level"
            )

    running.wait_until(lambda: shows(b"Ctrl-C stops"), "the view")
    termios.tcflow(theirs, termios.TCOOFF)  # Ctrl-S
    goes_on(1)
    termios.tcflow(theirs, termios.TCOON)
    running.wait_until(lambda: shows(b"Reloaded"), "the log that waited")
    os.close(ours)
    os.close(theirs)
    goes_on(2)
    assert running.stop() == 0
