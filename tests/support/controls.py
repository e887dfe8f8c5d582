"""A gateway inside the test's own process, for the OSC and MQTT tests: it starts in no time."""

import asyncio
import json
import threading
from collections.abc import Sequence
from contextlib import AsyncExitStack
from pathlib import Path
from typing import Any, Self

from gateway.app import Gateway
from gateway.inputs.mqtt.router import Router
from gateway.inputs.osc.addresses import AddressSpace
from gateway.inputs.osc.dispatcher import Dispatcher
from gateway.runtime.input_stats import InputStats
from gateway.show.change import Change
from gateway.show.desk import Desk
from gateway.show.looks.look import Look
from gateway.show.looks.saved import SavedState
from mappings.loader import load
from mappings.model.commands import Command
from mappings.model.topics import Topics
from mappings.plan import Plan
from tests.support.waiting import PATIENCE_S, eventually

SIMULATED = {"output": {"type": "simulator"}}
FOYER = {
    "version": 1,
    "name": "Foyer",
    "web": False,
    "strips": {
        "cove": {"part": "NOM61S41ICSV", "pixels": 8, **SIMULATED},
        "bar": {"part": "SK6812-RGBW", "pixels": 4, **SIMULATED},
    },
    "segments": {
        "left": {"strip": "cove", "count": 4},
        "right": {"strip": "cove", "offset": 4},
        "bar top": {"strip": "bar"},
    },
    "scenes": {"late night": {"fade": 2, "segments": {"left": {"color": "#ff0000"}}}},
}


def foyer(*, left: dict[str, Any] | None = None, **sections: Any) -> dict[str, Any]:
    """`left` adds to the segment of that name. `sections` replace the foyer's."""
    segments = FOYER["segments"] | {"left": FOYER["segments"]["left"] | (left or {})}
    return FOYER | {"segments": segments} | sections


def plan_of(folder: Path, mapping: dict[str, Any]) -> Plan:
    path = folder / "foyer.yaml"
    path.write_text(json.dumps(mapping, ensure_ascii=False), "utf-8")
    return load(path)


def fault_with(running: "InProcess", words: str) -> None:
    eventually(lambda: words in running.app.faults.by_name().get("mqtt", ""), what=words)


class DeskOnly:
    """As much of a gateway as it takes to carry out commands."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.desk = plan, Desk(plan, SavedState(), 0)
        self.input_stats = {"osc": InputStats("OSC"), "mqtt": InputStats("MQTT")}
        self.changes: list[Change] = []
        self.desk.changed.connect(self.changes.append)
        self.commands: Sequence[Command] = ()
        """Those of the last change."""
        apply = self.desk.apply

        def noting(commands: Sequence[Command], now: float, *more: Any, **named: Any) -> None:
            apply(commands, now, *more, **named)
            self.commands = commands

        self.desk.apply = noting

    def dispatcher(self) -> Dispatcher:
        return Dispatcher(self.desk, self.input_stats["osc"], AddressSpace(self.plan))

    def router(self, prefix: str) -> Router:
        return Router(self.desk, self.input_stats["mqtt"], self.plan, Topics(prefix))


class InProcess:
    """A whole gateway, on an event loop in a thread of its own."""

    def __init__(self, folder: Path, mapping: dict[str, Any], node: str | None = None) -> None:
        self._folder, self._mapping, self._node = folder, mapping, node
        self._loop, self._stack = asyncio.new_event_loop(), AsyncExitStack()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._loop_errors: list[object] = []
        self._loop.set_exception_handler(lambda _, error: self._loop_errors.append(error))

    def __enter__(self) -> Self:
        async def start() -> None:
            self.app = Gateway(self._load(), self._load, remember=False)
            await self._stack.enter_async_context(self.app.running())

        self._thread.start()
        try:
            self._run(start())
        except BaseException:
            self._end_loop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        left_over = asyncio.all_tasks(self._loop)
        self._end_loop()
        assert not self.app.tasks.failed.is_set(), "one of the gateway's tasks died"
        assert not self._loop_errors, self._loop_errors
        assert not left_over, left_over

    def stop(self) -> None:
        self._run(self._stack.aclose())
        self._run(asyncio.sleep(0.01))

    def reload(self, mapping: dict[str, Any]) -> None:
        self._mapping = mapping
        assert self._run(self.app.reload()) is None

    def command(self, *commands: Command) -> None:
        async def carry_out() -> None:
            self.app.command(*commands)

        self._run(carry_out())

    def look(self, segment: str) -> Look:
        return self.app.desk.looks[segment]

    def wait_for_look(self, segment: str, **wanted: object) -> None:
        __tracebackhide__ = True
        what = f"{segment} to be {wanted}"
        eventually(lambda: wanted.items() <= dict(self.look(segment)).items(), what=what)

    def _load(self) -> Plan:
        return plan_of(self._folder, self._mapping).for_node(self._node)

    def _run(self, work: Any) -> Any:
        return asyncio.run_coroutine_threadsafe(work, self._loop).result(PATIENCE_S)

    def _end_loop(self) -> None:
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
