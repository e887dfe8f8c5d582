"""A controller that is off. The kernel is real; the clock is moved by hand where it allows."""

import socket
import threading
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from hardware.network import udp_host
from hardware.network.presence import NO_NAME, REFUSED, Absence, Presence
from hardware.outputs.ddp import DdpOutput
from hardware.outputs.remote import bus as remote_bus
from tests.hardware.strips import CLOCKED, bus_of, make_strip
from tests.support.hosts import this_host
from tests.support.ports import free_port
from tests.support.waiting import eventually


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    clock.monotonic = lambda: clock.now
    monkeypatch.setattr(udp_host, "time", clock)
    monkeypatch.setattr(remote_bus, "time", clock)
    return clock


@pytest.fixture
def bus_to():
    with ExitStack() as stack:

        def opened(host, port, part=CLOCKED):
            bus = bus_of(make_strip(part, output=DdpOutput(type="ddp", host=host, port=port)))
            bus.open()
            stack.callback(bus.sync_group.send)
            stack.callback(bus.close)
            return bus

        yield opened


def attempt(bus, size=9):
    bus.write(bytes(size))
    bus.sync_group.send()
    return bus.fault


def retries(bus, clock, count):
    faults = []
    for _ in range(count):
        clock.now += 2
        faults.append(attempt(bus))
    return faults


def listening(port):
    controller = socket.socket(type=socket.SOCK_DGRAM)
    controller.bind(("127.0.0.1", port))
    controller.settimeout(10)
    return controller


def test_a_closed_port_is_one_fault_until_it_opens(clock, bus_to):
    bus = bus_to("127.0.0.1", port := free_port())
    attempt(bus)
    (fault,) = set(retries(bus, clock, 10))
    assert "port is closed" in fault
    with listening(port) as controller:
        assert retries(bus, clock, 1) == [fault]
        assert len(controller.recv(100)) == 10 + 9
        assert retries(bus, clock, 3) == [None] * 3


def test_strips_on_one_controller_share_what_is_known_of_it(clock, bus_to):
    first, second = bus_to("127.0.0.1", port := free_port()), bus_to("127.0.0.1", port)
    fault = retries(first, clock, 2)[-1]
    assert fault
    assert attempt(second) == fault


def test_a_name_is_one_fault_until_it_is_found_and_a_slow_search_holds_up_no_write(
    clock, bus_to, monkeypatch
):
    answer, real = threading.Event(), socket.getaddrinfo

    def slow(_, port, **options):
        answer.wait(10)
        return real("127.0.0.1", port, **options)

    monkeypatch.setattr(socket, "getaddrinfo", slow)
    bus = bus_to("wled.local", port := free_port())
    assert attempt(bus) is None
    assert set(retries(bus, clock, 5)) == {f"cannot reach the controller: {NO_NAME.text}"}
    with listening(port) as controller:
        answer.set()
        eventually(lambda: retries(bus, clock, 1) == [None])
        assert controller.recv(100)


def test_a_controller_is_followed_to_its_new_address(clock, bus_to, monkeypatch):
    at, real = ["127.0.0.2"], socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda _, *more, **kw: real(at[0], *more, **kw))
    bus = bus_to("wled.local", port := free_port())
    with listening(port):
        assert retries(bus, clock, 3)[-1]
        at[0] = "127.0.0.1"
        eventually(lambda: retries(bus, clock, 3) == [None] * 3)


@pytest.mark.parametrize("period_s", [0.02, 0.3, 0.99, 2])
@pytest.mark.parametrize(("gap_s", "delay_s", "allowed_s"), [(1, 0.2, 0.5), (3, 3, 3.5)])
def test_complaints_that_are_rationed_or_late_keep_a_host_absent(
    period_s, gap_s, delay_s, allowed_s
):
    presence, absence = Presence(), Absence("off", allowed_s)
    presence.note_error(absence, 0)
    caused_at, due = 0.0, []
    for step in range(1, 500):
        now = step * period_s
        if due and due[0] <= now:
            due.clear()
            presence.note_error(absence, now)
        presence.sending(now)
        assert presence.absence, now
        if now - caused_at >= gap_s or (gap_s == delay_s and not due):
            caused_at = now
            due.append(now + delay_s)


