"""The parts of the running gateway that the API's handlers use."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from gateway.editing.editor import Editor
from gateway.handles import Levels, Owners, Plans, Reload
from gateway.live.receivers import Receivers
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from gateway.show.recording.recorder import Recorder
from gateway.show.repatch.console_changes import ConsoleChanges
from gateway.show.stored.archive import Archive
from gateway.web.access import Access
from gateway.web.sockets import Sockets
from gateway.web.status import StatusReader

State = TypeVar("State")


@dataclass(frozen=True, kw_only=True)
class Context:
    """The first argument of every handler. It lasts as long as the web server."""

    desk: Desk
    owners: Owners
    plans: Plans
    receivers: Receivers
    levels: Levels
    reload: Reload
    console_changes: ConsoleChanges
    archive: Archive
    recorder: Recorder
    editor: Editor
    access: Access
    status_reader: StatusReader
    sockets: Sockets
    stats: InputStats
    describe_api: Callable[[], str]
    """Gives the OpenAPI description. No route can import it, since it is made from the routes."""
    _states: dict[Callable[[], Any], Any] = field(default_factory=dict, init=False)

    def state(self, make: Callable[[], State]) -> State:
        """What a route keeps between requests, such as a lock or a cache. `make` is called once."""
        if make not in self._states:
            self._states[make] = make()
        return cast(State, self._states[make])
