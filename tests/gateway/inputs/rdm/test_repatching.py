import json

import pytest

from gateway.show.repatch.amended_plan import RefusedError, amended, edited
from gateway.show.repatch.changes import Start, Subject
from mappings.loader import load
from tests.support import packets, rdm
from tests.support.cli import mapping_file, pixelgate, strip
from tests.support.exports import export, read_mvr
from tests.support.rdm import SET, nack
from tests.support.rdm_rig import SEGMENTS

ADDRESS, PERSONALITY, LABEL = 0xF0, 0xE0, 0x82
RAMP = range(1, 41)


def left_at(address):
    return {"left": SEGMENTS["left"] | {"artnet": {"universe": 1, "address": address}}}


@pytest.fixture
async def rig(rig_with):
    return await rig_with(rdm="write")


@pytest.fixture
async def moved(rig):
    await (await rig.find("left")).set(ADDRESS, (21).to_bytes(2))
    return rig


async def test_a_new_address_moves_one_segment_at_once_and_outlasts_a_restart(rig):
    written, expected = rig.path.read_bytes(), [*range(21, 27), *range(7, 13)]
    await rig.lights(1, RAMP, range(1, 13))
    await (await rig.find("left")).set(ADDRESS, (21).to_bytes(2))
    await rig.until(lambda: rig.shown() == expected)  # from the levels that it already has
    assert json.loads(rig.state.read_text())["version"] == 1

    await rig.start()
    await rig.lights(1, RAMP, expected)
    assert rig.path.read_bytes() == written


async def test_a_change_takes_up_no_edit_of_the_file_and_leaves_its_fault(rig):
    rig.path.write_text("segments: [")
    assert await rig.gateway.reload()
    rig.write({"right": SEGMENTS["right"] | {"artnet": {"universe": 9}}}, rdm="write")
    await (await rig.find("left")).set(PERSONALITY, b"\5")
    assert (rig.start_of("left"), rig.start_of("right")) == ((1, 1, "solid"), (1, 7, "rgb"))
    assert "reload" in rig.gateway.faults.by_name()

    assert await rig.gateway.reload() is None
    assert (rig.start_of("left"), rig.start_of("right")) == ((1, 1, "solid"), (9, 1, "rgb"))


async def test_what_would_not_fit_is_refused(rig):
    left, long = await rig.find("left"), await rig.find("long", 2)
    assert await left.ask(SET, ADDRESS, (512).to_bytes(2)) == nack(6)  # not even one pixel
    assert await left.ask(SET, ADDRESS, (508).to_bytes(2)) == nack(6)
    assert await long.ask(SET, ADDRESS, (2).to_bytes(2)) == nack(4)
    await left.set(ADDRESS, (507).to_bytes(2))
    assert await left.ask(SET, PERSONALITY, b"\6") == nack(6)
    assert rig.start_of("left") == (1, 507, "rgb")
    assert "needs 8 slots from address 507" in rig.notices()


async def test_an_overlap_is_allowed_and_warned_of_until_it_ends(rig):
    await (await rig.find("left")).set(PERSONALITY, b"\2")
    assert "console's change" in rig.gateway.plan.warnings[0].cause
    await (await rig.find("right")).set(ADDRESS, (9).to_bytes(2))
    assert rig.gateway.plan.warnings == ()


async def test_a_broadcast_reaches_every_segment_of_its_universe(rig):
    assert not await rig.answers_to(rdm.art_rdm(1, b"\x7f\xf0" + b"\xff" * 4, SET, 0xE0, b"\5"))
    assert not await rig.answers_to(rdm.art_rdm(2, b"\x12\x34" + b"\xff" * 4, SET, 0xE0, b"\5"))
    assert [rig.start_of(name)[2] for name in SEGMENTS] == ["solid", "solid", "rgb"]


@pytest.mark.parametrize(
    ("segments", "access", "address", "why"),
    [
        (left_at(30), "write", 30, "the mapping has changed since, to universe 1, address 30"),
        (left_at(21), "write", 21, "the mapping now says the same"),
        ({}, "read", 1, "rdm is not write"),
        ({}, False, 1, "rdm is not write"),
    ],
)
async def test_the_mapping_has_the_last_word_and_the_change_is_kept(
    moved, segments, access, address, why
):
    moved.write(segments, rdm=access)
    assert await moved.gateway.reload() is None
    assert moved.start_of("left") == (1, address, "rgb")
    assert why in moved.changes.listed()[0].idle

    moved.write(rdm="write")
    await moved.gateway.reload()
    assert moved.start_of("left") == (1, 21, "rgb")


