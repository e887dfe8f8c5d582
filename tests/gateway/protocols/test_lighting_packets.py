"""The sACN, Art-Net and DDP parsers, and the replies."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sacn.messages.data_packet import DataPacket, calculate_multicast_addr
from sacn.messages.sync_packet import SyncPacket
from sacn.messages.universe_discovery import UniverseDiscoveryPacket

from gateway.protocols import MalformedError, artnet, ddp, sacn
from tests.support import packets
from tests.support.receivers import HERE, Bench, plan_for

CID = tuple(range(16))
SACN = packets.sacn(1, b"\1\2\3", 0)
ART_DMX = packets.art_dmx(1, b"\1\2\3\4")


def altered(packet, at, new):
    return packet[:at] + new + packet[at + len(new) :]


# sACN


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("option_PreviewData", "preview"),
        ("option_StreamTerminated", "terminated"),
        ("option_ForceSync", "force_sync"),
    ],
)
def test_a_data_packet_of_the_sacn_package_is_read(theirs, ours):
    sent = DataPacket(CID, "Pult ä", 63_999, (1, 2, 3), priority=200, sequence=77, sync_universe=9)
    setattr(sent, theirs, True)
    packet = bytes(sent.getBytes())
    options = {"preview": False, "terminated": False, "force_sync": False, ours: True}
    assert sacn.parse(packet) == sacn.Header(
        bytes(CID), "Pult ä", 200, 9, universe=63_999, start_code=0, end=638, **options
    )
    assert packet[sacn.SEQUENCE_AT] == 77
    assert packet[sacn.SLOTS_AT :] == b"\1\2\3".ljust(512, b"\0")


def test_sync_and_discovery_packets_of_the_sacn_package_are_read():
    assert sacn.parse(bytes(SyncPacket(CID, 7000, 5).getBytes())) == sacn.Sync(bytes(CID), 5, 7000)
    assert sacn.parse(bytes(UniverseDiscoveryPacket(CID, "desk", (1, 2)).getBytes())) is None


@pytest.mark.parametrize("universe", [1, 255, 256, 63_999])
def test_multicast_groups_are_those_of_the_sacn_package(universe):
    assert sacn.multicast_group(universe) == calculate_multicast_addr(universe)


def test_short_and_padded_sacn_packets_and_odd_names_are_legal():
    assert sacn.parse(packets.sacn(1, b"", 0)).end == 126
    assert sacn.parse(SACN + bytes(9)).end == 129
    assert sacn.parse(altered(SACN, 44, b"\xe4" + b"x" * 63)).name == "\ufffd" + "x" * 63


@pytest.mark.parametrize(
    ("packet", "slots"),
    [
        (SACN[:-1], b"\1\2"),
        (packets.sacn(1, b"\7" * 513, 0), b"\7" * 512),
        (altered(SACN, 123, b"\0\0"), b"\1\2\3"),
        (altered(SACN, 123, b"\0\3"), b"\1\2\3"),
        (altered(SACN, 121, b"\0\0"), b"\1\2\3"),
        (altered(SACN, 109, b"\xff\xff"), b"\1\2\3"),
        (packets.sacn_draft(1, b"\1\2\3", 0), b"\1\2\3"),
    ],
    ids=["cut off", "too long", "no count", "one short", "no increment", "reserved", "draft"],
)
def test_the_slots_of_a_bent_sacn_packet_are_used(packet, slots):
    header = sacn.parse(packet := sacn.modernized(packet))
    assert (header.name, header.universe, header.sync_address) == ("desk", 1, 0)
    assert (header.priority, header.start_code, packet[126 : header.end]) == (100, 0, slots)


@pytest.mark.parametrize(
    ("packet", "cause"),
    [
        (b"", "too short"),
        (altered(SACN, 4, b"X"), "identifier"),
        (altered(SACN, 21, b"\5"), "vector"),
        (SACN[:125], "cut off"),
        (SACN[:126], "cut off"),
        (altered(SACN, 118, b"\0"), "DMP"),
        (packets.sacn(1, b"", 0, priority=201), "priority"),
        (packets.sacn(0, b"", 0), "universe"),
        (packets.sacn(64_000, b"", 0), "universe"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_sacn_packet_is_refused_with_its_cause(packet, cause):
    with pytest.raises(MalformedError, match=cause):
        sacn.parse(packet)


# Art-Net


@pytest.mark.parametrize(
    ("packet", "message"),
    [
        (packets.art_dmx(0x7F21, b"\1\2", 9, physical=3), artnet.Dmx(0x7F21, 9, 3, b"\1\2")),
        (packets.art_dmx(0, b"\1\2\3"), artnet.Dmx(0, 0, 0, b"\1\2\3")),
        (ART_DMX[:-1], artnet.Dmx(1, 0, 0, b"\1\2\3")),
        (ART_DMX + b"\xff\xff", artnet.Dmx(1, 0, 0, b"\1\2\3\4")),
        (ART_DMX[:-2], artnet.Dmx(1, 0, 0, b"\1\2")),
        (packets.art_dmx(1, bytes(514)), artnet.Dmx(1, 0, 0, bytes(512))),
        (altered(ART_DMX, 16, b"\0\0"), artnet.Dmx(1, 0, 0, b"\1\2\3\4")),
        (altered(ART_DMX, 10, b"\0\0"), artnet.Dmx(1, 0, 0, b"\1\2\3\4")),
        (packets.ART_POLL[:12], artnet.Poll(None)),
        (packets.ART_POLL, artnet.Poll(None)),
        (packets.art_poll(target=(16, 300)), artnet.Poll(range(16, 301))),
        (packets.ART_SYNC, artnet.Sync()),
        (altered(ART_DMX, 8, b"\x00\x51"), None),  # ArtNzs: another start code
    ],
    ids=[
        *("dmx", "odd", "unpadded", "padded", "cut off", "too long", "no length", "no version"),
        *("short poll", "poll", "targeted", "sync", "nzs"),
    ],
)
def test_art_net_is_read(packet, message):
    assert artnet.parse(packet) == message


@pytest.mark.parametrize(
    "packet",
    [b"", SACN, ART_DMX[:18], packets.art_dmx(0x8000, b"1")],
    ids=["empty", "sacn", "no slots", "16 bits"],
)
def test_malformed_art_net_is_refused(packet):
    with pytest.raises(MalformedError):
        artnet.parse(packet)


def test_a_reply_holds_up_to_four_universes_of_one_sub_net():
    pages = artnet.bind_pages([0x110, 16, 15, 3, 2, 1, 0])
    assert pages == {1: [0, 1, 2, 3], 2: [15], 3: [16], 4: [0x110]}
    assert max(artnet.bind_pages(range(2000))) == 255


def test_a_reply_keeps_its_size_whatever_the_name_and_the_frame_rate():
    node = artnet.Node("Bühne " * 20, HERE, bytes(6), "r" * 99, refresh_hz=150_000)
    reply = artnet.poll_reply(node, 1, [artnet.OutputPort(0, False, False, False)])
    assert len(reply) == 239
    assert reply[26:44] == b"B?hne B?hne B?hne\0"
    assert reply[107] == reply[171] == 0


@pytest.mark.parametrize(("version", "firmware"), [("1.12.3", b"\1\x0c"), ("2.0rc1", b"\2\0")])
def test_a_reply_gives_the_version_as_its_firmware_revision(version, firmware):
    node = artnet.Node("Foyer", HERE, bytes(6), "", refresh_hz=44, version=version)
    assert (
        artnet.poll_reply(node, 1, [artnet.OutputPort(0, False, False, False)])[16:18] == firmware
    )


# DDP


@pytest.mark.parametrize(
    ("packet", "message"),
    [
        (packets.ddp(b"abc", offset=70_000), ddp.Data(70_000, b"abc", push=True)),
        (packets.ddp(b"abc", push=False, timecode=5), ddp.Data(0, b"abc", push=False)),
        (packets.ddp(b"abc", destination_id=255), ddp.Data(0, b"abc", push=True)),
        (packets.ddp(b"abc", sequence=9)[:-1], ddp.Data(0, b"ab", push=True, sequence=9)),
        (altered(packets.ddp(b"abc"), 0, b"\x01"), ddp.Data(0, b"abc", push=True)),
        (altered(packets.ddp(b"abc"), 0, b"\x51"), ddp.Data(0, b"abc", push=True)),
        (packets.ddp_query(), ddp.Query(251, 0)),
        (packets.ddp(b"{}", destination_id=250), None),
        (bytes.fromhex("45 00 00 01 00000000 0001 ff"), None),
    ],
    ids=[
        "data",
        "timecode",
        "to all",
        "cut off",
        "no version",
        "flag alone",
        "query",
        "config",
        "reply",
    ],
)
def test_ddp_is_read(packet, message):
    assert ddp.parse(packet) == message


@pytest.mark.parametrize("packet", [b"", b"\x81" + bytes(9), bytes(20), packets.ddp(b"abc")[:10]])
def test_malformed_ddp_is_refused(packet):
    with pytest.raises(MalformedError):
        ddp.parse(packet)


def test_pixels_sent_to_the_dmx_id_are_refused_with_the_cure():
    with pytest.raises(MalformedError, match="to ID 1"):
        ddp.parse(packets.ddp(b"abc", destination_id=254))


# Damage

SAMPLES = {
    "sacn": [
        SACN,
        packets.sacn(1, b"\1\2", 0, start_code=0xDD),
        packets.sacn(2, b"\1\2", 0, sync_universe=9),
        packets.sacn_sync(9, 0),
        packets.sacn_draft(1, b"\1\2", 0),
    ],
    "artnet": [ART_DMX, packets.ART_SYNC, packets.art_poll(target=(0, 9))],
    "ddp": [packets.ddp(b"abcdef"), packets.ddp(b"abc", timecode=1), packets.ddp_query()],
}


@st.composite
def damaged(draw, samples):
    packet = bytearray(draw(st.sampled_from(samples)))
    places = st.integers(0, len(packet) - 1)
    for at, value in draw(st.lists(st.tuples(places, st.integers(0, 255)), max_size=3)):
        packet[at] = value
    return bytes(packet[: draw(st.none() | places)]) + draw(st.binary(max_size=4))


def deliver(protocol, packet, bench):
    if protocol == "sacn":
        bench.receiver.receive(packet, (HERE, 5568), bench.now)
    elif protocol == "ddp":
        if isinstance(ddp.parse(packet), ddp.Data):
            bench.ddp(packet)
    elif isinstance(message := artnet.parse(packet), artnet.Dmx):
        bench.receiver.receive_dmx(message, (HERE, 6454), bench.now)
    elif message == artnet.Sync():
        bench.artnet_sync()


@pytest.mark.parametrize("protocol", SAMPLES)
def test_damaged_packets_raise_only_malformed_error_and_leave_no_source(protocol, tmp_path):
    plan = plan_for(tmp_path, protocol)

    @settings(max_examples=80, derandomize=True, deadline=None, database=None)
    @given(st.lists(damaged(SAMPLES[protocol]) | st.binary(max_size=140), min_size=4, max_size=8))
    def check(datagrams):
        bench = Bench(plan, protocol)
        for packet in datagrams:
            with suppress(MalformedError):
                deliver(protocol, packet, bench)
        bench.wait(10.2)
        assert not list(bench.receivers.sources())
        assert not any(bench.claims.values())

    check()
