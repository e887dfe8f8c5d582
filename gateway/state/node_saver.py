"""A node's small files in the state folder, which follow the running plan's `state_dir`."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from pathlib import Path

from gateway.state.file import State, StateFile
from gateway.state.saver import FileSaver
from mappings.model.names import slug
from mappings.plan import Plan


def node_path(plan: Plan, stem: str) -> Path:
    """Each node has files of its own, so that several can share a folder."""
    return plan.state_dir / (f"{stem}-{slug(plan.node)}.json" if plan.node else f"{stem}.json")


def written_at(path: Path) -> float:
    """Blocks. In seconds since 1970, and before all times for a file that is not there."""
    try:
        return path.stat().st_mtime
    except OSError:
        return -math.inf


class StateSaver(FileSaver[State]):
    def __init__(
        self,
        stem: str,
        model: type[State],
        what: str,
        plan: Plan,
        may_write: Callable[[Plan], bool],
    ) -> None:
        super().__init__(what, StateFile(node_path(plan, stem), model), partial(may_write, plan))
        self._stem, self._may_write_for = stem, may_write

    @abstractmethod
    async def resume(self) -> None:
        """Reads the file, and gives the show what it holds."""

    def follow(self, plan: Plan) -> None:
        self.relocate(node_path(plan, self._stem), partial(self._may_write_for, plan))
