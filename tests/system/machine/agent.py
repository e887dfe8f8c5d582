#!/usr/bin/python3
"""Runs in the guest. Each line on its serial port is a command, and is answered by a line."""

import json
import subprocess
import time
from pathlib import Path

with Path("/dev/virtio-ports/agent").open("r+b", buffering=0) as port:

    def answer(**fields):
        line = json.dumps(fields | {"uptime_s": time.monotonic()}).encode() + b"\n"
        while line:
            line = line[port.write(line) :]

    answer(booted=True)
    for request in map(json.loads, port):
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", request["command"]],
            input=request["stdin"],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        answer(status=done.returncode, stdout=done.stdout, stderr=done.stderr)
