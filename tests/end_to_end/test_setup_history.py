"""Undoing a change, moving to a new SD card and coming from WLED, on a phone."""

import json

import pytest

from tests.support import wled
from tests.support.browser import expect
from tests.support.editing import EDIT, editable
from tests.support.emulated_pi import EmulatedPi
from tests.support.setup_page import Phone, start_over, written

COVE = {"part": "WS2812B", "pixels": 30, "output": {"type": "simulator"}, "max_current": "1A"}
BAR = {
    "strips": {"cove": COVE},
    "segments": {"all": {"strip": "cove"}},
    "scenes": {"evening": {"fade": "2s", "segments": {"all": {"color": "red"}}}},
}
ON_LOOPBACK = {"inputs": {"sacn": {}, "ddp": {}}}
"""Named, so that the fixture confines them before an import patches them."""

by_touch_and_keyboard = pytest.mark.parametrize("keyboard", [False, True], ids=["touch", "keys"])


def edit(running, old, new):
    read = running.get("/api/mapping", headers=EDIT)
    headers = EDIT | {"If-Match": read.headers["ETag"]}
    body = read.text.replace(old, new).encode()
    assert running.request("PUT", "/api/mapping", body=body, headers=headers).status == 204


def pick(phone, button, *paths):
    with phone.page.expect_file_chooser() as chooser:
        phone.press(button)
    chooser.value.set_files(paths)


def open_version(phone, saying):
    title = phone.view.get_by_role("link").filter(has_text=saying).last
    phone.reach(title)
    phone.page.keyboard.press("Enter")


@by_touch_and_keyboard
def test_an_old_change_is_undone_alone_or_with_all_after_it(visit, gateway, tmp_path, keyboard):
    running = gateway({"web": editable(tmp_path), **BAR})
    first = running.path.read_text()
    edit(running, '"pixels": 30', '"pixels": 25')
    edit(running, '"part"', "part")  # in the line above
    phone = Phone(visit, running, "setup/history", keyboard=keyboard)
    expect(phone.view.get_by_role("listitem")).to_have_count(3)
    phone.shot("history")
    open_version(phone, "pixels")
    expect(phone.view.locator("del")).to_contain_text('"pixels": 30')
    expect(phone.view.locator("ins")).to_contain_text('"pixels": 25')
    phone.shot("history-version")
    phone.save("Undo this change")
    expect(phone.view.locator(".links li")).to_have_count(4)
    assert running.path.read_text() == first.replace('"part"', "part")

    open_version(phone, "the file on the machine")
    phone.save("Go back to this version")
    expect(phone.view.locator(".links li")).to_have_count(5)
    assert running.path.read_text() == first


@pytest.fixture(scope="module")
def pi(tmp_path_factory):
    return EmulatedPi(tmp_path_factory.mktemp("pi"))


@pytest.fixture(scope="module")
def on_the_pi(shared_gateway, pi, tmp_path_factory):
    web = editable(tmp_path_factory.mktemp("tokens"))
    return shared_gateway({"web": web, "strips": {}}, **pi.options)


