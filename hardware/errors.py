"""The error for a device that cannot be used."""

TOO_MANY_FILES = "Raise the limit with `ulimit -n`, or with LimitNOFILE in the service."


class HardwareError(Exception):
    """A device cannot be used. The message gives the cause and the cure."""
