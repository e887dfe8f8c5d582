"""How closely three gateways on one mapping start a frame, under E1.31 sync."""

import socket
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

from benchmarks import effort
from benchmarks.harness import UNIVERSE_PIXELS
from benchmarks.report import Figure
from benchmarks.scoring import quantile, stamp
from tests.support import packets
from tests.support.gateway import Gateway
from tests.support.hosts import Lan

NODES = {"foyer": 1, "stage": 2, "bar": 3}
SYNC, FPS, WARM_UP = 99, 44, 44
VENUE = {
    "strips": {n: {"part": "NOM61S41ICSV", "pixels": UNIVERSE_PIXELS, "node": n} for n in NODES},
    "segments": {n: {"strip": n, "sacn": {"universe": at}} for n, at in NODES.items()},
}


def play(count: int) -> None:
    """The universes are 4 ms apart, so that only the sync can bring the gateways together."""
    with socket.socket(type=socket.SOCK_DGRAM) as out:
        for frame in range(count):
            for at in NODES.values():
                packet = packets.sacn(at, stamp(frame) * UNIVERSE_PIXELS, frame, sync_universe=SYNC)
                out.sendto(packet, (packets.sacn_group(at), 5568))
                time.sleep(0.004)
            out.sendto(packets.sacn_sync(SYNC, frame), (packets.sacn_group(SYNC), 5568))
            time.sleep(1 / FPS - 0.004 * len(NODES))


def run() -> Iterator[Figure]:
    count = effort.choose(660, quick=132)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        lan, devices = stack.enter_context(Lan()), []
        for node in NODES:
            running = Gateway(folder / node, VENUE, "--node", node, private=True, host=lan.add())
            stack.enter_context(closing(running)).start()
            devices.append(running.device(node))
        play(count)
        starts = [{f.body[3:0:-1]: f.start for f in reversed(each.frames())} for each in devices]
    frames = ([each.get(stamp(n), float("nan")) for each in starts] for n in range(WARM_UP, count))
    skews_ms = [1e3 * (max(each) - min(each)) for each in frames if sum(each) > 0]
    yield Figure("frames that all three showed, %", 100 * len(skews_ms) / (count - WARM_UP))
    yield Figure("median skew, ms", quantile(skews_ms, 0.5), at_most=2)
    yield Figure("99th percentile, ms", quantile(skews_ms, 0.99), at_most=2)
