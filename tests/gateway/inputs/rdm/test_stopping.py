import asyncio
from types import SimpleNamespace

import pytest

from gateway.show.repatch.console_changes import ConsoleChanges


async def test_a_stop_that_comes_just_as_a_change_is_saved_is_not_lost():
    async def apply(_edit):
        return None

    async def save():
        asyncio.get_running_loop().call_soon(making.cancel)
        await asyncio.sleep(0)

    saver = SimpleNamespace(save=save, track=lambda _: None, mark_saved=lambda: None)
    making = asyncio.create_task(ConsoleChanges(None, apply, saver).make(None))
    with pytest.raises(asyncio.CancelledError):
        await making
