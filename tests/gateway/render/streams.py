"""Short ways to stream to a `Bench`, and to read what it showed."""

from tests.support.bench import Bench, strip

BLACK, RED, GREEN = (0, 0, 0), (255, 0, 0), (0, 255, 0)


def one_pixel_a_universe(pixels, **settings):
    patch = {"universe": 1, "universe_size": 3}
    return {
        "strips": {"s": strip(pixels)},
        "segments": {"a": {"strip": "s", "sacn": patch} | settings},
    }


def send(bench, level, universes, *, then=0.0, **fields):
    for universe in universes:
        bench.sacn(universe, [level] * 3, **fields)
        bench.wait(0.00002)
    bench.wait(then)


def reds(bench, name="s"):
    return [[pixel[0] for pixel in frame] for frame in bench.history(name)]


def started(mapping):
    bench = Bench(mapping)
    for name in bench.writers:
        bench.history(name)
    return bench
