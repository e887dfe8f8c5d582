"""All the strips of a mapping, from the start through reloads to the end."""

import logging
import threading
import time
from collections.abc import Hashable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

from gateway.output.devices import wire_of
from gateway.output.power import StripPower
from gateway.output.rounds import GangWriter
from gateway.output.supply import Ledger
from gateway.output.switch import Switch
from gateway.output.writer import Writer
from hardware.encoders import encoder_for
from hardware.errors import HardwareError
from hardware.gang import GangBus
from hardware.relay import RelayLine, leave_note, line_of
from hardware.strip import Strip

log = logging.getLogger(__name__)

PATIENCE_S = 2.0
"""How long, beyond their wire time, strips get to go dark before they are left behind."""


@dataclass
class Opened:
    """The devices of a set of strips, to which nothing has been written yet."""

    writers: dict[str, Writer] = field(default_factory=dict)
    ledgers: dict[str | None, Ledger] = field(default_factory=dict)
    switches: dict[Hashable, Switch] = field(default_factory=dict)
    undo: ExitStack = field(default_factory=ExitStack)
    """Closes them, unless they have been committed."""


class Rig:
    def __init__(self) -> None:
        self.writers: dict[str, Writer] = {}
        self._lock = threading.Lock()
        self._ledgers: dict[str | None, Ledger] = {}
        self._switches: dict[Hashable, Switch] = {}
        self._wires: dict[Writer, Hashable] = {}
        self._left_behind: dict[Hashable, Writer] = {}
        """By wire: removed while their bus hung. They may yet blank it, and put it to sleep."""
        self._is_closed = False

    def apply(self, strips: Sequence[Strip]) -> None:
        """Makes these the running strips, or raises HardwareError and changes nothing. Blocks."""
        self.commit(self.open(strips))

    def open(self, strips: Sequence[Strip]) -> Opened:
        """Raises HardwareError. Blocks, and disturbs no running strip.

        An unchanged strip keeps its writer. Any other gets a new one, which waits for a frame.
        """
        kept = {s.name: w for s in strips if (w := self.writers.get(s.name)) and w.strip == s}
        opened = Opened()
        with ExitStack() as undo:
            for strip in strips:
                try:
                    ledger = self._ledger_for(strip, opened.ledgers)
                    switch = self._switch_for(strip, opened.switches, undo)
                    writer = kept.get(strip.name) or _open(strip, ledger, switch, undo)
                except HardwareError as error:
                    raise HardwareError(f'strip "{strip.name}": {error}') from error
                opened.writers[strip.name] = writer
            opened.undo = undo.pop_all()
        return opened

    def commit(self, opened: Opened) -> None:
        """Blocks, and cannot be refused."""
        with self._lock:
            if self._is_closed:
                opened.undo.close()
            else:
                opened.undo.pop_all()
                self._change_to(opened)

    def close(self, *, blank: bool = True) -> None:
        """Blanks every strip, puts it to sleep and opens the relays. Blocks, but not for long."""
        self._is_closed = True
        for writer in self.writers.values():  # at once, though a commit may wait for a hung bus
            writer.retire(0 if blank else writer.strip.pixels)
        with self._lock:
            self._change_to(Opened(), blank=blank)

    def _change_to(self, opened: Opened, *, blank: bool = True) -> None:
        writers, switches = opened.writers, opened.switches
        for strip in {w.strip.supply_name: w.strip for w in writers.values()}.values():
            _configure_supply(strip, opened.ledgers, switches)
        wires = {w: self._wires.get(w) or wire_of(w.strip) for w in writers.values()}
        self._hand_over(
            {writer: wire for writer, wire in self._wires.items() if writer not in wires},
            {writer: wire for writer, wire in wires.items() if writer not in self._wires},
            blank,
        )
        _switch_off(switch for line, switch in self._switches.items() if line not in switches)
        self.writers, self._ledgers, self._switches = writers, opened.ledgers, switches
        self._wires = wires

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

    def _hand_over(
        self, old: dict[Writer, Hashable], new: dict[Writer, Hashable], blank: bool
    ) -> None:
        leaving, by_wire = set(old), {wire: writer for writer, wire in old.items()}
        by_bus = {writer.strip.output.bus_name: writer for writer in old}
        self._left_behind = {k: each for k, each in self._left_behind.items() if not each.join(0)}
        for writer, wire in new.items():
            previous = by_wire.pop(wire, None) or self._left_behind.pop(wire, None)
            writer.take_place_of(previous)
            leaving -= {previous}
            if other := by_bus.get(writer.strip.output.bus_name):
                writer.inherit_fault(other)
        # Removed strips go first: a new one may be on pins or pixels that they are blanking.
        for writer in leaving:
            writer.retire(0 if blank else writer.strip.pixels)
        since = time.monotonic()
        for writer in leaving:
            # At worst: the frame in flight, a wake, black and sleep.
            if not writer.join(since + PATIENCE_S + 4 * writer.wire_s - time.monotonic()):
                log.error('strip "%s" could not be blanked: its bus hangs', writer.strip.name)
                self._left_behind[old[writer]] = writer
        for writer in new:
            writer.start()


def _open(strip: Strip, ledger: Ledger | None, switch: Switch | None, undo: ExitStack) -> Writer:
    encoder = encoder_for(strip)
    bus = strip.output.bus(strip, encoder)
    bus.open()
    undo.callback(bus.close)
    power = StripPower(strip, ledger, switch)
    if isinstance(bus, GangBus):
        return GangWriter(strip, encoder, bus, power)
    return Writer(strip, encoder, bus, power)


def _configure_supply(
    strip: Strip, ledgers: dict[str | None, Ledger], switches: dict[Hashable, Switch]
) -> None:
    if strip.supply and strip.supply.max_current is not None:
        ledgers[strip.supply_name].limit_ma = strip.supply.max_current
    if strip.supply and (relay := strip.supply.relay):
        try:
            switches[line_of(relay)].configure(relay)
            leave_note(relay)  # active_low may have changed
        except HardwareError as error:
            log.error("%s", error)


def _switch_off(switches: Iterable[Switch]) -> None:
    for switch in switches:
        try:
            switch.close()
        except HardwareError as error:
            log.error("%s", error)
