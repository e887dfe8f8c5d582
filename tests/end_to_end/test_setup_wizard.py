"""From a fresh install to a lit strip. Every answer comes from what the emulated strip was sent."""

import re
import socket
import time

import pytest

from tests.support.browser import expect
from tests.support.editing import EDIT, editable
from tests.support.emulated_pi import EmulatedPi
from tests.support.ports import free_port
from tests.support.setup_page import Phone, start_over, written
from tests.support.waiting import PATIENCE_S
from tests.support.wire import single_wire_bytes

NAMES = {"R": "Red", "G": "Green", "B": "Blue", "W": "White"}


def lit(device):
    """For each pixel that is really there, the letters of its lit LEDs."""
    sent, size = single_wire_bytes(device.transfers()[-1]), len(device.order)
    pixels = (sent[at * size : (at + 1) * size] for at in range(device.pixels))
    return ["".join(c for c, v in zip(device.order, each, strict=False) if v) for each in pixels]


class Installer:
    """Answers the wizard by looking at the strip."""

    def __init__(self, phone, running, device):
        self.phone, self.running, self.device = phone, running, device
        self.question = phone.view.get_by_role("heading", level=3)
        self.marks = self.seen = None
        phone.page.on("requestfinished", self._note)

    def _note(self, request):
        if request.url.endswith("/api/pattern"):
            self.marks = request.post_data_json.get("marks")

    def look(self):
        """Waits until the strip shows marks that differ from the last question's."""
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            if self.marks not in (None, self.seen) and (shown := lit(self.device)) == self._due():
                self.seen = self.marks
                return shown
            self.phone.page.wait_for_timeout(20)  # which lets the page's events in
        raise AssertionError(f"the strip never showed {self.marks}")

    def _due(self):
        (strip,) = self.running.get("/api/patch", headers=EDIT).json()["strips"]
        really = dict(zip(strip["order"], self.device.order, strict=True))
        due = {
            pixel: really[mark["leds"]]
            for mark in self.marks
            for pixel in range(mark["first"], min(mark["last"], strip["pixels"]) + 1)
        }
        return [due.get(at + 1, "") for at in range(self.device.pixels)]

    def answer(self, label):
        asked = self.question.element_handle()
        self.phone.press(label)
        self.phone.page.wait_for_function(
            "asked => !asked.isConnected || document.querySelector('dialog')", arg=asked
        )

    def find_order(self):
        expect(self.question).to_have_text("What colour are the first LEDs?")
        self.phone.shot("wizard-order")
        for _ in self.device.order:
            (colour,) = set(self.look()[:12])
            self.answer(NAMES[colour])

    def find_length(self, names=NAMES):
        """Gives how many questions that took."""
        expect(self.question).to_have_text("What does the very last LED show?")
        self.phone.shot("wizard-count")
        for asked in range(12):
            if "last LED" not in self.question.inner_text():
                return asked
            self.answer(names.get(self.look()[-1], "Dark"))
            if self.phone.dialog.count():  # a longer strip needs more current, even when black
                self.phone.tick("can carry this")
                self.phone.agree()
                expect(self.phone.view).to_contain_text(f"Question {asked + 2}.")
        raise AssertionError("the questions never end")


def most_light_ma(device, channel_ma):
    size = device.pixels * len(device.order)
    frames = (
        single_wire_bytes(each)[:size] for each in {t.data: t for t in device.transfers()}.values()
    )
    return max(map(sum, frames)) / 255 * channel_ma


@pytest.fixture(scope="module")
def pi(tmp_path_factory):
    return EmulatedPi(tmp_path_factory.mktemp("pi"))


@pytest.fixture(scope="module")
def on_the_pi(shared_gateway, pi, tmp_path_factory):
    return shared_gateway(
        {"web": editable(tmp_path_factory.mktemp("tokens")), "strips": {}}, **pi.options
    )


@pytest.fixture
def fresh(on_the_pi, pi):
    pi.become("Raspberry Pi 5 Model B Rev 1.0")
    return start_over(on_the_pi, {"strips": {}})


