"""The bus on a Linux spidev device, and the size of spidev's buffer."""

import errno
import re
from contextlib import suppress
from typing import Any

from hardware.encoders import Encoder
from hardware.errors import HardwareError
from hardware.machine import Machine
from hardware.outputs.bus import Bus, import_driver

_BUFSIZ_PARAMETER = "/sys/module/spidev/parameters/bufsiz"
DEFAULT_BUFSIZ = 4096
LARGEST_TRANSFER = 65_532
"""What a Raspberry Pi's DMA sends without a pause, however large the buffer."""

_CURES = {
    errno.ENOENT: "Check the name. On a Raspberry Pi, turn SPI on with dtparam=spi=on in "
    "/boot/firmware/config.txt and reboot. To try without LEDs, run with --simulate.",
    errno.EACCES: "Join the spi group with `sudo usermod -aG spi $USER`, and log in again.",
    errno.EPERM: "Let the container or service use the device.",
}


def kernel_bufsiz(machine: Machine) -> int:
    """The most that spidev takes in one write."""
    # While SPI is off, the module is not loaded, and has no parameters to show.
    loaded = machine.number(_BUFSIZ_PARAMETER)
    return loaded or bufsiz_in(machine.read("/proc/cmdline")) or DEFAULT_BUFSIZ


def bufsiz_in(cmdline: str | None) -> int | None:
    """The `spidev.bufsiz` that a kernel command line sets, if any.

    The firmware passes on only the first line, and the kernel takes the last value.
    """
    values = re.findall(r"\bspidev\.bufsiz=(\d+)", (cmdline or "").partition("\n")[0])
    return int(values[-1]) if values else None


def bufsiz_cure(frame_bytes: int) -> str:
    return (
        f"Add spidev.bufsiz=65536 (it needs at least {frame_bytes}) to the line in "
        "/boot/firmware/cmdline.txt and reboot."
    )


class SpiBus(Bus):
    """Writes a strip's frames to a spidev device."""

    def __init__(self, path: str, encoder: Encoder) -> None:
        self._path = path
        self._encoder = encoder
        self._device: Any = None
        self._configured = False

    def open(self) -> None:
        self._device = import_driver("spidev", "spidev").SpiDev()
        self._configured = False
        try:
            self._device.open_path(self._path)
        except OSError as error:
            self.close()  # spidev keeps the descriptor of a file that is no SPI device
            cure = _CURES.get(error.errno or 0, "Name an SPI device, such as /dev/spidev0.0.")
            raise HardwareError(f"cannot open {self._path}: {error.strerror}. {cure}") from error
        except ValueError as error:
            raise HardwareError(f"{self._path!r} is not a path. Write /dev/spidev0.0.") from error
        size, bufsiz = self._encoder.size, kernel_bufsiz(Machine())
        if self._encoder.one_write and size > bufsiz:
            self.close()
            raise HardwareError(
                f"a frame must go out in one write of {size} bytes, but spidev's buffer holds "
                f"{bufsiz}. {bufsiz_cure(size)}"
            )

    def write(self, data: bytes | bytearray) -> None:
        if not self._configured:
            # Not in open(): the settings belong to the device, which during a reload is still
            # sending the old strip's frames.
            self._device.mode = 0
            self._device.max_speed_hz = self._encoder.clock_hz
            self._configured = True
        self._device.writebytes2(data)

    def close(self) -> None:
        device, self._device = self._device, None
        if device is not None:
            with suppress(OSError):
                device.close()
