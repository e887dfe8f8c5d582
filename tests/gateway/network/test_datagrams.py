import select
import socket

import pytest

from gateway.network.datagrams import BATCH, read_singly, reader_for


@pytest.mark.parametrize("reader", [reader_for, lambda source: lambda: read_singly(source)])
def test_datagrams_come_whole_and_in_order_with_their_senders(reader):
    with (
        socket.socket(type=socket.SOCK_DGRAM) as source,
        socket.socket(type=socket.SOCK_DGRAM) as first,
        socket.socket(type=socket.SOCK_DGRAM) as second,
    ):
        for each in (source, first, second):
            each.bind(("127.0.0.1", 0))
        source.setblocking(False)
        read, sent, received = reader(source), [], []
        assert read() == []
        for number, size in enumerate([0, 9000, *range(BATCH + 5)]):
            sender = (first, second)[number % 2]
            sent.append((bytes([number]) * size, sender.getsockname()))
            sender.sendto(sent[-1][0], source.getsockname())
        while len(received) < len(sent) and select.select([source], [], [], 5)[0]:
            batch = read()
            assert len(batch) <= BATCH
            received += batch
        assert received == sent
