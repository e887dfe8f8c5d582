"""A stand-in for the kernel's GPIO inputs, under the real gpiod's settings and events.

tests/system presses a button through the real kernel.
"""

import errno
import os
import time

from tests.hardware.test_buses import library


class Wires:
    """The header's lines. An open one follows its pull."""

    def __init__(self, monkeypatch, clock=time.monotonic):
        self.gpiod, self.clock = library("gpiod"), clock
        self.requests = {}
        self.refusals = {}
        """An errno, by line."""
        self._wired = {}
        monkeypatch.setattr(self.gpiod, "request_lines", self._request)

    def connect(self, gpio, high):
        """To 3.3 V with True, to ground with False, and to nothing with None."""
        request = self.requests.get(gpio)
        before = request and request.get_value(gpio)
        self._wired[gpio] = high
        if request and request.get_value(gpio) != before:
            request.add_edge()

    def is_high(self, gpio, bias):
        wired = self._wired.get(gpio)
        return bias.name == "PULL_UP" if wired is None else wired

    def _request(self, _chip, *, consumer, config):
        ((gpio, settings),) = config.items()
        if number := self.refusals.get(gpio) or (gpio in self.requests and errno.EBUSY):
            raise OSError(number, os.strerror(number))
        self.requests[gpio] = _Request(self, gpio, settings)
        return self.requests[gpio]


class _Request:
    def __init__(self, wires, gpio, settings):
        self._wires, self._gpio, self._settings = wires, gpio, settings
        self._events = []
        self.fd = os.eventfd(0)

    def get_value(self, gpio):
        is_active = self._wires.is_high(gpio, self._settings.bias) != self._settings.active_low
        return self._wires.gpiod.line.Value(int(is_active))

    @property
    def has_edges(self):
        return bool(self._events)

    def add_edge(self):
        event = self._wires.gpiod.EdgeEvent
        kind = event.Type.RISING_EDGE if self.get_value(self._gpio) else event.Type.FALLING_EDGE
        self._events.append(event(kind.value, round(self._wires.clock() * 1e9), self._gpio, 0, 0))
        os.eventfd_write(self.fd, 1)

    def read_edge_events(self):
        if number := self._wires.refusals.get(self._gpio):
            raise OSError(number, os.strerror(number))
        os.eventfd_read(self.fd)
        events, self._events = self._events[-16:], []  # the kernel's queue for one line
        return events

    def set_value(self, gpio, value):
        self._wires.connect(gpio, bool(value))

    def release(self):
        os.close(self.fd)
        del self._wires.requests[self._gpio]
