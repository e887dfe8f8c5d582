"""Two senders on one strip, at 44 and 30 fps, each with 4 ms between its 4 universes.

One sends its frame's number as red, and the other as blue. They feed a half of the strip each, and
then the same universes, which the gateway merges. A frame is torn if one sender's pixels differ.
Holding frames back would avoid that, so each sender's frames must also show, and in time.
"""

import socket
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks import contenders, effort
from benchmarks.harness import SETTLE_S, UNIVERSE_PIXELS, Job
from benchmarks.report import Figure
from benchmarks.scoring import frames_of
from tests.support import packets
from tests.support.hosts import OWN_ADDRESS

UNIVERSES, GAP_S, WARM_UP_FRAMES = 4, 0.004, 10


@dataclass(frozen=True)
class Sender:
    """A console that sends its frame's number in one colour channel."""

    name: str
    fps: int
    channel: int
    first_universe: int

    def packets_due(self, seconds: float) -> Iterator[tuple[float, str, int, bytes]]:
        """For each packet: when it is due, this sender's name, its level, and its bytes."""
        for level in range(1, int(seconds * self.fps)):
            slots = bytes(level * (at == self.channel) for at in range(3)) * UNIVERSE_PIXELS
            for at in range(UNIVERSES):
                packet = packets.sacn(self.first_universe + at, slots, level, source=self.name)
                yield level / self.fps + at * GAP_S, self.name, level, packet

    def levels(self, body: bytes) -> set[int]:
        """Those of this sender's channel, on this sender's pixels."""
        every = body[3 - self.channel :: 4][(self.first_universe - 1) * UNIVERSE_PIXELS :]
        return set(every[: UNIVERSES * UNIVERSE_PIXELS])


def play(senders: list[Sender]) -> dict[str, dict[int, float]]:
    """Returns when each sender's frames left, by their level."""
    seconds = effort.choose(5.75, quick=2)  # A level has room for 255 frames.
    packets_due = sorted(row for sender in senders for row in sender.packets_due(seconds))
    sent: dict[str, dict[int, float]] = {sender.name: {} for sender in senders}
    begun = time.monotonic()
    with socket.socket(type=socket.SOCK_DGRAM) as out:
        for due, name, level, packet in packets_due:
            time.sleep(max(0, begun + due - time.monotonic()))
            if level > WARM_UP_FRAMES:
                sent[name][level] = time.monotonic()
            out.sendto(packet, (OWN_ADDRESS, 5568))
    time.sleep(SETTLE_S)
    return sent


def run() -> Iterator[Figure]:
    for title, second_universe in (("side by side", UNIVERSES + 1), ("merged", 1)):
        senders = [Sender("red", 44, 0, 1), Sender("blue", 30, 2, second_universe)]
        job = Job(universes=second_universe + UNIVERSES - 1)
        with tempfile.TemporaryDirectory() as name, contenders.gateway(job, Path(name)) as running:
            sent = play(senders)
            frames = frames_of(running.devices[0], min(sent["red"].values()))
        torn = sum(any(len(each.levels(frame.body)) > 1 for each in senders) for frame in frames)
        yield Figure(f"{title}: torn frames, %", 100 * torn / len(frames), at_most=0)
        for sender in senders:
            starts = {frozenset(sender.levels(f.body)): f.start for f in reversed(frames)}
            latencies_ms = [
                1e3 * (starts[frozenset([level])] - left)
                for level, left in sent[sender.name].items()
                if frozenset([level]) in starts
            ]
            whole = job.whole_percent(latencies_ms, len(sent[sender.name]))
            yield Figure(f"{title}: whole frames at {sender.fps} fps, %", whole, at_least=99)
