"""Packets that wait, for `Datagrams` to read singly."""

from collections import deque


class Backlog:
    """Stands for a socket, whose real buffer an ordinary user cannot make this deep."""

    def __init__(self, waiting):
        self.waiting = deque(waiting)

    def recvmsg_into(self, parts):
        if not self.waiting:
            raise BlockingIOError
        packet, sender = self.waiting.popleft()
        rest = packet
        for part in parts:
            piece, rest = rest[: len(part)], rest[len(part) :]
            part[: len(piece)] = piece
        return len(packet), [], 0, sender
