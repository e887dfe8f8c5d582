"""Adding a strip, cutting it into segments, patching them and making a zone, on a phone."""

import time

import pytest

from tests.support.browser import expect
from tests.support.editing import EDIT, editable
from tests.support.emulated_pi import EmulatedPi
from tests.support.setup_page import Phone, start_over, written

LEVEL = 83  # a test pattern's 60 %, after the looks' gamma of 2.2
RED, GREEN, BLUE, DARK = (LEVEL, 0, 0), (0, LEVEL, 0), (0, 0, LEVEL), (0, 0, 0)
SPI = {"type": "spi", "device": "/dev/spidev0.0"}
BAR = {
    "inputs": {
        "artnet": {},
        "ddp": {},
    },  # named, so that they are confined before a form patches them
    "strips": {"bar": {"part": "WS2812B", "pixels": 30, "output": SPI, "max_current": "2A"}},
    "segments": {
        "left": {"strip": "bar", "count": 10, "sacn": 1},
        "right": {"strip": "bar", "offset": 10, "count": 10, "sacn": {"follows": "left"}},
    },
    "zones": {"front": ["left", "right"], "corner": ["left"]},
    "scenes": {"warm": {"segments": {"left": {"kelvin": 2700}, "right": {"on": False}}}},
}


def starts(running):
    """Each patched segment's first universe and address."""
    segments = running.get("/api/patch", headers=EDIT).json()["segments"]
    blocks = {each["name"]: each["patches"][0]["blocks"][0] for each in segments if each["patches"]}
    return {name: (each["universe"], each["first_address"]) for name, each in blocks.items()}


def move_bound(phone, label, start, end, pixels):
    """Drags a bound along the picture with a finger, or moves its handle by the arrow keys."""
    if phone.keyboard:
        phone.reach(phone.view.get_by_role("slider", name=label))
        for _ in range(abs(end - start)):
            phone.page.keyboard.press("ArrowRight" if end > start else "ArrowLeft")
        return
    box = phone.view.locator(".strip-bar").bounding_box()
    screen = phone.page.context.new_cdp_session(phone.page)
    for kind, pixel in ("Start", start), ("Move", (start + end) / 2), ("Move", end):
        finger = {"x": box["x"] + box["width"] * (pixel - 0.5) / pixels, "y": box["y"] + 20}
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [finger]})
    # It rests before it lifts. After a fling, the browser would swallow the next tap.
    lift = {"type": "touchEnd", "touchPoints": [], "timestamp": time.time() + 0.2}
    screen.send("Input.dispatchTouchEvent", lift)


@pytest.fixture(scope="module")
def pi(tmp_path_factory):
    return EmulatedPi(tmp_path_factory.mktemp("pi"))


@pytest.fixture(scope="module")
def leds(pi):
    """Those of the strip "bar"."""
    return pi.turn_on_spi(0, pixels=30, order="GRB")


@pytest.fixture(scope="module")
def on_the_pi(shared_gateway, pi, leds, tmp_path_factory):
    web = editable(tmp_path_factory.mktemp("tokens"), dim=["left"])
    return shared_gateway({"web": web, **BAR}, **pi.options)


@pytest.fixture
def bar(on_the_pi):
    return start_over(on_the_pi, BAR)


@pytest.mark.parametrize("keyboard", [False, True], ids=["touch", "keyboard"])
def test_a_strip_is_added_cut_patched_and_made_a_zone(revisit, pi, bar, keyboard):
    shelf = pi.turn_on_spi(1, pixels=40, order="GRB")
    phone = Phone(revisit, bar, keyboard=keyboard)
    expect(phone.view.get_by_role("heading").first).to_have_text("The lights")
    phone.shot("sections")
    phone.press("Add a strip")
    phone.press("WS2812B")
    expect(phone.view).to_contain_text("GPIO 20")
    expect(phone.view).not_to_contain_text("GPIO 10")
    phone.press("Pin 38 (GPIO 20), by SPI")
    phone.fill("Pixels", 40)
    phone.press("Next")
    expect(phone.view).to_contain_text("Nothing is missing")
    phone.press("Next")
    phone.fill("Name", "shelf")
    for button in "Add it and light it", "Skip the colours", "Keep 40 pixels":
        phone.press(button)
    for button in "Keep the limit of 500 mA", "Cut it into segments", "shelf":
        phone.press(button)

    phone.tick("sACN")
    expect(phone.view.get_by_label("sACN address")).to_have_value("61")  # after 20 RGB pixels
    phone.shot("segment")
    phone.save()
    phone.press("shelf")
    phone.press("Cut it in two")
    phone.fill("Name of the new segment", "niche")
    move_bound(phone, "Cut after pixel", 20, 12, pixels=40)
    bar.wait_until(lambda: shelf.colours() == [BLUE] * 12 + [RED] * 28, "the cut to show")
    assert "niche" not in written(bar)["segments"]
    phone.shot("cut")
    phone.press("Save")
    expect(phone.dialog).to_contain_text("every pixel keeps its channels")
    expect(phone.dialog).not_to_contain_text("DMA")  # which only older boards lack
    phone.shot("cut-dialog")
    phone.agree()
    expect(phone.view).to_contain_text("Pixels 13\N{EN DASH}40")
    phone.shot("strip")

    for button in "Back", "Back", "Zones", "Add a zone":
        phone.press(button)
    phone.fill("Name", "back")
    phone.tick("niche")
    phone.tick("shelf")
    phone.shot("zone")
    phone.save()
    assert written(bar)["zones"]["back"] == ["niche", "shelf"]
    assert starts(bar) == {"left": (1, 1), "right": (1, 31), "shelf": (1, 61), "niche": (1, 97)}
    with bar.stream("sacn", {1: bytes(96) + bytes([9, 8, 7] * 28)}):
        bar.wait_until(lambda: shelf.colours() == [DARK] * 12 + [(9, 8, 7)] * 28, "the console")


