"""The outputs of all of a mapping's strips, from the start through reloads to the end."""

import logging
import threading
import time
from collections.abc import Hashable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field

from gateway.output.current_budget import CurrentBudget
from gateway.output.devices import wire_of
from gateway.output.memory import require_memory_for
from gateway.output.power import StripPower
from gateway.output.relay_switch import RelaySwitch
from gateway.output.sync_group import GroupedWriter
from gateway.output.writer import Writer
from hardware.encoders import encoder_for
from hardware.errors import HardwareError
from hardware.outputs.sync_group import SyncGroupBus
from hardware.power.relay import RelayLine, leave_note, line_of
from hardware.strip import Strip

log = logging.getLogger(__name__)

PATIENCE_S = 2.0
"""How long, beyond their wire time, strips get to go dark before they are abandoned."""


@dataclass
class OpenedDevices:
    """The devices of a set of strips, to which nothing has been written yet."""

    writers: dict[str, Writer] = field(default_factory=dict)
    budgets: dict[str | None, CurrentBudget] = field(default_factory=dict)
    switches: dict[Hashable, RelaySwitch] = field(default_factory=dict)
    undo: ExitStack = field(default_factory=ExitStack)
    """Closes them, unless they have been committed."""


class StripOutputs:
    """Opens, replaces and closes the strips' writers, current budgets and relays."""

    def __init__(self) -> None:
        self.writers: dict[str, Writer] = {}
        self._lock = threading.Lock()
        self._budgets: dict[str | None, CurrentBudget] = {}
        self._switches: dict[Hashable, RelaySwitch] = {}
        self._wires: dict[Writer, Hashable] = {}
        self._abandoned: dict[Hashable, Writer] = {}
        """By wire: removed while their bus hung. They may yet blank it, and put it to sleep."""
        self._is_closed = False

    def apply(self, strips: Sequence[Strip]) -> None:
        """Makes these the running strips, or raises HardwareError and changes nothing. Blocks."""
        self.commit(self.open(strips))

    def open(self, strips: Sequence[Strip]) -> OpenedDevices:
        """Opens the devices, or raises HardwareError. Blocks, and disturbs no running strip.

        An unchanged strip keeps its writer. Any other gets a new one, which waits for a frame.
        """
        kept = {s.name: w for s in strips if (w := self.writers.get(s.name)) and w.strip == s}
        require_memory_for(each for each in strips if each.name not in kept)
        opened = OpenedDevices()
        with ExitStack() as undo:
            for strip in strips:
                try:
                    budget = self._budget_for(strip, opened.budgets)
                    switch = self._switch_for(strip, opened.switches, undo)
                    writer = kept.get(strip.name) or _open(strip, budget, switch, undo)
                except HardwareError as error:
                    raise HardwareError(f'strip "{strip.name}": {error}') from error
                opened.writers[strip.name] = writer
            opened.undo = undo.pop_all()
        return opened

    def commit(self, opened: OpenedDevices) -> None:
        """Makes the opened strips the running ones. Blocks, and cannot be refused."""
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
            groups = {w.sync_group for w in self.writers.values() if isinstance(w, GroupedWriter)}
            self._change_to(OpenedDevices(), blank=blank)
        deadline = time.monotonic() + PATIENCE_S
        for group in groups:
            group.wait_until_sent(deadline)

    def _change_to(self, opened: OpenedDevices, *, blank: bool = True) -> None:
        writers, switches = opened.writers, opened.switches
        for strip in {w.strip.supply_name: w.strip for w in writers.values()}.values():
            _configure_supply(strip, opened.budgets, switches)
        wires = {w: self._wires.get(w) or wire_of(w.strip) for w in writers.values()}
        self._hand_over(
            {writer: wire for writer, wire in self._wires.items() if writer not in wires},
            {writer: wire for writer, wire in wires.items() if writer not in self._wires},
            blank,
        )
        _switch_off(switch for line, switch in self._switches.items() if line not in switches)
        self.writers, self._budgets, self._switches = writers, opened.budgets, switches
        self._wires = wires

    def _budget_for(
        self, strip: Strip, budgets: dict[str | None, CurrentBudget]
    ) -> CurrentBudget | None:
        if not strip.supply or strip.supply.max_current is None:
            return None
        if (name := strip.supply_name) not in budgets:
            budgets[name] = self._budgets.get(name) or CurrentBudget(strip.supply.max_current)
        return budgets[name]

    def _switch_for(
        self, strip: Strip, switches: dict[Hashable, RelaySwitch], undo: ExitStack
    ) -> RelaySwitch | None:
        if not strip.supply or not (relay := strip.supply.relay):
            return None
        line = line_of(relay)
        if line in self._switches:
            switches[line] = self._switches[line]
        elif line not in switches:
            switches[line] = RelaySwitch(relay, RelayLine(relay))
            undo.callback(switches[line].close)
        return switches[line]

    def _hand_over(
        self, old: dict[Writer, Hashable], new: dict[Writer, Hashable], blank: bool
    ) -> None:
        leaving, by_wire = set(old), {wire: writer for writer, wire in old.items()}
        by_bus = {writer.strip.output.bus_name: writer for writer in old}
        self._abandoned = {k: each for k, each in self._abandoned.items() if not each.join(0)}
        for writer, wire in new.items():
            previous = by_wire.pop(wire, None) or self._abandoned.pop(wire, None)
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
                self._abandoned[old[writer]] = writer
        for writer in new:
            writer.start()


def _open(
    strip: Strip, budget: CurrentBudget | None, switch: RelaySwitch | None, undo: ExitStack
) -> Writer:
    encoder = encoder_for(strip)
    bus = strip.output.bus(strip, encoder)
    bus.open()
    undo.callback(bus.close)
    power = StripPower(strip, budget, switch)
    if isinstance(bus, SyncGroupBus):
        return GroupedWriter(strip, encoder, bus, power)
    return Writer(strip, encoder, bus, power)


def _configure_supply(
    strip: Strip, budgets: dict[str | None, CurrentBudget], switches: dict[Hashable, RelaySwitch]
) -> None:
    if strip.supply and strip.supply.max_current is not None:
        budgets[strip.supply_name].limit_ma = strip.supply.max_current
    if strip.supply and (relay := strip.supply.relay):
        try:
            switches[line_of(relay)].configure(relay)
            leave_note(relay)  # active_low may have changed
        except HardwareError as error:
            log.error("%s", error)


def _switch_off(switches: Iterable[RelaySwitch]) -> None:
    for switch in switches:
        try:
            switch.close()
        except HardwareError as error:
            log.error("%s", error)
