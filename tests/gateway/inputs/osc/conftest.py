import pytest

from tests.support.controls import foyer, plan_of
from tests.support.osc import Show, ShowOnSockets


@pytest.fixture
def bound(tmp_path):
    def load(*bindings, controls=()):
        mapping = foyer(left={"osc": bindings}, inputs={"osc": {}}, controls={"osc": controls})
        return Show(plan_of(tmp_path, mapping))

    return load


@pytest.fixture
def show(bound):
    return bound()


@pytest.fixture
def on_sockets(tmp_path):
    with ShowOnSockets(tmp_path) as started:
        yield started
