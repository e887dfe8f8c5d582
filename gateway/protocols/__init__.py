"""Bytes to typed messages, and back. Nothing here knows a socket or a clock."""


class MalformedError(ValueError):
    """A packet breaks its protocol's rules. The message says which, and quotes none of it."""


def is_stale(sequence: int, previous: int) -> bool:
    """E1.31's rule: the last number and the 19 before it are late; any other may be a restart."""
    return (previous - sequence) & 0xFF < 20
