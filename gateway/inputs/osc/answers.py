"""Answers a property that was sent with no value."""

import time
from collections.abc import Callable

from gateway.inputs.bindings.controls import Control, Timings
from gateway.inputs.osc.addresses import Found
from gateway.inputs.osc.readings import reading_of, timing_of
from gateway.network.rate_limits import PerHostLimit, TokenBucket
from gateway.protocols import osc
from gateway.runtime.input_stats import InputStats
from gateway.show.desk import Desk
from mappings.model.timing import TIMING

Reply = Callable[[bytes], None]

BURST = 256
PER_SECOND = 100
"""For one host."""
_HOSTS_AT_FULL_RATE = 4


class Answers:
    """Replies to questions, within a limit for each host."""

    def __init__(self, desk: Desk, stats: InputStats, timings: Timings) -> None:
        self._desk = desk
        self._stats = stats
        self._timings = timings
        total = TokenBucket(
            burst=_HOSTS_AT_FULL_RATE * BURST, per_second=_HOSTS_AT_FULL_RATE * PER_SECOND
        )
        self._per_host = PerHostLimit(burst=BURST, per_second=PER_SECOND, total=total)

    def give(self, questions: Found, host: str, reply: Reply) -> None:
        """An address is answered once, for its first control. Another node answers for its own."""
        ours: dict[str, Control] = {}
        for address, control in questions:
            if not control.target or control.target in self._desk.targets:
                ours.setdefault(address, control)
        now = time.monotonic()
        for address, control in ours.items():
            if not self._per_host.grants(host, now):
                cause = f"questions from {host}, which gets {PER_SECOND} answers a second"
                self._stats.drop("over_limit", f"{cause}. Use feedback")
                return
            if control.kind in TIMING:
                reply(osc.build(address, timing_of(control, self._timings)))
            else:  # a colour that is no temperature has 0 K
                reply(osc.build(address, reading_of(control, self._desk) or [0.0]))
