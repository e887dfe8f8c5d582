"""Ports that no other test holds, in this run of pytest or in another."""

import random
import socket
from collections import deque

# Below the ephemeral range, so the kernel never hands one to an outgoing connection.
EVEN_PORTS = range(12_000, 32_000, 2)
MAX_CLAIMS = 200

_random = random.SystemRandom()
_claims: deque[socket.socket] = deque()


def free_port() -> int:
    """A loopback port that is free for TCP and UDP.

    A port stays unbound while its server starts or restarts, so we claim an even port by holding
    the odd one above it.
    """
    for port in _random.sample(EVEN_PORTS, 100):
        try:
            _bind(port, socket.SOCK_STREAM).close()
            _bind(port, socket.SOCK_DGRAM).close()
            _claims.append(_bind(port + 1, socket.SOCK_DGRAM))
        except OSError:
            continue
        if len(_claims) > MAX_CLAIMS:
            _claims.popleft().close()
        return port
    raise RuntimeError("found no free port on loopback")


def _bind(port: int, kind: socket.SocketKind) -> socket.socket:
    bound = socket.socket(type=kind)
    try:
        bound.bind(("127.0.0.1", port))
    except OSError:
        bound.close()
        raise
    return bound
