"""Whether a console has the master.

A 0 is dark only from a sender that has had the channel above 0. So a fader can be pulled all the
way down, and a console that merely sends an empty universe leaves the venue lit.
"""

from collections.abc import Sequence

from gateway.live.artnet import ArtnetSource
from gateway.live.sacn.universe import SacnSource

Sender = SacnSource | ArtnetSource


class MasterHold:
    """Decides from the master channel's senders whether a console has the master."""

    def __init__(self) -> None:
        self._holders: list[Sender] = []
        """The senders whose 0 means dark."""

    def level(self, merged: int, slot: int, senders: Sequence[Sender]) -> float | None:
        """None leaves the master to the operator."""
        if len(senders) == 1:  # its own copy of the levels may be out of date, unlike the merge
            raised = list(senders) if merged else []
        else:
            raised = [each for each in senders if any(each.levels[slot : slot + 1])]
        if merged:
            self._holders = raised or list(senders)
        else:  # a holder whose fader is still up has been outranked, so this 0 is another's
            self._holders = [
                each for each in self._holders if each in senders and each not in raised
            ]
        return merged / 255 if self._holders else None
