"""The dashboard's look controls follow from the gateway's list of properties, in Chromium."""

import json

from tests.support.browser import PHONE, cut_texts, expect, press
from tests.support.waiting import eventually

SHELF = {
    "strips": {"shelf": {"part": "NOM61S41ICSV", "pixels": 2}},
    "segments": {"shelf": {"strip": "shelf"}},
}
CHOICES = [{"name": name, "description": name} for name in ("north", "east", "south", "west")]
MADE_UP = [
    ({"name": "bounce", "title": "Bounce", "kind": "switch"}, False),
    ({"name": "trim", "title": "Trim", "kind": "color"}, [0, 0, 1, 0]),
    ({"name": "glow", "title": "Glow", "kind": "kelvin"}, 3000),
    ({"name": "spread", "title": "Spread", "kind": "level"}, 0.25),
    ({"name": "heading", "title": "Heading", "kind": "choice", "choices": CHOICES}, "east"),
    ({"name": "side", "title": "Side", "kind": "choice", "choices": CHOICES[:2]}, "north"),
]


def add_made_up_properties(socket):
    """Stands between the page and the gateway, as a later gateway with more properties."""

    def forward(text):
        if isinstance(text, str):
            message = json.loads(text)
            for row, value in MADE_UP:
                if "layout" in message:
                    message["layout"]["properties"].append(row | {"description": ""})
                else:
                    message["status"]["segments"]["shelf"]["look"][row["name"]] = value
            text = json.dumps(message)
        socket.send(text)

    socket.connect_to_server().on_message(forward)


def test_a_new_property_of_each_kind_gets_a_working_control(gateway, visit):
    running = gateway(SHELF)
    page = visit("about:blank", **PHONE)
    page.route_web_socket("**/*", add_made_up_properties)
    page.route("**/api/look", lambda route: route.fulfill(status=204))
    page.goto(running.url)
    page.get_by_role("button", name="shelf Off").click()

    trim, side = (page.get_by_role("group", name=name) for name in ("Trim", "Side"))
    expect(trim.get_by_role("button", pressed=True)).to_have_accessible_name("Blue")
    expect(side.get_by_role("button", pressed=True)).to_have_text("North")
    for label, value in ("Glow", "3000"), ("Spread", "0.25"), ("Heading", "east"):
        expect(page.get_by_label(label)).to_have_value(value)
    assert not cut_texts(page)

    for act, change in [
        (page.get_by_role("switch", name="Bounce").click, {"bounce": True}),
        (lambda: press(trim, "Red"), {"trim": "#ff0000"}),
        (lambda: page.get_by_label("Glow").press("ArrowRight"), {"glow": 3050}),
        (lambda: page.get_by_label("Spread").press("End"), {"spread": 1}),
        (lambda: page.get_by_label("Heading").select_option("West"), {"heading": "west"}),
        (lambda: press(side, "East"), {"side": "east"}),
    ]:
        with page.expect_request("**/api/look") as sent:
            act()
        assert sent.value.post_data_json == {"segment": "shelf"} | change


def look_of(running):
    return running.get("/api/status").json()["segments"]["shelf"]["look"]


def first_dot(sample):
    read = "canvas => [...canvas.getContext('2d').getImageData(0, 0, 1, 1).data].slice(0, 3)"
    return sample.locator("canvas").evaluate(read)


def test_effects_are_picked_from_moving_samples_only_while_the_picker_is_open(gateway, visit):
    running = gateway(SHELF | {"effects": {"half": {"level": 0.5}}})
    running.post("/api/look", {"segment": "shelf", "color": "#0000ff"})
    page = visit(running.url, **PHONE)
    page.emulate_media(reduced_motion="no-preference")
    asked = []
    page.on("request", lambda sent: "/samples" in sent.url and asked.append(sent.post_data_json))
    page.get_by_role("button", name="shelf Look").click()
    expect(page.get_by_label("Speed")).to_be_hidden()
    assert not asked

    press(page, "Effect None")
    picker = page.get_by_role("dialog", name="Effect for shelf")
    own = picker.get_by_role("group", name="This mapping's own").get_by_role("button", name="Half")
    eventually(lambda: first_dot(own) == [0, 0, 128])
    assert "torches" not in {name for each in asked for name in each["names"]}  # far below
    assert not cut_texts(page)
    picker.get_by_label("Family").select_option("Flowing palettes")
    rainbow, seen = picker.get_by_role("button", name="Rainbow"), set()
    eventually(lambda: seen.add(tuple(first_dot(rainbow))) or len(seen) > 4)

    rainbow.click()
    expect(page.get_by_label("Speed")).to_be_visible()
    expect(page.get_by_label("Intensity")).to_be_hidden()
    asked.clear()
    page.wait_for_timeout(1200)
    assert not asked


def test_the_keyboard_sets_an_effect_its_palette_and_what_they_use(gateway, visit):
    running = gateway(SHELF | {"palettes": {"brand": ["red", "blue"]}})
    page = visit(running.url)
    page.get_by_role("button", name="Effect None").press("Enter")
    for key in "ArrowDown", "ArrowUp", "ArrowRight":
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Gradient")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Effect None")).to_be_focused()

    page.keyboard.press("Enter")
    page.keyboard.type("text\n")
    page.get_by_role("textbox", name="Text").press_sequentially("Tea\n")
    expect(page.locator("#look")).to_contain_text("The background.")
    expect(page.get_by_role("group", name="Colour 3")).to_be_hidden()
    page.get_by_label("Direction").select_option("Backward")
    for palette in "brand", "colors":
        page.locator("#look-palette").press("Enter")
        page.keyboard.type(f"{palette}\n")
        eventually(lambda: look_of(running)["palette"] == palette)  # noqa: B023
        expect(page.locator("#colour-unused")).to_be_visible(visible=palette == "brand")
    press(page.get_by_role("group", name="Colour 3"), "Green")
    wanted = {"effect": "text", "text": "Tea", "direction": "backward", "color3": [0, 1, 0, 0]}
    eventually(lambda: wanted.items() <= look_of(running).items())


def test_an_overlay_can_be_ended_and_a_timed_look_kept(gateway, visit):
    running = gateway(SHELF)
    page = visit(running.url)
    running.post("/api/look", {"segment": "shelf", "color": "red", "for": "10m"})
    running.post("/api/overlay", {"segment": "shelf", "color": "blue"})
    expect(page.locator("#returning")).to_contain_text("comes back in 9:")
    expect(page.locator("#overlay")).to_contain_text("a colour until it is ended")
    press(page, "End the overlay")
    press(page, "Keep this one")
    expect(page.locator("#overlay, #returning")).to_have_count(0)
    running.wait_for_colours("shelf", (255, 0, 0))
