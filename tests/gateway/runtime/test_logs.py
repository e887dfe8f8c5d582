import json
import logging
import subprocess
import sys

from gateway.runtime.logs import JsonFormat, RateLimit, TextFormat
from gateway.runtime.tally import Tally


def record(message, *args, line=1):
    return logging.LogRecord("gateway.x", logging.WARNING, "x.py", line, message, args, None)


def test_a_flood_is_cut_to_ten_lines_a_minute_and_then_counted():
    limit = RateLimit()
    assert sum(limit.admits(record("bad %d", n), n / 1000) for n in range(1000)) == 10
    assert limit.admits(record("something else", line=2), 1)
    later = record("bad %d", 1000)
    assert limit.admits(later, 61)
    assert later.getMessage() == "bad 1000 (990 more left out)"


def test_a_name_from_the_network_cannot_steer_the_terminal_or_forge_a_line():
    forged = record("from %s", "\x1b[2J\nERROR \u202e")
    assert TextFormat().format(forged).endswith(r"from \x1b[2J\nERROR \u202e")
    line = JsonFormat().format(forged)
    assert line.isprintable()
    assert json.loads(line)["message"] == forged.getMessage()


def test_a_cause_is_logged_once_and_counted_every_time(caplog):
    tally = Tally("OSC")
    for cause in ("a NaN", "a NaN", "an unknown effect"):
        tally.drop("rejected", cause)
    assert tally.dropped == {"rejected": 3}
    assert caplog.messages == ["OSC: dropped a NaN", "OSC: dropped an unknown effect"]


LOG_INTO_A_FULL_PIPE = """
import logging
from gateway.runtime import logs
logs.set_up(as_json=False, verbose=False)
for _ in range(5):
    logging.warning("x" * 100_000)
"""


def test_a_log_that_nobody_reads_holds_up_neither_the_show_nor_the_exit():
    command = [sys.executable, "-c", LOG_INTO_A_FULL_PIPE]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        assert process.wait(30) == 0
