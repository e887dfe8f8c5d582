"""A console: it numbers its packets and repeats its levels."""

import itertools
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event
from typing import Any

from tests.support import packets

Levels = dict[int, bytes]
"""Slots by universe; for DDP, data by byte offset."""


def frame_packets(protocol: str, levels: Levels, frame: int, **fields: Any) -> list[bytes]:
    """One frame, with its sync packet or its push. `fields` go to the packet builder."""
    levels = dict(levels)  # A test may change them while they are being streamed.
    match protocol:
        case "sacn":
            found = [packets.sacn(at, slots, frame, **fields) for at, slots in levels.items()]
            if sync := fields.get("sync_universe"):
                found.append(packets.sacn_sync(sync, frame, source=fields.get("source", "desk")))
            return found
        case "artnet":
            sequence = frame % 255 + 1
            return [packets.art_dmx(at, slots, sequence, **fields) for at, slots in levels.items()]
        case "ddp":
            last, sequence = list(levels)[-1], frame % 15 + 1
            return [
                packets.ddp(data, offset=at, push=at == last, sequence=sequence, **fields)
                for at, data in levels.items()
            ]
    raise ValueError(f"a console speaks sacn, artnet or ddp, not {protocol}")


@contextmanager
def repeating(action: Callable[[int], object], fps: float, seconds: float) -> Iterator[None]:
    """Calls `action(0)`, `action(1)`, ... in the background, for `seconds` at most."""
    done = Event()

    def play() -> None:
        begun = time.monotonic()
        for frame in itertools.count():
            action(frame)
            due = begun + (frame + 1) / fps
            if done.wait(due - time.monotonic()) or time.monotonic() - begun >= seconds:
                return

    with ThreadPoolExecutor(1) as pool:
        playing = pool.submit(play)
        try:
            yield
        finally:
            done.set()
        playing.result()
