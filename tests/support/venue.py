"""Completes a test's mapping with a state folder, recording devices and ports of its own."""

import atexit
import copy
import functools
import importlib.util
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from tests.support import wire
from tests.support.ports import free_port
from tests.support.programs import missing, need

Settings = dict[str, Any]
DEFAULT_PORTS = {"web": 8080, "sacn": 5568, "artnet": 6454, "ddp": 4048, "osc": 9000}


class Venue:
    """It remembers what it handed out, so a changed mapping keeps its ports and devices."""

    def __init__(self, folder: Path, *, private: bool) -> None:
        self.folder = folder
        self.private = private
        self.devices: dict[str, wire.Device] = {}
        self.listeners: dict[str, Settings] = {}
        self._free_ports: dict[str, int] = defaultdict(free_port)

    def complete(self, mapping: Settings) -> Settings:
        mapping = {"version": 1, "state_dir": str(self.folder / "state"), **copy.deepcopy(mapping)}
        # Strips that a test made from one dict still get a device each.
        strips = mapping.get("strips", {})
        for name, strip in strips.items():
            strips[name] = self._with_device(name, strip)
        if mapping.get("web") is not False:
            self._listen("web", mapping)
        holders = [*mapping.get("segments", {}).values(), mapping.get("controls", {})]
        holders += (zone for zone in mapping.get("zones", {}).values() if isinstance(zone, dict))
        used = {key for holder in holders for key in holder} & {"sacn", "artnet", "ddp"}
        timecode = mapping.get("inputs", {}).get("timecode")
        if isinstance(timecode, dict) and timecode.get("artnet"):
            used.add("artnet")
        for protocol in sorted((used | set(mapping.get("inputs", {}))) & DEFAULT_PORTS.keys()):
            self._listen(protocol, mapping.setdefault("inputs", {}))
        return mapping

    def _listen(self, name: str, section: Settings) -> None:
        settings = section.get(name) or {}
        if not self.private:
            settings = section[name] = {
                "bind": "127.0.0.1",
                "port": self._free_ports[name],
            } | settings
        self.listeners[name] = {"port": DEFAULT_PORTS[name]} | settings

    def _with_device(self, name: str, strip: Settings) -> Settings:
        output = {"type": "spi"} | strip.get("output", {})
        if output["type"] != "spi" or "device" in output:
            return strip
        if name not in self.devices:
            self.devices[name] = wire.Device(self.folder / f"spidev{len(self.devices)}.0", 0)
        device, part = self.devices[name], str(strip.get("part")).upper().replace("N0M", "NOM")
        device.pixels = strip.get("pixels", 0)
        device.clocked = part in wire.CLOCKED_PARTS
        usual_order = "BGR" if device.clocked else "GRBW" if "RGBW" in part else "GRB"
        device.order = str(strip.get("order") or usual_order).upper()
        return strip | {"output": output | {"device": str(device.path)}}


@functools.cache
def shim_env() -> dict[str, str]:
    """The environment under which a program's spidev devices record."""
    if sys.platform != "linux":
        missing("the recording spidev device needs Linux")
    if not importlib.util.find_spec("spidev"):
        missing("the spidev package is not installed")
    need("cc")
    folder = Path(tempfile.mkdtemp(prefix="fake-spidev-"))
    atexit.register(shutil.rmtree, folder)
    folder.chmod(0o755)  # olad runs as another user.
    return {"LD_PRELOAD": str(wire.build_shim(folder)), "FAKE_SPIDEV_BUFSIZ": "65536"}
