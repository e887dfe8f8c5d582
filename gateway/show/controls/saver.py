"""Saves the control channels' last levels, so that a restart fires nothing."""

from gateway.show.controls.channels import ControlChannels
from gateway.show.controls.choices import Chosen
from gateway.state.store import StateStore


async def remember_choices(store: StateStore, channels: ControlChannels) -> None:
    saver = await store.open(Chosen)
    channels.choices.chosen = saver.file.state
    saver.track(lambda: channels.choices.chosen)
    channels.chose.connect(lambda _: saver.mark())
