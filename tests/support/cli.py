"""Runs `pixelgate` in this process."""

import json

from typer.testing import CliRunner

from gateway.cli import app

TERMINAL_80 = {"FORCE_COLOR": "1", "COLUMNS": "80", "TERM": "xterm-256color", "NO_COLOR": None}
_PIPE = {"FORCE_COLOR": None, "TTY_COMPATIBLE": None}


def pixelgate(*args, env=None, typed=None):
    arguments = [str(each) for each in args]
    environment = _PIPE | (env or {})
    return CliRunner().invoke(
        app, arguments, input=typed, env=environment, catch_exceptions=False, prog_name="pixelgate"
    )


def strip(part="APA102", pixels=10, output=None, **more):
    return {"part": part, "pixels": pixels, "output": output or {"type": "simulator"}, **more}


def mapping_file(folder, **sections):
    path = folder / "mapping.yaml"
    path.write_text(json.dumps({"version": 1, **sections}, indent=1, ensure_ascii=False), "utf-8")
    return path
