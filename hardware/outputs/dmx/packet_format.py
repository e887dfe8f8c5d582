"""The interface through which a sender builds sACN or Art-Net packets."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from typing import ClassVar

TERMINATIONS = 3
"""E1.31 asks for three terminating packets, in case some are lost."""


class PacketFormat(ABC):
    """A protocol's packets, with one output's settings."""

    slots_at: ClassVar[int]
    sequence_at: ClassVar[int]
    next_sequence: ClassVar[bytes]
    """For each sequence number, the next."""
    terminates: ClassVar[bool]
    """Whether the protocol can say that a stream has ended."""

    @property
    def source(self) -> Hashable:
        """What receivers tell senders apart by, beside their address."""
        return None

    @property
    @abstractmethod
    def sync_key(self) -> int | None:
        """Equal for universes that one sync packet releases. None if they need none."""

    @abstractmethod
    def data(self, universe: int, slots: bytes) -> bytes:
        """A packet of levels, with the sequence number 0."""

    @abstractmethod
    def termination(self, universe: int, slots: bytes) -> bytes:
        """The packet that ends a universe's stream."""

    @abstractmethod
    def sync(self, count: int) -> bytes:
        """A sync packet. `count` says how many went before it."""

    def group(self, universe: int) -> str | None:
        """The universe's multicast address. None for a protocol that broadcasts."""
        return None

    def discovery(self, universes: list[int]) -> Iterable[tuple[str, bytes]]:
        """The packets that list these universes, each with its multicast group."""
        return ()
