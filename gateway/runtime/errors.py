"""What stops a gateway from starting."""

import errno
import os


class StartError(Exception):
    """A port, a file or a device cannot be opened. The message gives the cause and the cure."""


def cannot_listen(title: str, bind: object, port: int, error: OSError) -> StartError:
    cure = {
        errno.EADDRINUSE: "Stop the program that uses this port, or choose another port.",
        errno.EADDRNOTAVAIL: "Set bind to one of this machine's addresses, or leave it out.",
        errno.EACCES: "Choose a port above 1023.",
    }.get(error.errno or 0, "Check bind and port.")
    cause = os.strerror(error.errno) if error.errno else error
    return StartError(f"{title} cannot listen on {bind}:{port}: {cause}. {cure}")