@by_touch_and_keyboard
def test_a_backup_moves_a_gateway_to_a_fresh_install(
    revisit, on_the_pi, visit, gateway, tmp_path, keyboard
):
    old = start_over(on_the_pi, BAR)
    assert old.post("/api/look", {"segment": "all", "color": "#0000ff"}, headers=EDIT).status < 300
    phone = Phone(revisit, old, "setup/backup", keyboard=keyboard)
    with phone.page.expect_download() as download:
        phone.press("Download a backup")
    download.value.save_as(backup := tmp_path / download.value.suggested_filename)

    new = gateway({"web": editable(tmp_path / "new"), "strips": {}})
    phone = Phone(visit, new, "", keyboard=keyboard)
    expect(phone.view).to_contain_text("Which LEDs")
    phone.shot("fresh")
    phone.press("Restore a backup")
    expect(phone.view).to_contain_text("To move to a new SD card")
    pick(phone, "Restore a backup", old.path)
    expect(phone.dialog).to_contain_text("mapping.yaml")
    phone.press("Restore")
    expect(phone.view).to_contain_text("Nothing was restored")
    pick(phone, "Restore a backup", backup)
    expect(phone.dialog).to_contain_text(backup.name)
    phone.shot("backup-question")
    phone.press("Restore")
    expect(phone.view).to_contain_text("Restored, and running")
    phone.shot("backup-restored")
    assert written(new)["scenes"] == BAR["scenes"]
    assert written(new)["web"]["edit_token_file"] == str(tmp_path / "new/edit-token")
    status = new.get("/api/status", headers=EDIT).json()
    assert status["segments"]["all"]["look"]["color"] == [0, 0, 1, 0]

    edit(new, "1A", "500mA")
    pick(phone, "Restore a backup", backup)
    expect(phone.dialog).to_contain_text(backup.name)
    phone.press("Restore")
    expect(phone.dialog).to_contain_text("Restore it anyway?")
    phone.tick("can carry this")
    phone.shot("backup-limit")
    phone.press("Restore")
    expect(phone.view).to_contain_text("Restored, and running")
    assert written(new)["strips"]["cove"]["max_current"] == "1A"


@by_touch_and_keyboard
def test_two_wleds_move_to_a_fresh_install_on_an_emulated_pi(
    revisit, pi, on_the_pi, tmp_path, keyboard
):
    device = pi.turn_on_spi(0, pixels=20, order="GRB")
    running = start_over(on_the_pi, {"strips": {}, **ON_LOOPBACK})
    web = written(running)["web"]
    red = wled.preset({"start": 0, "stop": 20, "col": [[255, 0, 0]]}, n="Red")
    contents = {
        "wled_cfg.json": wled.config(wled.bus(20), um={"AudioReactive": {"enabled": True}}),
        "wled_presets.json": wled.presets(red),
        "notes.json": {"shopping": []},
    }
    for name, content in contents.items():
        (tmp_path / name).write_text(json.dumps(content))
    config, presets, stray = (tmp_path / name for name in contents)

    phone = Phone(revisit, running, "setup/add", keyboard=keyboard)
    phone.press("Come from WLED")
    pick(phone, "Choose WLED's files", config, stray)
    expect(phone.view.get_by_role("alert")).to_contain_text("notes.json: this is none of WLED's")
    phone.shot("wled-stray")
    phone.press("Leave out notes.json")
    pick(phone, "Choose WLED's files", presets)
    expect(phone.view.get_by_label("Added")).to_contain_text("Scenes: Red")
    expect(phone.view.get_by_label("Not carried over")).to_contain_text("sermod")
    expect(phone.view.get_by_label("Output of out1")).to_have_value("spi /dev/spidev0.0")
    phone.shot("wled")
    phone.save("Apply")
    expect(phone.view.get_by_role("heading", name="Strips and segments")).to_be_visible()
    assert running.post("/api/scene", {"scene": "Red", "fade": 0}, headers=EDIT).status < 300
    running.wait_until(lambda: device.colours() == [(255, 0, 0)] * 20, "the strip to be red")

    phone.open("setup/wled")
    pick(phone, "Choose WLED's files", config, presets)
    expect(phone.view.get_by_label("Added")).to_contain_text("Scenes: Red 2")
    phone.tick("Replace them")
    expect(phone.view.get_by_label("Removed")).to_contain_text("Strips: out1")
    phone.choose("Output of out1", "Nowhere yet: only on this screen")
    expect(phone.view.get_by_label("Not carried over")).to_contain_text("out1 is simulated")
    phone.view.get_by_role("button", name="Apply").scroll_into_view_if_needed()
    phone.shot("wled-replace")
    phone.tick("Add it beside them")
    expect(phone.view.get_by_label("Added")).to_contain_text("Strips: out1 2")
    phone.save("Apply")
    assert list(written(running)["strips"]) == ["out1", "out1 2"]
    assert written(running)["web"] == web
