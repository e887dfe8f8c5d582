import random
import select
import socket

import pytest

from gateway.network.datagrams import BATCH, Datagrams, row_of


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


@pytest.mark.parametrize("options", [{}, {"singly": True}])
def test_rows_tell_the_lengths_and_bodies_are_padded_even_after_a_restore(options):
    dice, snapshots = random.Random(1), []
    with (
        socket.socket(type=socket.SOCK_DGRAM) as source,
        socket.socket(type=socket.SOCK_DGRAM) as sender,
    ):
        for each in (source, sender):
            each.bind(("127.0.0.1", 0))
        source.setblocking(False)
        datagrams = Datagrams(source, head_bytes=126, **options)
        for _ in range(300):
            if snapshots and dice.random() < 0.3:
                snapshot, sent = dice.choice(snapshots)
                datagrams.restore(snapshot)
            else:
                sent = [dice.randbytes(dice.choice([130, 638])) for _ in range(dice.randint(1, 3))]
                for packet in sent:
                    sender.sendto(packet, source.getsockname())
                datagrams.read()
                snapshots.append((datagrams.snapshot(), sent))
            assert datagrams.count == len(sent)
            rows = (row_of(sender.getsockname(), each[:126], len(each)) for each in sent)
            assert datagrams.rows.startswith(b"".join(rows))
            bodies = b"".join(each[126:].ljust(512, b"\0") for each in sent)
            assert datagrams.bodies[: len(bodies)] == bodies
