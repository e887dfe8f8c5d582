import asyncio

from gateway.runtime import watch
from gateway.runtime.tasks import Tasks
from tests.support.waiting import PATIENCE_S


async def test_a_save_during_the_start_is_not_missed(tmp_path, monkeypatch):
    monkeypatch.setattr(watch, "_POLL_S", 0.001)
    (path := tmp_path / "mapping.yaml").write_text("as it was read")
    watched, seen = watch.Watch(path), asyncio.Queue()
    path.write_text("saved before the ports were open")
    async with Tasks().running(watched.run(lambda: seen.put(path.read_text())), "watch"):
        assert await asyncio.wait_for(seen.get(), PATIENCE_S) == "saved before the ports were open"
