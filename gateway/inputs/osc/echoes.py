"""Tells feedback that has come back from a command that happens to say the same."""

import math
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from gateway.network.udp import Address
from gateway.protocols.osc import Message
from gateway.values.scale import Values

ECHO_S = 0.3
"""How long after its sending a message may come back."""

_REMEMBERED = 16
"""More messages than go to one address in that time."""
_REMEMBERED_ECHOERS = 256


@dataclass
class _Sent:
    values: Values
    subject: str
    """The segment or zone that it is about, or "" for the whole show."""
    at: float
    targets: Sequence[Address]
    requesters: set[Address]
    """Who asked for it, or has sent to its address since. Their repeats are not echoes."""
    returned: Counter[Address] = field(default_factory=Counter)


@dataclass
class _History:
    sent: deque[_Sent] = field(default_factory=lambda: deque(maxlen=_REMEMBERED))
    last_heard: tuple[Address, Values] | None = None


class Echoes:
    """Recognises our own feedback when it comes back, so that it is ignored.

    A message that repeats our feedback is an echo, whoever sends it. But two kinds of repeat may be
    meant, and are obeyed:

    - The sender had asked for that value itself, as when a button is pressed twice.
    - The value has changed since, and the sender has never echoed, as in on, off, on from a script.

    In case they were echoes after all, feedback then pauses until everything that is under way has
    returned. So no loop starts.
    """

    def __init__(self) -> None:
        self.quiet_until = -math.inf
        self._last_sent_at = -math.inf
        self._by_address: dict[str, _History] = {}
        self._changed_at: dict[str, float] = {}
        self._echoers: dict[Address, None] = {}

    def changed(self, subjects: Sequence[str], now: float) -> None:
        """Marks what has been sent about these subjects as outdated."""
        self._changed_at |= dict.fromkeys(subjects, now)

    def sent(self, message: Message, subject: str, targets: Sequence[Address], now: float) -> None:
        history, values = self._by_address.setdefault(message.address, _History()), message.values
        heard = history.last_heard
        requesters = {heard[0]} if heard and _are_alike(heard[1], values) else set()
        history.sent.append(_Sent(values, subject, now, targets, requesters))
        history.last_heard, self._last_sent_at = None, now

    def is_echo(self, message: Message, sender: Address, now: float) -> bool:
        if not message.values or (history := self._by_address.get(message.address)) is None:
            return False
        values, recent = message.values, [s for s in history.sent if now - s.at <= ECHO_S]
        repeats = [sent for sent in recent if _are_alike(sent.values, values)]
        for sent in repeats:
            if self._may_return(sent, sender):
                sent.returned[sender] += 1
                self._echoers[sender] = self._echoers.pop(sender, None)
                if len(self._echoers) > _REMEMBERED_ECHOERS:
                    del self._echoers[next(iter(self._echoers))]
                return True
        if repeats:
            self.quiet_until = self._last_sent_at + ECHO_S
        for sent in recent:
            sent.requesters.add(sender)
        history.last_heard = sender, values
        return False

    def _may_return(self, sent: _Sent, sender: Address) -> bool:
        if sender in sent.targets:
            return sender not in sent.requesters and not sent.returned[sender]
        if sender in sent.requesters or sent.returned[sender] >= len(sent.targets):
            return False
        return sender in self._echoers or self._changed_at.get(sent.subject, -math.inf) <= sent.at


def _are_alike(ours: Values, theirs: Values) -> bool:
    """Whether values match. A program may return 1 as 1.0, or a float with only six digits."""
    return len(ours) == len(theirs) and all(
        math.isclose(a, b, rel_tol=1e-5, abs_tol=1e-6)
        if isinstance(a, int | float) and isinstance(b, int | float)
        else a == b
        for a, b in zip(ours, theirs, strict=True)
    )
