"""What a console reads. The numbers are E1.20's, as OLA's RDMEnums.h lists them."""

import struct
import time

import pytest

from gateway.inputs.rdm import personalities
from gateway.network.rate_limits import TokenBucket
from gateway.protocols import rdm_artnet
from mappings.compiling.patching import FOOTPRINTS
from mappings.model.inputs import ArtnetInput
from tests.support import packets, rdm
from tests.support.rdm import GET, SET, nack


async def test_each_segment_is_listed_once_under_a_uid_that_lasts(rig_with):
    rig = await rig_with()
    tables = [await rig.uids(universe) for universe in (1, 2, 3)]
    assert [len(each) for each in tables] == [2, 1, 0]
    assert {uid[:2] for uid in tables[0]} == {b"\x7f\xf0"}
    left = await rig.find("left")

    rig.write({"left": {"strip": "cove", "count": 1, "artnet": {"universe": 0x123}}})
    await rig.start()
    assert (await rig.find("left", 0x123)).uid == left.uid
    rig.send(rdm.tod_flush(2))
    assert rdm.uids_in(await rig.hear()) == tables[1]


@pytest.mark.parametrize("written", [0x7A70, "0x7a70", "7A70h"])
async def test_the_mapping_may_name_its_manufacturer(rig_with, written):
    rig = await rig_with(rdm_manufacturer=written)
    assert {uid[:2] for uid in await rig.uids()} == {b"\x7a\x70"}


def test_a_long_table_is_sent_in_blocks_of_200():
    uids = [number.to_bytes(6) for number in range(201)]
    blocks = list(rdm_artnet.table(0x123, 2, 3, uids))
    assert [uid for block in blocks for uid in rdm.uids_in(block)] == uids
    assert [(b[13], *b[20:28]) for b in blocks] == [
        (3, 2, 1, 0, 0x23, 0, 201, 0, 200),
        (3, 2, 1, 0, 0x23, 0, 201, 1, 1),
    ]


async def test_device_info_gives_the_slots_in_the_first_universe(rig_with):
    rig = await rig_with()
    for name, universe, footprint, address in ("right", 1, 6, 7), ("long", 2, 510, 1):
        info = await (await rig.find(name, universe)).get(0x60)
        read = struct.unpack("!H8xHBBHHB", info)
        assert read == (0x100, footprint, 1, len(FOOTPRINTS), address, 0, 1)
    long = await rig.find("long", 2)
    assert await long.get(0xE1, b"\2") == b"\2\2\0rgbw, over 2 universes"


def test_personalities_keep_their_numbers_and_cover_every_mode():
    released = "rgb rgbw rgb16 drgb solid fixture w cw rgbcw drgbw".split()  # noqa: SIM905
    assert list(personalities.PERSONALITIES) == [*released, "effect"]
    assert set(personalities.PERSONALITIES) == set(FOOTPRINTS)


SLOTS = {
    "rgb": {0: "Pixel 1 red", 5: "Pixel 2 blue"},
    "rgbw": {3: "Pixel 1 white", 4: "Pixel 2 red"},
    "rgb16": {1: "Pixel 1 red fine", 10: "Pixel 2 blue"},
    "drgb": {0: "Dimmer", 4: "Pixel 2 red"},
    "solid": {2: "Blue"},
    "fixture": {1: "Dimmer fine", 5: "Strobe", 7: "Effect speed"},
    "w": {1: "Pixel 2 white"},
    "cw": {0: "Pixel 1 cool white", 3: "Pixel 2 warm white"},
    "rgbcw": {3: "Pixel 1 cool white", 5: "Pixel 2 red"},
    "drgbw": {0: "Dimmer", 8: "Pixel 2 white"},
    "effect": {2: "Strobe", 7: "Red 2", 13: "Effect", 14: "Palette", 21: "Mix"},
}


async def test_every_personality_describes_its_slots(rig_with):
    left = await (await rig_with(rdm="write")).find("left")
    for number, mode in enumerate(personalities.PERSONALITIES, 1):
        await left.set(0xE0, bytes([number]))
        for slot, text in SLOTS[mode].items():
            assert await left.get(0x121, slot.to_bytes(2)) == slot.to_bytes(2) + text.encode()
        assert len(await left.get(0x120)) == 5 * FOOTPRINTS[mode].slots(2)
    await left.set(0xE0, b"\3")
    slots = list(struct.iter_unpack("!HBH", await left.get(0x120)))
    assert slots[:4] == [(0, 0, 0x205), (1, 1, 0), (2, 0, 0x206), (3, 1, 2)]


