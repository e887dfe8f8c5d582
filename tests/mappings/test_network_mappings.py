"""What `check` says of strips that go out as sACN or Art-Net."""

from ipaddress import IPv4Interface

import pytest

from mappings.errors import MappingError
from mappings.loader import EXAMPLES, load
from tests.support.cli import mapping_file, pixelgate, strip


def out(kind="sacn", universe=1, pixels=10, **more):
    return strip(pixels=pixels, output={"type": kind, "universe": universe, **more})


@pytest.mark.parametrize(
    ("strips", "words"),
    [
        ([out(pixels=171), out(universe=2)], 'overlaps "0", which has slots 1 to 3 of universe 2'),
        ([out(host="A.local"), out(host="a.local:5568", address=30)], "universe 1, address 30."),
        ([out(), out(address=31, priority=9)], "share universe 1, but differ in priority"),
        ([out("artnet"), out("artnet", address=31, sync=True)], "differ in sync"),
        ([out(address=511)], "no room for a pixel from address 511"),
        ([out(universe=63_999, pixels=171)], "Begin at 63998 or lower"),
        ([out(universe=0)], "universe"),
        ([out("artnet", "0:16:0")], "is no Port-Address"),
        ([out(host="10.0.0.256")], "is no IPv4 address"),
        ([out("artnet", host="fd00::5")], "Art-Net has no IPv6"),
        ([out() | {"hd": True}], "Remove hd"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(tmp_path, strips, words):
    named = {str(number): each for number, each in enumerate(strips)}
    with pytest.raises(MappingError, match=words):
        load(mapping_file(tmp_path, strips=named))


@pytest.mark.parametrize("kind", ["sacn", "artnet"])
@pytest.mark.parametrize(
    ("part", "order", "slots"),
    [
        ("WS2811-CCT", None, 2),
        ("WS2811-CCT", "CW", 2),
        ("WS2811-CCT", "WCX", 3),
        ("APA102", "RGBX", 4),
    ],
)
def test_a_strip_is_checked_on_the_slots_that_it_sends(tmp_path, kind, part, order, slots):
    def followed_at(address):
        first = out(kind) | {"part": part, "order": order}
        return load(mapping_file(tmp_path, strips={"a": first, "b": out(kind, address=address)}))

    with pytest.raises(MappingError, match=f"slots 1 to {10 * slots} of"):
        followed_at(10 * slots)
    simulated = followed_at(10 * slots + 1).simulated().strips["a"]
    assert simulated.order == simulated.part.order


@pytest.mark.parametrize("output", ["spi", "simulator", "ddp://127.0.0.1"])
@pytest.mark.parametrize("part", ["APA102", "WS2801", "WS2812B"])
def test_a_wrong_order_is_one_mistake_on_any_output(tmp_path, part, output):
    strips = {"a": strip(part, output=output, order="WCX")}
    with pytest.raises(MappingError) as refusal:
        load(mapping_file(tmp_path, strips=strips, segments={"a": {"strip": "a"}}))
    assert [each.key for each in refusal.value.problems] == [("strips", "a", "order")]


def test_controllers_and_protocols_have_universes_of_their_own(tmp_path):
    strips = {"a": out(host="10.0.0.5"), "b": out(host="10.0.0.6"), "c": out("artnet")}
    plan = load(mapping_file(tmp_path, strips=strips, segments={"a": {"strip": "a"}}))
    assert (plan.warnings, plan.strips["a"].max_fps) == ((), 44)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (out(), out(host="10.0.0.5"), 'the controller of "b" may get two pictures'),
        (out("artnet", host="10.0.0.5"), out("artnet"), 'strip "b" sends universe 1 to the whole'),
        (out(interface="eth0"), out(host="10.0.0.5", interface="eth1"), None),
        (out("artnet", host="a", sync=True), out("artnet", 2, host="A"), '"b" may stutter'),
        (out("artnet", 2, host="10.0.0.5"), out("artnet", sync=True), '"a" may stutter'),
        (out("artnet", host="10.0.0.5", sync=True), out("artnet", host="10.0.0.6"), None),
        (out(host="10.0.0.5", sync_universe=9), out(universe=2, host="10.0.0.5"), None),
    ],
)
def test_strips_that_would_clash_on_one_controller_get_a_warning(tmp_path, first, second, words):
    strips, segments = {"a": first, "b": second}, {"a": {"strip": "a"}}
    warnings = load(mapping_file(tmp_path, strips=strips, segments=segments)).warnings
    assert [words in each.cause for each in warnings] == ([True] if words else [])


def relay(folder, kind, listener=None, **output):
    return mapping_file(
        folder,
        inputs={kind: listener or {}},
        strips={"a": out(kind, pixels=200, **output)},
        segments={"all": {"strip": "a", kind: {"universe": 2}}},
    )


@pytest.mark.parametrize("kind", ["sacn", "artnet"])
@pytest.mark.parametrize("host", [None, "127.0.0.1", "localhost", "2.255.255.255"])
def test_check_refuses_a_loop(tmp_path, kind, host):
    result = pixelgate("check", relay(tmp_path, kind, host=host))
    assert result.exit_code != 0
    assert "makes a loop" in result.output


@pytest.mark.parametrize(
    ("listener", "output"),
    [
        ({}, {"universe": 4}),
        ({}, {"host": "198.51.100.7"}),
        ({}, {"host": "127.0.0.1", "port": 5569}),
        ({"bind": "127.0.0.1"}, {"host": "127.0.0.2"}),
        ({"interface": "eth0"}, {"interface": "eth1"}),
    ],
)
def test_what_cannot_come_back_is_no_loop(tmp_path, listener, output):
    assert load(relay(tmp_path, "sacn", listener, **output)).warnings == ()


def test_in_a_large_network_a_controller_may_end_in_255(tmp_path, monkeypatch):
    own = [("eth0", IPv4Interface("2.0.0.1/8"))]
    monkeypatch.setattr("mappings.compiling.network.own_networks", lambda: own)
    assert load(relay(tmp_path, "artnet", host="2.0.0.255")).warnings == ()
    with pytest.raises(MappingError, match="makes a loop"):
        load(relay(tmp_path, "artnet", host="2.255.255.255"))


def test_one_node_may_feed_another_under_its_own_cid(tmp_path):
    strips = {"a": out() | {"node": "east"}, "b": out(universe=2) | {"node": "west"}}
    segments = {"b": {"strip": "b", "sacn": {"universe": 1}}}
    plan = load(mapping_file(tmp_path, strips=strips, segments=segments))
    assert plan.strips["a"].output.cid != plan.strips["b"].output.cid


def test_the_facade_is_48_tubes_on_three_controllers():
    plan = load(EXAMPLES / "facade.yaml")
    assert [each.size for each in plan.segments.values()] == [60] * 48
    assert plan.universes("sacn") == list(range(101, 125))
    sent = [each.universe for s in plan.strips.values() for each in s.output.windows(s)]
    assert sent == list(range(1, 19))


def test_the_sheet_says_which_slots_a_controller_gets(tmp_path):
    path = mapping_file(tmp_path, strips={"a": out(pixels=171, host="10.0.0.5")})
    sheet = pixelgate("check", path, "--json").output
    assert "sacn 10.0.0.5:5568 universe 1, to universe 2 address 3" in sheet
