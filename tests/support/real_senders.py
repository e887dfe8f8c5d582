"""The real senders that tests/senders/run plays, and the packets that were captured from them."""

import gzip
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parents[1] / "senders"
PORTS = {"sacn": 5568, "artnet": 6454, "ddp": 4048}
FOUR_PIXELS = [(200, 20, 30), *[(10, 20, 30)] * 3]
MAGENTA = [(255, 0, 255)] * 500


class Sender(NamedTuple):
    protocol: str
    player: tuple[str, ...]
    """A script in players/, and its first argument. OLA needs none."""
    picture: list[tuple[int, int, int]]
    """What it is told to show in the end."""

    @property
    def mapping(self):
        patch = {"offset": 0} if self.protocol == "ddp" else {"universe": 1}
        return {
            "inputs": {"artnet": {"short_packets": "keep"}},
            "strips": {"s": {"part": "NOM61S41ICSV", "pixels": len(self.picture)}},
            "segments": {"a": {"strip": "s", self.protocol: patch}},
        }


SENDERS = {
    "npm-artnet": Sender("artnet", ("npm.js", "artnet"), FOUR_PIXELS),
    "npm-dmxnet": Sender("artnet", ("npm.js", "dmxnet"), FOUR_PIXELS),
    "npm-sacn": Sender("sacn", ("npm.js", "sacn"), FOUR_PIXELS),
    "pyartnet-artnet": Sender("artnet", ("with_pyartnet.py", "artnet"), FOUR_PIXELS),
    "pyartnet-sacn": Sender("sacn", ("with_pyartnet.py", "sacn"), FOUR_PIXELS),
    "ledfx-ddp": Sender("ddp", ("with_ledfx.py", "ddp"), MAGENTA),
    "ledfx-sacn": Sender("sacn", ("with_ledfx.py", "e131"), MAGENTA),
    "ledfx-artnet": Sender("artnet", ("with_ledfx.py", "artnet"), MAGENTA),
    "ola-draft-sacn": Sender("sacn", (), FOUR_PIXELS),
}


def save_capture(name, packets):
    """A line for each packet: the seconds since the first, and its bytes in hex."""
    lines = (f"{at - packets[0][0]:.4f} {packet.hex()}\n" for at, packet in packets)
    _path(name).write_bytes(gzip.compress("".join(lines).encode(), mtime=0))


def capture(name):
    lines = gzip.decompress(_path(name).read_bytes()).decode().splitlines()
    return [(float(at), bytes.fromhex(packet)) for at, packet in map(str.split, lines)]


def _path(name):
    return FOLDER / "captures" / f"{name}.txt.gz"
