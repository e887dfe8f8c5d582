"""Writes a small file in the state folder soon after each change, and tries again if that fails."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Generic

from gateway.runtime.errors import StartError
from gateway.runtime.state_file import State, StateFile
from mappings.model.names import slug
from mappings.plan import Plan

log = logging.getLogger(__name__)

_REST_S = 1.0
_RETRY_S = 5.0


def node_path(plan: Plan, stem: str) -> Path:
    return plan.state_dir / (f"{stem}-{slug(plan.node)}.json" if plan.node else f"{stem}.json")


class StateSaver(ABC, Generic[State]):
    def __init__(
        self,
        stem: str,
        model: type[State],
        what: str,
        plan: Plan,
        may_write: Callable[[Plan], bool],
    ) -> None:
        """`what` names the file's content to the operator."""
        self.fault: str | None = None
        self._stem, self._model, self._what = stem, model, what
        self._plan, self._may_write = plan, may_write
        self._file = StateFile(node_path(plan, stem), model)
        self._dirty = asyncio.Event()
        self._writing = asyncio.Lock()

    @abstractmethod
    async def resume(self) -> None:
        """Reads the file, and gives the show what it holds."""

    @abstractmethod
    def _state(self) -> State: ...

    def mark(self) -> None:
        self._dirty.set()

    def follow(self, plan: Plan) -> None:
        self._plan = plan
        if (path := node_path(plan, self._stem)) != self._file.path:
            self._file = StateFile(path, self._model)
            self.mark()

    async def run(self) -> None:
        while True:
            await self._dirty.wait()
            self._dirty.clear()
            await asyncio.shield(self.save())
            await asyncio.sleep(_RETRY_S if self.fault else _REST_S)
            if self.fault:
                self.mark()

    async def save(self) -> None:
        async with self._writing:
            state, file = self._state(), self._file
            try:
                if state != file.state:
                    await asyncio.to_thread(self._write, file, state, self._plan)
            except (OSError, StartError) as error:
                cause = error.strerror if isinstance(error, OSError) else str(error).rstrip(".")
                fault = f"cannot save {self._what} in {file.path.parent}: {cause}"
                if fault != self.fault:
                    log.warning("The show goes on, but %s. Check state_dir", fault)
                self.fault = fault
            else:
                self.fault = None

    def _write(self, file: StateFile[State], state: State, plan: Plan) -> None:
        if self._may_write(plan):
            file.write(state)
