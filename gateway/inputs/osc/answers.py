"""Answers a property that was sent with no value.

The rate is limited, so that questions with a forged sender cannot flood someone else.
"""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from gateway.inputs.bindings import Control
from gateway.inputs.osc.addresses import Found
from gateway.inputs.osc.readings import Readings
from gateway.protocols import osc
from gateway.runtime.tally import Tally
from gateway.show.desk import Desk

Reply = Callable[[bytes], None]

BURST = 256
PER_SECOND = 100
"""For one host."""
_HOSTS_AT_FULL_RATE = 4
_REMEMBERED_HOSTS = 256


@dataclass
class _Bucket:
    shares: int = 1
    used: float = 0
    at: float = 0

    def room(self, now: float) -> int:
        self.used = max(self.used - (now - self.at) * PER_SECOND * self.shares, 0)
        self.at = now
        return int(BURST * self.shares - self.used)


class Allowance:
    def __init__(self) -> None:
        self._everyone = _Bucket(_HOSTS_AT_FULL_RATE)
        self._by_host: dict[str, _Bucket] = {}

    def take(self, host: str, wanted: int, now: float) -> int:
        """How many of the answers may be sent."""
        own = self._by_host[host] = self._by_host.pop(host, _Bucket())
        if len(self._by_host) > _REMEMBERED_HOSTS:
            del self._by_host[next(iter(self._by_host))]
        granted = min(wanted, own.room(now), self._everyone.room(now))
        own.used += granted
        self._everyone.used += granted
        return granted


class Answers:
    def __init__(self, desk: Desk, tally: Tally, fades_s: Mapping[str, float]) -> None:
        self._desk = desk
        self._tally = tally
        self._fades_s = fades_s
        self._allowance = Allowance()

    def give(self, questions: Found, readings: Readings, host: str, reply: Reply) -> None:
        """An address is answered once, for its first control. Another node answers for its own."""
        ours: dict[str, Control] = {}
        for address, control in questions:
            if not control.target or control.target in self._desk.targets:
                ours.setdefault(address, control)
        granted = self._allowance.take(host, len(ours), time.monotonic())
        for address, control in list(ours.items())[:granted]:
            if control.kind == "fade":
                reply(osc.build(address, [float(self._fades_s.get(control.target, 0))]))
            else:  # a colour that is no temperature has 0 K
                reply(osc.build(address, readings.of(control, self._desk) or [0.0]))
        if granted < len(ours):
            cause = f"questions from {host}, which gets {PER_SECOND} answers a second. Use feedback"
            self._tally.drop("over_limit", cause)
