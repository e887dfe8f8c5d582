"""What stops a gateway from starting."""

import errno
import os
from contextlib import suppress

import psutil

from hardware.errors import TOO_MANY_FILES


class StartError(Exception):
    """A port, a file or a device cannot be opened. The message gives the cause and the cure."""


class PortTakenError(StartError):
    """A port is in use by another program."""

    def __init__(self, message: str, port: int) -> None:
        super().__init__(message)
        self.port = port

    def with_holder(self) -> StartError:
        """The error, naming the process that holds the port if that can be seen.

        It blocks. Only root sees the ports of other users' processes.
        """
        with suppress(OSError, psutil.Error):
            bound = (each for each in psutil.net_connections() if each.laddr and not each.raddr)
            pids = {each.pid for each in bound if each.pid and each.laddr[1:] == (self.port,)}
            if others := sorted(pids - {os.getpid()}):
                return StartError(f"{self} It is held by process {', '.join(map(str, others))}.")
        return self


def cannot_start(title: str, error: OSError) -> StartError:
    """The error for what the system may refuse at any step, such as one more open file."""
    place = f" ({error.filename})" if error.filename else ""
    cure = f" {TOO_MANY_FILES}" if error.errno == errno.EMFILE else ""
    return StartError(f"{title} cannot start: {error.strerror or error}{place}.{cure}")


def cannot_listen(title: str, bind: object, port: int, error: OSError) -> StartError:
    cure = {
        errno.EADDRINUSE: "Stop the program that uses this port, or choose another port.",
        errno.EADDRNOTAVAIL: "Set bind to one of this machine's addresses, or leave it out.",
        errno.EACCES: "Choose a port above 1023.",
        errno.EMFILE: TOO_MANY_FILES,
    }.get(error.errno or 0, "Check bind and port.")
    cause = os.strerror(error.errno) if error.errno else error
    message = f"{title} cannot listen on {bind}:{port}: {cause}. {cure}"
    return PortTakenError(message, port) if error.errno == errno.EADDRINUSE else StartError(message)
