"""Drives the dashboard in Chromium, against the real command."""

import re
from contextlib import closing

import pytest

from tests.support.browser import MARKUP, PHONE, cut_texts, expect, press
from tests.support.gateway import Gateway
from tests.support.waiting import eventually

TOKEN = "correct+horse/battery="

COVE = {"part": "NOM61S41ICSV", "pixels": 6, "sleep_after": "never"}
FOYER = {
    "strips": {"cove": COVE},
    "segments": {
        "left": {"strip": "cove", "count": 3, "sacn": {"universe": 1}},
        "right": {"strip": "cove", "offset": 3, "reverse": True, "sacn": {"universe": 2}},
    },
    "scenes": {"evening": {"segments": {"left": {"color": "#0000ff"}}}},
}
BLACK, RED, BLUE = (0, 0, 0), (255, 0, 0), (0, 0, 255)


def drawn(page, pixel, view="Pixels of strip cove"):
    """Red, green, blue and opacity of a pixel in the preview, counted from 1."""
    read = """(canvas, at) => [...canvas.getContext("2d")
        .getImageData(at % canvas.width, Math.floor(at / canvas.width), 1, 1).data]"""
    return page.get_by_label(view).locator(".lens").evaluate(read, pixel - 1)


def middle_of(view, column, columns):
    box = view.bounding_box()
    return {"x": box["width"] * (column - 0.5) / columns, "y": 8}


def test_a_packet_changes_the_preview_and_names_stay_text(gateway, visit):
    segments = FOYER["segments"] | {MARKUP: {"strip": "__proto__"}}
    strips = {"cove": COVE, "__proto__": COVE | {"sleep_after": "100ms"}}
    running = gateway({"name": MARKUP, "strips": strips, "segments": segments})
    page = visit(running.url)
    expect(page.get_by_text("No live data", exact=True).first).to_be_visible()

    levels = {1: bytes([255, 0, 0, 255, 55, 255]), 7: bytes(3)}
    with running.stream("sacn", levels, source="<script>alert(1)</script>"):
        eventually(lambda: drawn(page, 1) == [255, 0, 0, 255])
        assert drawn(page, 2) == [255, 128, 255, 255]  # in sRGB, 128 is 21.6 % of the light
        expect(page.get_by_role("button", name="left sACN <script>alert(1)")).to_be_visible()

        black, asleep = 255, 0
        assert drawn(page, 3)[3] == black
        eventually(lambda: drawn(page, 1, "Pixels of strip __proto__")[3] == asleep)

        page.get_by_role("link", name="Inputs").click()
        expect(page.locator("#sources td").first).to_have_text("<script>alert(1)</script>")
        expect(page.locator("#unpatched [data-heading=Universes]")).to_have_text("7")
        expect(page.locator("#slots li").nth(4)).to_have_text("55")

    page.get_by_role("link", name="Patch").click()
    expect(page.get_by_role("cell", name=MARKUP)).to_be_visible()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    assert page.locator("body script, main img, h1 img").count() == 0


def test_clicks_and_keys_change_the_spi_bytes_and_tell_which_pixel_is_which(gateway, visit):
    running = gateway(FOYER)
    page = visit(running.url)
    page.get_by_role("button", name="right Off").click()
    press(page, "Red")
    running.wait_for_colours("cove", [BLACK] * 3 + [RED] * 3)
    assert running.device("cove").frames()[-1].words[3] == bytes.fromhex("ff0000ff")
    press(page, "evening")
    running.wait_for_colours("cove", [BLUE] * 3 + [RED] * 3)
    page.get_by_label("Brightness").press("Home")
    running.wait_for_colours("cove", [BLUE] * 3 + [BLACK] * 3)
    page.keyboard.press("Tab")
    expect(page.get_by_role("slider", name="White")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="right Look")).to_be_focused()
    press(page, "Blackout")
    running.wait_for_colours("cove", BLACK)
    page.get_by_role("button", name="Blackout", pressed=True).click()
    running.wait_for_colours("cove", [BLUE] * 3 + [BLACK] * 3)

    running.post("/api/look", {"segment": "right", "effect": "fire"})
    expect(page.get_by_role("button", name="Effect Fire")).to_be_visible()

    cove = page.get_by_label("Pixels of strip cove")
    cove.hover(position=middle_of(cove, 4, 6))
    expect(page.locator("#tooltip")).to_contain_text(
        re.compile("Pixel 4 of cove.*right, pixel 3.*universe 2, address 7")
    )
    cove.press("End")
    cove.press("ArrowLeft")
    expect(page.locator("#pixel-facts")).to_contain_text("universe 2, address 4")
    cove.press("Enter")
    eventually(lambda: [any(each) for each in running.colours("cove")] == [0, 0, 0, 0, 1, 0])
    expect(page.locator("#patterns")).to_contain_text("Pixel 5")
    press(page, "Stop")
    running.wait_for_colours("cove", [BLUE] * 3 + [BLACK] * 3)

    running.post("/api/pattern", {"pattern": "walk", "segment": "left", "seconds": 600})
    expect(page.locator("#patterns")).to_contain_text(re.compile("Walk on segment left.*Pixel 1"))


