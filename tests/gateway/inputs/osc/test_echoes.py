import pytest

from gateway.inputs.osc.echoes import ECHO_S, Echoes
from gateway.protocols.osc import Message
from mappings.model.commands import SetLook
from tests.support.packets import osc, osc_bundle
from tests.support.waiting import eventually

SURFACE, ELSEWHERE = ("10.0.0.9", 9000), ("10.0.0.7", 50_000)


def level(value):
    return Message("/x", (value,))


def tell(echoes, value, now):
    echoes.changed(["left"], now)
    echoes.sent(level(value), "left", [SURFACE], now)


@pytest.mark.parametrize("senders", [[SURFACE] * 4, [("10.0.0.7", port) for port in range(4)]])
def test_a_button_that_is_pressed_twice_is_no_echo(senders):
    echoes = Echoes()
    for now, (value, sender) in enumerate(zip([1, 0, 1, 0], senders, strict=True)):
        assert not echoes.is_echo(level(value), sender, now / 100)
        tell(echoes, value, now / 100)
    assert echoes.quiet_until > ECHO_S


@pytest.mark.parametrize("sender", [SURFACE, ELSEWHERE])
def test_news_comes_back_as_an_echo_once_and_only_soon(sender):
    echoes = Echoes()
    tell(echoes, 1, 0)
    assert [echoes.is_echo(level(1.0), sender, 0.1) for _ in range(2)] == [True, False]
    tell(echoes, 2, 1)
    assert not echoes.is_echo(level(2), sender, 2)


def test_a_slow_echo_does_not_pull_a_moving_fader_back():
    echoes = Echoes()
    tell(echoes, 1, 0)
    assert echoes.is_echo(level(1), ELSEWHERE, 0.1)
    tell(echoes, 1 / 3, 60)
    tell(echoes, 0.5, 60.04)
    assert echoes.is_echo(level(0.333333), ELSEWHERE, 60.1)


@pytest.mark.parametrize(("host", "wrap"), [("127.0.0.1", bytes), ("127.0.0.2", osc_bundle)])
def test_an_echo_from_elsewhere_lights_nothing_and_cuts_no_fade_short(on_sockets, host, wrap):
    running, relay, changes = on_sockets.start_with_feedback(), on_sockets.udp(host), []
    running.app.desk.changed.connect(changes.append)
    stats = running.app.input_stats["osc"]

    def echo_until(last):
        packets, before = on_sockets.hear_until(last), stats.received
        for packet in packets:
            relay.sendto(wrap(packet), on_sockets.address)
        eventually(lambda: stats.received == before + len(packets))

    echo_until(osc("/segment/bar_top/on", 0))
    running.command(SetLook(segment="left", color="#ff0000", brightness=0.3, fade=20))
    echo_until(osc("/segment/left/on", 1))
    relay.sendto(osc("/segment/right/on", 1), on_sockets.address)
    running.wait_for_look("right", on=True)
    assert [change.segments for change in changes] == [{"left": 20}, {"right": 0}]
