"""The dashboard draws the rig as it stands, in Chromium."""

from tests.support.browser import PHONE, cut_texts, expect

STRIPS = {name: {"part": "NOM61S41ICSV", "pixels": 20} for name in ("near", "far")}
# Each colour's middle on the canvas, from 0 to 1 from the top left.
MIDDLES = """(canvas) => {
  const { width, height } = canvas;
  const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
  return [0, 2].map((primary) => {
    let [count, x, y] = [0, 0, 0];
    for (let at = 0; at < width * height; at++) {
      if (data[4 * at + primary] < 200) continue;
      [count, x, y] = [count + 1, x + (at % width), y + Math.floor(at / width)];
    }
    return count ? [x / count / width, y / count / height] : null;
  });
}"""


def room(near, far):
    segments = {
        "near": {"strip": "near", "position": near},
        "far": {"strip": "far", "position": far},
    }
    return {"strips": STRIPS, "segments": segments}


def middles(page, title):
    canvas = page.get_by_role("img", name=f"{title} view of the LEDs")
    canvas.scroll_into_view_if_needed()
    page.wait_for_function(f"(c) => ({MIDDLES})(c).every(Boolean)", arg=canvas.element_handle())
    return canvas.evaluate(MIDDLES)


def test_the_leds_show_their_colours_where_they_stand(gateway, visit):
    running = gateway(room([[0, 0, 2], [2, 0, 2]], [[4, 3, 0], [2, 3, 0]]))
    page = visit(running.url, **PHONE)
    for segment, color in ("near", "#ff0000"), ("far", "#0000ff"):
        page.request.post(
            f"{running.url.rstrip('/')}/api/look", data={"segment": segment, "color": color}
        )

    red, blue = middles(page, "Plan")
    assert red[0] < 0.5 < blue[0]
    assert blue[1] < 0.5 < red[1]
    red, blue = middles(page, "Front")
    assert red[1] < 0.5 < blue[1]
    assert not cut_texts(page)


def test_a_flat_rig_has_only_a_plan(gateway, visit):
    page = visit(gateway(room([[0, 0], [2, 0]], None)).url)
    expect(page.locator(".room figcaption")).to_have_text(["Plan · 2 \N{MULTIPLICATION SIGN} 0 m"])


def test_a_rig_with_no_positions_has_no_room(gateway, visit):
    page = visit(gateway(room(None, None)).url)
    expect(page.locator("#strip-cards")).to_be_visible()
    expect(page.locator(".room")).to_have_count(0)
