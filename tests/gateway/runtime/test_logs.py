import json
import logging
import os
import subprocess
import sys

import pytest

from gateway.runtime.input_stats import InputStats
from gateway.runtime.log_limit import message_key
from gateway.runtime.logs import JsonFormat, RateLimit, TextFormat


def record(message, *args, line=1, name="gateway.x"):
    return logging.LogRecord(name, logging.WARNING, "x.py", line, message, args, None)


def test_a_flood_is_cut_to_ten_lines_a_minute_and_then_counted():
    limit = RateLimit()
    assert sum(limit.admits(record("bad %d", n), n / 1000) for n in range(1000)) == 10
    assert limit.admits(record("something else", line=2), 1)
    later = record("bad %d", 1000)
    assert limit.admits(later, 61)
    assert later.getMessage() == "bad 1000 (990 more left out)"


def test_a_flood_does_not_hide_another_kind_of_line_from_the_same_place():
    limit = RateLimit()
    for n in range(100):
        limit.admits(record("cannot send to 10.0.0.%d: %s", n, "Network is unreachable"), 0)
    assert limit.admits(record("cannot send to 10.0.0.%d: %s", 1, "Permission denied"), 1)


@pytest.mark.parametrize("name", ["gateway.reload", "gateway.output.writer"])
def test_every_line_about_the_mapping_is_logged_but_endless_repeats_are_not(name):
    limit = RateLimit()

    def logged(lines):
        return sum(limit.admits(record("line %d is wrong", n, name=name), 0) for n in lines)

    assert logged(range(300)) == 300
    assert sum(logged(range(300)) for _ in range(20)) == 9 * 300
    assert logged([300]) == 1
    assert logged(range(10_000)) < 2000


def test_damage_inside_an_address_makes_no_new_kind_of_line():
    addresses = "/segment/cove/on", "/seg\rment/cove/on", "/segment/cove/o\x1en"
    assert (
        len({message_key(f"dropped a message to {each}, which is unbound") for each in addresses})
        == 1
    )


def test_a_name_from_the_network_cannot_steer_the_terminal_or_forge_a_line():
    forged = record("from %s", "\x1b[2J\nERROR \u202e")
    assert TextFormat().format(forged).endswith(r"from \x1b[2J\nERROR \u202e")
    line = JsonFormat().format(forged)
    assert line.isprintable()
    assert json.loads(line)["message"] == forged.getMessage()


def test_a_cause_is_logged_once_and_counted_every_time(caplog):
    stats = InputStats("OSC")
    for cause in ("a NaN", "a NaN", "an unknown effect"):
        stats.drop("rejected", cause)
    assert stats.dropped == {"rejected": 3}
    assert caplog.messages == ["OSC: dropped a NaN", "OSC: dropped an unknown effect"]


LOG_AT_EVERY_LEVEL = """
import logging, sys
from gateway.cli.common import warn
from gateway.runtime import logs
warn("a.yaml:3: is wrong")
warn("a.yaml:4: warning: is doubtful")
logs.set_up(as_json=sys.argv[1] == "json", verbose=True)
for level in 10, 20, 30, 40:
    logging.getLogger("gateway").log(level, "one\\nline")
raise ValueError("two\\nlines")
"""


def stderr_lines(folder, log_format, journal):
    with (folder / "stderr").open("w") as stderr:
        stat = (folder / journal).stat()
        env = os.environ | {"JOURNAL_STREAM": f"{stat.st_dev}:{stat.st_ino}"}
        command = [sys.executable, "-c", LOG_AT_EVERY_LEVEL, log_format]
        subprocess.run(command, stderr=stderr, env=env, check=False)
    return (folder / "stderr").read_text().splitlines()


@pytest.mark.parametrize("log_format", ["text", "json"])
def test_each_line_has_its_syslog_priority_in_the_journal(tmp_path, log_format):
    lines = stderr_lines(tmp_path, log_format, journal="stderr")
    assert [line[:3] for line in lines[:6]] == ["<3>", "<4>", "<7>", "<6>", "<4>", "<3>"]
    assert {line[:3] for line in lines[6:]} == {"<2>"}
    if log_format == "json":
        assert "Traceback" in json.loads(lines[6][3:])["exception"]
    else:
        assert lines[-2:] == ["<2>ValueError: two", "<2>lines"]


def test_a_redirected_log_has_no_priorities_though_the_variable_is_inherited(tmp_path):
    lines = stderr_lines(tmp_path, "text", journal=".")
    assert len(lines) > 6
    assert not any(line.startswith("<") for line in lines)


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
