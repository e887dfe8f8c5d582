"""The staff pick among five looks, and dim: a remote in Chromium, at a phone's size."""

import segno

from tests.support.browser import expect, look_over, press
from tests.support.clips import counting
from tests.support.editing import CONTROL, EDIT_TOKEN, STAFF_TOKEN, editable
from tests.support.setup_page import SCREEN, Phone

RED, BLUE, BLACK = (255, 0, 0), (0, 0, 255), (0, 0, 0)
LOOKS = {
    "Lunch": {"counter": {"kelvin": 4000}, "room": {"kelvin": 3000}},
    "Evening": {"counter": {"color": "red"}, "room": {"color": "blue"}},
    "Happy hour": {"all": {"effect": "rainbow"}},
    "Last orders": {"counter": {"effect": "fire"}, "room": {"color": "orange", "brightness": 0.2}},
    "Closed": {"all": {"on": False}},
}

_DARK_MODULES = """(svg) => Array.from({ length: svg.viewBox.baseVal.width - 8 }).map((_, y, all) =>
  all.map((_, x) => +svg.firstChild.isPointInFill(new DOMPoint(x + 0.5, y + 0.5))))"""


def lantern(folder):
    web = editable(folder, scenes=list(LOOKS), play=["Party"], dim=["counter", "all"])
    (folder / "yard-token").write_text("the-token-of-the-yard")
    web["remotes"]["the yard"] = {"token_file": str(folder / "yard-token"), "dim": ["room"]}
    return {
        "name": "The Lantern",
        "web": web,
        "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 2, "sleep_after": "never"}},
        "segments": {
            "counter": {"strip": "cove", "count": 1},
            "room": {"strip": "cove", "offset": 1},
        },
        "zones": {"all": ["counter", "room"]},
        "scenes": {name: {"segments": looks} for name, looks in LOOKS.items()}
        | {"Secret": {"segments": {"room": {"color": "green"}}}},
        "clips": {
            "Party": {"file": counting(folder / "a", 250, blue=90), "loop": True, "player": "dj"}
        },
    }


def test_the_installer_hands_over_a_remote_and_the_staff_use_it(gateway, visit, tmp_path):
    running = gateway(lantern(tmp_path))
    installer = Phone(visit, running, "setup/remotes").page
    link = installer.get_by_label("Link of bar").input_value()
    assert link == f"{running.url}/remote/bar#token={STAFF_TOKEN}"
    drawn = installer.get_by_label("QR code of bar").evaluate(_DARK_MODULES)
    assert drawn == [list(row) for row in segno.make_qr(link, error="M").matrix]
    look_over(installer, "remote-links")

    page = visit(link, **SCREEN)
    evening, counter = page.get_by_role("button", name="Evening"), page.get_by_label("counter")
    expect(evening.locator("i")).to_have_count(2)
    place = counter.bounding_box()
    evening.tap()
    running.wait_for_colours("cove", [RED, BLUE])
    expect(page.get_by_role("button", pressed=True)).to_have_accessible_name("Evening")
    look_over(page, "remote")
    counter.tap(position={"x": 2, "y": 24})
    running.wait_for_colours("cove", [BLACK, BLUE])
    expect(page.get_by_role("slider", name="all")).to_have_attribute("aria-valuetext", "Mixed")
    assert "Secret" not in page.content()

    # By keyboard
    counter.press("End")
    running.wait_for_colours("cove", [RED, BLUE])
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(party := page.get_by_role("button", name="Party", pressed=True)).to_be_focused()
    expect(page.get_by_text("A show has it")).to_have_count(2)
    assert counter.bounding_box() == place
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Space")
    expect(party).to_have_count(0)
    running.wait_for_colours("cove", [RED, BLUE])

    running.post("/api/blackout", {"on": True}, headers=CONTROL)
    expect(page.locator("#link")).to_have_text("Dark: blackout")
    running.stop()
    expect(page.locator("#link")).to_contain_text("Offline")
    assert counter.bounding_box() == place
    look_over(page, "remote-offline")
    running.start()
    running.post("/api/blackout", {"on": False}, headers=CONTROL)
    expect(page.locator("#link")).to_have_text("Connected")
    press(page, "Closed")
    running.wait_for_colours("cove", BLACK)

    loaded = page.evaluate("performance.getEntriesByType('resource').map((each) => each.name)")
    assert not [url for url in loaded if "/views/" in url or "/api/status" in url]

    # A home screen opens the manifest's address, with a storage of its own.
    found = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert (found["errors"], found["manifest"]["startUrl"]) == ([], link)
    for icon in found["manifest"]["icons"]:
        assert page.request.get(icon["url"]).body().startswith(b"\x89PNG")

    # One browser holds the dashboard's token and each remote's, and an old link spoils none.
    yard = installer.get_by_label("Link of the yard").input_value()
    other = visit(yard, beside=installer)
    for address in yard, link, f"{running.url}/remote/bar#token=of-last-year", yard.split("#")[0]:
        other.goto("about:blank")
        other.goto(address)
        expect(other.locator("#link")).to_have_text("Connected")
        assert other.url in (link, yard)
    assert other.evaluate("localStorage['pixelgate.token']") == EDIT_TOKEN

    page.goto(f"{running.url}/remote/the%20yard#token={STAFF_TOKEN}")
    expect(page.get_by_text("This link does not work")).to_be_visible()
    expect(page.get_by_role("slider")).to_have_count(0)
