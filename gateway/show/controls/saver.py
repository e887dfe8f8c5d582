"""Keeps the console's last choices in the state folder."""

import asyncio
from collections.abc import Callable

from gateway.show.controls.channels import ControlChannels
from gateway.show.controls.choices import Chosen
from gateway.state.node_saver import StateSaver
from mappings.plan import Plan


class ChoiceSaver(StateSaver[Chosen]):
    def __init__(
        self, channels: ControlChannels, plan: Plan, may_write: Callable[[Plan], bool]
    ) -> None:
        super().__init__("controls", Chosen, "the console's choices", plan, may_write)
        self._choices = channels.choices
        channels.chose.connect(lambda _: self.mark())

    async def resume(self) -> None:
        self._choices.chosen = await asyncio.to_thread(self._file.read)

    def _state(self) -> Chosen:
        return self._choices.chosen
