"""Sets up the gateway, OLA or floor.c for a job."""

import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import psutil

from benchmarks.harness import UNIVERSE_PIXELS, Job, Running
from tests.support.gateway import Gateway
from tests.support.hosts import this_host
from tests.support.ola import Ola
from tests.support.venue import Settings
from tests.support.waiting import eventually
from tests.support.wire import Device

MAX_GROUPS = Path("/proc/sys/net/ipv4/igmp_max_memberships")
OLA_E131_PLUGIN, OLA_SPI_PLUGIN, OLA_KINET_PLUGIN = 11, 15, 16
OLA_APA102_PERSONALITY = 7


def strip(pixels: int, clock_hz: int = Job.clock_hz, **more: object) -> Settings:
    output = {"type": "spi", "clock_hz": clock_hz}
    return {"part": "NOM61S41ICSV", "pixels": pixels, "output": output, **more}


def mapping_for(job: Job) -> Settings:
    mapping: Settings = {"strips": {}, "segments": {}}
    for bus, universes in enumerate(job.buses):
        mapping["strips"][f"strip{bus}"] = strip(len(universes) * UNIVERSE_PIXELS, job.clock_hz)
        segment = {"strip": f"strip{bus}", job.protocol: {"universe": universes.start}}
        mapping["segments"][f"segment{bus}"] = segment
    if job.edit_mapping:
        job.edit_mapping(mapping)
    return mapping


@contextmanager
def gateway(job: Job, folder: Path) -> Iterator[Running]:
    """Only the strips whose names begin with "strip" are scored."""
    this_host()  # Refuses to go on outside a private network.
    mapping = mapping_for(job)
    with closing(Gateway(folder, mapping, private=True, env=job.env)) as running:
        running.start()
        scored = [running.device(name) for name in mapping["strips"] if name.startswith("strip")]
        yield Running(running.pid, scored, running)


@contextmanager
def ola(job: Job, folder: Path) -> Iterator[Running]:
    devices = []
    spi: Settings = {}
    patch: Settings = {}
    folder.chmod(0o755)
    for bus, universes in enumerate(job.buses):
        name = f"spidev{bus}.0"
        devices.append(Device(folder / name, len(universes) * UNIVERSE_PIXELS))
        (folder / name).chmod(0o666)
        spi[f"{name}-backend"] = "software"
        spi[f"{name}-ports"] = len(universes)
        spi[f"{name}-sync-port"] = len(universes) - 1
        spi[f"{name}-spi-speed"] = job.clock_hz
        for port, universe in enumerate(universes):
            spi[f"{name}-{port}-personality"] = OLA_APA102_PERSONALITY
            spi[f"{name}-{port}-pixel-count"] = UNIVERSE_PIXELS
            patch[f"{OLA_SPI_PLUGIN}-{name}-O-{port}"] = universe
            patch[f"{OLA_E131_PLUGIN}-1-I-{universe - 1}"] = universe
    e131 = {"input_ports": job.universes, "output_ports": 0}
    daemon = Ola({"e131": e131, "spi": spi, "port": patch}, env=job.env, dev=folder)
    with _many_groups(), daemon:
        yield Running(daemon.pid, devices)


@contextmanager
def gateway_relay(job: Job, folder: Path) -> Iterator[Running]:
    """Sends each strip on as sACN, to a controller of its own."""
    mapping = mapping_for(job)
    with _controllers(len(job.buses)) as hosts:
        for settings, host in zip(mapping["strips"].values(), hosts, strict=True):
            settings["output"] = {"type": "sacn", "host": host, "universe": 1}
        with closing(Gateway(folder, mapping, private=True)) as running:
            running.start()
            yield Running(running.pid, [], running)


@contextmanager
def ola_relay(job: Job, folder: Path) -> Iterator[Running]:
    """Sends each universe on as KiNET: one UDP packet too, with a shorter header.

    OLA 0.10 refuses to patch sACN to sACN, and does not give Art-Net 128 ports.
    """
    patch: Settings = {}
    for port in range(job.universes):
        patch[f"{OLA_E131_PLUGIN}-1-I-{port}"] = patch[f"{OLA_KINET_PLUGIN}-1-O-{port}"] = port + 1
    e131 = {"input_ports": job.universes, "output_ports": 0}
    with (
        _many_groups(),
        _controllers(job.universes) as hosts,
        Ola({"e131": e131, "kinet": {"power_supply": hosts}, "port": patch}) as daemon,
    ):
        yield Running(daemon.pid, [])


@contextmanager
def floor(job: Job, folder: Path) -> Iterator[Running]:
    this_host()
    program = folder / "floor"
    subprocess.run(["cc", "-O2", "-o", program, Path(__file__).with_name("floor.c")], check=True)
    devices = [
        Device(folder / f"spidev{bus}.0", len(universes) * UNIVERSE_PIXELS)
        for bus, universes in enumerate(job.buses)
    ]
    with subprocess.Popen([program, folder, str(job.universes)], env=job.env) as process:
        try:
            eventually(psutil.Process(process.pid).net_connections, what="the floor to listen")
            yield Running(process.pid, devices)
        finally:
            process.terminate()


@contextmanager
def _many_groups() -> Iterator[None]:
    """OLA joins every group on one socket, so it alone gets more than Linux's limit of 20."""
    usual = MAX_GROUPS.read_text()
    MAX_GROUPS.write_text("1024")
    try:
        yield
    finally:
        MAX_GROUPS.write_text(usual)


@contextmanager
def _controllers(count: int) -> Iterator[list[str]]:
    """Addresses on the private network whose packets go down its cable, though nobody is there."""
    hosts = [f"10.77.0.{100 + number}" for number in range(count)]
    this_host().ip(*(f"neighbour add {each} lladdr 02:00:00:00:00:01 dev lan0" for each in hosts))
    try:
        yield hosts
    finally:
        this_host().ip(*(f"neighbour del {each} dev lan0" for each in hosts))
