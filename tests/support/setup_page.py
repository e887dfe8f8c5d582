"""Drives the dashboard's Set-up tab as on a phone, by touch or by keyboard alone."""

import math
import os
import time
from pathlib import Path

from tests.support.browser import cut_texts, expect
from tests.support.editing import EDIT, EDIT_TOKEN

SCREEN = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
_MOST_TABS = 200
_DOUBLE_TAP_S = 0.36
_SAME_SPOT_PX = 30

_WAY_TO = """(element) => {
  if (element === document.activeElement) return null;
  const place = document.activeElement.compareDocumentPosition(element);
  return place & Node.DOCUMENT_POSITION_PRECEDING ? "Shift+Tab" : "Tab";
}"""
_MIDDLE = """(element) => {
  element.scrollIntoViewIfNeeded();
  const { x, y, width, height } = element.getBoundingClientRect();
  return [x + width / 2, y + height / 2];
}"""


def written(running):
    """The mapping's data, as its file has it."""
    return running.get("/api/mapping/data", headers=EDIT).json()["data"]


def start_over(running, mapping=None):
    """Has a shared gateway run another mapping with the same `web`, or else its file as it is."""
    if mapping:
        running.rewrite({"web": running.mapping["web"], **mapping})
    reloaded = running.post("/api/reload", headers=EDIT)
    assert reloaded.status == 204, reloaded.text
    return running


class Phone:
    """A page that is signed in with the edit token. Controls are named as a user sees them."""

    def __init__(self, visit, running, address="setup", *, keyboard=False):
        self.keyboard = keyboard
        self._tapped_at, self._tapped_spot = 0, (0, 0)
        self.page = visit(f"{running.url}/#token={EDIT_TOKEN}", **SCREEN)
        self.page.locator('nav a[href="#setup"]').wait_for(state="attached")
        if address:
            self.open(address)
        self.view = self.page.locator("#setup-view")
        self.dialog = self.page.get_by_role("dialog")

    def open(self, address):
        self.page.goto(f"{self.page.url.split('#')[0]}#{address}")

    def press(self, name):
        """Presses the button or link whose name is this, or begins with it as a title."""
        within = self._within()
        titled = within.locator("a, button").filter(
            has=self.page.locator("strong").and_(self.page.get_by_text(name, exact=True))
        )
        button, link = (within.get_by_role(r, name=name, exact=True) for r in ("button", "link"))
        self._use(button.or_(link).or_(titled), "Enter")

    def fill(self, label, text):
        field = self._within().get_by_label(label, exact=True)
        if not self.keyboard:
            field.fill(str(text))
            return
        self.reach(field)
        self.page.keyboard.press("Control+A")
        self.page.keyboard.press("Delete")
        self.page.keyboard.type(str(text))

    def choose(self, label, option):
        """Chooses from a drop-down list."""
        field = self._within().get_by_label(label, exact=True)
        expect(field.locator("option").get_by_text(option, exact=True)).to_be_attached()
        if not self.keyboard:
            field.select_option(label=option)
            return
        self.reach(field)
        self.page.keyboard.press("Home")
        for _ in range(field.locator("option").all_inner_texts().index(option)):
            self.page.keyboard.press("ArrowDown")

    def tick(self, label):
        """Toggles a tick box, or picks a radio button."""
        box = self._within().get_by_label(label).and_(self.page.locator(".choice input"))
        if not self.keyboard or box.get_attribute("type") != "radio":
            self._use(box, "Space")
            return
        group = self.page.locator(f'input[name="{box.get_attribute("name")}"]')
        chosen = group.and_(self.page.locator(":checked"))
        self.reach(chosen if chosen.count() else group.first)
        self.reach(box, "ArrowDown")
        self.page.keyboard.press("Space")

    def save(self, button="Save"):
        """Presses a form's button, and agrees to the changes."""
        self.press(button)
        self.agree()

    def agree(self):
        expect(self.dialog).to_be_visible()
        with self.page.expect_response(lambda each: each.request.method == "PUT") as sent:
            self.press("Save and run")
        assert sent.value.ok, sent.value.text()

    def reach(self, control, key=None):
        """Moves the focus to a control with one key: by default Tab or Shift+Tab."""
        expect(control).to_be_visible()
        element = control.element_handle()
        for _ in range(_MOST_TABS):
            if not (way := element.evaluate(_WAY_TO)):
                return
            self.page.keyboard.press(key or way)
        raise AssertionError(f"{key or 'Tab'} never reaches {control}")

    def shot(self, name):
        """Checks that no text is cut off, and keeps pictures in the folder $SCREENSHOTS."""
        assert cut_texts(self.page) == []
        if folder := os.environ.get("SCREENSHOTS"):
            for scheme in "dark", "light":
                self.page.emulate_media(color_scheme=scheme)
                self.page.screenshot(path=Path(folder, f"{name}-{scheme}.png"))

    def _within(self):
        return self.view.locator("dialog[open]") if self.dialog.count() else self.view

    def _use(self, control, key):
        if self.keyboard:
            expect(control).to_be_enabled()
            self.reach(control)
            self.page.keyboard.press(key)
            return
        spot = control.evaluate(_MIDDLE)
        if math.dist(spot, self._tapped_spot) < _SAME_SPOT_PX:  # the page would see a double tap
            time.sleep(max(0, self._tapped_at + _DOUBLE_TAP_S - time.monotonic()))
        control.tap()
        self._tapped_at, self._tapped_spot = time.monotonic(), spot