async def test_slots_rest_where_the_exported_fixtures_do(rig_with):
    """Raising the dimmer gives white light, and an effect runs at its normal speed."""
    left = await (await rig_with(rdm="write")).find("left")
    await left.set(0xE0, b"\6")
    defaults = struct.iter_unpack("!HB", await left.get(0x122))
    assert list(defaults) == list(enumerate([0, 0, 255, 255, 255, 0, 0, 128]))


async def test_a_zone_is_a_responder_that_only_the_mapping_moves(rig_with):
    zones = {"set": {"members": ["left", "long"], "artnet": {"universe": 9, "address": 5}}}
    zone = await (await rig_with(zones=zones, rdm="write")).find("set", 9)
    assert struct.unpack("!H8xHBBHHB", await zone.get(0x60)) == (0x100, 22, 1, 1, 5, 0, 2)
    assert await zone.get(0xE1, b"\1") == b"\1\0\x16effect"
    slots = list(struct.iter_unpack("!HBH", await zone.get(0x120)))
    assert (slots[2], slots[6], slots[14]) == ((2, 0, 0x404), (6, 0, 0x212), (14, 0, 0xFFFF))
    await zone.set(0x1000, b"\1")
    assert await zone.get(0x1000) == b"\1"
    assert (await zone.ask(SET, 0xF0, b"\0\1")).data == b"\0\4"  # write-protected


async def test_a_label_keeps_the_letters_under_its_accents(rig_with):
    accented = {"strip": "wall", "offset": 1, "artnet": {"universe": 9}}
    rig = await rig_with({"long": {"strip": "wall", "count": 1}, "Bühne côté 舞": accented})
    assert await rig.find("Buhne cote ?", 9)


async def test_a_long_list_comes_in_several_replies_and_another_request_ends_it(rig_with):
    long = await (await rig_with()).find("long", 2)
    await long.ask(GET, 0x120)
    await long.get(0x60)
    data = b""
    while (reply := await long.ask(GET, 0x120)).response == rdm.ACK_OVERFLOW:
        data += reply.data
    assert [slot for slot, *_ in struct.iter_unpack("!HBH", data + reply.data)] == [*range(510)]


async def test_the_sensor_reads_the_strips_current(rig_with):
    rig = await rig_with()
    left = await rig.find("left")
    assert (await left.get(0x200, b"\0"))[:4] == bytes([0, 2, 5, 3])  # current, in mA DC
    await rig.lights(1, [255] * 12, [255] * 12)
    status = rig.gateway.scheduler.writers["cove"].status
    await rig.until(lambda: status().current_ma > 20)
    assert struct.unpack("!xh6x", await left.get(0x201, b"\0")) == (round(status().current_ma),)


async def test_by_default_a_console_may_identify_and_not_repatch(rig_with):
    rig = await rig_with()
    right = await rig.find("right")
    await rig.lights(1, [9] * 12, [9] * 12)
    await right.set(0x1000, b"\1")
    await rig.until(lambda: rig.shown()[:6] == [9] * 6 and min(rig.shown()[6:]) > 9)
    assert await right.get(0x1000) == b"\1"
    assert not await rig.answers_to(rdm.art_rdm(1, rdm.EVERYONE, SET, 0x1000, b"\0"))
    assert await right.get(0x1000) == b"\0"

    for pid, data in (0xF0, b"\0\x65"), (0xE0, b"\2"), (0x82, b"new"):
        assert await right.ask(SET, pid, data) == nack(4)
    assert "set inputs.artnet.rdm to write" in rig.notices()
    assert not rig.state.exists()


async def test_requests_that_make_no_sense_are_refused_with_their_reason(rig_with):
    left = await (await rig_with(rdm="write")).find("left")
    assert await left.ask(GET, 0x0400) == nack(0)
    assert await left.ask(SET, 0xF0, b"\1") == await left.ask(SET, 0x82, bytes(33)) == nack(1)
    assert await left.ask(SET, 0x60) == nack(5)
    assert await left.ask(SET, 0xE0, b"\0") == await left.ask(SET, 0xF0, b"\2\1") == nack(6)
    assert await left.ask(GET, 0x60, sub_device=0xFFFF) == nack(9)


