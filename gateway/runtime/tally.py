"""Counts what an input receives, and what it drops."""

import logging
from collections import Counter
from typing import Literal

log = logging.getLogger(__name__)

Reason = Literal[
    "malformed",  # breaks the protocol
    "rejected",  # well-formed, but no valid command
    "not_allowed",  # from outside `allow`
    "out_of_order",
    "not_levels",  # preview data, or another start code
    "unpatched",
    "over_limit",  # one source, connection or queued item too many
    "overflow",  # dropped by the kernel, because the receive buffer was full
]

_MAX_REMEMBERED_CAUSES = 256
_MAX_CAUSE_LENGTH = 240


class Tally:
    def __init__(self, title: str) -> None:
        self.title = title
        self.received = 0
        self.dropped: Counter[Reason] = Counter()
        self._logged: dict[str, None] = {}

    def drop(self, reason: Reason, cause: str | None = None) -> None:
        """Counts a drop. Its cause, if given, is logged the first time."""
        self.dropped[reason] += 1
        if cause is None or (cause := cause[:_MAX_CAUSE_LENGTH]) in self._logged:
            return
        if len(self._logged) == _MAX_REMEMBERED_CAUSES:
            del self._logged[next(iter(self._logged))]
        self._logged[cause] = None
        log.warning("%s: dropped %s", self.title, cause)