@pytest.mark.private_net
def test_no_route_and_a_host_that_is_down_are_steady_faults(bus_to):
    here = this_host()
    here.ip(
        "route del default",
        "address add fd00::1/64 dev lan0 nodad",
        "ntable change name arp_cache dev lan0 retrans 100",
        "ntable change name ndisc_cache dev lan0 retrans 100",
    )
    causes = {"10.78.0.9": "no route", "10.77.0.9": "nothing answers", "fd00::9": "nothing answers"}
    causes["10.77.0.255"] = "a broadcast address"
    buses = {bus_to(host, 4048): cause for host, cause in causes.items()}
    for bus in buses:
        eventually(lambda bus=bus: attempt(bus))
    for _ in range(10):
        time.sleep(0.05)
        for bus, cause in buses.items():
            assert cause in attempt(bus)


@pytest.mark.private_net
def test_of_controllers_that_are_off_together_one_that_draws_no_complaint_is_noticed_too(bus_to):
    here = this_host()
    here.ip("neighbour add 10.77.0.7 lladdr 02:00:00:00:00:07 dev lan0")
    there, unheard, gone = (bus_to(f"10.77.0.{number}", 4048) for number in (7, 8, 9))
    here.ip("ntable change name arp_cache dev lan0 retrans 600000")
    assert (attempt(there), attempt(unheard)) == (None, None)
    here.ip("ntable change name arp_cache dev lan0 retrans 20")
    fault = eventually(lambda: attempt(gone))
    assert "nothing answers" in fault
    assert (attempt(there), attempt(unheard)) == (None, fault)


@pytest.mark.parametrize("periods", [(1, 43), (50, 1), (1, 1), (1, 43, 50)])
@pytest.mark.parametrize("opens_at", [20.0, 20.7, 21.4])
def test_ports_that_share_a_ration_of_errors_are_back_only_once_they_open(periods, opens_at):
    """Linux sends a host one ICMP error a second. A step is 20 ms, and the last port opens."""
    ports, pending, error_at = [Presence() for _ in periods], set(), 0.0
    for port in ports:
        port.note_error(REFUSED, 0)

    def collect(port, now):
        if port in pending:
            pending.remove(port)
            port.note_error(REFUSED, now)
            port.give_way([each for each in ports if each is not port], now)

    for step in range(1, 1600):
        now = step * 0.02
        for port, period in zip(ports, periods, strict=True):
            if step % period == 0 and now >= port.quiet_until:
                for each in ports if port.seems_back(now) else [port]:
                    collect(each, now)
                port.sending(now)
                is_closed = port is not ports[-1] or now < opens_at
                assert port.absence or not is_closed, now
                if is_closed and now - error_at >= 1:
                    pending.add(port)
                    error_at = now
    assert not ports[-1].absence


@pytest.mark.private_net
def test_a_closed_port_stays_a_fault_while_a_busier_one_draws_the_errors(bus_to, lan):
    there = lan.add()
    busy, still = bus_to(there.address, 7001), bus_to(there.address, 7002)
    eventually(lambda: attempt(still) and attempt(busy))
    for step in range(160):
        time.sleep(0.02)
        assert attempt(busy)
        assert step % 20 or attempt(still)


@pytest.mark.parametrize(
    ("part", "data_type"), [("WS2811-W", 0x23), ("SK6812-WWA", 3), ("WS2805", 3)]
)
def test_other_colours_are_not_passed_off_as_rgb(bus_to, part, data_type):
    with listening(port := free_port()) as controller:
        strip = make_strip(part, 1, DdpOutput(type="ddp", host="127.0.0.1", port=port))
        attempt(bus_to("127.0.0.1", port, part), 3 * strip.channels)
        assert controller.recv(100)[2] == data_type
    (warning,) = strip.output.problems(strip)
    assert not warning.fatal
    assert "SK6812-RGBW" in warning.cure
