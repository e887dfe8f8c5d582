"""Notices another gateway that uses our topics, or our client id."""

import logging
import secrets

from gateway.runtime.faults import Reporter

log = logging.getLogger(__name__)

SETTLED_S = 30.0
"""A connection this old has outlasted any rival's next attempt."""
_SUSPICIOUS_LOSSES = 3
_MAX_RIVALS = 16


class ClashDetector:
    """Each gateway writes its `mark` beside its status, and answers a mark that is new to it."""

    def __init__(self, reporter: Reporter) -> None:
        self.mark = secrets.token_hex(8)
        self._reporter = reporter
        self._rivals: set[bytes] = set()
        self._losses = 0

    def hear(self, mark: bytes, prefix: str) -> bool:
        """Returns whether to answer."""
        if mark in (b"", self.mark.encode(), *self._rivals) or len(self._rivals) == _MAX_RIVALS:
            return False
        self._rivals.add(mark)
        cure = "Give each its own inputs.mqtt.prefix, or its own --node."
        self._report("topics", f"another gateway uses the topics under {prefix}. {cure}")
        return True

    def forget_rivals(self) -> None:
        self._rivals.clear()
        self._reporter.clear(about="topics")

    def note_loss(self) -> None:
        """Of a connection that the broker had accepted."""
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
