"""Reads timecode from a raw MIDI device, which may be plugged in and out at any time."""

import asyncio
import errno
import logging
import os
import stat
import time
from pathlib import Path

from gateway.protocols.timecode import MidiParser
from gateway.runtime.faults import Reporter
from gateway.show.timecode.clock import TimecodeClock
from gateway.show.timecode.readings import Source, reading_of

log = logging.getLogger(__name__)

_CHECK_S = 0.5
_BYTES_AT_ONCE = 1024
"""A third of a second at MIDI's speed, and little enough to hold up no frame."""
_UNPLUGGED = "is not there. Plug it in, or see `pixelgate doctor`"
_CAUSES = {
    errno.ENOENT: _UNPLUGGED,
    errno.ENODEV: _UNPLUGGED,
    errno.EBUSY: "is in use by another program. Close that one",
}


class MidiInput:
    """Gives a device's timecode to the clock. The event loop wakes it when bytes arrive."""

    def __init__(self, path: Path, clock: TimecodeClock, reporter: Reporter) -> None:
        self._path, self._clock, self._reporter = path, clock, reporter
        self._source = Source("midi", str(path))
        self._loop = asyncio.get_running_loop()
        self._parser = MidiParser()
        self._descriptor: int | None = None
        self._check()

    def close(self) -> None:
        self._checking.cancel()
        self._let_go()

    def _check(self) -> None:
        """Opens the device once it is there, or if another has taken its name."""
        self._checking = self._loop.call_later(_CHECK_S, self._check)
        try:
            held = self._descriptor
            if held is None or not os.path.samestat(os.fstat(held), self._path.stat()):
                self._open()
                self._parser = MidiParser()
        except OSError as error:
            self._fail(error)

    def _open(self) -> None:
        """Opens it before letting go, so that a pipe's next writer always finds a reader."""
        if stat.S_IFMT(self._path.stat().st_mode) not in (stat.S_IFCHR, stat.S_IFIFO):
            raise OSError(errno.EINVAL, "it is no device")
        descriptor = os.open(self._path, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY)
        self._let_go()
        self._descriptor = descriptor
        self._loop.add_reader(descriptor, self._read, descriptor)
        if self._reporter.summary():
            self._reporter.clear(about=self._path)
            log.info("Timecode: reading %s", self._path)

    def _read(self, descriptor: int) -> None:
        try:
            if not (data := os.read(descriptor, _BYTES_AT_ONCE)):
                if not stat.S_ISFIFO(os.fstat(descriptor).st_mode):
                    raise OSError(errno.ENODEV, "it has ended")
                self._open()  # the pipe's writer has left
        except BlockingIOError:
            return
        except OSError as error:
            self._fail(error)
            return
        now = time.monotonic()
        for stated, frames_since, is_full_frame in self._parser.feed(data):
            reading = reading_of(stated, self._source, now, frames_since)
            self._clock.receive(reading._replace(only_locates=is_full_frame))

    def _fail(self, error: OSError) -> None:
        self._let_go()
        other = f"cannot be read: {error.strerror}. See `pixelgate doctor`"
        fault = f"the MIDI device {self._path} {_CAUSES.get(error.errno or 0, other)}"
        if self._reporter.report(fault, about=self._path):
            log.warning("Timecode: %s", fault)

    def _let_go(self) -> None:
        if self._descriptor is not None:
            self._loop.remove_reader(self._descriptor)
            os.close(self._descriptor)
            self._descriptor = None
