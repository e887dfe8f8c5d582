"""The dashboard's look controls follow from the gateway's list of properties, in Chromium."""

import json

from tests.support.browser import PHONE, cut_texts, expect, press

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
