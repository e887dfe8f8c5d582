"""The dashboard shows a zone that a console runs as one fixture."""

from tests.support.browser import expect
from tests.support.effect_mode import levels

RIG = {
    "strips": {"cove": {"part": "NOM61S41ICSV", "pixels": 2}},
    "segments": {"step": {"strip": "cove", "count": 1, "repeat": 2}},
    "zones": {"set": {"members": ["step"], "sacn": 9}},
    "palettes": {"brand": ["red", "blue"]},
}


def test_the_patch_sheet_has_the_zone_and_its_chart(gateway, visit):
    running = gateway(RIG)
    page = visit(running.url)
    with running.stream("sacn", {9: bytes(levels())}):
        running.wait_for_colours("cove", [(255, 0, 0)] * 2)
    page.get_by_role("link", name="Patch").click()
    zone = page.locator("#patch-segments tr", has_text="Zone of 2 segments")
    expect(zone).to_contain_text("1\N{EN DASH}22")
    palettes = page.locator("#patch-effect-channels tr", has_text="Palette")
    expect(palettes).to_contain_text("200: brand")
