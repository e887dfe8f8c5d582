"""The jobs for Home Assistant in docs/recipes.md, and a house to run them in."""

import re

from ruamel.yaml import YAML

from docs.generate import ROOT

_PIXELS = {"shelf": 5, "bedroom": 4, "laundry": 10, "sign": 32 * 8, "stairs": 8, "hall": 2}
HOME = {
    "name": "Home",
    "strips": {name: {"part": "NOM61S41ICSV", "pixels": each} for name, each in _PIXELS.items()},
    "segments": {name: {"strip": name} for name in _PIXELS}
    | {"sign": {"strip": "sign", "matrix": {"width": 32, "height": 8}}},
}


def house_jobs():
    """Each action, by its `alias`."""
    blocks = re.findall(r"```yaml\n(alias:.*?)```", (ROOT / "docs/recipes.md").read_text(), re.S)
    return {job.pop("alias"): job for job in map(YAML(typ="safe").load, blocks)}
