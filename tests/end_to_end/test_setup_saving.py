"""The Set-up tab's one way of saving, and who is shown it."""

import pytest

from tests.support.browser import expect
from tests.support.editing import CONTROL_TOKEN, editable
from tests.support.emulated_pi import with_mounts
from tests.support.setup_page import SCREEN, Phone, start_over

STRIP = {"part": "WS2812B", "pixels": 30, "max_current": "2A"}
BAR = {"strips": {"bar": STRIP}, "segments": {"all": {"strip": "bar", "count": 30}}}
SETTINGS = "setup/strips/bar/settings"


@pytest.fixture(scope="module")
def running(shared_gateway, tmp_path_factory):
    return shared_gateway({"web": editable(tmp_path_factory.mktemp("tokens")), **BAR})


@pytest.fixture
def bar(running):
    return start_over(running, BAR)


def edit_by_hand(running, old, new):
    running.path.write_text(running.path.read_text().replace(old, new))


def test_the_ordinary_token_gets_no_tab_and_loads_none_of_its_code(visit, bar):
    page = visit(f"{bar.url}/#token={CONTROL_TOKEN}", **SCREEN)
    expect(page.get_by_role("link", name="Patch")).to_be_visible()
    expect(page.get_by_role("link", name="Set-up")).to_have_count(0)
    page.goto(f"{bar.url}/#setup/zones")
    expect(page.locator("#setup-view")).to_contain_text("needs the edit token")
    loaded = page.evaluate("performance.getEntriesByType('resource').map(each => each.name)")
    assert [url.rsplit("/", 1)[1] for url in loaded if "/setup/" in url] == ["tab.js"]


def test_a_slow_save_leaves_the_user_where_they_have_gone(revisit, bar):
    phone = Phone(revisit, bar, SETTINGS)
    phone.fill("Pixels", 40)
    phone.press("Save")
    expect(phone.dialog).to_be_visible()
    held = []
    phone.page.route("**/api/mapping", lambda route: held.append(route), times=1)
    with phone.page.expect_request("**/api/mapping"):
        phone.press("Save and run")
    phone.open("setup/palettes")
    expect(phone.view).to_contain_text("Add a palette")
    held[0].continue_()
    expect(phone.page.locator("#toast")).to_contain_text("Saved")
    assert phone.page.evaluate("location.hash") == "#setup/palettes"


def test_a_refusal_or_an_edit_by_hand_loses_nothing_on_either_side(revisit, bar):
    phone = Phone(revisit, bar, SETTINGS)
    before = bar.path.read_text()
    phone.fill("Pixels", 20)
    phone.shot("settings")
    phone.press("Save")
    expect(phone.dialog).to_contain_text("This would not work")
    expect(phone.dialog).to_contain_text('"all"')
    phone.shot("refused")
    phone.press("Back")
    assert bar.path.read_text() == before

    phone.fill("Pixels", 40)
    phone.press("Save")
    expect(phone.dialog).to_contain_text("Save these changes?")
    edit_by_hand(bar, '"pixels": 30', '"pixels": 35')
    phone.press("Save and run")
    expect(phone.dialog).to_contain_text("changed elsewhere")
    phone.press("Back")
    expect(phone.view.get_by_label("Pixels")).to_have_value("40")
    assert '"pixels": 35' in bar.path.read_text()

    edit_by_hand(bar, "2A", "1A")  # another key, so the edit is simply made again
    phone.save()
    assert bar.path.read_text() == before.replace('"pixels": 30', '"pixels": 40').replace(
        "2A", "1A"
    )


def test_a_shared_mapping_is_saved_only_after_a_promise_to_copy_it(visit, gateway, tmp_path):
    strips = {"bar": STRIP | {"node": "north"}, "deck": STRIP | {"node": "south"}}
    running = gateway({"web": editable(tmp_path), **BAR, "strips": strips}, "--node", "north")
    phone = Phone(visit, running, SETTINGS)
    phone.fill("Pixels", 40)
    phone.press("Save")
    expect(phone.dialog).to_contain_text("shared with south")
    phone.press("Save and run")
    expect(phone.dialog).to_be_visible()
    phone.tick("I will copy it")
    phone.agree()
    assert '"pixels": 40' in running.path.read_text()


def test_a_read_only_mapping_says_so_before_anything_is_typed(visit, gateway, tmp_path):
    folder = tmp_path / "gateway0"
    mapping = {"web": editable(tmp_path), "state_dir": str(tmp_path / "state"), **BAR}
    mapping["strips"] = {"bar": STRIP | {"output": {"type": "simulator"}}}
    prefix = with_mounts('mount --bind -o ro "$0" "$0"', folder)
    phone = Phone(visit, gateway(mapping, prefix=prefix), SETTINGS)
    expect(phone.view).to_contain_text("Nothing can be saved")
    phone.fill("Pixels", 40)
    phone.press("Save")
    expect(phone.dialog).to_contain_text("read-only")
    phone.shot("read-only")
