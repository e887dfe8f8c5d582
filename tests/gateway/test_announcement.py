import pytest

from gateway.network.mdns import instance_name
from gateway.services import wanted_services
from tests.support.controls import foyer, plan_of

OSC = {"_osc._udp", "_osc._tcp"}


@pytest.mark.parametrize(
    ("sections", "kinds"),
    [
        ({"web": {}}, None),
        ({"inputs": {"osc": {}}, "web": {}}, OSC),
        ({"inputs": {"osc": {"query": 9001}}}, OSC | {"_oscjson._tcp"}),
        ({"inputs": {"osc": {"query": 9001, "bind": "127.0.0.2"}}}, None),
        ({"inputs": {"osc": {"allow": "127.0.0.1"}}}, None),
        ({"web": {"bind": "0.0.0.0", "token_env": "TOKEN"}}, {"_http._tcp"}),
        ({"inputs": {"osc": {}}, "announce": False}, None),
    ],
)
def test_only_what_the_network_can_reach_is_announced(tmp_path, sections, kinds):
    wanted = wanted_services(plan_of(tmp_path, foyer(**sections))).get("mdns")
    assert (wanted and {offer.kind for offer in wanted.offers}) == kinds


def test_a_name_is_one_dns_label_of_at_most_63_bytes():
    assert instance_name("St. Anne", 1) == "St_ Anne"
    assert instance_name("é" * 64, 2) == "é" * 29 + " (2)"
