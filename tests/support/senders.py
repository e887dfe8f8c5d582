"""Senders for the private network: other people's libraries, and a bare socket on another host."""

import socket
from contextlib import contextmanager

import sacn
from stupidArtnet import StupidArtnet

from tests.support.console import repeating
from tests.support.hosts import this_host


@contextmanager
def sacn_sender(levels, *, to=None, priority=100, synchronized=False):
    """The `sacn` package, by multicast unless `to` is an address. It leaves without a goodbye.

    If `synchronized`, it sends only when its `flush` is called.
    """
    this_host()  # which raises outside the private network
    sender = sacn.sACNsender(bind_port=0)
    sender.manual_flush = synchronized
    for universe, slots in levels.items():
        sender.activate_output(universe)
        output = sender[universe]
        output.multicast, output.destination = to is None, to
        output.priority, output.dmx_data = priority, tuple(slots)
    sender.start()
    try:
        yield sender
    finally:
        sender.stop()


def artnet_sender(universe, slots, *, to, **options):
    """stupidArtnet, while in this context."""
    this_host()  # which raises outside the private network
    sender = StupidArtnet(to, universe, len(slots), even_packet_size=False, **options)
    sender.set(bytearray(slots))
    return repeating(lambda _: sender.show(), fps=30, seconds=60)


def socket_on(host, port=0):
    """It may broadcast."""
    with host.inside():
        sender = socket.socket(type=socket.SOCK_DGRAM)
    sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, True)
    sender.bind(("0.0.0.0", port))
    return sender
