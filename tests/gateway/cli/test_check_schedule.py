import json
import shutil
from datetime import datetime
from pathlib import Path

from tests.support.cli import pixelgate

STORED = Path(__file__).parents[2] / "compatibility/alone-1"


def test_check_lists_the_next_events_and_knows_the_state_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("time.time", datetime.fromisoformat("2026-12-18T12:00+01:00").timestamp)
    path = shutil.copytree(STORED, tmp_path / "stored") / "mapping.yaml"
    result = pixelgate("check", path)
    assert "warning" not in result.output
    rows = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert "Fri 2026-12-18 18:30 +0100 18:30 scene amber" in rows
    first = json.loads(pixelgate("check", path, "--json").stdout)["events"][0]
    assert (first["at"][:15], first["name"]) == ("2026-12-18T15:2", "evening")

    shutil.rmtree(path.with_name("state"))
    result = pixelgate("check", path)
    assert result.exit_code == 0
    assert 'mapping.yaml:11: warning: there is no clip "show"' in result.output
