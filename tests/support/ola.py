"""Runs the Open Lighting Architecture's daemon on the private network, as a real peer.

    with Ola(SENDER, host=lan.add()) as ola:
        ola.patch("sacn", universe=1)
        with ola.stream({1: bytes([255, 0, 0])}):
            ...

olad binds ports 5568 and 6454 itself, so beside a gateway it needs a host of its own.
"""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Self

from tests.support.console import Levels, repeating
from tests.support.hosts import Host, this_host
from tests.support.process import START_UP_S, Process
from tests.support.programs import need
from tests.support.waiting import PATIENCE_S

Config = Mapping[str, Mapping[str, object]]
"""The lines of each ola-NAME.conf, by NAME. A list is a line for each item. Plugins that are not
named stay off."""

SENDER: Config = {"e131": {}, "artnet": {}}
DEVICE_NAMES = {"sacn": "E1.31", "artnet": "ArtNet"}
NOBODY = 65534
PLUGINS = """
    artnet dummy e131 espnet ftdidmx gpio karate kinet milinst nanoleaf opendmx openpixelcontrol
    osc pathport renard sandnet shownet spi spidmx stageprofi uartdmx usbdmx usbserial
""".split()  # noqa: SIM905

# olad looks for SPI devices in /dev alone. It gets the folder $0 there, in a view of its own.
REPLACE_DEV = """
    for name in null urandom; do touch "$0/$name"; mount --bind /dev/$name "$0/$name"; done
    mount --rbind "$0" /dev
    exec "$@"
"""


class Ola(Process):
    def __init__(
        self,
        config: Config = SENDER,
        *,
        host: Host | None = None,
        env: Mapping[str, str] | None = None,
        dev: Path | None = None,
    ) -> None:
        self.host = host or this_host()
        self._olad = need("olad")
        self._config, self._env, self._dev = config, env or {}, dev
        # Not under pytest's tmp_path, which other users may not enter.
        self._folder = Path(tempfile.mkdtemp(prefix="olad-"))
        self._patched = dict.fromkeys(DEVICE_NAMES, 0)
        super().__init__("olad", self._folder / "log")

    def __enter__(self) -> Self:
        try:
            self._write_config()
            own_dev = ["unshare", "--mount", "sh", "-ec", REPLACE_DEV, str(self._dev)]
            command = [*self.host.prefix, *(own_dev if self._dev else ()), *_as_nobody()]
            command += [self._olad, "--config-dir", str(self._folder), "--log-level", "1"]
            self._spawn([*command, "--no-http", "--no-register-with-dns-sd"], self._env)
            self.wait_until(self._is_up, "its plugins", START_UP_S)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        if self.running:
            self.stop()
        shutil.rmtree(self._folder)

    def run(self, program: str, *args: object) -> str:
        """Runs one of OLA's clients, such as ola_dev_info, and returns its output."""
        command = [*self.host.prefix, need(program), *map(str, args)]
        return subprocess.check_output(command, text=True, timeout=PATIENCE_S)

    def patch(self, protocol: str, universe: int) -> None:
        """Sends a universe out of the next output port: there are five for sACN, four for Art-Net.

        Its Port-Address is the plugin's `net` and `subnet`, then the universe modulo 16. OLA sends
        Art-Net only to nodes that answer its poll, unless `always_broadcast` is true.
        """
        port = self._patched[protocol]
        self.run("ola_patch", "-d", self._device(protocol), "-p", port, "-u", universe)
        self._patched[protocol] += 1

    def listen(self, protocol: str, universe: int, port: int = 0) -> None:
        """Takes a universe in on an input port."""
        self.run("ola_patch", "-d", self._device(protocol), "-i", "-p", port, "-u", universe)

    def record(self, *universes: int, seconds: float = 1.2) -> dict[int, list[int]]:
        """The last levels that each universe had in that time."""
        file, wanted = self._folder / "show", ",".join(map(str, universes))
        recorder = [need("ola_recorder"), "-r", str(file), "-u", wanted]
        subprocess.run(
            [*self.host.prefix, "timeout", "-sINT", str(seconds), *recorder],
            capture_output=True,
            check=False,
        )
        frames = re.findall(r"^(\d+) ([\d,]+)$", file.read_text(), re.MULTILINE)
        return {int(number): list(map(int, slots.split(","))) for number, slots in frames}

    def send(self, levels: Levels) -> None:
        for universe, slots in dict(levels).items():
            self.run("ola_set_dmx", "-u", universe, "-d", ",".join(map(str, slots)))

    def stream(
        self, levels: Levels, *, fps: float = 5, seconds: float = 60
    ) -> AbstractContextManager[None]:
        """OLA sends a packet only when a client gives it levels, so this goes on giving them."""
        return repeating(lambda _: self.send(levels), fps, seconds)

    def _device(self, protocol: str) -> str:
        device = re.search(rf"Device (\d+): {DEVICE_NAMES[protocol]}", self.run("ola_dev_info"))
        assert device, f"olad has no {protocol} device:\n{self.log()}"
        return device[1]

    def _write_config(self) -> None:
        files: dict[str, Mapping[str, object]] = {name: {"enabled": False} for name in PLUGINS}
        for name, settings in self._config.items():
            defaults = {"enabled": True, "ip": self.host.address} if name in PLUGINS else {}
            files[name] = {**defaults, **settings}
        self._folder.chmod(0o755)
        for name, settings in files.items():
            lines = (
                f"{key} = {_text(value)}\n"
                for key, values in settings.items()
                for value in (values if isinstance(values, list) else [values])
            )
            (self._folder / f"ola-{name}.conf").write_text("".join(lines))
        if not _only_one_user():
            for path in [self._folder, *self._folder.iterdir()]:
                os.chown(path, NOBODY, NOBODY)

    def _is_up(self) -> bool:
        # A client that finds no daemon would start one, so first look for a listener on port 9010.
        listening = ":2332 00000000:0000 0A" in Path(f"/proc/{self.host.pid}/net/tcp").read_text()
        return listening and "Device" in self.run("ola_dev_info")


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _only_one_user() -> bool:
    """Whether we are an ordinary user who is root only in private-net's user namespace."""
    return Path("/proc/self/uid_map").read_text().split()[2:] == ["1"]


def _as_nobody() -> list[str]:
    """olad refuses to run as root."""
    if _only_one_user():
        return [need("unshare"), f"--map-user={NOBODY}", f"--map-group={NOBODY}"]
    return [need("setpriv"), f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"]
