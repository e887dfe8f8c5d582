"""On a phone, the dashboard holds still, covers nothing and shows nothing stale."""

import re
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from pythonosc.osc_message_builder import build_msg

from tests.support import packets
from tests.support.browser import expect, look_over, press
from tests.support.clips import counting
from tests.support.editing import CONTROL, CONTROL_TOKEN, EDIT_TOKEN, STAFF_TOKEN, editable
from tests.support.gateway import Gateway
from tests.support.setup_page import SCREEN
from tests.support.waiting import eventually

PART = {"part": "NOM61S41ICSV", "output": {"type": "simulator"}, "sleep_after": "never"}

_PLACES = """() => [...document.querySelectorAll("button, a, input, select, .grid")]
  .filter((each) => each.checkVisibility() && !each.closest(".dock, .alert-box, .notes"))
  .map((each) => [each.ariaLabel ?? each.id, each.getBoundingClientRect().y])"""

_IS_UNCOVERED = """(element) => {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const x = (left + right) / 2;
  return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(x, y)));
}"""


def is_uncovered(locator):
    return locator.evaluate(_IS_UNCOVERED)


def middle_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def mapping(folder):
    panels = [{"width": 8, "height": 8}, {"x": 8, "width": 8, "height": 8, "rotate": 180}]
    soon = datetime.now(UTC) + timedelta(hours=3)
    return {
        "name": "The Lantern",
        "state_dir": str(folder / "state"),
        "web": editable(folder, scenes=["late"]),
        "location": {"timezone": "UTC"},
        "inputs": {"osc": {}, "timecode": {"freewheel": "1s"}},
        "strips": {
            "cove": PART | {"pixels": 60},
            "tree": PART | {"pixels": 200},
            "wall": PART | {"pixels": 128},
        },
        "segments": {
            "left": {"strip": "cove", "count": 30, "sacn": {"universe": 1}, "loss_fade": 0},
            "right": {"strip": "cove", "offset": 30},
            "tree": {"strip": "tree"},
            "wall": {"strip": "wall", "matrix": {"panels": panels}},
        },
        "zones": {"both": ["left", "right"]},
        "clips": {
            "waves": {"file": counting(folder / "a", 4800, 30, 200), "segments": "right"},
            "snow": {
                "file": counting(folder / "b", 2400, 200),
                "segments": "tree",
                "player": "yard",
            },
        },
        "playlists": {"night": {"steps": [{"scene": "late", "for": "1h"}]}},
        "schedule": [{"at": f"{soon:%H:%M}", "scene": "late"}],
        "controls": {"sacn": {"universe": 9}},
    }


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lantern")
    with closing(Gateway(folder, mapping(folder))) as running:
        running.start()
        yield running
    assert "Traceback" not in running.log()


@pytest.fixture
def give(running):
    """Gives a command as another client would. The show is put back afterwards."""

    def give(verb, **fields):
        assert running.post(f"/api/{verb}", fields, headers=CONTROL).status == 204

    give("save-scene", name="late", segments=["tree"])
    yield give
    give("stop")
    give("blackout", on=False)
    for strip in "cove", "wall":
        give("pattern", pattern="off", strip=strip)


@pytest.fixture
def page(running, visit, give):
    page = visit(f"{running.url}/#token={CONTROL_TOKEN}", **SCREEN)
    expect(
        page.get_by_label("Pixels of strip tree").locator(".numbers span").first
    ).to_be_attached()
    return page


def test_nothing_that_comes_by_itself_moves_a_control(running, page, give):
    page.get_by_role("button", name="left ").tap()
    expect(page.locator("#inspector")).to_be_visible()
    before = page.evaluate(_PLACES)

    give("play", name="waves")
    expect(first := page.get_by_role("button", name="Stop playing")).to_be_visible()
    first_place = middle_of(first)
    give("play", name="snow")
    give("overlay", segment="left", color="red")
    give("pattern", pattern="ends", strip="wall", seconds=600)
    give("blackout", on=True)
    running.send("sacn", b"not a packet")
    with running.stream("sacn", {1: bytes([9] * 90)}, source="a desk with a very long name indeed"):
        expect(page.locator("#tiles")).to_contain_text("a desk with")
        expect(page.locator("#alerts")).to_contain_text("malformed")
        expect(page.locator("#patterns")).to_contain_text("Dark: blackout")
        expect(page.locator(".outline span").first).to_be_hidden()
        assert page.evaluate(_PLACES) == before
        assert middle_of(first) == first_place
        look_over(page, "busy")
    running.send_frame("sacn", {1: b""}, options=packets.TERMINATED)
    give("overlay", segment="left", on=False)

    second = page.get_by_role("button", name="Stop yard")
    second_place = middle_of(second)
    first.tap()
    expect(first).to_be_hidden()
    assert middle_of(second) == second_place


