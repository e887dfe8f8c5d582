"""Scenes, clips, recording and consoles' changes on the dashboard, in Chromium."""

import json

from tests.support import packets
from tests.support.browser import MARKUP, PHONE, cut_texts, expect, look_over, press
from tests.support.clips import counting

BLACK, BLUE = (0, 0, 0), (0, 0, 255)
PART = {"part": "NOM61S41ICSV", "sleep_after": "never"}


def window(tmp_path):
    return {
        "state_dir": str(tmp_path / "state"),
        "strips": {"cove": PART | {"pixels": 2}},
        "segments": {
            "left": {"strip": "cove", "count": 1, "sacn": {"universe": 1}, "loss_fade": 0},
            "right": {"strip": "cove", "offset": 1},
        },
    }


def answer(page, yes, name=None):
    dialog = page.get_by_role("dialog")
    if name:
        dialog.get_by_label("Name").fill(name)
    press(dialog, yes)


def test_a_look_is_explained_and_kept_as_a_scene(gateway, visit, tmp_path):
    running = gateway(window(tmp_path))
    page = visit(running.url)
    expect(page.locator("#tiles")).to_contain_text("2 off")

    running.post("/api/look", {"segment": "left", "effect": "rainbow", "on": True, "brightness": 0})
    expect(page.locator("#colour-unused")).to_contain_text("Rainbow has its own colours")
    page.get_by_role("switch", name="On").click()
    running.wait_until(lambda: running.colours("cove")[0] != BLACK, "light")
    expect(page.locator("#tiles")).to_contain_text("1 on a look · 1 off")
    press(page.get_by_role("group", name="Colour", exact=True), "Blue")
    press(page, "End the effect")
    running.wait_for_colours("cove", [BLUE, BLACK])
    expect(page.locator("#colour-unused")).to_be_hidden()

    page.get_by_role("link", name="Show").click()
    page.get_by_label("Scene's name").fill("blue")
    press(page, "Save")
    press(page, "Rename")
    answer(page, "Rename", MARKUP)
    expect(page.locator("#saved-scenes strong")).to_have_text(MARKUP)

    page.get_by_role("link", name="Strips").click()
    running.post("/api/look", {"segment": "left", "on": False})
    page.get_by_role("button", name=MARKUP, pressed=False).click()
    running.wait_for_colours("cove", [BLUE, BLACK])
    expect(page.get_by_role("button", name=MARKUP, pressed=True)).to_be_visible()

    page.get_by_role("link", name="Show").click()
    press(page, "Delete")
    answer(page, "Cancel")
    press(page, "Delete")
    answer(page, "Delete")
    expect(page.locator("#saved-scenes")).to_be_hidden()


def test_a_clip_is_recorded_played_downloaded_uploaded_and_deleted(gateway, visit, tmp_path):
    (token := tmp_path / "token").write_text("correct-horse-battery")
    running = gateway(window(tmp_path) | {"web": {"token_file": str(token)}})
    page = visit(f"{running.url}/#token={token.read_text()}")
    under_way, clips = page.locator("#under-way"), page.locator("#clips li")
    page.get_by_role("link", name="Show").click()
    page.get_by_label("Clip's name").fill("take #1?")
    page.locator("#record").get_by_label("Play in a loop").check()
    press(page, "Record")
    expect(under_way).to_contain_text("Waiting for light")
    with running.stream("sacn", {1: bytes([9, 8, 7])}):
        expect(under_way).to_contain_text("Recording")
        press(page, "Stop recording")
        expect(page.locator("#recorded")).to_contain_text('"take #1?" is saved')
    running.send_frame("sacn", {1: b""}, options=packets.TERMINATED)

    press(clips, "Play")
    expect(page.locator("#tiles")).to_contain_text("2 on a clip")
    running.wait_for_colours("cove", [(9, 8, 7), BLACK])
    press(page, "Stop playing")
    expect(under_way).to_be_hidden()

    with page.expect_download() as download:
        press(clips, "Download")
    (stored,) = (tmp_path / "state/clips").glob("*.fseq")
    assert download.value.path().read_bytes() == stored.read_bytes()

    page.locator("#upload-file").set_input_files(token)
    answer(page, "Upload")
    expect(page.locator("#toast")).to_contain_text("FSEQ")
    page.locator("#upload-file").set_input_files(counting(other := tmp_path / "other.fseq"))
    answer(page, "Upload", "take #1?")
    answer(page, "Replace")
    expect(page.locator("#toast")).to_contain_text("is stored")
    assert stored.read_bytes() == other.read_bytes()

    press(clips, "Delete")
    answer(page, "Delete")
    expect(clips).to_have_count(0)
    assert not stored.exists()
    expect(page.locator("#alerts")).to_be_hidden()  # the refused upload was told once


