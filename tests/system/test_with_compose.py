"""The image, built by Docker in the guest and run by Compose with its overrides."""

import pytest

from tests.system.rig import BLUE, BUTTON, CLONE, GREEN, RED, mapping, token_in, with_controls

CONFIG = f"{CLONE}/config/mapping.yaml"
COMPOSE = f"""
    cd {CLONE}; export GPIO_CHIP=/dev/gpiochip1
    export SPI_GID=$(stat -c %g /dev/spidev0.0) GPIO_GID=$(stat -c %g $GPIO_CHIP)
    export COMPOSE_FILE=docker-compose.yml$(printf :docker-compose.%s.yml edit spi gpio midi)
    docker-compose"""
STAND_INS = f"""
    systemctl start docker
    docker import /srv/stand-in.tar stand-in
    for image in $(awk '$1 == "FROM" {{ print $2 }}' {CLONE}/Dockerfile); do
      docker tag stand-in $image
    done
    docker build --tag $(grep -o 'eclipse-mosquitto:.*' {CLONE}/docker-compose.yml) -
"""
BROKER = """
    FROM stand-in
    CMD ["/usr/sbin/mosquitto", "-c", "/mosquitto/config/mosquitto.conf"]
"""


def settings(**strip):
    return mapping(**strip) | {"inputs": {"mqtt": {"host": "127.0.0.1"}}}


@pytest.fixture(scope="module", autouse=True)
def built(rig, guest):
    guest.unpack("checkout", CLONE)
    # Raspberry Pi OS gives the devices to these groups itself.
    guest.run(f"""
        groupadd --system spi; groupadd --system gpio
        cp {CLONE}/deploy/60-pixelgate.rules /etc/udev/rules.d
        udevadm control --reload; udevadm trigger --settle -s spidev -s gpio
    """)
    guest.run(STAND_INS, BROKER)
    rig.token = token_in(guest.run(f"{COMPOSE} run --rm -T init"))
    guest.run(f"{COMPOSE} up -d")
    health = "sleep 1; docker inspect --format '{{.State.Health.Status}}' pixelgate_pixelgate_1"
    guest.wait_until(lambda: guest.run(health) == "healthy", "the health check to pass", 90)


@pytest.fixture
def show(rig):
    rig.write(settings(), CONFIG)
    rig.post("reload")


@pytest.fixture(autouse=True)
def no_traceback(guest):
    yield
    log = guest.run("docker logs pixelgate_pixelgate_1 2>&1")
    print(log)
    assert "Traceback (most recent call last)" not in log


def test_the_first_link_can_add_a_strip_and_the_tokens_are_read_only(rig, guest):
    strip = "strips: {cove: {part: NOM61S41ICSV, pixels: 4, output: spi}}"
    saved = rig.edit(
        lambda text: text.replace("strips: {}", f"{strip}\nsegments: {{all: {{strip: cove}}}}")
    )
    assert guest.run(f"cat {CONFIG}") == saved
    rig.light(BLUE)
    process = guest.run("ps -o pid= -C pixelgate")
    paths = "/config", "/config/secrets", "/config/secrets/mapping.edit-token", "/opt/pixelgate"
    assert [path for path in paths if rig.may_change(process, path)] == ["/config"]


def test_a_button_and_a_midi_port_that_comes_later_reach_the_container(show, rig):
    rig.write(with_controls(settings()), CONFIG)
    rig.post("reload")
    rig.light(RED)
    rig.wire(BUTTON, "0", 0.15, "z")
    rig.wait_for_colour(GREEN)
    rig.plug_in_midi()
    rig.locate_by_midi()


def test_the_container_drives_spi_without_root_and_reaches_the_broker(show, rig, guest):
    rig.light(GREEN)
    assert guest.run("ps -o uid= -C pixelgate") == "900"
    guest.wait_until(lambda: not rig.status()["faults"], "the broker")
    assert "New client connected" in guest.run("docker logs pixelgate_mosquitto_1 2>&1")


def test_the_relay_follows_the_light(show, rig):
    rig.light(GREEN)
    assert rig.board().relay_is_high
    rig.post("look", segment="all", on=False)
    rig.wait_for_relay(high=False)


def test_a_saved_mapping_is_reloaded(show, rig):
    rig.light(GREEN)
    rig.write(settings(pixels=6), CONFIG)
    rig.wait_for_colour(GREEN, pixels=6)


def test_the_doctor_finds_nothing_wrong_inside(guest):
    guest.run(f"{COMPOSE} exec -T pixelgate pixelgate doctor /config/mapping.yaml")


def test_the_look_outlives_the_container(show, rig, guest):
    rig.light(BLUE)
    guest.run(f"{COMPOSE} down")
    assert rig.board().is_asleep
    assert not rig.board().relay_is_high
    guest.run(f"{COMPOSE} up -d")
    rig.wait_for_colour(BLUE)