async def test_check_shows_the_patch_as_it_runs_and_what_has_changed(moved):
    printed = pixelgate("check", moved.path).stdout
    assert "21-26" in printed
    assert printed.partition("Changed by consoles")[2].splitlines()[2].split("  ")[-1] == "yes"
    moved.write()
    printed = pixelgate("check", moved.path).stdout
    assert "21-26" not in printed
    assert "no: inputs.artnet.rdm is not write" in printed


async def test_an_export_has_the_patch_as_it_runs(moved):
    fixtures = read_mvr(moved.path)
    assert [fixtures[name].addresses.addresses[0].address for name in SEGMENTS] == [21, 7, 1]
    assert 'moved "left" to universe 1, address 21' in export(moved.path, "qlcplus").stderr


async def test_setting_the_mappings_own_value_ends_a_change(moved):
    await (await moved.find("left")).set(ADDRESS, (1).to_bytes(2))
    assert json.loads(moved.state.read_text())["changes"] == []


async def test_a_label_lasts_needs_no_new_plan_and_cannot_steer_a_terminal(rig):
    plan = rig.gateway.plan
    await (await rig.find("left")).set(LABEL, b"Bar\x1b[2J")
    assert rig.gateway.plan is plan
    await rig.start()
    assert await rig.find("Bar\x1b[2J")
    assert rig.changes.listed()[0].now == r"Bar\x1b[2J"


async def test_a_change_that_cannot_be_saved_holds_and_is_a_fault(rig):
    (blocker := rig.state.with_suffix(".new")).mkdir()
    await (await rig.find("left")).set(ADDRESS, (21).to_bytes(2))
    assert "cannot save" in rig.gateway.faults.by_name()["rdm"]
    blocker.rmdir()
    await rig.start()  # the stop tries once more
    assert rig.start_of("left") == (1, 21, "rgb")


@pytest.mark.parametrize("content", ["{", '{"version": 2}', "[]"])
async def test_a_damaged_file_is_set_aside(rig, content):
    rig.state.write_text(content)
    await rig.start()
    assert rig.start_of("left") == (1, 1, "rgb")
    assert rig.state.with_name("rdm.json.damaged-1").read_text() == content


def test_a_segment_on_two_nodes_cannot_be_moved_on_one(tmp_path):
    strips = {name: strip("APA102", 2, {"type": "simulator"}) | {"node": name} for name in "ab"}
    both = {"spans": [{"strip": "a"}, {"strip": "b"}], "artnet": {"universe": 1}}
    inputs = {"artnet": {"rdm": "write"}}
    plan = load(mapping_file(tmp_path, strips=strips, segments={"both": both}, inputs=inputs))
    share, subject = plan.share_of("a"), Subject("patch", "both")
    changes = amended(share, ()).with_values(
        {subject: Start(universe=1, address=9, mode="rgb")}, ""
    )
    assert "another node" in amended(share, changes).idle[subject]


def test_a_segment_cannot_move_to_a_universe_that_the_gateway_sends_to_itself(tmp_path):
    out = strip("APA102", 2, {"type": "artnet", "host": "127.0.0.1", "universe": 9})
    path = mapping_file(
        tmp_path,
        inputs={"artnet": {"rdm": "write"}},
        strips={"out": out},
        segments={"a": {"strip": "out", "artnet": {"universe": 1}}},
    )
    wish = {Subject("patch", "a"): Start(universe=9, address=1, mode="rgb")}
    with pytest.raises(RefusedError, match="makes a loop"):
        edited(amended(load(path), ()), lambda now: now.with_values(wish, ""))


# ArtAddress


async def readdress(rig, universe=1, **fields):
    """The ArtPollReplies that answer it."""
    rig.send(rdm.art_address(**fields))
    return [await rig.hear(), *await rig.answers_to(universe=universe)]


async def test_art_address_moves_a_universe_and_zero_restores_it(rig):
    (reply,) = await readdress(rig, 9, outputs=(0x89,), short_name=b"Rack", long_name=b"Rack 2")
    assert (list(reply[190:193]), reply[26:31], reply[44:51]) == ([2, 3, 9], b"Rack\0", b"Rack 2\0")
    assert reply[23] & 0x30 == 0x20  # addresses set by the network
    await rig.start()
    await rig.lights(9, RAMP, range(1, 13))
    await readdress(rig, outputs=(rdm.KEEP, rdm.KEEP, 0), short_name=b"Foyer")
    assert [each.id for each in rig.changes.listed()] == ["long_name"]