def test_the_settings_of_a_clip_and_a_scene_are_shown_changed_and_kept(gateway, visit, tmp_path):
    running, file = gateway(window(tmp_path)), counting(tmp_path / "other.fseq")
    running.request("PUT", "/api/clips/show", (tmp_path / "other.fseq").read_bytes())
    running.post("/api/save-scene", {"name": "late"})
    page = visit(running.url, **PHONE)
    clip, scene = page.locator("#clips li"), page.locator("#saved-scenes li")
    dialog = page.get_by_role("dialog")
    page.get_by_role("link", name="Show").click()

    press(clip, "Edit")
    dialog.get_by_label("Fade").fill("1.5")
    for label in "Play in a loop", "right", "left":
        dialog.get_by_label(label).check()
    assert cut_texts(page) == []
    answer(page, "Change")
    expect(clip).to_contain_text(settings := "loops · fades in 1.5 s · on right, left")
    page.locator("#upload-file").set_input_files(file)
    answer(page, "Upload", "show")
    answer(page, "Replace")
    expect(page.locator("#toast")).to_contain_text("is stored")
    press(clip, "Edit")
    dialog.get_by_label("In wire order").check()
    dialog.get_by_label("Player").fill("yard")
    for segment, channel in ("right", "4"), ("left", "1"):
        dialog.get_by_label(f"First channel of {segment}").fill(channel)
    look_over(page, "clip")
    answer(page, "Change")
    expect(clip).to_contain_text("wire order · player yard")
    assert running.get("/api/clips").json()["clips"][0]["first_channels"] == {"right": 4, "left": 1}
    page.get_by_label("Clip's name").fill("show")
    expect(page.locator("#record").get_by_label("Play in a loop")).to_be_checked()

    press(scene, "Edit")
    dialog.get_by_label("Fade").fill("2")
    dialog.get_by_label("left").uncheck()
    answer(page, "Change")
    expect(scene.locator(".why")).to_have_text("right · fades in 2 s")
    page.get_by_label("Scene's name").fill("late")
    press(page, "Save")
    answer(page, "Replace")
    expect(page.locator("#toast")).to_contain_text("is saved")
    page.reload()
    expect(scene.locator(".why")).to_have_text("right · fades in 2 s")
    expect(clip).to_contain_text(settings)


def long(word):
    """As long as a name may be, with nowhere to break."""
    return word.ljust(60, "W")


def crowded(tmp_path):
    strip, left, right, scene, clip = map(long, ("strip", "left", "right", "scene", "clip"))
    start = {"universe": 1, "address": 1, "mode": "rgb"}
    changes = [
        {"kind": "patch", "target": left, "was": start, "now": start | {"address": 21}},
        {"kind": "label", "target": long("gone"), "was": "old", "now": MARKUP, "by": "10.0.0.7"},
    ]
    (saved := tmp_path / "state/rdm.json").parent.mkdir()
    saved.write_text(json.dumps({"version": 1, "changes": changes}))
    return {
        "name": long("name"),
        "state_dir": str(saved.parent),
        "inputs": {"artnet": {"rdm": "write"}},
        "strips": {strip: PART | {"pixels": 40, "max_current": "200mA"}},
        "segments": {
            left: {"strip": strip, "count": 4, "artnet": {"universe": 1}},
            right: {"strip": strip, "offset": 4, "count": 4, "sacn": {"universe": 1}},
            long("step"): {"strip": strip, "offset": 8, "count": 2, "repeat": 12},
        },
        "zones": {long("zone"): [left, right]},
        "scenes": {scene: {"segments": {left: {"effect": "colorloop"}}}},
        "clips": {clip: counting(tmp_path / "clip.fseq")},
        "playlists": {long("list"): {"steps": [{"scene": scene, "for": "2h"}]}},
        "controls": {"sacn": {"universe": 100, "address": 11}, "scenes": [scene]},
        "schedule": [{"at": "18:30", "play": long("list")}],
    }


def test_long_names_are_whole_on_a_small_phone_and_changes_are_undone(gateway, visit, tmp_path):
    running = gateway(crowded(tmp_path))
    page = visit(running.url, **PHONE | {"viewport": {"width": 320, "height": 640}})
    press(page, long("list"))
    running.post("/api/save-scene", {"name": long("saved")})
    running.post("/api/pattern", {"pattern": "color-order", "strip": long("strip"), "seconds": 60})
    with running.stream("sacn", {1: bytes(3), 9: bytes(3)}, source=long("desk")):
        expect(page.locator("#tiles")).to_contain_text(long("desk"))
        page.locator(".segment").first.dispatch_event("click")
        shows = {"Strips": "left", "Show": "saved", "Inputs": "desk", "Patch": "gone"}
        for view, name in shows.items():
            page.get_by_role("link", name=view).dispatch_event("click")
            expect(page.locator(f"#{view.lower()}-view")).to_contain_text(long(name))
            expect(page.locator(f"#{view.lower()}-view")).to_be_visible()
            if view == "Show":
                expect(page.locator("#events li").first).to_contain_text("18:30")
                press(page.locator("#saved-scenes"), "Edit")
                expect(page.get_by_role("dialog")).to_contain_text(long("zone"))
                assert cut_texts(page) == []
                answer(page, "Cancel")
            assert cut_texts(page) == []

    running.post("/api/pattern", {"pattern": "off", "strip": long("strip")})
    scenes = page.locator("#patch-controls tr", has_text="sACN universe 100, address 12")
    expect(scenes).to_contain_text(f"1: {long('scene')}")
    addresses = page.locator("#patch-segments [data-heading=Addresses]").first
    expect(addresses).to_have_text("21\N{EN DASH}32")
    expect(page.locator("#changes li").last).to_contain_text(MARKUP)
    press(page.locator("#changes li").first, "Undo")
    expect(addresses).to_have_text("1\N{EN DASH}12")
    expect(page.locator("#changes li")).to_contain_text(["No effect"])
    expect(page.locator("#changes li")).to_have_count(1)
