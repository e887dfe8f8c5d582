"""The ioctls of Linux's rp1-pio driver. Numbers and layouts are those of rp1_pio_if.h."""

import ctypes
import errno
import fcntl
import os
import struct

from hardware.errors import HardwareError
from hardware.machine import Machine
from hardware.outputs.pio import program
from hardware.outputs.pio.pin_groups import PinGroup
from hardware.outputs.pio.timing import PIO

DEVICE = "/dev/pio0"
UPGRADE = "sudo apt update && sudo apt full-upgrade && sudo rpi-eeprom-update -a"
STOP_OTHER_USERS = "Stop the other program, or remove the overlay, such as pwm-pio, that uses it."

# Each call's number, and its struct.
_CONFIG_XFER, _CONFIG_XFER32 = (0, "4H"), (3, "2H2I")
_XFER_DATA, _XFER_DATA32 = (1, "4HP"), (2, "2HIP")
_ADD_PROGRAM = 11, "34H"
_CLAIM, _IS_CLAIMED = (20, "H"), (22, "H")
_INIT = 30, "2H4I"
_SET_PINS, _SET_PINDIRS = (35, "2H2I"), (36, "2H2I")
_SET_ENABLED = 37, "H2B"
_SET_FUNCTION, _SET_OUTOVER = (51, "2H"), (53, "2H")

_WRITES, _MAGIC = 1 << 30, 102 << 8
_ANY_MACHINE, _ANY_ORIGIN, _TO_MACHINE, _PIO_FUNCTION = 0, 0xFFFF, 0, 7
_PROGRAM_PLACES = 32
_BUFFERS = 2
_SHORT_FRAME = 65_532
"""The most that the calls with 16-bit sizes take. The first kernels have no others."""

_OPEN_CURES = {
    errno.ENOENT: "It takes a Raspberry Pi 5 with a kernel and EEPROM from December 2024 on: ask "
    "`pixelgate doctor`. To try without LEDs, run with --simulate.",
    errno.EACCES: "Join the gpio group with `sudo usermod -aG gpio $USER`, and log in again.",
    errno.EPERM: "Let the container or service use the device.",
}
_CALL_CURES = {errno.ENOMEM: "Split the longest strip over several pins."}
_REFUSALS = errno.EBUSY, errno.EPERM
"""The driver checks no permission in a call. EPERM is the firmware's -1, which it passes on."""
_OTHER_CURE = f"Update the kernel and the EEPROM with `{UPGRADE}`, and reboot."


class StateMachine:
    """A claimed PIO state machine.

    Closing stops it at once, and frees its program and DMA channel.
    """

    def __init__(self) -> None:
        try:
            self._descriptor = os.open(DEVICE, os.O_RDWR)
        except OSError as error:
            raise _explained("open", error, _OPEN_CURES) from error
        try:
            self._number = self._call("claim a state machine", _CLAIM, _ANY_MACHINE)
        except HardwareError:
            self.close()
            raise

    def start(self, pin_group: PinGroup) -> None:
        """Sets the pin group's outputs low, and has the machine wait for frames."""
        call, number = self._call, self._number
        code = program.instructions(pin_group.timing)
        padding = [0] * (_PROGRAM_PLACES - len(code))
        origin = call("load a program", _ADD_PROGRAM, len(code), _ANY_ORIGIN, *code, *padding)

        # One buffer holds a whole frame: the chips would take a gap between two for a reset.
        size = max(program.frame_bytes(pin_group.size), _SHORT_FRAME)
        config = _CONFIG_XFER if size == _SHORT_FRAME else _CONFIG_XFER32
        call(f"set up DMA for frames of {size} bytes", config, number, _TO_MACHINE, size, _BUFFERS)

        mask = sum(1 << pin for pin in pin_group.pins)
        call("set the pins low", _SET_PINS, number, 0, 0, mask)
        call("make the pins outputs", _SET_PINDIRS, number, 0, mask, mask)
        registers = program.registers(pin_group.timing, origin, pin_group.span)
        call("set up a state machine", _INIT, number, origin, *registers)
        call("start a state machine", _SET_ENABLED, 1 << number, True, 0)

    def take_pin(self, pin: int, inverted: bool) -> None:
        """Connects a pin to the PIO. It stays connected after this machine is closed."""
        self._call(f"take GPIO {pin}", _SET_FUNCTION, pin, _PIO_FUNCTION)
        self._call(f"set the polarity of GPIO {pin}", _SET_OUTOVER, pin, inverted)

    def transfer(self, frame: bytearray) -> None:
        """Hands a frame to the kernel. Some kernels return at once, and some when DMA has ended."""
        size, address = len(frame), ctypes.addressof(ctypes.c_char.from_buffer(frame))
        if size <= _SHORT_FRAME:
            self._call("send a frame", _XFER_DATA, self._number, _TO_MACHINE, size, 0, address)
        else:
            self._call("send a frame", _XFER_DATA32, self._number, _TO_MACHINE, size, address)

    def close(self) -> None:
        os.close(self._descriptor)

    def _call(self, purpose: str, call: tuple[int, str], *fields: int) -> int:
        try:
            return int(fcntl.ioctl(self._descriptor, *_request(call, *fields)))
        except OSError as error:
            if error.errno not in _REFUSALS:
                raise _explained(f"{purpose} on", error, _CALL_CURES) from error
            cause = "the PIO is full" if call in (_CLAIM, _ADD_PROGRAM) else "it is in use"
            message = f"cannot {purpose} on {DEVICE}: {cause}. {STOP_OTHER_USERS}"
            raise HardwareError(message) from error


def free_state_machines(machine: Machine) -> int | None:
    """How many nobody has claimed, or None if the device does not say. It claims none itself."""
    answers = [machine.ask(DEVICE, *_request(_IS_CLAIMED, 1 << n)) for n in range(PIO.machines)]
    return None if None in answers else answers.count(0)


def _request(call: tuple[int, str], *fields: int) -> tuple[int, bytearray]:
    number, layout = call
    arguments = bytearray(struct.pack(layout, *fields))  # mutable, or the result is lost
    return _WRITES | len(arguments) << 16 | _MAGIC | number, arguments


def _explained(purpose: str, error: OSError, cures: dict[int, str]) -> HardwareError:
    cure = cures.get(error.errno or 0, _OTHER_CURE)
    return HardwareError(f"cannot {purpose} {DEVICE}: {error.strerror}. {cure}")