def test_a_bound_lights_up_as_it_moves_and_pushes_its_neighbour_back(revisit, bar, leds):
    def shows(colours):
        bar.wait_until(lambda: leds.colours() == colours, "the strip to show it")

    phone = Phone(revisit, bar, "setup/strips/bar/segment%20left")
    move_bound(phone, "Last pixel", 10, 14, pixels=30)
    shows([GREEN] + [BLUE] * 12 + [RED] + [DARK] * 16)
    phone.press("First pixel: one more")
    shows([DARK, GREEN] + [BLUE] * 11 + [RED] + [DARK] * 16)
    phone.shot("bounds")
    phone.save()
    segments = written(bar)["segments"]
    assert [(each["offset"], each["count"]) for each in segments.values()] == [
        ("1", "13"),
        ("14", "6"),
    ]
    shows([DARK] * 30)

    phone.view.get_by_role("link", name="Pixels 21\N{EN DASH}30 are free").tap()
    phone.fill("Name", "end")
    phone.tick("sACN")
    phone.save()
    assert starts(bar)["end"] == (1, 58)

    before = starts(bar)
    phone.press("left")
    phone.press("Cut it in two")
    phone.fill("Cut after pixel", 4)
    phone.save()
    assert starts(bar) == before | {"left 2": (1, 10)}  # "right" followed "left"
    assert written(bar)["zones"]["front"] == ["left", "left 2", "right"]


def test_cutting_knows_a_segment_is_reversed_in_the_loaders_words(revisit, on_the_pi):
    segments = BAR["segments"] | {"left": BAR["segments"]["left"] | {"reverse": "enable"}}
    bar = start_over(on_the_pi, BAR | {"segments": segments})
    phone = Phone(revisit, bar, "setup/strips/bar/segment%20left")
    expect(phone.view.get_by_label("Run backwards")).to_be_checked()
    phone.press("Cut it in two")
    phone.fill("Cut after pixel", 4)
    phone.save()
    left = written(bar)["segments"]["left"]  # the half with the console's first pixel
    assert (left["offset"], left["count"]) == ("4", "6")


def test_renaming_and_removing_tell_of_every_user_and_leave_none_behind(revisit, bar):
    phone = Phone(revisit, bar, "setup/strips/bar/segment%20left")
    expect(phone.view).to_contain_text(
        "Used by remote bar, segment right, zone front, zone corner, scene warm"
    )
    bar.post("/api/save-scene", {"name": "tonight"}, headers=EDIT)
    phone.fill("Name", "door")
    phone.press("Save")
    expect(phone.dialog).to_contain_text('Saved scene "tonight" names "left"')
    expect(phone.dialog).to_contain_text("left goes from remote bar")  # as no edit may change that
    phone.agree()
    data = written(bar)
    assert data["zones"] == {"front": ["door", "right"], "corner": ["door"]}
    assert list(data["scenes"]["warm"]["segments"]) == ["door", "right"]

    phone.press("door")
    phone.press("Remove")
    for note in "taken out of scene warm", "zone corner goes too", "keeps its present address":
        expect(phone.dialog).to_contain_text(note)
    phone.shot("remove")
    phone.agree()
    assert written(bar)["zones"] == {"front": ["right"]}
    assert starts(bar) == {"right": (1, 31)}

    phone.press("Settings")
    phone.press("Remove")
    expect(phone.dialog).to_contain_text("bar is in use")
    expect(phone.dialog).to_contain_text("scene warm")


def test_art_net_ddp_and_a_zone_are_patched_at_the_next_free_addresses(revisit, bar):
    phone = Phone(revisit, bar, "setup/strips/bar")
    for name in "left", "right":
        phone.press(name)
        phone.tick("Art-Net")
        phone.tick("DDP")
        phone.save()
    expect(phone.view).to_contain_text("Art-Net 0/31 · DDP byte 30")  # after 10 RGB pixels
    phone.open("setup/zones/front")
    phone.tick("sACN")
    phone.tick("Art-Net")
    phone.save()
    assert written(bar)["zones"]["front"] == {
        "members": ["left", "right"],
        "sacn": {"universe": "1", "address": "61"},
        "artnet": {"universe": "0", "address": "61"},
    }
