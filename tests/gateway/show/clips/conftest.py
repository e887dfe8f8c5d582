import pytest

from tests.support.clips import Cinema


@pytest.fixture
def cinema(monkeypatch):
    benches = []

    def make(mapping):
        benches.append(Cinema(mapping, monkeypatch))
        return benches[-1]

    yield make
    for bench in benches:
        bench.scheduler.stop()
