import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.render.gather import gatherer


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 999), st.integers(1, 200)), min_size=1, max_size=6))
def test_runs_and_single_picks_both_give_what_the_table_says(runs):
    index = np.concatenate([start + np.arange(3 * count) for start, count in runs]).reshape(-1, 3)
    levels = np.zeros(2000, np.uint8)
    gather = gatherer(levels, index)
    levels[:] = np.random.default_rng(0).integers(256, size=2000)
    expected, gathered = levels[index], gather()
    levels[:] = 0
    assert gathered == expected.tobytes()
