from tests.support.clips import counting


async def test_the_status_says_what_can_be_played_and_what_is_playing(start, tmp_path):
    winter = {"file": counting(tmp_path / "winter.fseq", 80), "loop": True, "segments": "left"}
    steps = [{"scene": "evening", "for": 600}]
    site = await start(clips={"winter": winter}, playlists={"late": {"steps": steps}})
    status = await site.status()
    assert (status["clips"], status["playlists"]) == (["winter"], ["late"])
    assert (status["playing"], status["recording"]["state"]) == (None, "idle")

    assert (await site.post("/api/play", {"name": "winter"})).status == 204
    await site.until(lambda: site.gateway.ownership.owner("left").kind == "clip")
    status = await site.status()
    playing = status["playing"]
    assert (playing["name"], playing["kind"], playing["seconds"]) == ("winter", "clip", 2)
    assert 0 <= playing["position_s"] <= 2
    assert [each["owner"] for each in status["segments"].values()] == ["clip", "look", "look"]

    refused = await site.post("/api/play", {"name": "wintr"})
    assert (refused.status, 'mean "winter"' in (await refused.json())["error"]) == (422, True)
    await site.post("/api/play", {"name": "late"})
    playing = (await site.status())["playing"]
    assert (playing["step"], playing["scene"], playing["seconds"]) == (1, "evening", 600)

    assert (await site.post("/api/stop")).status == 204  # with no body at all
    assert (await site.status())["playing"] is None


async def test_a_clip_that_does_not_fit_is_a_warning_and_a_missing_one_a_fault(start, tmp_path):
    site = await start(clips={"short": counting(tmp_path / "short.fseq"), "gone": "gone.fseq"})
    status = await site.status()
    (warning,) = status["warnings"]
    assert 'clip "short" needs 18 channels' in warning
    assert "gone" in status["faults"]["clips"]
