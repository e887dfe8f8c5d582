"""A mapping's own effects and palettes reach the strip."""

from mappings.model.commands import COMMANDS
from tests.support.bench import Bench, strip

RED, BLUE, BLACK = (255, 0, 0), (0, 0, 255), (0, 0, 0)


def rig(**effects):
    return {
        "strips": {"s": strip(3)},
        "segments": {"a": {"strip": "s"}},
        "palettes": {"brand": ["red", "blue"]},
        "effects": effects,
    }


def test_an_own_effect_shows_and_follows_a_reload_that_edits_and_renumbers_it():
    bench = Bench(rig(ends={"level": "i != 1", "color": "p"}))
    look = {"segment": "a", "on": True, "effect": "ends", "palette": "brand"}
    bench.command(COMMANDS["look"].model_validate(look))
    bench.wait(2)
    assert bench.shown() == [RED, BLACK, BLUE]
    bench.reload(rig(other="0", ends={"level": "i != 1", "color": "1 - p"}))
    bench.wait(2)
    assert bench.shown() == [BLUE, BLACK, RED]