def test_the_page_follows_a_reload_rests_while_hidden_and_reconnects(gateway, visit):
    running = gateway(FOYER)
    page = visit(f"{running.url}/#patch")
    running.rewrite(FOYER | {"strips": {"cove": COVE | {"pixels": 2}}})
    press(page, "Reload the mapping")
    expect(page.locator("#alerts")).to_contain_text("Lower count to 2.")
    expect(page.locator("#toast")).to_contain_text("Nothing has changed")
    expect(page.get_by_text("Lower count to 2.")).to_have_count(1)

    sign = {"strip": "cove", "matrix": {"width": 3, "height": 2, "serpentine": True}}
    running.rewrite({"strips": {"cove": COVE}, "segments": {"sign": sign}})
    press(page, "Reload the mapping")
    expect(page.locator("#alerts")).to_be_hidden()
    page.get_by_role("link", name="Strips").click()
    running.post("/api/pixels", {"segment": "sign", "offset": 3, "colors": ["#ff0000"]})
    running.wait_for_colours("cove", [BLACK] * 5 + [RED])
    eventually(lambda: drawn(page, 4, "Pixels of matrix sign") == [255, 0, 0, 255])

    sockets = []
    page.on("websocket", lambda socket: sockets.append(socket))
    running.stop()
    expect(page.locator("#link")).to_have_text("Reconnecting")
    expect(page.locator("#tiles")).to_contain_text("The gateway does not answer")
    running.start()
    expect(page.locator("#link")).to_have_text("Connected")
    expect(page.locator("#tiles")).to_contain_text("No faults")

    # Headless Chromium never hides a tab by itself.
    hide = """(value) => {
        Object.defineProperty(document, "hidden", {value, configurable: true});
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    page.evaluate(hide, True)
    assert sockets
    eventually(lambda: page.wait_for_timeout(10) or all(each.is_closed() for each in sockets))
    page.evaluate(hide, False)
    expect(page.locator("#link")).to_have_text("Connected")


def test_a_phone_signs_in_and_finds_a_pixel(gateway, visit):
    running = gateway(FOYER | {"web": {"token_env": "TOKEN"}}, env={"TOKEN": TOKEN})
    page = visit(running.url, **PHONE)
    page.get_by_label("Token").fill("a wrong guess €")
    press(page, "Sign in")
    expect(page.get_by_text("does not accept that token")).to_be_visible()
    page.get_by_label("Token").fill(TOKEN)
    press(page, "Sign in")
    expect(page.locator("#link")).to_have_text("Connected")

    page.reload()
    cove = page.get_by_label("Pixels of strip cove")
    expect(cove).to_be_visible()
    cove.tap(position=middle_of(cove, 2, 6))
    expect(page.get_by_text("universe 1, address 4")).to_be_in_viewport()
    press(page, "Close")
    for view in "Inputs", "Patch", "Strips":
        page.get_by_role("link", name=view).tap()
        assert page.evaluate("document.documentElement.scrollWidth") == 360

    press(page, "Sign out")
    expect(page.get_by_label("Token")).to_be_visible()
    page.goto(f"{running.url}/#token={TOKEN}")
    expect(page.locator("#link")).to_have_text("Connected")
    assert page.url == f"{running.url}/"
    assert TOKEN not in running.log()


def test_a_large_rig_is_previewed_only_where_it_is_on_screen(gateway, visit):
    truss = {"part": "NOM61S41ICSV", "pixels": 1360, "output": {"type": "simulator"}}
    strips = {f"truss {number}": truss for number in range(64)}
    cells = {f"cell {n}": {"strip": "truss 0", "offset": 13 * n, "count": 13} for n in range(100)}
    running = gateway({"strips": strips, "segments": cells | {"far": {"strip": "truss 63"}}})
    running.post("/api/look", {"segment": "far", "color": "#ff0000"})
    page = visit(running.url)
    expect(page.get_by_text("0 of 101 live")).to_be_visible()
    assert drawn(page, 1360, "Pixels of strip truss 63")[0] < 255
    page.get_by_label("Find a strip or segment").fill("FAR")
    eventually(lambda: drawn(page, 1360, "Pixels of strip truss 63") == [255, 0, 0, 255])


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """One gateway for the tests below, each of which keeps to segments of its own."""
    panels = [{"width": 2, "height": 1}, {"x": 2, "width": 2, "height": 1, "rotate": 270}]
    whites = {"bar": "SK6812-RGBW", "island": "WS2811-CCT", "shelf": "WS2811-W"}
    strips = {name: {"part": part, "pixels": 3} for name, part in whites.items()}
    strips |= {"cove": COVE, "stairs": COVE, "spare": COVE, "tiles": COVE | {"pixels": 8}}
    strips |= {"wall": COVE | {"pixels": 4}, "star": COVE | {"pixels": 3}}
    segments = FOYER["segments"] | {name: {"strip": name} for name in whites}
    segments |= {
        "step": {"strip": "stairs", "repeat": 2, "sacn": {"universe": 3}},
        "tile": {"strip": "tiles", "repeat": 2, "matrix": "2x2"},
        "wall": {"strip": "wall", "matrix": {"panels": panels}},
        "star": {"strip": "star", "matrix": {"map": [[0, 2, 0], [1, 0, 3]]}},
        MARKUP: {"strip": "spare"},
    }
    zones = {"both": ["left", "right"], "the whites of the kitchen": list(whites)}
    mapping = {"strips": strips, "segments": segments, "zones": zones}
    with closing(Gateway(tmp_path_factory.mktemp("house"), mapping)) as running:
        running.start()
        yield running
    assert "Traceback" not in running.log()


def drawn_in_view(page, pixel, view):
    """The page previews only what is on the screen."""
    page.get_by_label(view).scroll_into_view_if_needed()
    return drawn(page, pixel, view)


def test_zones_panels_and_maps_are_drawn_as_they_hang(house, visit):
    page = visit(house.url)
    zone = page.get_by_label("Pixels of zone step")
    expect(zone.locator(".numbers span")).to_have_text(["step1", "step2"])
    with house.stream("sacn", {3: bytes(9) + bytes(RED)}):
        eventually(lambda: drawn_in_view(page, 4, "Pixels of zone step") == [*RED, 255])
    house.post("/api/look", {"segment": "tile2", "color": "blue"})
    eventually(lambda: drawn_in_view(page, 3, "Pixels of zone tile") == [*BLUE, 255])
    assert drawn(page, 5, "Pixels of zone tile")[2] < 255  # the second row begins in tile1

    expect(page.locator(".outline.bottom-left")).to_have_text("2")
    star, chosen = page.get_by_label("Pixels of matrix star"), page.get_by_label("Pixels of matrix")
    for key, column in ("Home", "1"), ("ArrowRight", "0"), ("ArrowRight", "2"):  # over the holes
        star.press(key)
        expect(chosen.locator(".cursor:visible")).to_have_css("--column", column)

    page.get_by_role("link", name="Patch").click()
    expect(page.locator("#patch-zones")).to_contain_text("step1 to step2, by repeat")
    expect(page.locator("#patch-panels")).to_contain_text("270°")


def test_a_zone_is_controlled_like_a_segment(house, visit):
    page = visit(house.url, **PHONE)
    card = page.locator(".zone", has_text="the whites of the kitchen")
    assert card.get_by_role("button").bounding_box()["y"] < card.locator("h2").bounding_box()["y"]
    press(page, "Control zone both")
    expect(page.locator("#chosen-kind")).to_have_text("Zone · 6 pixels")
    press(page, "Blue")
    expect(page.get_by_role("button", name="Blue", exact=True)).to_have_attribute(
        "aria-pressed", "true"
    )
    view = "Pixels of zone both"
    eventually(lambda: [drawn_in_view(page, n, view) for n in (1, 6)] == [[*BLUE, 255]] * 2)
    assert not cut_texts(page)


def test_the_colour_controls_and_the_preview_follow_a_strips_whites(house, visit):
    page = visit(house.url)
    warmth, white_led = (
        page.get_by_role("slider", name=n, exact=True) for n in ("White", "White LED")
    )

    page.get_by_role("button", name="bar Off").click()
    press(page, "White")
    house.wait_for_colours("bar", (0, 0, 0, 255))
    press(page, "Red")
    expect(white_led).to_have_value("0")
    white_led.press("End")
    house.wait_for_colours("bar", (255, 0, 0, 255))

    page.get_by_role("button", name="island Off").click()
    expect(white_led).to_be_hidden()
    expect(page.get_by_role("button", name="Red", exact=True)).to_be_hidden()
    warmth.press("Home")
    expect(warmth).to_have_value("2700")
    eventually(lambda: drawn_in_view(page, 3, "Pixels of strip island")[0] == 255)
    red, green, blue, _ = drawn(page, 3, "Pixels of strip island")
    assert red > green > blue > 50

    page.get_by_role("button", name="shelf Off").click()
    expect(warmth).to_be_hidden()


def test_the_patch_tab_downloads_each_export(house, visit):
    page = visit(house.url)
    page.get_by_text("Patch", exact=True).click()
    for title, to in ("MVR", "mvr"), ("GDTF", "gdtf"), ("QLC+", "qlcplus"):
        with page.expect_download() as download:
            press(page, title)
        assert download.value.suggested_filename.startswith("pixelgate")
        assert download.value.path().read_bytes() == house.get(f"/api/export/{to}").body
    expect(page.locator("#export-warnings")).to_contain_text(f'"{MARKUP}" is left out')
    page.locator("#export-protocol").select_option("artnet")
    press(page, "MVR")
    expect(page.locator("#toast")).to_contain_text("No segment has an Art-Net patch")
