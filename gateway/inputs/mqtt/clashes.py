"""The check for another gateway that uses our topics, or our client id."""

import logging
import secrets

from gateway.runtime.faults import Reporter

log = logging.getLogger(__name__)

SETTLED_S = 30.0
"""A connection this old has outlasted the next attempt of any gateway with our client id."""
_SUSPICIOUS_LOSSES = 3
_MAX_OTHERS = 16


class ClashDetector:
    """Detects and reports a gateway with our topics or our client id.

    Each gateway publishes a random `mark` beside its status, and answers a mark that is new to it.
    """

    def __init__(self, reporter: Reporter) -> None:
        self.mark = secrets.token_hex(8)
        self._reporter = reporter
        self._others: set[bytes] = set()
        self._losses = 0

    def receive(self, mark: bytes, prefix: str) -> bool:
        """Takes a mark from the broker, and returns whether to answer with our own."""
        if mark in (b"", self.mark.encode(), *self._others) or len(self._others) == _MAX_OTHERS:
            return False
        self._others.add(mark)
        cure = "Give each its own inputs.mqtt.prefix, or its own --node."
        self._report("topics", f"another gateway uses the topics under {prefix}. {cure}")
        return True

    def forget_others(self) -> None:
        self._others.clear()
        self._reporter.clear(about="topics")

    def note_loss(self) -> None:
        """Counts the loss of a connection that the broker had accepted."""
        self._losses += 1
        if self._losses >= _SUSPICIOUS_LOSSES:
            self._report(
                "client id",
                "the broker keeps throwing us off, as when two gateways have one client id. "
                "Give each its own inputs.mqtt.prefix and client_id.",
            )

    def note_settled(self) -> None:
        self._losses = 0
        self._reporter.clear(about="client id")

    def _report(self, about: str, fault: str) -> None:
        if self._reporter.report(fault, about=about):
            log.warning("MQTT: %s", fault)
