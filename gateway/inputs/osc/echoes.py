"""Keeps feedback from going round in a circle when a target sends it back."""

import math
from collections import deque
from dataclasses import dataclass, field

from gateway.network.udp import Address

ECHO_S = 0.3
"""How long after its sending a message may come back."""

_REMEMBERED = 16
"""More messages than go to one address in that time."""


@dataclass
class _Sent:
    packet: bytes
    at: float
    news_for: set[Address]
    """The targets that did not ask for it themselves, and have not spoken of it since."""


@dataclass
class _History:
    sent: deque[_Sent] = field(default_factory=lambda: deque(maxlen=_REMEMBERED))
    last_heard: tuple[Address, bytes] | None = None


class Echoes:
    """News that a target returns from its own port is an echo, and is ignored.

    Any other repeat may be meant, as when a button is pressed twice, so it is obeyed. Feedback then
    pauses until all that is under way has returned, so that what follows is the last word.
    """

    def __init__(self) -> None:
        self.quiet_until = -math.inf
        self._last_sent_at = -math.inf
        self._by_address: dict[bytes, _History] = {}

    def sent(self, packet: bytes, targets: list[Address], now: float) -> None:
        history = self._by_address.setdefault(_address(packet), _History())
        news_for = {target for target in targets if (target, packet) != history.last_heard}
        history.sent.append(_Sent(packet, now, news_for))
        history.last_heard, self._last_sent_at = None, now

    def is_echo(self, packet: bytes, sender: Address, now: float) -> bool:
        if (history := self._by_address.get(_address(packet))) is None:
            return False
        repeats = [s for s in history.sent if s.packet == packet and now - s.at <= ECHO_S]
        for sent in repeats:
            if sender in sent.news_for:
                sent.news_for.remove(sender)
                return True
        if repeats:
            self.quiet_until = self._last_sent_at + ECHO_S
        for sent in history.sent:
            sent.news_for.discard(sender)
        history.last_heard = sender, packet
        return False


def _address(packet: bytes) -> bytes:
    return packet.partition(b"\0")[0]
