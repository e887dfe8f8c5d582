"""One DDP sender: which of its pieces are late, and where its frames end."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from gateway.live.feeds import Source
from gateway.live.sequence import DDP, SequenceFilter
from gateway.live.universe_order import LONGEST_WAIT_S
from gateway.protocols.ddp import Data

MAX_PIECES = 8192
_FULL_PIECE_BYTES = 1200
"""Senders cut a long frame into pieces that nearly fill a packet, most of them at 1440 bytes."""
_EARLY_ENDS_TO_LEARN = 3
"""After so many frames in a row that end early, the sender's frames have become shorter."""


@dataclass(slots=True, eq=False, kw_only=True)
class DdpSource(Source):
    """A DDP sender's state. It is `Unfinished` while a pushed piece waits for the rest."""

    show: Callable[["DdpSource"], None]
    pushed_at: float = -math.inf
    """Each packet is shown as it comes, unless the sender has pushed within the time-out."""
    unshown: dict[int, bytes] = field(default_factory=dict)
    """The pieces that wait for the end of their frame, by offset."""
    unshown_bytes: int = 0
    extent: range = range(0)
    """All that it has shown. FPP leaves out unchanged pieces, and they still count as live."""
    piece: range = range(0)
    """The bytes that its last packet covered."""
    _pushes_every_piece: bool = True
    _frame_end: int = 0
    """The offset at which its frames have ended so far."""
    _early_ends: int = 0
    """Frames in a row that have ended before that."""
    _pushing_ports: tuple[int, ...] = ()
    """The last few ports that pushed, with none twice in a row."""
    _sequence_filter: SequenceFilter = field(default_factory=lambda: SequenceFilter(DDP))
    _sequence_filter_at: dict[int, SequenceFilter] = field(default_factory=dict)

    def is_late(self, data: Data, now: float) -> bool:
        """Whether a piece is out of order, both at its offset and among all of the sender's.

        Both must hold, since some senders count frames and some count packets.
        """
        if len(self._sequence_filter_at) > MAX_PIECES:
            self._sequence_filter_at.clear()
        if (at_offset := self._sequence_filter_at.get(data.offset)) is None:
            at_offset = self._sequence_filter_at[data.offset] = SequenceFilter(DDP)
        is_next_at_offset = at_offset.accepts(data.sequence, now)
        is_next_of_all = self._sequence_filter.accepts(data.sequence, now)
        if is_next_of_all:
            at_offset.newest = data.sequence
        return not (is_next_at_offset or is_next_of_all)

    def add(self, offset: int, levels: bytes, *, push: bool, now: float) -> None:
        self.unshown_bytes += len(levels) - len(self.unshown.pop(offset, b""))
        self.unshown[offset] = levels
        self._pushes_every_piece &= push
        goes_on = offset == self.piece.stop and now < self.deadline
        self.piece = range(offset, offset + len(levels))
        if goes_on and self.piece.stop >= self._frame_end and self.extent.stop:
            self._frame_end, self._early_ends = self.piece.stop, 0

    def ports_that_take_turns(self, pushing: int) -> set[int] | None:
        """Notes a push, and returns the ports if two programs on one machine are pushing in turn.

        Each one's push would show half of the other's frame. A new port alone proves nothing, since
        some senders open a socket for every packet.
        """
        if self._pushing_ports[-1:] == (pushing,):
            return None
        self._pushing_ports = ports = (*self._pushing_ports[-3:], pushing)
        return set(ports) if ports[:2] == ports[2:] else None

    def has_more_to_come(self, size: int) -> bool:
        """Whether the frame goes on despite a push.

        OpenRGB pushes every piece, so its frame is taken to end where its earlier ones did.
        """
        if not self._pushes_every_piece or self.piece.stop >= size:
            return False
        if not self.extent:
            return len(self.piece) >= _FULL_PIECE_BYTES
        return self.piece.stop < self._frame_end

    def take_frame(self) -> dict[int, bytes]:
        if not self.extent:
            self._frame_end = self.piece.stop
        pieces, self.unshown, self.unshown_bytes = self.unshown, {}, 0
        return pieces

    @property
    def deadline(self) -> float:
        return self.heard_at + LONGEST_WAIT_S

    def finish(self) -> None:
        """Shows what there is of a frame whose rest has not come."""
        self._early_ends += 1
        if self._early_ends >= _EARLY_ENDS_TO_LEARN:
            self._frame_end, self._early_ends = self.piece.stop, 0
        self.show(self)