def test_a_fresh_install_leads_by_touch_to_a_lit_strip_of_unknown_length(visit, pi, fresh):
    phone = Phone(visit, fresh, "")
    expect(phone.view).to_contain_text("Which LEDs are on the strip?")
    phone.shot("wizard-part")
    phone.fill("Search", "neopixel")
    phone.press("WS2812B")
    expect(phone.view).to_contain_text("free on this Raspberry Pi 5")
    expect(phone.view).not_to_contain_text("ws281x")
    phone.shot("wizard-output")
    phone.press("Pin 19 (GPIO 10), by SPI")
    expect(phone.view).to_contain_text("How many pixels")
    phone.shot("wizard-length")
    phone.press("I don't know")

    lack = phone.view.locator(".notice[data-tone=bad]")
    expect(lack).to_contain_text("no /dev/spidev0.0")
    expect(lack).to_contain_text(re.compile("dtparam=spi=on|compose.spi.yml"))  # in a container
    phone.shot("wizard-check")
    device = pi.turn_on_spi(0, pixels=287, order="BRG")
    phone.page.reload()  # as after the cure's reboot
    expect(phone.view).to_contain_text("Nothing is missing")
    phone.press("Next")
    phone.fill("Name", "cove")
    phone.shot("wizard-name")
    installer = Installer(phone, fresh, device)
    phone.press("Add it and light it")

    installer.find_order()
    assert installer.find_length() <= 8
    assert most_light_ma(device, channel_ma=16) < 500
    phone.fill("Amperes", 4)
    phone.shot("wizard-power")
    phone.press("Next")
    expect(phone.dialog).to_contain_text("Let cove draw up to 4 A?")
    phone.shot("wizard-limit")
    phone.press("Save and run")
    assert written(fresh)["strips"]["cove"]["max_current"] != "4A"  # not without the tick
    phone.tick("can carry this")
    phone.agree()
    expect(phone.view).to_contain_text("cove is ready")
    phone.shot("wizard-done")

    assert written(fresh)["strips"]["cove"] == {
        "part": "WS2812B",
        "pixels": "287",
        "output": {"type": "spi", "device": "/dev/spidev0.0"},
        "max_current": "4A",
        "order": "BRG",
    }
    fresh.wait_until(lambda: lit(device) == ["BRG"] * 287, "white on every pixel")
    fresh.post("/api/look", {"segment": "cove", "color": "red"}, headers=EDIT)
    fresh.wait_until(lambda: lit(device) == ["R"] * 287, "red on every pixel")


def test_an_rgbw_strip_is_found_by_keyboard_and_leaving_keeps_it_lit_and_limited(
    revisit, pi, fresh
):
    device = pi.turn_on_spi(1, pixels=23, order="WRGB")
    phone = Phone(revisit, fresh, "setup/add", keyboard=True)
    phone.press("SK6812-RGBW")
    phone.press("Pin 38 (GPIO 20), by SPI")
    phone.fill("Pixels", 30)
    phone.press("Next")
    expect(phone.view).to_contain_text("Nothing is missing")
    phone.press("Next")
    installer = Installer(phone, fresh, device)
    phone.press("Add it and light it")
    installer.find_order()
    installer.find_length()

    phone.open("strips")
    fresh.restart()
    strip = written(fresh)["strips"]["strip 1"]
    assert (strip["order"], strip["pixels"], strip["max_current"]) == ("WRGB", "23", "500mA")
    fresh.wait_until(lambda: all(lit(device)), "light on every pixel")
    assert most_light_ma(device, channel_ma=20) < 500