async def test_a_port_keeps_its_merge_when_it_moves(rig):
    await readdress(rig, command=0x10)
    (reply,) = await readdress(rig, 9, outputs=(0x89,))
    assert (list(reply[190:193]), [each & 2 for each in reply[182:185]]) == ([2, 3, 9], [0, 0, 2])
    assert [each.id for each in rig.changes.listed() if each.kind == "merge"] == ["merge:9"]


async def test_the_operator_is_told_that_the_control_channels_stay_behind(rig_with):
    rig = await rig_with(rdm="write", controls={"artnet": {"universe": 1, "address": 100}})
    await readdress(rig, short_name=b"Rack")
    assert not rig.notices()
    await readdress(rig, 9, outputs=(0x89,))
    assert "cannot move the control channels from universe 1" in rig.notices()
    assert rig.start_of("left")[0] == 9


async def test_net_and_sub_net_move_the_whole_page(rig):
    (reply,) = await readdress(rig, 0x351, net=0x83, sub_net=0x85)
    assert list(reply[18:20]) == [3, 5]
    assert [rig.start_of(name)[0] for name in SEGMENTS] == [0x351, 0x351, 0x352]


@pytest.mark.parametrize(
    ("fields", "why"),
    [
        ({"outputs": (0x88, rdm.KEEP, 0x89)}, "must stay in a row"),
        ({"bind_index": 2, "net": 0x81}, "no bind index 2"),
        ({"command": 0x0C}, "command 0x0c"),
    ],
)
async def test_an_impossible_art_address_changes_nothing_and_is_answered(rig, fields, why):
    assert await readdress(rig, **fields)
    assert why in rig.notices()
    assert rig.changes.listed() == []


async def test_a_segment_that_begins_with_a_universe_of_holes_is_found_and_moved(rig_with):
    panel = {"y": 17, "width": 10, "height": 1}
    low = {"strip": "wall", "count": 10, "matrix": {"panels": [panel]}, "artnet": 2}
    rig = await rig_with({"long": low}, rdm="write")
    assert rig.gateway.plan.universes("artnet") == [1, 2, 3]
    rig.send(packets.art_dmx(2, bytes(510)))
    await rig.find("long", universe=2)
    assert not rig.gateway.receivers.artnet.unpatched.sources
    rig.send(rdm.art_address(outputs=(rdm.KEEP, 0x85)))
    await rig.until(lambda: rig.start_of("long") == (5, 1, "rgb"))


async def test_art_address_cannot_push_a_segment_past_the_last_universe(rig_with):
    rig = await rig_with({"long": {"strip": "wall", "artnet": {"universe": 0x7FF0}}}, rdm="write")
    await readdress(rig, bind_index=2, outputs=(0x8F,))
    assert "past the last universe" in rig.notices()
    assert rig.changes.listed() == []


async def test_without_write_art_address_only_locates(rig_with):
    rig = await rig_with()
    await readdress(rig, outputs=(0x89,))
    assert (rig.start_of("left")[0], rig.dropped["rejected"]) == (1, 1)
    await readdress(rig, command=4)
    assert len(rig.gateway.desk.patterns) == 3
    await readdress(rig, command=2)
    assert not rig.gateway.desk.patterns


async def test_art_address_sets_the_merge_cancels_it_and_clears(rig):
    await rig.lights(1, [9] * 12, [9] * 12)
    (reply,) = await readdress(rig, command=0x10)
    assert [each & 2 for each in reply[182:185]] == [2, 0, 0]
    await rig.lights(1, [5] * 12, [5] * 12, physical=1)

    await readdress(rig, command=1)
    await rig.answers_to(packets.art_dmx(1, bytes([9] * 12)))
    assert (rig.dropped["over_limit"], rig.shown()) == (1, [5] * 12)
    await readdress(rig, command=0x90)
    await rig.until(lambda: rig.shown() == [0] * 12)


async def test_art_address_sets_what_follows_a_loss(rig):
    await readdress(rig, command=8)
    assert {each.settings.on_loss for each in rig.gateway.plan.segments.values()} == {"hold"}
