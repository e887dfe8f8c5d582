import asyncio
from contextlib import AsyncExitStack
from itertools import accumulate

import aiohttp
import pytest

from gateway.output.writer import Writer
from gateway.web.sockets import MAX_SOCKETS
from mappings.model.commands import SetLook, SetMaster

PREVIEW = "/dashboard/preview"
STRIP = {"part": "NOM61S41ICSV", "output": {"type": "simulator"}}


async def next_where(socket, wanted):
    while not wanted(message := await socket.receive_json()):
        pass
    return message


def is_reply(message):
    return "status" not in message


@pytest.fixture
def looked_at(monkeypatch):
    """The strips whose colours or figures have been read."""
    names = []

    def spying(read):
        return lambda writer: names.append(writer.strip.name) or read(writer)

    monkeypatch.setattr(Writer, "shown", spying(Writer.shown))
    monkeypatch.setattr(Writer, "status", spying(Writer.status))
    return names


async def test_every_client_hears_of_a_change(site):
    async with site.socket() as first, site.socket() as second:
        assert (await second.receive_json())["status"]["master"] == 1
        await first.send_json({"master": {"level": 0.5}})
        assert await next_where(first, is_reply) == {"done": "master"}
        await next_where(second, lambda message: message["status"]["master"] == 0.5)


async def test_a_flood_of_changes_is_told_as_its_outcome(site):
    async with site.socket() as events:
        await events.receive_json()
        for step in range(1, 101):
            site.gateway.command(SetMaster(level=step / 200))
        assert (await events.receive_json())["status"]["master"] == 0.5


async def test_bad_messages_are_answered_in_order_and_the_socket_stays_open(site):
    causes = {
        "{": "no JSON",
        '{"dance": {}}': "exactly one",
        '{"master": {"level": 0}, "blackout": {"on": true}}': "exactly one",
        '{"master": 0.5}': "keys with values",
        '{"scene": {"scene": "noon"}}': 'no scene "noon"',
    }
    async with site.socket() as events:
        for message in causes:
            await events.send_str(message)
        await events.send_bytes(b'{"blackout": {"on": false}}')
        for cause in causes.values():
            assert cause in (await next_where(events, is_reply))["error"]
        assert await next_where(events, is_reply) == {"done": "blackout"}
    assert site.dropped == {"malformed": 1, "rejected": 4}
    assert site.gateway.desk.master == 1


async def test_an_oversized_message_ends_the_socket(site):
    async with site.socket() as events:
        await events.send_str(" " * 70_000)
        await site.until(lambda: site.dropped == {"over_limit": 1})


async def test_sockets_are_limited_and_their_places_come_free(site):
    async with AsyncExitStack() as stack:
        held = [await stack.enter_async_context(site.socket()) for _ in range(MAX_SOCKETS)]
        with pytest.raises(aiohttp.WSServerHandshakeError, match="429"):
            await site.socket()
        await held[0].close()
        await site.get("/healthz")
        await stack.enter_async_context(site.socket())


async def test_a_picture_holds_only_what_is_on_screen_and_has_changed(site):
    site.gateway.command(SetLook(segment="left", color="#ff0000"))
    await site.until_shown("cove", [[255, 0, 0]] * 2 + [[0, 0, 0]] * 2)
    async with site.socket(PREVIEW) as preview:
        await preview.receive_json()
        await preview.send_json({"strips": [0, 99, -1]})
        assert await preview.receive_bytes() == bytes.fromhex("0000 ff0000 ff0000 000000 000000 00")
        await preview.send_json({"strips": [0, 1]})
        assert await preview.receive_bytes() == bytes.fromhex("0001 000000 000000 00")


async def test_a_slow_browser_gets_the_newest_picture_and_no_backlog(site):
    async with site.socket(PREVIEW) as preview:
        await preview.receive_json()
        await preview.send_json({"strips": [1]})
        await preview.receive_bytes()
        for color, shown in ("#ff0000", [255, 0, 0]), ("#0000ff", [0, 0, 255]):
            await asyncio.sleep(0.1)
            site.gateway.command(SetLook(segment="bar", color=color))
            await site.until_shown("bar", [shown] * 2)
        await preview.send_json({"strips": [1]})
        assert await preview.receive_bytes() == bytes.fromhex("0001 0000ff 0000ff 00")


async def test_nothing_is_read_once_the_browser_has_gone(site, looked_at):
    tasks = asyncio.all_tasks()
    async with site.socket() as events, site.socket(PREVIEW) as preview:
        await preview.send_json({"strips": [0]})
        await events.receive_json()
    assert looked_at
    await site.until(lambda: asyncio.all_tasks() <= tasks)
    looked_at.clear()
    site.gateway.command(SetLook(segment="left", effect="rainbow"))
    await asyncio.sleep(0.25)
    assert not looked_at


async def test_a_reload_sends_a_layout_that_places_every_pixel(site):
    def unpacked(runs):
        return list(accumulate(step for step, times in runs for _ in range(times)))

    async with site.socket(PREVIEW) as preview:
        await preview.receive_json()
        matrix = {"width": 3, "height": 2, "serpentine": True}
        segments = {
            "sign": {
                "strip": "a",
                "count": 6,
                "matrix": matrix,
                "sacn": {"universe": 1, "address": 505},
            },
            "lamp": {"strip": "a", "offset": 7, "sacn": {"universe": 3, "mode": "fixture"}},
        }
        site.write(strips={"a": STRIP | {"pixels": 9}}, segments=segments, scenes={})
        assert await site.gateway.reload() is None
        sign, lamp = (await preview.receive_json())["layout"]["tables"]
    assert unpacked(sign["placements"][0]["pixels"]) == [0, 1, 2, 5, 4, 3]
    slots = [divmod(slot, 512) for slot in unpacked(sign["slots"][0])]
    assert slots == [(1, 504), (1, 507), (2, 0), (2, 3), (2, 6), (2, 9)]
    assert unpacked(lamp["placements"][0]["leds"]) == [7, 8]
    assert unpacked(lamp["slots"][0]) == [3 * 512] * 2