def test_a_player_is_paused_scrubbed_and_stopped_by_touch_and_by_keys(running, page, give):
    def players():
        return running.get("/api/status", headers=CONTROL).json()["players"]

    spot = middle_of(page.get_by_role("button", name="waves"))
    page.touchscreen.tap(*spot)
    expect(page.get_by_role("group", name="Player main")).to_contain_text("waves")
    page.touchscreen.tap(*spot)
    give("play", name="snow")
    page.get_by_role("button", name="Pause yard").tap()
    expect(page.get_by_role("group", name="Player yard")).to_contain_text("Paused")
    assert {n: (e["name"], e["paused"]) for n, e in players().items()} == {
        "main": ("waves", False),
        "yard": ("snow", True),
    }

    bar = page.get_by_label("Position in snow")
    (x, y), touch = middle_of(bar), page.context.new_cdp_session(page)
    for kind, at in ("touchStart", x - 60), ("touchMove", x - 30), ("touchMove", x):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": at, "y": y}]})
    expect(bar).to_have_value("30")
    assert players()["yard"]["position_s"] < 15  # nothing is sent while the finger is down
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    eventually(lambda: page.wait_for_timeout(10) or players()["yard"]["position_s"] == 30)
    for _ in range(3):
        bar.press("ArrowRight")
    eventually(lambda: page.wait_for_timeout(10) or players()["yard"]["position_s"] == 33)
    look_over(page, "players")

    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Pause yard")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(bar).to_be_hidden()
    assert list(players()) == ["main"]


def test_the_timecode_is_shown_with_its_source_and_counts_drop_frames(running, page):
    expect(page.locator("#timecode")).to_contain_text("No timecode")
    running.send("osc", build_msg("/timecode", "01:00:10:00").dgram)
    expect(page.locator("#timecode")).to_contain_text(re.compile("01:00:10:00 *Holding *OSC"))

    # SMPTE 12M drops 00 and 01 from minute 1, and none from minute 10.
    labels = """async (frames) => {
      const { label } = await import("./dashboard/dock/timecode-line.js");
      return [...frames.map((n) => label((n + 0.5) * 1.001 / 30, 29.97)), label(3610.5, 24)];
    }"""
    assert page.evaluate(labels, [1799, 1800, 17982, 107892]) == [
        *("00:00:59;29", "00:01:00;02", "00:10:00;00", "01:00:00;00", "01:00:10:12")
    ]


def test_the_inspector_leaves_its_leds_in_view_and_tells_the_truth(page, give):
    give("look", segment="left", color="red", brightness=1)
    give("look", segment="right", color="blue", brightness=0.5)
    press(page, "Control zone both")
    expect(page.locator("#mixed")).to_contain_text(
        re.compile("colour.*brightness|brightness.*colour")
    )
    expect(page.get_by_label("Brightness")).to_have_attribute("aria-valuetext", "Mixed")
    expect(page.locator(".swatches [aria-pressed=true]")).to_have_count(0)
    look_over(page, "zone")
    press(page, "Green")
    page.get_by_label("Brightness").press("Home")
    expect(page.locator("#mixed")).to_be_hidden()

    for opener, picture in ("Test strip tree", "strip tree"), ("wall Off", "matrix wall"):
        press(page, "Close")
        page.get_by_role("button", name=opener).tap()
        eventually(lambda name=picture: is_uncovered(page.get_by_label(f"Pixels of {name}")))
    look_over(page, "panels")

    press(page, "Next pixel")
    page.evaluate("scrollTo(0, 0)")
    expect(page.get_by_label("Pixels of matrix wall")).not_to_be_in_viewport()
    for level in "ff", "00":
        give("look", segment="wall", color=f"#{level}0000")
        expect(page.locator("#pixel-facts")).to_contain_text(
            re.compile(f"(red|R) {int(level, 16)}")
        )


