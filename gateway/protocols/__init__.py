"""Bytes to typed messages, and back. Nothing here knows a socket or a clock."""


class MalformedError(ValueError):
    """A packet breaks its protocol's rules. The message says which, and quotes none of it."""
