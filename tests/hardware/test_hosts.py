import socket

import pytest

from hardware.outputs.ddp import DdpOutput
from tests.support.cli import mapping_file, pixelgate, strip


@pytest.mark.parametrize(
    ("written", "host", "port"),
    [
        ("wled.local", "wled.local", 4048),
        ("wled_2.lan.", "wled_2.lan.", 4048),
        ("3dprinter", "3dprinter", 4048),
        (" 10.0.0.5\t", "10.0.0.5", 4048),
        ("10.0.0.5:4049", "10.0.0.5", 4049),
        ("10.0.0.5 : 4049", "10.0.0.5", 4049),
        ("192.168.001.050", "192.168.1.50", 4048),
        ("http://wled.local/", "wled.local", 4048),
        ("HTTPS://wled.local:8443/settings?x#Colors", "wled.local", 4048),
        ("http://[fd00::5]/", "fd00::5", 4048),
        ("ddp://wled.local:4049", "wled.local", 4049),
        ("wled.local/", "wled.local", 4048),
        ("::1", "::1", 4048),
        ("[::1]", "::1", 4048),
        ("[::1]:4049", "::1", 4049),
        ("fe80::1%eth0", "fe80::1%eth0", 4048),
    ],
)
def test_a_plain_host_is_accepted(written, host, port):
    output = DdpOutput(type="ddp", host=written)
    assert (output.host, output.port, output.mistake) == (host, port, None)


@pytest.mark.parametrize(
    ("cause", "hosts"),
    [
        ("no IPv4", ["10.0.0.256", "10.0.5", "10.0.0.5.6", "10,0,0,5", "10..0.5", "10.0.0.1O"]),
        ("no name", ["wled local", " ", "wled..local", "x" * 64, "http://", "a\0b", "a\nb"]),
        ("no port", ["10.0.0.5:", "10.0.0.5:0", "10.0.0.5:65536", "wled:ddp", "http:wled"]),
        ("no IPv6", ["[wled]", "[]:4048"]),
        ("no address", ["fd00:::5", "[::1", "10.0.0.5:1:2"]),
        ("more than", ["10.0.0.5/24", "http:/wled.local", "http//wled.local"]),
        ("another protocol", ["mqtt://broker"]),
    ],
)
def test_any_other_host_has_a_mistake(cause, hosts):
    for host in hosts:
        assert cause in DdpOutput(type="ddp", host=host).mistake[0], host


def test_two_ports_must_agree():
    assert DdpOutput(type="ddp", host="wled:4049", port=4049).mistake is None
    assert "but port is 4048" in DdpOutput(type="ddp", host="wled:4049", port=4048).mistake[0]


def with_hosts(folder, *hosts):
    strips = {f"s{n}": strip(output={"type": "ddp", "host": host}) for n, host in enumerate(hosts)}
    return mapping_file(folder, strips=strips, web=False, state_dir=str(folder))


def test_check_warns_of_a_mistyped_host_and_the_doctor_fails(tmp_path):
    path = with_hosts(tmp_path, "10.0.0.256")
    checked, examined = pixelgate("check", path), pixelgate("doctor", path)
    assert (checked.exit_code, examined.exit_code) == (0, 1)
    assert 'warning: host "10.0.0.256" is no IPv4 address. Write four numbers' in checked.stderr
    assert "is no IPv4 address" in examined.stdout


def test_a_password_in_a_host_is_never_shown(tmp_path):
    path = with_hosts(tmp_path, "http://admin:sesame@localhost/")
    for command in ("check",), ("check", "--json"), ("doctor",):
        output = pixelgate(*command, path).output
        assert "password" in output
        assert "sesame" not in output


@pytest.mark.parametrize("host", ["localhost/?token=sesame", "localhost#sesame", "pin=sesame"])
def test_nor_is_a_token(host):
    output = DdpOutput(type="ddp", host=host)
    assert "more than a name" in output.mistake[0]
    assert "sesame" not in " ".join([output.bus_name, *output.mistake])


def test_the_doctor_looks_the_name_up(tmp_path, monkeypatch):
    def unknown(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert "wled.locl cannot be" in pixelgate("doctor", with_hosts(tmp_path, "wled.locl")).stdout


@pytest.mark.parametrize(("second", "code"), [("127.0.0.1", 2), ("127.0.0.1:4048", 0)])
def test_an_overlap_that_another_spelling_hid_is_only_a_warning(tmp_path, second, code):
    result = pixelgate("check", with_hosts(tmp_path, "127.0.0.1", second))
    assert result.exit_code == code
    assert 'overlaps "s0"' in result.stderr
