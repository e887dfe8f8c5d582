"""What is logged when zeroconf cannot send."""

import errno
import logging
import os

import pytest

from gateway.network import mdns


@pytest.mark.parametrize(
    ("code", "lines"),
    [(errno.ENETUNREACH, []), (errno.EPERM, ["mDNS: a packet was not sent: {}"])],
)
def test_a_socket_error_is_one_line_unless_the_network_has_just_gone(caplog, code, lines):
    caplog.set_level(logging.INFO, mdns.__name__)
    error = OSError(code, os.strerror(code))
    logging.getLogger("zeroconf").warning("Error with socket: %s", error, exc_info=error)
    assert caplog.messages == [line.format(error.strerror) for line in lines]
    assert "Traceback" not in caplog.text
