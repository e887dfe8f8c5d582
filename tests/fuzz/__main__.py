"""Feeds every parser, and all that lies behind it, with input from atheris: `make fuzz`.

A target may refuse its input in the way that it is meant to. Anything else that it raises is a bug,
and the input that caused it is left in the working folder as crash-….
"""

import io
import logging
import subprocess
import sys
import tempfile
from contextlib import redirect_stderr
from pathlib import Path

import atheris

with (
    redirect_stderr(io.StringIO()),  # a line for each module
    atheris.instrument_imports(include=["effects", "gateway", "hardware", "mappings"]),
):
    from tests.fuzz.clients import api, mqtt, osc, oscquery
    from tests.fuzz.consoles import live, rdm, timecode
    from tests.fuzz.files import boot, clip, formula, mapping

TARGETS = {
    target.__name__: target
    for target in (live, rdm, osc, oscquery, timecode, mqtt, api, mapping, formula, clip, boot)
}


def fuzz(name, seconds):
    logging.disable()
    with tempfile.TemporaryDirectory() as scratch:
        feed, seeds = TARGETS[name](Path(scratch))
        (corpus := Path(scratch, "corpus")).mkdir()
        for number, seed in enumerate(seeds):
            (corpus / str(number)).write_bytes(seed)
        atheris.Setup([name, str(corpus), f"-max_total_time={seconds}", "-timeout=10"], feed)
        atheris.Fuzz()


def main(seconds="60", name=None):
    if name:
        return fuzz(name, seconds)
    failures = 0
    for each in TARGETS:  # atheris ends its process, so each target gets one
        command = [sys.executable, "-m", "tests.fuzz", seconds, each]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        print(each, *done.stdout.splitlines()[-40 if done.returncode else -1 :], sep="\n  ")
        failures += bool(done.returncode)
    return failures


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
