"""Follows timecode: runs its clock and the cues, and reads the MIDI device.

The Art-Net and OSC listeners hand their timecode to the clock themselves.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, closing
from typing import Any

from gateway.handles import Plans
from gateway.inputs.timecode.midi import MidiInput
from gateway.runtime.faults import Reporter
from gateway.show.desk import Desk
from gateway.show.timecode.before_cues import BeforeCues, SavedBeforeCues
from gateway.show.timecode.cue_runner import CueRunner
from gateway.show.timecode.follower import Follower
from gateway.state.store import StateStore
from mappings.model.timecode import TimecodeInput


@asynccontextmanager
async def serve(
    settings: TimecodeInput,
    *,
    desk: Desk,
    plans: Plans,
    store: StateStore,
    reporter: Reporter,
    keep: dict[str, Any],
) -> AsyncIterator[None]:
    if "cues" not in keep:
        saver = await store.open(SavedBeforeCues)
        before = BeforeCues(desk, saver.state())
        saver.track(before.saved)
        before.changed.connect(lambda _: saver.mark())
        desk.changed.connect(before.hear)
        keep["cues"] = CueRunner(desk, before)
    follower = Follower(desk, keep["cues"], reporter, asyncio.get_running_loop())
    with ExitStack() as stack:
        stack.enter_context(follower.running())
        stack.callback(plans.changed.connect(follower.wake))
        if settings.midi:
            path = plans.current.resolve(settings.midi)
            stack.enter_context(closing(MidiInput(path, desk.timecode, reporter)))
        yield
