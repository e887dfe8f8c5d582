import asyncio
import os
import re
import shutil
import socket
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path

import aiomqtt
import pytest
from ruamel.yaml import YAML

from mappings.loader import load
from tests.support.gateway import COMMAND
from tests.support.programs import need
from tests.support.waiting import eventually

ROOT = Path(__file__).parents[2]
DEPLOY = ROOT / "deploy"


def compose_config(*args, **env):
    has_plugin = (
        shutil.which("docker")
        and not subprocess.run(["docker", "compose", "version"], capture_output=True).returncode
    )
    compose = ["docker", "compose"] if has_plugin else [need("docker-compose")]
    command = [*compose, "-f", "docker-compose.yml", *args, "config"]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return YAML(typ="safe").load(done.stdout)["services"]


def test_compose_accepts_the_files_and_passes_spi_through():
    args = "-f", "docker-compose.spi.yml", "--profile", "home-assistant"
    services = compose_config(*args, SPI_GID="993")
    assert services.keys() == {"pixelgate", "mosquitto", "home-assistant"}
    assert services["pixelgate"]["network_mode"] == "host"
    assert "/dev/spidev0.0" in str(services["pixelgate"]["devices"])
    assert services["pixelgate"]["group_add"] == ["993"]


def test_compose_passes_a_gpio_chip_beside_spi():
    args = "-f", "docker-compose.spi.yml", "-f", "docker-compose.gpio.yml"
    env = {"SPI_GID": "993", "GPIO_GID": "994", "GPIO_CHIP": "/dev/gpiochip4"}
    service = compose_config(*args, **env)["pixelgate"]
    assert all(name in str(service["devices"]) for name in ("/dev/spidev0.0", "/dev/gpiochip4"))
    assert (service["group_add"], service["user"]) == (["993"], "pixelgate:994")


def test_compose_keeps_every_group_when_midi_joins_spi_and_gpio():
    args = [
        word for each in ("spi", "gpio", "midi") for word in ("-f", f"docker-compose.{each}.yml")
    ]
    service = compose_config(*args, SPI_GID="993", GPIO_GID="994")["pixelgate"]
    assert ({*map(int, service["group_add"])}, service["user"]) == ({993, 29}, "pixelgate:994")


def read_only_mounts(service):
    """Compose 1 gives each volume as text, and Compose 2 as a block."""
    return {
        each.split(":")[1] if isinstance(each, str) else each["target"]
        for each in service["volumes"]
        if (each.endswith(":ro") if isinstance(each, str) else each.get("read_only"))
    }


def test_the_containers_mapping_is_writable_only_with_the_edit_file_and_its_tokens_never():
    usual = read_only_mounts(compose_config()["pixelgate"])
    editing = read_only_mounts(compose_config("-f", "docker-compose.edit.yml")["pixelgate"])
    assert (usual - editing, editing - usual) == ({"/config"}, {"/config/secrets"})


def test_a_schedule_in_the_container_goes_by_the_hosts_time_zone():
    service = YAML(typ="safe").load(ROOT / "docker-compose.yml")["services"]["pixelgate"]
    assert f"/etc/localtime{service['environment']['TZ']}:ro" in service["volumes"]


def test_the_containers_mapping_loads_without_warnings():
    assert load(DEPLOY / "config/mapping.yaml").warnings == ()


def test_systemd_accepts_the_unit_and_rates_it_well_confined(tmp_path):
    unit = tmp_path / "pixelgate.service"
    text = (DEPLOY / unit.name).read_text()
    unit.write_text(text.replace("/opt/pixelgate/bin", str(Path(COMMAND).parent)))
    (tmp_path / "pixelgate.service.d").mkdir()
    analyze = need("systemd-analyze")
    exposure = [analyze, "security", "--offline=true", "--threshold=25", unit]
    assert subprocess.run(exposure, capture_output=True).returncode == 0
    for drop_in in DEPLOY.glob("*.conf"):
        shutil.copy(drop_in, tmp_path / "pixelgate.service.d")
    verdict = subprocess.run([analyze, "verify", unit], capture_output=True, text=True)
    assert (verdict.returncode, "pixelgate" in verdict.stderr) == (0, False), verdict.stderr


def test_the_ws281x_drop_in_allows_every_device_that_the_library_opens():
    library = Path(pytest.importorskip("_rpi_ws281x").__file__).read_bytes()
    devices = {name.decode() for name in re.findall(rb"/dev/(?!spidev)\w+", library)}
    allowed = re.findall(r"DeviceAllow=(\S+) rw", (DEPLOY / "ws281x.conf").read_text())
    assert {"/dev/vcio"} <= devices <= set(allowed)


@pytest.mark.private_net
def test_the_broker_is_closed_to_the_network_or_needs_a_password(tmp_path):
    folder = Path(shutil.copytree(DEPLOY / "mosquitto", tmp_path / "config"))
    (tmp_path / "data").mkdir()
    for name in ("mosquitto.conf", "conf.d/network.conf.example"):
        text = (folder / name).read_text().replace("/mosquitto/", f"{tmp_path}/")
        (folder / name.removesuffix(".example")).write_text(
            "user root\n" * ("/" not in name) + text
        )
    subprocess.run(
        [need("mosquitto_passwd"), "-c", "-b", folder / "passwords", "pi", "secret"], check=True
    )

    def gets_in(host, port, **login):
        async def connect():
            async with aiomqtt.Client(host, port, **login):
                return True

        with suppress(aiomqtt.MqttError):
            return asyncio.run(connect())
        return False

    with ExitStack() as stack:
        command = [need("mosquitto"), "-c", folder / "mosquitto.conf"]
        stack.callback(stack.enter_context(subprocess.Popen(command)).terminate)
        eventually(
            lambda: stack.enter_context(socket.socket()).connect_ex(("10.77.0.1", 1884)) == 0
        )
        assert gets_in("127.0.0.1", 1883)
        assert not gets_in("10.77.0.1", 1883)
        assert not gets_in("10.77.0.1", 1884)
        assert gets_in("10.77.0.1", 1884, username="pi", password="secret")


def test_compose_passes_the_pio_beside_spi():
    args = "-f", "docker-compose.spi.yml", "-f", "docker-compose.pio.yml"
    service = compose_config(*args, SPI_GID="993", GPIO_GID="994")["pixelgate"]
    assert all(name in str(service["devices"]) for name in ("/dev/spidev0.0", "/dev/pio0"))
    assert (service["group_add"], service["user"]) == (["993"], "pixelgate:994")
