"""The player, the order and the first channels of stored clips."""

from tests.gateway.web.test_stored import frames_of, fseq, read, record, refusal

STRIPS = {"cove": {"part": "APA102", "pixels": 4, "output": {"type": "simulator"}}}
PANEL = {"strip": "cove", "matrix": {"width": 2, "height": 2, "serpentine": True}}


async def test_an_upload_takes_its_player_its_order_and_first_channels(start, tmp_path):
    site = await start(strips=STRIPS, segments={"panel": PANEL}, scenes={})
    query = "player=outside&order=wire&segments=panel&first_channels=2&loop"
    await site.ask("PUT", f"/api/clips/house?{query}", data=fseq(tmp_path, range(16)))
    await site.post("/api/play", {"name": "house"})
    await site.until(lambda: site.gateway.scheduler.ownership.owner("panel").clip_slice)
    [clip], status = (await read(site, "/api/clips"))["clips"], await read(site, "/api/status")
    assert (clip["order"], clip["first_channels"]) == ("wire", {"panel": 2})
    assert (status["playing"], status["players"]["outside"]["name"]) == (None, "house")
    address = site.gateway.scheduler.ownership.owner("panel").clip_slice.address
    assert list(site.gateway.scheduler.levels[address : address + 12]) == list(range(1, 13))

    await site.post("/api/change-clip", {"name": "house", "player": "main", "segments": ["panel"]})
    [clip] = (await read(site, "/api/clips"))["clips"]
    assert (clip["player"], clip["order"], clip["first_channels"]) == ("main", "wire", {})


async def test_a_recording_in_wire_order_has_its_channels_along_the_wire(start):
    panel = PANEL | {"sacn": {"universe": 1}}
    site = await start(strips=STRIPS, segments={"panel": panel}, scenes={})
    site.hear_sacn(1, [1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4])
    await record(site, order="wire")
    assert (await frames_of(site, "take"))[0][::3] == [1, 2, 4, 3]
    status, words = await refusal(site.post("/api/record", {"name": "b", "segments": {"panel": 4}}))
    assert (status, "end to end" in words) == (422, True)
