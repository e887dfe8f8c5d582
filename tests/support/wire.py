"""Reads what fake_spidev.c recorded, as the LEDs of the datasheets would.

It shares no code with the gateway. Times are seconds on the clock of `time.monotonic()`.
"""

import re
import struct
import subprocess
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

Colour = tuple[int, ...]
"""Red, green, blue and, on an RGBW strip, white."""

RECORD = struct.Struct("<QIII")
SLEEP = bytes.fromhex("a0000000")
WAKE = bytes.fromhex("e0000000")
# Every pixel's word begins with a one, so 32 zeros never occur inside a frame.
START_FRAME = re.compile(rb"\0{4,}[\x80-\xff]")
# Between the single-wire parts' longest T0H (450 ns) and their shortest T1H (600 ns).
ONE_ABOVE_NS = 525

CLOCKED_PARTS = {"NOM61S41ICSV", "LG-4516FRGB-T20A-A02", "4516-TYPE102", "APA102", "SK9822"}


@dataclass(frozen=True)
class Transfer:
    start: float
    clock_hz: int
    mode: int
    data: bytes

    @property
    def end(self) -> float:
        return self.start + len(self.data) * 8 / self.clock_hz


@dataclass(frozen=True)
class ClockedFrame:
    start: float
    end: float
    body: bytes
    """Four bytes a pixel: flag and dimming, blue, green, red."""
    tail: bytes
    """The end frame."""

    @property
    def words(self) -> list[bytes]:
        return _pieces(self.body, 4)

    def colours(self, order: str = "BGR") -> list[Colour]:
        """The colour bytes, not scaled by the dimming; at dimming 0, as in sleep, black."""
        return [_colour(word[1:] if word[0] & 31 else bytes(3), order) for word in self.words]


class Device:
    """A recording spidev device, and the strip on it.

    A clocked strip is taken to be BGR and a single-wire one GRB, unless `order` says otherwise.
    """

    def __init__(
        self, path: Path, pixels: int, *, clocked: bool = True, order: str | None = None
    ) -> None:
        self.path = path
        self.pixels = pixels
        self.clocked = clocked
        self.order = order or ("BGR" if clocked else "GRB")
        self._transfers: list[Transfer] = []
        self._bytes_read = 0
        path.touch()

    def transfers(self, since: float = 0) -> list[Transfer]:
        with self.path.open("rb") as file:
            file.seek(self._bytes_read)
            new = _parse(file.read())
        self._transfers += new
        self._bytes_read += sum(RECORD.size + len(transfer.data) for transfer in new)
        return [transfer for transfer in self._transfers if transfer.start >= since]

    def frames(self, since: float = 0) -> list[ClockedFrame]:
        return clocked_frames(self.transfers(since), self.pixels)

    def colours(self) -> list[Colour]:
        """What the strip shows now. Empty, not black, until it has been sent a whole frame."""
        sent = self.transfers()
        for first in reversed(range(len(sent))):
            if shown := self._shown(sent[first:]):
                return shown[0]
        return []

    def history(self, since: float = 0) -> list[list[Colour]]:
        """The colours of every frame, oldest first."""
        return self._shown(self.transfers(since))

    def failing(self) -> AbstractContextManager[None]:
        """Inside this context, transfers fail with EIO."""
        return _flag(Path(f"{self.path}.fail"))

    def hanging(self) -> AbstractContextManager[None]:
        """Inside this context, transfers block."""
        return _flag(Path(f"{self.path}.hang"))

    def _shown(self, sent: list[Transfer]) -> list[list[Colour]]:
        if self.clocked:
            return [frame.colours(self.order) for frame in clocked_frames(sent, self.pixels)]
        frames = (single_wire_colours(transfer, self.order) for transfer in sent)
        return [frame[: self.pixels] for frame in frames if len(frame) >= self.pixels]


def build_shim(folder: Path) -> Path:
    shim = folder / "fake_spidev.so"
    source = Path(__file__).with_name("fake_spidev.c")
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", "-o", shim, source, "-ldl"], check=True)
    return shim


def transfers(device: Path) -> list[Transfer]:
    return _parse(device.read_bytes())


def clocked_frames(sent: list[Transfer], pixels: int) -> list[ClockedFrame]:
    """Joins transfers into frames, and leaves out those that stop short of the last pixel."""
    groups: list[list[Transfer]] = []
    for transfer in sent:
        if START_FRAME.match(transfer.data):
            groups.append([transfer])
        elif groups:
            groups[-1].append(transfer)
    frames, size = [], 4 * pixels
    for group in groups:
        data = b"".join(transfer.data for transfer in group).lstrip(b"\0")
        if len(data) >= size:
            frames.append(ClockedFrame(group[0].start, group[-1].end, data[:size], data[size:]))
    return frames


def pulses(transfer: Transfer) -> list[tuple[float, float]]:
    """A single-wire transfer as (high, low) times in nanoseconds, one pair per LED bit."""
    bits = "".join(f"{byte:08b}" for byte in transfer.data)
    bit_ns = 1e9 / transfer.clock_hz
    return [(len(high) * bit_ns, len(low) * bit_ns) for high, low in re.findall("(1+)(0*)", bits)]


def single_wire_bytes(transfer: Transfer) -> bytes:
    bits = "".join("01"[high_ns > ONE_ABOVE_NS] for high_ns, _ in pulses(transfer))
    return bytes(int(bits[at : at + 8], 2) for at in range(0, len(bits), 8))


def single_wire_colours(transfer: Transfer, order: str = "GRB") -> list[Colour]:
    return [_colour(pixel, order) for pixel in _pieces(single_wire_bytes(transfer), len(order))]


def _parse(raw: bytes) -> list[Transfer]:
    """The whole records: the last one may still be on its way into the file."""
    at, found = 0, []
    while at + RECORD.size <= len(raw):
        start_ns, clock_hz, mode, length = RECORD.unpack_from(raw, at)
        at += RECORD.size + length
        if at <= len(raw):
            found.append(Transfer(start_ns / 1e9, clock_hz, mode, raw[at - length : at]))
    return found


def _pieces(data: bytes, size: int) -> list[bytes]:
    return [data[at : at + size] for at in range(0, len(data) - size + 1, size)]


def _colour(pixel: bytes, order: str) -> Colour:
    return tuple(pixel[order.index(channel)] for channel in "RGBW" if channel in order)


@contextmanager
def _flag(path: Path) -> Iterator[None]:
    path.touch()
    try:
        yield
    finally:
        path.unlink()
