"""The dashboard's queue of commands, and signing in and out, in Chromium."""

import pytest

from tests.support.browser import expect, press

BLACK, RED, BLUE = (0, 0, 0), (255, 0, 0), (0, 0, 255)
TOKEN = "correct-horse-battery"
FOYER = {
    "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 2, "sleep_after": "never"}},
    "segments": {"left": {"strip": "cove", "count": 1}, "right": {"strip": "cove", "offset": 1}},
    "scenes": {
        "red left": {"segments": {"left": {"color": "#ff0000"}}},
        "blue right": {"segments": {"right": {"color": "#0000ff"}}},
    },
}


def hold_a_command(page):
    """Presses Green, and gives its request, which the gateway has not yet seen."""
    held = []
    page.route("**/api/look", lambda route: held.append(route), times=1)
    with page.expect_request("**/api/look"):
        press(page, "Green")
    return held


@pytest.mark.parametrize(
    ("fail", "message"),
    [
        (lambda route: route.continue_(post_data={"segment": "gone"}), 'no segment "gone"'),
        (lambda route: route.abort(), "did not answer"),
        (lambda route: None, "did not answer"),
    ],
    ids=["refused", "broken off", "unanswered"],
)
def test_the_commands_behind_a_failed_one_are_all_sent(gateway, visit, fail, message):
    running = gateway(FOYER)
    page = visit(running.url)
    held = hold_a_command(page)
    for name in "red left", "blue right", "Blackout":
        press(page, name)
    fail(held[0])
    expect(page.locator("#toast")).to_contain_text(message)
    page.get_by_role("button", name="Blackout", pressed=True).click()
    running.wait_for_colours("cove", [RED, BLUE])


def test_a_blackout_does_not_wait_and_a_slider_sends_only_its_last_value(gateway, visit):
    running = gateway(FOYER)
    running.post("/api/look", {"segment": "right", "color": "#0000ff"})
    running.wait_for_colours("cove", [BLACK, BLUE])
    page = visit(running.url)
    page.evaluate("AbortSignal.timeout = () => null")  # the held command never gives way
    levels = []
    page.on("request", lambda sent: "master" in sent.url and levels.append(sent.post_data_json))
    held = hold_a_command(page)
    for key in "Home", "End", "ArrowLeft":
        page.get_by_label("Master").press(key)
    press(page, "Blackout")
    running.wait_for_colours("cove", BLACK)
    assert levels == []

    with page.expect_response("**/api/master"):
        held[0].continue_()
    assert levels == [{"level": 0.99}]


def test_a_control_goes_back_when_its_command_fails(gateway, visit):
    page = visit(gateway(FOYER).url)
    page.route("**/api/master", lambda route: route.abort())
    expect(page.locator("#link")).to_have_text("Connected")
    page.get_by_label("Master").press("Home")
    expect(page.locator("#toast")).to_contain_text("did not answer")
    expect(page.get_by_label("Master")).to_have_value("1")


def test_signing_in_and_out_holds_for_every_tab_and_is_no_refusal(gateway, visit):
    running = gateway(FOYER | {"web": {"token_env": "TOKEN"}}, env={"TOKEN": TOKEN})
    first = visit(running.url)
    second = visit(running.url, beside=first)
    expect(second.locator("#link")).to_have_text("Locked")
    expect(first.get_by_label("Token")).to_be_focused()
    first.get_by_label("Token").fill(TOKEN)
    press(first, "Sign in")
    for page in first, second:
        expect(page.locator("#tiles")).to_contain_text("Nothing to report")

    second.get_by_role("link", name="Show").click()
    second.locator("#upload-file").set_input_files(running.path)
    expect(second.get_by_role("dialog")).to_be_visible()
    asked = []  # the first tab's views stay until it has learnt that it needs a token
    first.route(running.url.rstrip("/") + "/", lambda route: asked.append(route), times=1)
    press(first, "Sign out")
    expect(second.get_by_role("dialog")).to_be_hidden()
    first.wait_for_timeout(300)
    asked[0].continue_()
    for page in first, second:
        expect(page.get_by_label("Token")).to_be_visible()
        expect(page.get_by_role("button", name="Blackout")).to_be_hidden()
        expect(page.get_by_role("main")).to_be_hidden()
    status = running.get("/api/status", headers={"Authorization": f"Bearer {TOKEN}"}).json()
    assert status["inputs"]["web"]["dropped"] == {}
