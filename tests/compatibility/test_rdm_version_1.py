import json
import shutil
from pathlib import Path

from gateway.show.repatch.amended_plan import amended
from gateway.show.repatch.changes import read_changes
from mappings.loader import load


def test_consoles_changes_open_whole_and_hold(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("rdm-version-1"), tmp_path / "stored")
    written = load(folder / "mapping.yaml")
    file = read_changes(written)
    stored = json.loads(file.path.read_text())["changes"]
    for was, read in zip(stored, file.state.model_dump()["changes"], strict=True):
        assert was.items() <= read.items()

    laid = amended(written, file.state.changes)
    assert (len(laid.holding), laid.idle) == (6, {})
    (patch,) = laid.plan.segments["left"].patches
    assert (list(patch.universes), patch.first, patch.last) == ([5], 100, 139)
    assert laid.plan.segments["long"].settings.on_loss == "hold"
