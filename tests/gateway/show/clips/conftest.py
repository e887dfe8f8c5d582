import pytest

from tests.support.clips import ClipBench


@pytest.fixture
def clip_bench(monkeypatch):
    benches = []

    def make(mapping):
        benches.append(ClipBench(mapping, monkeypatch))
        return benches[-1]

    yield make
    for bench in benches:
        bench.scheduler.stop()
