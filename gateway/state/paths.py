"""Where a node's state files are, and when they were written."""

import math
from pathlib import Path

from gateway.state.model import name_for_node
from mappings.plan import Plan


def node_path(plan: Plan, stem: str) -> Path:
    return plan.state_dir / f"{name_for_node(stem, plan.node)}.json"


def written_at(path: Path) -> float:
    """A file's time in seconds since 1970, or minus infinity if it is not there. Blocks."""
    try:
        return path.stat().st_mtime
    except OSError:
        return -math.inf
