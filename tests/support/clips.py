"""A bench that plays clips from files, with the disk and the wall clock in the test's hands."""

from concurrent.futures import Future

from gateway.show import wall_clock
from gateway.show.clips import open_clips
from tests.support.bench import Bench, strip
from tests.support.fseq import version_2

NOON = 1_800_000_000.0


def counting(path, frames=40, pixels=2, blue=0, **options):
    """A second of clip by default. Every pixel's red is the frame's number, and green its own."""
    data = [b"".join(bytes([n % 256, p, blue]) for p in range(pixels)) for n in range(frames)]
    path.write_bytes(version_2(data, **options))
    return str(path)


def shop(**more):
    """The segments a and b, of one pixel each. A console reaches a."""
    segments = {
        "a": {"strip": "s", "count": 1, "sacn": {"universe": 1}, "loss_fade": 0},
        "b": {"strip": "s", "offset": 1},
    }
    return {"strips": {"s": strip(2)}, "segments": segments} | more


class Disk:
    """In place of the reading threads. It answers at once, unless it is stalled."""

    def __init__(self):
        self.is_stalled = False
        self._waiting = []

    def submit(self, call):
        self._waiting.append((future := Future(), call))
        if not self.is_stalled:
            self.catch_up()
        return future

    def catch_up(self):
        self.is_stalled, waiting, self._waiting = False, self._waiting, []
        for future, call in waiting:
            if future.set_running_or_notify_cancel():
                future.set_result(call())


class ClipBench(Bench):
    def __init__(self, mapping, monkeypatch):
        self.disk, self.clock_error_s = Disk(), 0.0
        monkeypatch.setattr(open_clips, "ThreadPoolExecutor", lambda *_: self.disk)
        monkeypatch.setattr(wall_clock, "time", _Time(self))
        super().__init__(mapping)

    @property
    def wall_time(self):
        return NOON + self.clock.now + self.clock_error_s

    def command(self, *commands):
        super().command(*commands)
        self.wait(0)


class _Time:
    def __init__(self, bench):
        self.time = lambda: bench.wall_time
        self.monotonic = lambda: bench.clock.now
