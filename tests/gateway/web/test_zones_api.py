"""The API takes a zone's name for a segment's, and tells of it in the status."""


async def test_a_zone_is_commanded_and_reported(start):
    site = await start(zones={"cove": ["right", "left"]})
    assert (await site.post("/api/look", {"segment": "cove", "effect": "comet"})).status == 204
    await site.post("/api/pattern", {"segment": "cove", "pattern": "identify", "pixel": 4})
    status = await site.status()
    assert status["zones"]["cove"] == status["segments"]["right"] | {"segments": ["right", "left"]}
    assert status["segments"]["left"]["look"]["effect"] == "comet"
    assert [(run["segment"], run["pixel"]) for run in status["patterns"]] == [("cove", 4)]
