import errno

import psutil

from gateway.network.interfaces import interfaces


def test_interfaces_are_listed_though_their_state_cannot_be_asked(monkeypatch):
    def refuse():
        raise OSError(errno.ENOTTY, "Inappropriate ioctl for device")

    monkeypatch.setattr(psutil, "net_if_stats", refuse)
    (loopback,) = [each for each in interfaces() if each.has_name_or_address("127.0.0.1")]
    assert not loopback.multicast
