"""The preview of an effect in a text that is not saved."""

import numpy as np
import pytest

from tests.support.editing import EDIT, editable


@pytest.fixture
async def site(start, tmp_path):
    return await start(web=editable(tmp_path))


async def preview(site, text):
    return await site.post("/dashboard/formula", {"text": text, "name": "new"}, headers=EDIT)


async def test_it_shows_the_unsaved_formula_in_time_whatever_else_is_wrong(site):
    text = """
        strips: 7
        palettes: {Deep Sea: [blue], broken: [nothing]}
        effects:
          other: 1 +
          new: {level: t >= 2, color: p, palette: deep sea}
    """
    films = (await preview(site, text))._body
    width, height, count = films[:3]
    end = 3 + 4 * width * height * count
    frames = np.frombuffer(films[3:end], np.uint8).reshape(count, width, 4)
    assert (frames[:40] == (0, 0, 0, 255)).all()  # at 20 frames a second
    assert (frames[40:] == (0, 0, 255, 255)).all()
    width, height, count = films[end : end + 3]
    assert height > 1
    assert len(films) == end + 3 + 4 * width * height * count


async def test_a_half_typed_effect_has_no_picture_and_is_no_refusal(site):
    for text in (
        "",
        "effects: {new: [",
        "effects: [new]",
        "effects: {old: p}",
        "effects: {new: }",
        "effects: {new: 1 +}",
        "effects: {new: {color: p, palette: [a]}}",
        "effects: {new: {color: p, palette: none such}}",
    ):
        assert (await preview(site, text)).status == 204, text
    assert not sum(site.dropped.values())
