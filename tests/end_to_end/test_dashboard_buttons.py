"""The dashboard on a button that cannot be read."""

from tests.support.browser import expect, look_over
from tests.support.setup_page import SCREEN


def test_a_missing_chip_is_an_alert_and_its_line_is_listed(gateway, visit):
    running = gateway(
        {
            "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 2}},
            "segments": {"all": {"strip": "cove"}},
            "controls": {"gpio": [{"gpio": 5, "chip": "mcp23017", "stop": True}]},
        }
    )
    page = visit(f"{running.url}/#inputs", **SCREEN)
    expect(page.locator("#alerts")).to_contain_text("GPIO 5 of mcp23017")
    expect(page.locator("#gpio")).to_contain_text("Faulty")
    look_over(page, "buttons-fault")
    page.locator("#gpio").scroll_into_view_if_needed()
    look_over(page, "buttons")
