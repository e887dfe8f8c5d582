import pytest

from mappings.model.commands import SetBlackout, SetLook, SetMaster
from tests.support.bench import Bench, strip

BLACK, RED, GREEN, BLUE = (0, 0, 0), (200, 0, 0), (0, 200, 0), (0, 0, 255)


def house(inputs=None, **settings):
    """One pixel, patched to all three protocols, with a blue look."""
    patches = {"sacn": {"universe": 1}, "artnet": {"universe": 0}, "ddp": {}}
    segments = {"a": {"strip": "s"} | patches | settings}
    bench = Bench({"inputs": inputs or {}, "strips": {"s": strip(1)}, "segments": segments})
    bench.command(SetLook(segment="a", color="#0000ff"))
    bench.wait()
    bench.history()
    return bench


def lose_red(bench):
    bench.sacn(1, RED)
    bench.wait()
    bench.terminate(1)


def test_live_data_covers_the_look_at_once():
    bench = house()
    bench.sacn(1, RED, source="Eos")
    bench.wait(0.5)
    assert bench.history() == [[RED]]
    assert bench.owner().why == "sACN from Eos, priority 100"


def test_a_silent_stream_is_lost_after_two_and_a_half_seconds():
    bench = house(loss_fade=0)
    bench.sacn(1, RED)
    bench.wait(2.45)
    assert bench.shown() == [RED]
    bench.wait(0.2)
    assert bench.shown() == [BLUE]


def test_a_loss_fades_to_the_look_over_one_second():
    bench = house()
    lose_red(bench)
    bench.wait(0.5)
    assert bench.shown()[0] == pytest.approx((100, 0, 128), abs=6)
    bench.wait(0.52)
    assert bench.shown() == [BLUE]


@pytest.mark.parametrize(("on_loss", "end"), [("look", BLUE), ("black", BLACK), ("hold", RED)])
def test_the_last_frame_is_held_for_loss_hold_and_then_on_loss_applies(on_loss, end):
    bench = house(on_loss=on_loss, loss_hold=3, loss_fade=0.5)
    lose_red(bench)
    bench.wait(2.95)
    assert set(map(tuple, bench.history())) == {(RED,)}
    bench.wait(0.7)
    assert bench.shown() == [end]


def test_a_console_that_returns_during_the_fade_takes_over_at_once():
    bench = house()
    lose_red(bench)
    bench.wait(0.5)
    bench.sacn(1, GREEN)
    bench.wait()
    assert bench.shown() == [GREEN]


@pytest.mark.parametrize("on_loss", ["hold", "black"])
def test_a_later_look_ends_what_a_loss_left(on_loss):
    bench = house(on_loss=on_loss, loss_hold=1, loss_fade=0)
    lose_red(bench)
    bench.command(SetLook(segment="a", on=True))
    bench.wait(5)
    assert bench.owner().kind == on_loss
    bench.command(SetLook(segment="a", on=True))
    bench.wait()
    assert bench.shown() == [BLUE]


def test_on_equal_priority_sacn_beats_artnet_and_artnet_beats_ddp():
    bench = house()
    kinds = []
    for send in (lambda: bench.ddp(RED), lambda: bench.artnet(0, RED), lambda: bench.sacn(1, RED)):
        send()
        kinds.append(bench.owner().kind)
    assert kinds == ["ddp", "artnet", "sacn"]


@pytest.mark.parametrize(
    "settings",
    [{"inputs": {"artnet": {"priority": 101}}}, {"artnet": {"universe": 0, "priority": 101}}],
)
def test_the_higher_priority_wins_between_protocols(settings):
    bench = house(**settings)
    bench.artnet(0, GREEN)
    bench.sacn(1, RED)
    bench.wait()
    assert bench.shown() == [GREEN]
    bench.sacn(1, RED, priority=102)
    bench.wait()
    assert bench.shown() == [RED]


def test_artnet_takes_over_from_lost_sacn_without_the_look_in_between():
    bench = house()
    lose_red(bench)
    bench.sacn(1, RED)
    bench.artnet(0, GREEN)
    bench.wait()
    bench.history()
    bench.terminate(1)
    for _ in range(12):
        bench.artnet(0, GREEN)
        bench.wait(0.025)
    history = bench.history()
    assert history[-1] == [GREEN]
    assert all(frame in ([RED], [GREEN]) for frame in history)


def test_artnet_that_vanished_together_with_sacn_never_flashes_up():
    bench = house(loss_fade=0)
    bench.sacn(1, RED)
    bench.artnet(0, GREEN)
    bench.wait(11)
    assert [GREEN] not in bench.history()
    assert bench.shown() == [BLUE]


def test_a_segment_whose_slots_have_no_per_address_priority_keeps_its_look():
    bench = house()
    bench.sacn(1, [0, 0, 0, 100], start_code=0xDD)
    bench.sacn(1, [*RED, 1])
    bench.wait()
    assert bench.shown() == [BLUE]


def test_the_source_switch_crossfades_between_live_and_look():
    bench = house()
    bench.sacn(1, RED)
    bench.wait()
    for source, end in (("look", BLUE), ("auto", RED)):
        bench.command(SetLook(segment="a", source=source, fade=0.4))
        bench.wait(0.2)
        assert bench.shown()[0] == pytest.approx((100, 0, 128), abs=12)
        bench.wait(0.25)
        assert bench.shown() == [end]


def test_source_live_is_black_without_a_stream():
    bench = house(loss_fade=0)
    bench.command(SetLook(segment="a", source="live"))
    bench.wait()
    assert bench.shown() == [BLACK]


def test_master_and_blackout_apply_on_top_of_live_data():
    bench = house()
    bench.sacn(1, RED)
    shown = []
    for command in (SetMaster(level=0.5), SetBlackout(on=True), SetBlackout(on=False)):
        bench.command(command)
        bench.wait()
        shown += bench.shown()
    assert shown == [(100, 0, 0), BLACK, (100, 0, 0)]


def test_a_command_does_not_let_artnet_that_vanished_with_sacn_flash_up():
    bench = house(loss_fade=0)
    bench.sacn(1, RED)
    bench.artnet(0, GREEN)
    bench.wait(3)
    bench.command(SetLook(segment="a", on=True))
    bench.wait(8)
    assert [GREEN] not in bench.history()
    assert bench.shown() == [BLUE]


@pytest.mark.parametrize("rule", [{"on_loss": "black"}, {"on_loss": "hold"}, {"loss_hold": 60}])
def test_a_reloaded_rule_does_not_apply_to_a_loss_that_is_over(rule):
    bench = house()
    lose_red(bench)
    bench.wait(2)
    segment = {"strip": "s", "sacn": {"universe": 1}} | rule
    bench.reload({"strips": {"s": strip(1)}, "segments": {"a": segment}})
    assert bench.owner().kind == "look"