def test_the_show_tab_names_users_recalls_counts_down_and_shows_a_recording(running, page, give):
    page.get_by_role("link", name="Show").tap()
    scene, dialog = page.locator("#saved-scenes li"), page.get_by_role("dialog")
    press(scene, "Recall")
    expect(scene.get_by_role("button", name="Recall", pressed=True)).to_be_visible()
    look_over(page, "show")
    for action in "Rename", "Delete":
        press(scene, action)
        for user in 'the playlist "night"', "the schedule at", 'the remote "bar"':
            expect(dialog).to_contain_text(user)
        look_over(page, "users")
        press(dialog, "Cancel")

    page.get_by_label("Clip's name").fill("take")
    press(page, "Record")
    assert is_uncovered(page.get_by_role("group", name="Recording"))
    page.get_by_role("link", name="Inputs").tap()
    press(page, "Stop recording")
    expect(page.locator("#toast")).to_contain_text('"take" is not saved')
    assert is_uncovered(page.locator("#toast"))

    expect(page.locator("#counters tr", has_text="sACN")).to_contain_text("Listening")
    expect(page.locator("#counters tr", has_text="Art-Net")).to_contain_text("Off: not patched")
    look_over(page, "inputs")

    # With no further answer, the page alone must count on.
    page.route("**/api/schedule", lambda route: route.abort())
    page.get_by_role("link", name="Show").tap()
    expect(page.locator("#events li").first).to_contain_text("in 3\N{NO-BREAK SPACE}h")
    page.evaluate(
        "const now = performance.now.bind(performance); performance.now = () => now() + 36e5"
    )
    expect(page.locator("#events li").first).to_contain_text(re.compile(r"in.(1\d\d.min|2.h)"))


def test_a_new_clip_or_scene_does_not_move_the_control_in_use(running, page, give, tmp_path):
    page.get_by_role("link", name="Show").tap()
    name = page.get_by_label("Scene's name")
    name.tap()
    page.evaluate("document.body.style.overflowAnchor = 'none'")  # which Safari lacks
    place = middle_of(name)
    clip = Path(counting(tmp_path / "c", 10)).read_bytes()
    headers = CONTROL | {"Content-Type": "application/octet-stream"}
    assert running.request("PUT", "/api/clips/new", clip, headers=headers).status < 300
    give("save-scene", name="new")
    for listed in "#clips", "#saved-scenes":
        expect(page.locator(listed)).to_contain_text("new")
    assert middle_of(name) == pytest.approx(place, abs=1)
    give("delete-scene", name="new")
    running.request("DELETE", "/api/clips/new", headers=CONTROL)


def test_a_failed_reloads_reasons_are_not_covered(running, page):
    text = running.path.read_text()
    running.path.write_text(text.replace('"pixels": 60', '"pixels": 2'))
    page.get_by_role("link", name="Patch").tap()
    press(page, "Reload the mapping")
    expect(reasons := page.locator(".alert", has_text="Not reloaded")).to_be_visible()
    expect(page.locator("#toast")).to_contain_text("Nothing has changed")
    eventually(lambda: is_uncovered(reasons))
    look_over(page, "refused")
    running.path.write_text(text)
    press(page, "Reload the mapping")
    expect(reasons).to_be_hidden()


def test_a_links_token_replaces_only_one_that_can_do_no_more(running, page):
    def kept_after(token):
        page.goto("about:blank")
        page.goto(f"{running.url}/#token={token}")
        expect(page.locator("#link")).to_have_text("Connected")
        return page.evaluate("localStorage['pixelgate.token']")

    assert kept_after("a-token-of-last-year") == CONTROL_TOKEN
    expect(page.locator("#toast")).to_contain_text("the earlier one is kept")
    assert kept_after(STAFF_TOKEN) == CONTROL_TOKEN
    assert kept_after(EDIT_TOKEN) == EDIT_TOKEN
    assert kept_after(CONTROL_TOKEN) == EDIT_TOKEN


def test_a_double_tap_does_not_press_what_has_come_under_the_finger(page):
    """The inspector rises over the button that opens it, with its swatches on that very spot."""
    opener = page.locator(".segment", has_text="tree")
    opener.tap()
    x, y = middle_of(page.get_by_role("button", name="Magenta"))
    press(page, "Close")
    page.evaluate("(by) => scrollBy(0, by)", middle_of(opener)[1] - y)
    sent = []
    page.on("request", lambda request: request.method == "POST" and sent.append(request.url))
    page.evaluate("window.setTimeout = () => 0")  # however slow the machine, it is one double tap
    page.touchscreen.tap(x, y)
    expect(page.locator("#inspector")).to_be_visible()
    page.touchscreen.tap(x, y)
    with page.expect_response("**/api/blackout"):
        press(page, "Blackout")
    assert [url.rpartition("/")[2] for url in sent] == ["blackout"]
