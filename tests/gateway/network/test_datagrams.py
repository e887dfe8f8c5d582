import select
import socket

import pytest

from gateway.network.datagrams import BATCH, Datagrams


@pytest.mark.parametrize("options", [{}, {"singly": True}])
def test_datagrams_come_whole_and_in_order_with_their_senders(options):
    with (
        socket.socket(type=socket.SOCK_DGRAM) as source,
        socket.socket(type=socket.SOCK_DGRAM) as first,
        socket.socket(type=socket.SOCK_DGRAM) as second,
    ):
        for each in (source, first, second):
            each.bind(("127.0.0.1", 0))
        source.setblocking(False)
        datagrams, sent, received = Datagrams(source, **options), [], []
        assert datagrams.read() == 0
        for number, size in enumerate(
            [0, 125, 126, 127, 638, 639, 65_507, 9000, *range(BATCH + 5)]
        ):
            sender = (first, second)[number % 2]
            sent.append((bytes([number]) * size, sender.getsockname()))
            sender.sendto(sent[-1][0], source.getsockname())
        while len(received) < len(sent) and select.select([source], [], [], 5)[0]:
            batch = [datagrams.take(at) for at in range(datagrams.read())]
            assert len(batch) <= BATCH
            received += batch
        assert received == sent