def test_a_white_strip_is_counted_by_light_and_dark_alone(revisit, pi, fresh):
    device = pi.turn_on_spi(2, pixels=11, order="W")
    output = {"type": "spi", "device": "/dev/spidev2.0"}
    running = start_over(
        fresh, {"strips": {"shelf": {"part": "WS2811-W", "pixels": 12, "output": output}}}
    )
    phone = Phone(revisit, running, "setup/test")
    installer = Installer(phone, running, device)
    phone.press("shelf")
    assert installer.look() == ["W"] * 11
    phone.press("Nothing lights")
    expect(phone.view).to_contain_text("Check that the supply is on")
    phone.shot("wizard-dark")
    phone.press("Skip the colours")
    installer.seen = None  # the first question lights the same twelve
    installer.find_length({"W": "Lit"})
    assert written(running)["strips"]["shelf"]["pixels"] == "11"


def test_a_ddp_controllers_swapped_colours_are_left_to_the_controller(revisit, fresh):
    with socket.socket(type=socket.SOCK_DGRAM) as controller:
        controller.bind(("127.0.0.1", 0))
        controller.settimeout(PATIENCE_S)
        phone = Phone(revisit, fresh, "setup/add/WS2812B")
        phone.press("A controller on the network")
        phone.fill("Its address", f"127.0.0.1:{controller.getsockname()[1]}")
        phone.shot("wizard-controller")
        phone.press("Next")
        phone.fill("Pixels", 2)
        phone.press("Next")
        phone.press("Add it and light it")
        for sent, shown in ([1, 0, 0], "Green"), ([0, 1, 0], "Red"), ([0, 0, 1], "Blue"):
            frames = (controller.recv(1500)[10:] for _ in range(60))  # after DDP's header
            assert sent * 2 in ([min(level, 1) for level in frame] for frame in frames)
            phone.press(shown)
    expect(phone.view).to_contain_text("on the controller itself")
    assert "order" not in written(fresh)["strips"]["strip 1"]


def add(phone, running):
    """Gives the output that the wizard writes."""
    phone.press("Add it and light it")
    expect(phone.view).to_contain_text("What colour are the first LEDs?")
    return written(running)["strips"]["strip 1"]["output"]


@pytest.mark.parametrize(("title", "kind"), [("sACN", "sacn"), ("Art-Net", "artnet")])
def test_a_controller_is_given_its_protocol_and_first_universe(revisit, fresh, title, kind):
    phone = Phone(revisit, fresh, "setup/add/WS2812B/controller")
    phone.fill("Its address", host := f"127.0.0.1:{free_port()}")
    phone.tick(title)
    phone.fill("First universe", 7)
    phone.press("Next")
    phone.press("I don't know")
    assert add(phone, fresh) == {"type": kind, "host": host, "universe": "7"}


def test_a_simulated_strip_is_in_view_with_the_questions_about_it(revisit, fresh):
    phone = Phone(revisit, fresh, "setup/add/WS2812B")
    phone.press("Nowhere yet")
    phone.press("I don't know")
    assert add(phone, fresh) == {"type": "simulator"}
    expect(phone.view.get_by_label("The simulated strip")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(
    ("model", "kind", "lack"), [(5, "pio", "/dev/pio0"), (4, "ws281x", "/dev/")]
)
def test_a_pin_whose_driver_is_missing_is_told_of_and_not_saved(
    revisit, pi, fresh, model, kind, lack
):
    pi.become(f"Raspberry Pi {model} Model B Rev 1.0")
    phone = Phone(revisit, fresh, "setup/add/WS2812B")
    phone.view.locator("summary").tap()
    phone.view.get_by_role("link", name=f"(GPIO 18), by {kind}").tap()
    phone.press("I don't know")
    expect(phone.view).to_contain_text("Pin 12 to DIN")
    expect(phone.view.locator(".notice[data-tone=bad]").first).to_contain_text(lack)
    phone.press("Next")
    with phone.page.expect_request(lambda each: "max_current" in (each.post_data or "")) as sent:
        phone.press("Add it and light it")
    output = sent.value.post_data_json["edits"][0]["value"]["output"]
    assert (output["type"], output["gpio"]) == (kind, 18)
    expect(phone.dialog).to_contain_text("This would not work")
    assert not written(fresh)["strips"]
