import pytest

from tests.support.receivers import Bench, plan_for


@pytest.fixture
def bench_for(tmp_path):
    return lambda protocol, **settings: Bench(plan_for(tmp_path, protocol, **settings), protocol)
