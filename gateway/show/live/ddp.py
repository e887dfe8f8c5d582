"""Receives DDP: one buffer that senders write pieces of, shown when they push."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from gateway.protocols.ddp import Data
from gateway.runtime.tally import Tally
from gateway.show.live.feeds import Claim, Sink, Source, Unpatched
from mappings.addresses import feed_address
from mappings.model.inputs import DdpInput
from mappings.plan import Plan

MAX_SENDERS = 16
_MAX_PIECES = 8192

_FEED = feed_address("ddp")


@dataclass(slots=True, eq=False, kw_only=True)
class DdpSource(Source):
    pushed_at: float = float("-inf")
    """Each packet is shown as it comes, unless the sender has pushed within the time-out."""
    unshown: dict[int, bytes] = field(default_factory=dict)
    """The pieces that wait for its push, by offset."""
    unshown_bytes: int = 0
    extent: range = range(0)
    """All that it has shown. FPP leaves out unchanged pieces, and they still count as live."""


class DdpReceiver:
    def __init__(self, sink: Sink) -> None:
        self.tally = Tally("DDP")
        self.unpatched = Unpatched()
        self._sink = sink
        self._settings = DdpInput()
        self._buffer = bytearray()
        self._senders: dict[str, DdpSource] = {}

    @property
    def size(self) -> int:
        return len(self._buffer)

    def configure(self, plan: Plan, now: float) -> None:
        self._settings = plan.mapping.inputs.ddp
        size = plan.ddp_bytes
        if size < self.size:  # what is patched again later must not come back with these levels
            self._sink.write(_FEED, bytes(self.size - size), size)
        self._buffer = self._buffer[:size].ljust(size, b"\0")

    def receive_data(self, data: Data, address: str, now: float) -> None:
        levels = data.levels[: max(0, self.size - data.offset)]
        sender = self._senders.get(address)
        if data.levels and not levels:
            cause = f"data past the {self.size} bytes that are patched. Check the sender's offset"
            self.tally.drop("unpatched", None if sender else cause)
        if levels and (sender := sender or self._new_sender(address, now)):
            sender.unshown_bytes += len(levels) - len(sender.unshown.pop(data.offset, b""))
            sender.unshown[data.offset] = levels
        if sender:
            sender.heard_at = now
            sender.packets += 1
            if data.push:
                sender.pushed_at = now
            runs_freely = now - sender.pushed_at >= self._settings.timeout
            if data.push or runs_freely or self._holds_too_much(sender):
                self._show(sender)

    def tick(self, now: float) -> None:
        for address, sender in list(self._senders.items()):
            sender.measure_rate(now)
            if now - sender.heard_at >= self._settings.timeout:
                del self._senders[address]
                self._sink.claims_changed(_FEED)
                if self._senders:
                    self._erase()

    def claim(self, universe: int, slots: slice) -> Claim | None:
        claims = (
            sender.claim(self._settings.priority)
            for sender in self._senders.values()
            if sender.extent.start < slots.stop and slots.start < sender.extent.stop
        )
        return max(claims, default=None)

    def sources(self) -> Iterator[tuple[int, Source]]:
        return ((0, sender) for sender in self._senders.values())

    def _new_sender(self, address: str, now: float) -> DdpSource | None:
        if len(self._senders) >= MAX_SENDERS:
            self.tally.drop("over_limit", f"a sender past the limit of {MAX_SENDERS}")
            return None
        if not self._senders:  # nothing of an earlier stream may show in this one's gaps
            self._buffer = bytearray(self.size)
            self._sink.write(_FEED, bytes(self._buffer))
        priority = self._settings.priority
        sender = DdpSource(name="", address=address, priority=priority, heard_at=now)
        return self._senders.setdefault(address, sender)

    def _holds_too_much(self, sender: DdpSource) -> bool:
        return len(sender.unshown) > _MAX_PIECES or sender.unshown_bytes > 2 * self.size

    def _erase(self) -> None:
        """What only a lost sender wrote must not stay lit in a segment that another drives."""
        kept = bytearray(self.size)
        for sender in self._senders.values():
            piece = slice(sender.extent.start, sender.extent.stop)
            kept[piece] = self._buffer[piece]
        if kept != self._buffer:
            self._buffer = kept
            self._sink.write(_FEED, bytes(kept))

    def _show(self, sender: DdpSource) -> None:
        extent = sender.extent
        for offset, piece in sender.unshown.items():
            if levels := piece[: max(0, self.size - offset)]:  # a reload may have come between
                self._buffer[offset : offset + len(levels)] = levels
                self._sink.write(_FEED, levels, offset)
                extent = _spanning(extent, range(offset, offset + len(levels)))
        sender.unshown, sender.unshown_bytes = {}, 0
        if extent != sender.extent:
            sender.extent = extent
            self._sink.claims_changed(_FEED)


def _spanning(known: range, new: range) -> range:
    return range(min(known.start, new.start), max(known.stop, new.stop)) if known else new
