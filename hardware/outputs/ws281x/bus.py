"""A Raspberry Pi's PWM and PCM blocks, through rpi_ws281x's low-level module."""

import ctypes
import threading
import time
from dataclasses import dataclass
from typing import Any

from hardware.boards import board_of
from hardware.errors import HardwareError
from hardware.machine import Machine
from hardware.outputs.bus import Bus, import_driver

PINS = {
    12: ("PWM", 0),
    18: ("PWM", 0),
    13: ("PWM", 1),
    19: ("PWM", 1),
    21: ("PCM", 0),
    31: ("PCM", 0),
}
"""The block, and its channel, that can reach each GPIO."""

_BIT_RATE_HZ = 800_000
_USE_SPI = "Wire the strip to GPIO 10 and use output: {type: spi}."
_RUN_AS_ROOT = "PWM and PCM need /dev/mem and /dev/vcio. Run as root, or use output: {type: spi}."
_CURES = {
    "HW_NOT_SUPPORTED": f"It drives only the Raspberry Pis on its list, up to the Pi 4. {_USE_SPI}",
    "MMAP": _RUN_AS_ROOT,
    "MAP_REGISTERS": _RUN_AS_ROOT,
    "MAILBOX_DEVICE": _RUN_AS_ROOT,
    "ILLEGAL_GPIO": "This board lacks that pin. Use GPIO 18.",
}


class Library:
    """The rpi_ws281x library. Its wrapper holds the GIL, so blocking calls go through ctypes."""

    def __init__(self) -> None:
        self.api: Any = import_driver("_rpi_ws281x", "rpi_ws281x")
        self._exports = ctypes.CDLL(self.api.__file__)

    def call(self, function: str, device: Any) -> int:
        status: int = self._exports[f"ws2811_{function}"](ctypes.c_void_p(int(device)))
        return status

    def check(self, function: str, device: Any) -> None:
        if status := self.call(function, device):
            cures = {getattr(self.api, f"WS2811_ERROR_{name}"): c for name, c in _CURES.items()}
            cure = cures.get(status, "Check that nothing else uses this block or DMA channel.")
            raise HardwareError(f"rpi_ws281x: {self.api.ws2811_get_return_t_str(status)}. {cure}")


@dataclass(frozen=True)
class Channel:
    """The settings of one channel of the PWM or the PCM block."""

    gpio: int
    dma: int
    words: int
    word_bytes: int
    wire_s: float
    inverted: bool = False


class _Block:
    """The PWM or the PCM block. PWM's two channels are one device, and go out together."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users: list[Ws281xBus] = []
        self._channels: dict[int, Channel] = {}
        self._staged: dict[int, bytes] = {}
        self._rendered: dict[int, bytes] = {}
        self._library: Library
        self._device: Any = None
        self._busy_until = 0.0

    def attach(self, bus: "Ws281xBus") -> None:
        with self._lock:
            # During a reload the channel is still the old strip's, until the new one first writes.
            if not any(user.number == bus.number for user in self._users):
                self._restart(bus)
            self._users.append(bus)

    def detach(self, bus: "Ws281xBus") -> None:
        with self._lock:
            if bus not in self._users:
                return
            self._users.remove(bus)
            if not any(user.number == bus.number for user in self._users):
                self._channels.pop(bus.number, None)
                self._staged.pop(bus.number, None)
            if not self._users:
                self._stop()

    def write(self, bus: "Ws281xBus", frame: bytes) -> None:
        self._staged[bus.number] = frame
        with self._lock:
            if self._device is None or self._channels.get(bus.number) != bus.channel:
                self._restart(bus)
            if self._rendered.get(bus.number) is not frame:  # or it left with the other channel's
                self._render()

    def drain(self) -> None:
        time.sleep(max(0, self._busy_until - time.monotonic()))

    def _render(self) -> None:
        library, api = self._library, self._library.api
        # Rendering overwrites the only DMA buffer. The library's wait polls, so sleep most of it.
        self.drain()
        library.check("wait", self._device)
        frames = dict(self._staged)
        for number, channel in self._channels.items():
            leds = api.ws2811_channel_t_leds_get(api.ws2811_channel_get(self._device, number))
            frame = frames.get(number, b"")
            ctypes.memmove(int(leds), frame, min(len(frame), 4 * channel.words))
        library.check("render", self._device)
        self._rendered = frames
        self._busy_until = time.monotonic() + max(c.wire_s for c in self._channels.values())

    def _restart(self, bus: "Ws281xBus") -> None:
        """Sets the block up with `bus` on its channel. The LEDs hold their colours meanwhile."""
        self._stop()
        self._library = library = Library()
        api, channels = library.api, self._channels | {bus.number: bus.channel}
        device = api.new_ws2811_t()  # zeroed, which leaves a channel unused
        api.ws2811_t_freq_set(device, _BIT_RATE_HZ)
        api.ws2811_t_dmanum_set(device, bus.channel.dma)
        for number, channel in channels.items():
            settings = api.ws2811_channel_get(device, number)
            # These types send a word's bytes from the lowest up, as the encoder lays them out.
            layout = api.WS2811_STRIP_BGR if channel.word_bytes == 3 else api.SK6812_STRIP_BGRW
            api.ws2811_channel_t_strip_type_set(settings, layout)
            api.ws2811_channel_t_gpionum_set(settings, channel.gpio)
            api.ws2811_channel_t_count_set(settings, channel.words)
            api.ws2811_channel_t_invert_set(settings, int(channel.inverted))
            api.ws2811_channel_t_brightness_set(settings, 255)
        try:
            library.check("init", device)
        except HardwareError:
            api.delete_ws2811_t(device)  # without fini, which would follow a null pointer
            raise
        self._device, self._channels, self._rendered = device, channels, {}

    def _stop(self) -> None:
        device, self._device = self._device, None
        if device is not None:
            self._library.call("fini", device)
            self._library.api.delete_ws2811_t(device)


_BLOCKS = {"PWM": _Block(), "PCM": _Block()}


class Ws281xBus(Bus):
    """One strip's channel on the PWM or the PCM block."""

    def __init__(self, channel: Channel) -> None:
        block, self.number = PINS[channel.gpio]
        self.channel = channel
        self._block = _BLOCKS[block]

    def open(self) -> None:
        if (board := board_of(Machine())) and not board.ws281x:
            raise HardwareError(f"rpi_ws281x does not work on a Raspberry {board.name}. {_USE_SPI}")
        self._block.attach(self)

    def write(self, data: bytes | bytearray) -> None:
        self._block.write(self, bytes(data))

    def drain(self) -> None:
        self._block.drain()

    def close(self) -> None:
        self._block.detach(self)
