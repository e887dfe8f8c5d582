"""Patches each segment where WLED listened for its first pixel."""

from mappings.addresses import SLOTS
from mappings.convert.wled.builder import Entry, MappingBuilder
from mappings.convert.wled.files import Fields

_SACN_PORT = 5568
_PROTOCOLS = {_SACN_PORT: "sacn", 6454: "artnet", 4048: "ddp"}
_OFF, _SINGLE_RGB, _SINGLE_DRGB, _MULTI_RGB, _MULTI_DRGB, _MULTI_RGBW = 0, 1, 2, 4, 5, 6
_NEVER = 650
"""The timeout, in tenths of a second, that WLED takes as "never"."""


class Live:
    """WLED's settings for live data, from which the segments' patches are made."""

    def __init__(self, config: Fields, builder: MappingBuilder) -> None:
        live = config["if"]["live"]
        port = live["port"].whole(_SACN_PORT, range(1 << 16))
        self._builder = builder
        self._protocol = _PROTOCOLS.get(port, "sacn")
        self._mode = live["dmx"]["mode"].whole(_MULTI_RGB)
        self._universe = live["dmx"]["uni"].whole(1, range(1 << 16))
        self._address = live["dmx"]["addr"].whole(1, range(SLOTS + 1))
        self._offset = live["offset"].whole(0)
        self._holds = live["timeout"].whole(0) == _NEVER
        self.enabled = live["en"].flag(default=True)
        self.main_segment_only = live["mso"].flag()
        if not self.enabled:
            builder.guess("Nothing is patched, since WLED was set not to receive live data.")
        elif self._protocol != "ddp":
            self._correct_dmx(port)

    @property
    def first_pixel(self) -> int:
        """The pixel that a sender's first one lights. DDP too is moved by the DMX address."""
        return self._offset + (self._address // 3 if self._protocol == "ddp" else 0)

    def patches(self, pixel: int) -> Entry:
        """The patches for a segment that begins at this pixel."""
        if not self.enabled:
            return {}
        if (sent := pixel - self.first_pixel) < 0:
            self._builder.lose(f"No live data for the first {self.first_pixel} pixels, as in WLED.")
            return {}
        entry: Entry = {}
        if self._protocol != "ddp" and (dmx := self._dmx(sent)):
            entry[self._protocol] = dmx
        if self._protocol == "ddp" or self._address < 3:  # WLED always listens for DDP as well
            entry["ddp"] = {"offset": sent * 3}
            self._builder.guess(
                "DDP carries RGB. For RGBW, add mode: rgbw and count 4 bytes a pixel."
            )
        else:
            self._builder.lose("DDP, which WLED shifted by its DMX address. Add ddp patches.")
        return entry | ({"on_loss": "hold"} if self._holds else {})

    def _correct_dmx(self, port: int) -> None:
        if port and port not in _PROTOCOLS:
            self._builder.sections["inputs"]["sacn"] = {"port": port}
            self._builder.guess(f"Port {port} carries sACN. WLED takes Art-Net there too.")
        if self._protocol == "sacn" and not self._universe:
            self._universe = 1
            self._builder.guess("The first universe is 1, since sACN has no universe 0.")
        if not self._address:
            self._address = 1
            self._builder.guess("The first address is 1, since DMX has no address 0.")

    def _dmx(self, sent: int) -> Entry | None:
        if self._mode in (_MULTI_RGB, _MULTI_DRGB, _MULTI_RGBW):
            return self._pixel_patch(sent)
        if self._mode == _SINGLE_RGB:
            return {"universe": self._universe, "address": self._address, "mode": "solid"}
        if self._mode == _SINGLE_DRGB:
            self._builder.lose("The dimmer of Single DRGB. Its colours keep their addresses.")
            return {"universe": self._universe, "address": self._address + 1, "mode": "solid"}
        if self._mode != _OFF:
            self._builder.lose(
                "The DMX mode, which chose WLED's effects or presets. The nearest is mode: effect."
            )
        return None

    def _pixel_patch(self, sent: int) -> Entry:
        size, mode = (4, "rgbw") if self._mode == _MULTI_RGBW else (3, "rgb")
        dimmer = self._mode == _MULTI_DRGB
        if dimmer and not sent:
            return {"universe": self._universe, "address": self._address, "mode": "drgb"}
        if dimmer:
            self._builder.lose("The dimmer channel reaches only the segment that begins behind it.")
        first = self._address + dimmer
        universe, address = self._universe, first + sent * size
        if (beyond := sent - (SLOTS + 1 - first) // size) >= 0:
            later, place = divmod(beyond, SLOTS // size)
            universe, address = universe + 1 + later, 1 + place * size
        return {"universe": universe, "address": address, "mode": mode}
