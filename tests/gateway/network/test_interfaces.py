import errno

import psutil
import pytest

from gateway.network.interfaces import address_on, interfaces
from hardware.network.subnets import network_on
from tests.support.hosts import OWN_ADDRESS, this_host

LINK_LOCAL = "169.254.3.4"


def test_interfaces_are_listed_though_their_state_cannot_be_asked(monkeypatch):
    def refuse():
        raise OSError(errno.ENOTTY, "Inappropriate ioctl for device")

    monkeypatch.setattr(psutil, "net_if_stats", refuse)
    (loopback,) = [each for each in interfaces() if each.has_name_or_address("127.0.0.1")]
    assert not loopback.multicast


@pytest.mark.private_net
@pytest.mark.parametrize(
    "change",
    ["route del default", f"route replace default dev lan0 src {LINK_LOCAL}", "link set lo up"],
)
def test_a_link_local_address_is_chosen_only_by_name_or_for_a_link_local_peer(change):
    """RFC 3927, section 1.9. Linux lists such an address before the others."""
    this_host().ip(f"address add {LINK_LOCAL}/16 scope link dev lan0", change)
    assert [str(network_on(each)[1].ip) for each in (None, "lan0")] == [OWN_ADDRESS] * 2
    assert [each.addresses[0] for each in interfaces() if each.name == "lan0"] == [OWN_ADDRESS]
    assert address_on("lan0", "2.0.0.9") == OWN_ADDRESS
    assert address_on("lan0", "169.254.9.9") == str(network_on(LINK_LOCAL)[1].ip) == LINK_LOCAL


@pytest.mark.private_net
def test_with_no_route_an_interface_that_is_only_link_local_comes_last():
    here = this_host()
    here.ip("route del default", f"address add {LINK_LOCAL}/16 scope link dev lan0-end")
    assert network_on(None)[0] == "lan0"
    here.ip("route add 224.0.0.0/4 dev lan0-end")
    assert network_on(None)[0] == "lan0-end"
