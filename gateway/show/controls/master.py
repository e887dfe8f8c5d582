"""Whether a console has the master.

A 0 is dark only from a sender that has had the channel above 0. So a fader can be pulled all the
way down, and a console that merely sends an empty universe leaves the venue lit.
"""

from collections.abc import Sequence

from gateway.show.live.artnet import ArtnetSource
from gateway.show.live.sacn_universe import SacnSource

Sender = SacnSource | ArtnetSource


class MasterHold:
    def __init__(self) -> None:
        self._holders: list[Sender] = []

    def level(self, merged: int, slot: int, senders: Sequence[Sender]) -> float | None:
        """None leaves the master to the operator."""
        # A lone sender's own levels may be out of date, but then they are the merge.
        raising = [
            each
            for each in senders
            if (merged if len(senders) == 1 else any(each.levels[slot : slot + 1]))
        ]
        if merged:
            self._holders = raising or list(senders)
        else:  # if a holder is still up, it has been outranked, and this 0 is another's
            self._holders = [e for e in self._holders if e in senders and e not in raising]
        return merged / 255 if self._holders else None
