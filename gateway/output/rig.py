"""All the strips of a mapping, from the start through reloads to the end."""

import logging
import threading
import time
from collections.abc import Hashable, Iterable, Sequence
from contextlib import ExitStack

from gateway.output.power import StripPower
from gateway.output.supply import Ledger
from gateway.output.switch import Switch
from gateway.output.writer import Writer
from hardware.encoders import encoder_for
from hardware.errors import HardwareError
from hardware.relay import RelayLine, line_of
from hardware.strip import Strip

log = logging.getLogger(__name__)

PATIENCE_S = 2.0
"""How long, beyond their wire time, strips get to go dark before they are left behind."""


class Rig:
    def __init__(self) -> None:
        self.writers: dict[str, Writer] = {}
        self._lock = threading.Lock()
        self._ledgers: dict[str | None, Ledger] = {}
        self._switches: dict[Hashable, Switch] = {}

    def apply(self, strips: Sequence[Strip]) -> None:
        """Makes these the running strips, or raises HardwareError and changes nothing. Blocks.

        An unchanged strip keeps its writer. Any other gets a new one, which waits for a frame.
        """
        with self._lock:
            kept = {s.name: w for s in strips if (w := self.writers.get(s.name)) and w.strip == s}
            ledgers: dict[str | None, Ledger] = {}
            switches: dict[Hashable, Switch] = {}
            writers = {}
            with ExitStack() as undo:
                for strip in strips:
                    try:
                        ledger = self._ledger_for(strip, ledgers)
                        switch = self._switch_for(strip, switches, undo)
                        writers[strip.name] = kept.get(strip.name) or _open(
                            strip, ledger, switch, undo
                        )
                    except HardwareError as error:
                        raise HardwareError(f'strip "{strip.name}": {error}') from error
                undo.pop_all()

            for strip in {strip.supply_name: strip for strip in strips}.values():
                _configure_supply(strip, ledgers, switches)
            self._hand_over(
                [writer for name, writer in self.writers.items() if name not in kept],
                [writer for name, writer in writers.items() if name not in kept],
            )
            _switch_off(switch for line, switch in self._switches.items() if line not in switches)
            self.writers, self._ledgers, self._switches = writers, ledgers, switches

    def close(self) -> None:
        """Blanks every strip, puts it to sleep and opens the relays. Blocks, but not for long."""
        self.apply([])

    def _ledger_for(self, strip: Strip, ledgers: dict[str | None, Ledger]) -> Ledger | None:
        if not strip.supply or strip.supply.max_current is None:
            return None
        if (name := strip.supply_name) not in ledgers:
            ledgers[name] = self._ledgers.get(name) or Ledger(strip.supply.max_current)
        return ledgers[name]

    def _switch_for(
        self, strip: Strip, switches: dict[Hashable, Switch], undo: ExitStack
    ) -> Switch | None:
        if not strip.supply or not (relay := strip.supply.relay):
            return None
        line = line_of(relay)
        if line in self._switches:
            switches[line] = self._switches[line]
        elif line not in switches:
            switches[line] = Switch(relay, RelayLine(relay))
            undo.callback(switches[line].close)
        return switches[line]

    @staticmethod
    def _hand_over(old: list[Writer], new: list[Writer]) -> None:
        leaving = {_wire_of(writer.strip): writer for writer in old}
        previous = {writer: leaving.pop(_wire_of(writer.strip), None) for writer in new}
        for writer in new:
            writer.take_place_of(previous[writer])
        # Removed strips go first: a new one may be on pins or pixels that they are blanking.
        for writer in leaving.values():
            writer.retire()
        since = time.monotonic()
        for writer in leaving.values():
            # At worst: the frame in flight, a wake, black and sleep.
            if not writer.join(since + PATIENCE_S + 4 * writer.wire_s - time.monotonic()):
                log.error('strip "%s" could not be blanked: its bus hangs', writer.strip.name)
        for writer in new:
            writer.start()


def _wire_of(strip: Strip) -> Hashable:
    return strip.output.type, strip.output.wire(strip)


def _open(strip: Strip, ledger: Ledger | None, switch: Switch | None, undo: ExitStack) -> Writer:
    encoder = encoder_for(strip)
    bus = strip.output.bus(strip, encoder)
    bus.open()
    undo.callback(bus.close)
    return Writer(strip, encoder, bus, StripPower(strip, ledger, switch))


def _configure_supply(
    strip: Strip, ledgers: dict[str | None, Ledger], switches: dict[Hashable, Switch]
) -> None:
    if strip.supply and strip.supply.max_current is not None:
        ledgers[strip.supply_name].limit_ma = strip.supply.max_current
    if strip.supply and (relay := strip.supply.relay):
        try:
            switches[line_of(relay)].configure(relay)
        except HardwareError as error:
            log.error("%s", error)


def _switch_off(switches: Iterable[Switch]) -> None:
    for switch in switches:
        try:
            switch.close()
        except HardwareError as error:
            log.error("%s", error)
