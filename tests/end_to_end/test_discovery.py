"""python-oscquery and zeroconf's browser look for real gateways, in a private network."""

import signal
import socket
from contextlib import closing, contextmanager

import psutil
import pytest
from pythonoscquery.osc_query_browser import OSCQueryBrowser
from pythonoscquery.osc_query_client import OSCQueryClient
from zeroconf import ServiceBrowser, ServiceStateChange, Zeroconf

from tests.support.controls import foyer
from tests.support.hosts import OWN_ADDRESS
from tests.support.packets import osc
from tests.support.waiting import eventually

pytestmark = pytest.mark.private_net

FOYER = foyer(inputs={"osc": {"query": 9001}}, web={"bind": "0.0.0.0", "open": True})


@contextmanager
def browsing(kind):
    """Gives the names that are on offer, and a way to look one up."""
    names, kind = set(), f".{kind}.local."

    def note(name, state_change, **_):
        change = names.discard if state_change is ServiceStateChange.Removed else names.add
        change(name.removesuffix(kind))

    with Zeroconf([OWN_ADDRESS]) as zeroconf, ServiceBrowser(zeroconf, kind[1:], [note]):
        yield names, lambda name: zeroconf.get_service_info(kind[1:], name + kind)


def addresses(names, look_up):
    found = {name: look_up(name) for name in names.copy()}
    return {name: service.parsed_addresses() for name, service in found.items() if service}


def test_python_oscquery_finds_the_gateway_and_reads_its_tree(lan, gateway):
    host = lan.add()
    host.ip("link add other up type veth peer name end", "link set end up")
    host.ip("address add 10.1.0.1/24 dev other")
    running = gateway(FOYER, host=host)
    browser = OSCQueryBrowser()
    with closing(browser.zc), browsing("_http._tcp") as (names, look_up):
        (service,) = eventually(browser.get_discovered_oscquery)
        assert service.parsed_addresses() == [host.address]
        client = OSCQueryClient(service)
        info = client.get_host_info()
        running.socket.sendto(osc("/master", 0.5), (info.osc_ip, info.osc_port))
        eventually(lambda: client.query_node("/master").value == [0.5])
        tree = client.query_node("/")
        assert info.name == "Foyer"
        assert tree.find_subnode("/segment/bar_top/on").value == [False]
        assert tree.find_subnode("/blackout/toggle")
        assert [each.port for each in eventually(browser.get_discovered_osc)] == [9000]

        eventually(lambda: names == {"Foyer"})
        assert running.get("/", headers={"Host": look_up("Foyer").server}).status == 200
        running.rewrite(FOYER | {"name": "Hall"})
        running.signal(signal.SIGHUP)
        eventually(lambda: names == {"Hall"})
        assert running.stop() == 0
        eventually(lambda: not names, what="a goodbye")


def test_gateways_of_one_name_that_come_up_together_are_both_found(lan, gateway):
    hosts = lan.add(), lan.add()
    with lan.not_forwarding():  # as after a power cut
        hosts[1].ip("address flush dev lan0")
        first, second = (gateway(FOYER, host=host) for host in hosts)
        hosts[1].ip(f"address add {hosts[1].address}/24 dev lan0")
        for running in first, second:
            running.wait_for_log('Announced "Foyer"')
    second.wait_for_log('Announced "Foyer (2)"')  # before any client has asked

    with browsing("_osc._udp") as osc_list, browsing("_http._tcp") as web_list:
        for running in first, second:
            running.rewrite(FOYER | {"name": "Hall"})
        for running in first, second:  # now they probe for one name at the same moment
            running.signal(signal.SIGHUP)

        def each_has_a_name_of_its_own():
            osc_hosts, web_hosts = addresses(*osc_list), addresses(*web_list)
            return (
                osc_hosts == web_hosts
                and osc_hosts.keys() == {"Hall", "Hall (2)"}
                and sorted(osc_hosts.values()) == [[host.address] for host in hosts]
            )

        eventually(each_has_a_name_of_its_own)


@pytest.mark.parametrize(
    "loss", ["address flush dev lan0", "link set lan0 down", "link delete lan0"]
)
def test_losing_the_network_logs_no_error(lan, gateway, loss):
    host = lan.add()
    running = gateway(FOYER, host=host)
    running.wait_for_log('Announced "Foyer"')
    host.ip(loss)
    assert running.stop() == 0  # by now it has tried to send its goodbye
    assert "Traceback" not in running.log()
    assert "WARNING" not in running.log().partition('Announced "Foyer"')[2]


def test_the_show_goes_on_while_another_program_keeps_the_port(gateway):
    with socket.socket(type=socket.SOCK_DGRAM) as selfish:
        selfish.bind(("0.0.0.0", 5353))
        running = gateway(FOYER)
        running.wait_for_log("cannot announce on lan0")
        assert running.get("/healthz").status == 200


def test_with_nothing_to_announce_nothing_is_opened_or_imported(gateway):
    running = gateway(foyer(web={}, inputs={"osc": {"bind": "127.0.0.1", "query": 9001}}))
    process = psutil.Process(running.pid)
    assert {each.laddr.ip for each in process.net_connections()} == {"127.0.0.1"}
    assert not [each.path for each in process.memory_maps() if "/zeroconf/" in each.path]
