"""Receives DDP: one buffer that senders write pieces of, shown when they push."""

from collections.abc import Iterator

from gateway.live.advice import Advice
from gateway.live.ddp_sender import MAX_PIECES, DdpSource
from gateway.live.feeds import Claim, Sink, Source, Unpatched
from gateway.live.framing import Unfinished
from gateway.protocols.ddp import Data
from gateway.runtime.input_stats import InputStats
from mappings.addresses import feed_address
from mappings.model.inputs import DdpInput
from mappings.plan import Plan

MAX_SENDERS = 16

_FEED = feed_address("ddp")


class DdpReceiver:
    """Writes the frames of all DDP senders into one buffer, and passes them to the sink."""

    def __init__(self, sink: Sink, filling: set[Unfinished]) -> None:
        self.stats = InputStats("DDP")
        self.unpatched = Unpatched()
        self._sink = sink
        self._filling = filling
        self._advice = Advice(self.stats, "ddp")
        self._settings = DdpInput()
        self._buffer = bytearray()
        self._senders: dict[tuple[str, int | None], DdpSource] = {}
        """By address, and by port too once two programs have shown themselves at that address."""

    @property
    def size(self) -> int:
        return len(self._buffer)

    def configure(self, plan: Plan, now: float) -> None:
        self._settings = plan.mapping.inputs.ddp
        self._advice = Advice(self.stats, "ddp", plan)
        size = plan.ddp_bytes
        if size < self.size:  # what is patched again later must not come back with these levels
            self._sink.write(_FEED, bytes(self.size - size), size)
        self._buffer = self._buffer[:size].ljust(size, b"\0")

    def receive_data(self, data: Data, address: str, now: float, port: int = 0) -> None:
        levels = data.levels[: max(0, self.size - data.offset)]
        sender = self._senders.get((address, port)) or self._senders.get((address, None))
        if data.levels and not levels:
            cause = f"data past the {self.size} bytes that are patched. Check the sender's offset"
            self.stats.drop("unpatched", None if sender else cause)
        if levels and (sender := sender or self._new_sender(address, None, now)):
            if sender.is_late(data, now):
                self.stats.drop("out_of_order")
                return
            if sender in self._filling and data.offset < sender.piece.stop:
                sender.finish()  # the next frame has begun
            sender.add(data.offset, levels, push=data.push, now=now)
        if not sender:
            return
        sender.heard_at = now
        sender.packets += 1
        if data.push:
            sender.pushed_at = now
        runs_freely = now - sender.pushed_at >= self._settings.timeout
        if data.push and levels and sender.has_more_to_come(self.size):
            self._filling.add(sender)
        elif data.push or runs_freely or self._holds_too_much(sender):
            self._show(sender)
        if data.push and (ports := sender.ports_that_take_turns(port)):
            self._tell_apart(address, ports, now)

    def tick(self, now: float) -> None:
        for key, sender in list(self._senders.items()):
            sender.measure_rate(now)
            if now - sender.heard_at >= self._settings.timeout:
                del self._senders[key]
                self._filling.discard(sender)
                if all(address != sender.address for address, _ in self._senders):
                    self._advice.fell_silent(0, sender, now)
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

    def _tell_apart(self, address: str, ports: set[int], now: float) -> None:
        """Makes a sender of each port. The one that stood for both stays until it times out."""
        if len(self._senders) + len(ports) <= MAX_SENDERS:
            for port in ports:
                if sender := self._new_sender(address, port, now):
                    sender.pushed_at = now

    def _new_sender(self, address: str, port: int | None, now: float) -> DdpSource | None:
        if len(self._senders) >= MAX_SENDERS:
            self.stats.drop("over_limit", f"a sender past the limit of {MAX_SENDERS}")
            return None
        if not self._senders:  # nothing of an earlier stream may show in this one's gaps
            self._buffer = bytearray(self.size)
            self._sink.write(_FEED, bytes(self._buffer))
        self._advice.appeared(0, address, now)
        sender = DdpSource(
            name="",
            address=address,
            priority=self._settings.priority,
            heard_at=now,
            show=self._show,
        )
        return self._senders.setdefault((address, port), sender)

    def _holds_too_much(self, sender: DdpSource) -> bool:
        return len(sender.unshown) > MAX_PIECES or sender.unshown_bytes > 2 * self.size

    def _erase(self) -> None:
        """Blacks out what only a lost sender wrote, or it would stay lit under another sender."""
        kept = bytearray(self.size)
        for sender in self._senders.values():
            piece = slice(sender.extent.start, sender.extent.stop)
            kept[piece] = self._buffer[piece]
        if kept != self._buffer:
            self._buffer = kept
            self._sink.write(_FEED, bytes(kept))

    def _show(self, sender: DdpSource) -> None:
        self._filling.discard(sender)
        extent = sender.extent
        for offset, piece in sender.take_frame().items():
            if levels := piece[: max(0, self.size - offset)]:  # a reload may have come between
                self._buffer[offset : offset + len(levels)] = levels
                self._sink.write(_FEED, levels, offset)
                extent = _spanning(extent, range(offset, offset + len(levels)))
        if extent != sender.extent:
            sender.extent = extent
            self._sink.claims_changed(_FEED)


def _spanning(known: range, new: range) -> range:
    return range(min(known.start, new.start), max(known.stop, new.stop)) if known else new
