"""A supply's relay on a GPIO line, through gpiod."""

import logging
import os
from collections.abc import Hashable, Iterator
from contextlib import suppress
from pathlib import Path

from hardware.errors import HardwareError
from hardware.machine import Machine
from hardware.outputs.bus import import_driver
from hardware.pins.chips import cure_for_line, find_chip, is_internal
from hardware.power.supply import Relay

log = logging.getLogger(__name__)


def line_of(relay: Relay) -> Hashable:
    """A value that is equal for relays on the same GPIO line of this machine."""
    return find_chip(Machine(), relay.chip), relay.gpio


class RelayLine:
    """A relay's GPIO line. It is held from construction, with the relay off, until `close`."""

    def __init__(self, relay: Relay) -> None:
        self._gpio = relay.gpio
        machine = Machine()
        chip = find_chip(machine, relay.chip)
        self._name = f"GPIO {relay.gpio} of {chip}"
        gpiod = import_driver("gpiod", "gpiod")
        self._values = {False: gpiod.line.Value.INACTIVE, True: gpiod.line.Value.ACTIVE}
        off = gpiod.LineSettings(
            direction=gpiod.line.Direction.OUTPUT,
            output_value=self._values[relay.active_low],
            # For a kernel that makes the line an input when it is let go.
            bias=gpiod.line.Bias.PULL_UP if relay.active_low else gpiod.line.Bias.PULL_DOWN,
        )
        try:
            self._request = gpiod.request_lines(
                chip, consumer="pixelgate", config={relay.gpio: off}
            )
        except (OSError, ValueError, OverflowError) as error:
            cure = cure_for_line(error, "Check the relay's chip and gpio against `gpioinfo`.")
            raise HardwareError(
                f"cannot use {self._name} for the relay: {error}. {cure}"
            ) from error
        if is_internal(machine, chip):
            log.warning("The relay's %s is not on the header. Run `pixelgate doctor`.", self._name)
        self._note = leave_note(relay)

    def drive(self, high: bool) -> None:
        try:
            self._request.set_value(self._gpio, self._values[high])
        except OSError as error:
            raise HardwareError(f"cannot switch the relay on {self._name}: {error}.") from error

    def close(self) -> None:
        with suppress(OSError):
            self._request.release()
        if self._note:
            with suppress(OSError):
                self._note.unlink()


def leave_note(relay: Relay) -> Path | None:
    """Writes a file that tells `hardware.after_stop` how to open a relay that we hold."""
    if not (folder := _notes_folder()):
        return None
    chip = find_chip(Machine(), relay.chip)
    note = folder / f"relay-{Path(chip).name}-{relay.gpio}.json"
    try:
        note.write_text(relay.model_copy(update={"chip": chip}).model_dump_json(), "utf-8")
    except OSError as error:
        log.warning("The relay on GPIO %d would stay closed after a crash: %s", relay.gpio, error)
    return note


def noted_relays() -> Iterator[Relay]:
    if folder := _notes_folder():
        for note in sorted(folder.glob("relay-*.json")):
            with suppress(OSError, ValueError):
                yield Relay.model_validate_json(note.read_bytes())


def _notes_folder() -> Path | None:
    from_systemd = os.environ.get("RUNTIME_DIRECTORY", "").partition(":")[0]
    return Path(from_systemd) if from_systemd else None