async def test_bad_packets_are_counted_and_those_for_others_ignored(rig_with):
    rig = await rig_with()
    uid = (await rig.find("left")).uid
    good, table = rdm.art_rdm(1, uid, GET, 0x60), rdm.tod_request(1)
    bad = [good[:30], good[:-1] + bytes([good[-1] ^ 1]), good + bytes(999), table[:-1]]
    bad += [table + bytes(999), rdm.tod_flush(1)[:20], rdm.art_address()[:99]]
    bad += [rdm.art_address() + bytes(999), rdm.art_rdm(1, uid, 0x77, 0x60)]
    others = [rdm.art_rdm(1, bytes(6), GET, 0x60), rdm.art_rdm(2, uid, GET, 0x60)]
    others += [rdm.art_rdm(1, uid, GET + 1, 0x60), rdm.art_rdm(1, rdm.EVERYONE, GET, 0x60)]
    assert not await rig.answers_to(*bad, *others, rdm.tod_request(9))
    assert rig.dropped == {"malformed": len(bad)}


async def test_a_flood_gets_few_answers(rig_with):
    rig = await rig_with()
    rig.send(*[rdm.art_rdm(1, (await rig.find("left")).uid, GET, 0x60)] * 150)
    await rig.until(lambda: rig.dropped["over_limit"] > 50)


async def test_after_a_burst_answers_keep_to_their_rate():
    bucket, began = TokenBucket(burst=5, per_second=200), time.monotonic()
    await bucket.wait_for(15)
    assert time.monotonic() - began >= 10 / 200


@pytest.mark.parametrize(("rdm_setting", "capable"), [(False, False), ("read", True)])
async def test_the_poll_reply_says_whether_there_is_rdm(rig_with, rdm_setting, capable):
    rig = await rig_with(rdm=rdm_setting)
    rig.send(rdm.tod_request(1))
    if capable:
        assert rdm.uids_in(await rig.hear())
    for _ in range(2):  # a table that should not come would have come by the second
        rig.send(packets.ART_POLL)
        reply = await rig.hear()
        assert (reply[8:10], bool(reply[23] & 2)) == (b"\0\x21", capable)
        # GoodOutputB: bit 7 is RDM off, 5 no discovery running, 4 no background discovery.
        assert list(reply[213:217]) == [0b0011_0000 if capable else 0b1011_0000] * 3 + [0]


@pytest.mark.parametrize(("on_loss", "state"), [("hold", 0b00), ("black", 0b01), ("look", 0b11)])
async def test_status3_has_the_failsafe_state_of_each_bind_index(rig_with, on_loss, state):
    far = {"strip": "wall", "on_loss": on_loss, "artnet": {"universe": 0x20}}
    rig = await rig_with({"long": far})
    rig.send(packets.ART_POLL)
    assert [(await rig.hear())[217] for _ in range(2)] == [0b11 << 6, state << 6]


async def test_the_reply_to_an_art_address_shows_its_failsafe_and_its_locate(rig_with):
    rig = await rig_with({"long": {"strip": "wall", "artnet": {"universe": 0x20}}}, rdm="write")

    async def replies_to(command):
        rig.send(rdm.art_address(bind_index=2, command=command))
        return [await rig.hear() for _ in range(2)]

    # Bit 5 says that the state can be programmed.
    assert [each[217] for each in await replies_to(0x09)] == [0b1110_0000, 0b0110_0000]
    assert [each[23] >> 6 for each in await replies_to(0x04)] == [0b11, 0b01]  # normal, Locate
    assert [each[23] >> 6 for each in await replies_to(0x02)] == [0b11, 0b11]


async def test_allow_keeps_rdm_out(rig_with):
    rig = await rig_with(rdm="write", allow="10.0.0.0/24")
    rig.send(rdm.art_rdm(1, rdm.EVERYONE, SET, 0xF0, b"\0\x65"), rdm.art_address(net=0x81))
    await rig.until(lambda: rig.dropped["not_allowed"] == 2)
    assert rig.changes.listed() == []


@pytest.mark.parametrize(
    ("written", "meant"), [(True, "read"), ("off", False), (False, False), ("Write", "write")]
)
def test_rdm_may_be_written_as_a_switch(written, meant):
    assert ArtnetInput(rdm=written).rdm == meant
