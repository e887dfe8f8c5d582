"""What becomes of each key in the files of WLED 0.11 to 16.

A key is carried over, harmless or lost. One that is in no table counts as lost.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from mappings.convert.wled.effect_names import effect_name
from mappings.convert.wled.files import Fields
from mappings.reading.secrets import is_private

_LIKE_A_KEY = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,23}")


class Kept(Enum):
    """A key, with all that it holds, of which these tables have nothing to report."""

    CARRIED = auto()
    """Another module converts it, and lists any value that it cannot."""
    HARMLESS = auto()
    """It concerns only the ESP or WLED's own pages, or a feature that another key reports."""


@dataclass(frozen=True)
class Lost:
    """A key that the mapping has no place for."""

    note: str
    """For a preset's key, "{}" stands for the presets' names."""
    quiet: tuple[float, ...] = (0,)
    """The values that lose nothing, such as WLED's default. False is 0."""
    only_if: Callable[[Fields], object] = bool
    """Whether the key has any effect, given the object that holds it."""


Table = Mapping[str, "Kept | Lost | Table"]
"""An object's keys. The table of a list is that of each of its items."""


def _carried(keys: str) -> Table:
    return dict.fromkeys(keys.split(), Kept.CARRIED)


def _harmless(keys: str) -> Table:
    return dict.fromkeys(keys.split(), Kept.HARMLESS)


def _lost(note: str, only_if: Callable[[Fields], object] = bool, **defaults: float) -> Table:
    """Several keys of one feature, each with its default."""
    return {key: Lost(note, (default,), only_if) for key, default in defaults.items()}


def _has_pin(relay: Fields) -> bool:
    return relay["pin"].number() not in (None, -1)


def _runs_a_usermod(config: Fields) -> bool:
    return any(each["enabled"].flag(default=True) for each in config["um"].values())


def _is_animated(segment: Fields) -> bool:
    return segment["fx"].number() != 0 and segment["on"].flag(default=True)


def _has_a_third_switch(segment: Fields) -> bool:
    """That of scrolling text is its direction, which is carried over."""
    return _is_animated(segment) and effect_name(segment) != "Scrolling Text"


_LEDS: Table = {
    **_carried("maxpwr ledma rgbwm rev"),
    **_harmless("total ld prl"),
    "cct": Lost("White balance correction. Set a strip's white_balance."),
    "cr": Lost("Working out the white's temperature from the colour. Give a look a kelvin."),
    "ic": Lost("The CCT chip, which takes a brightness and a temperature in place of two whites."),
    "cb": Lost("The blending of warm and cool white. Here a look's kelvin sets the mix."),
    "fps": Lost("The frame rate. Set a strip's max_fps.", (0, 42)),
    "ins": {
        **_carried("start len type order rev skip ref rgbwm freq maxpwr ledma"),
        **_harmless("pin drv text en"),
    },
    "matrix": {**_carried("mpc"), "panels": _carried("x y w h b r v s")},
}
_HARDWARE: Table = {
    "led": _LEDS,
    "com": _carried("start len order"),
    "relay": {
        "pin": Lost(
            "The relay that cut the LEDs' power. Give a supply a relay, on one of the Pi's pins.",
            only_if=_has_pin,
            quiet=(),
        ),
        "rev": Lost("The relay is inverted. Give it active_low: true.", only_if=_has_pin),
        "odrain": Lost(
            "The relay's pin was open drain. A Pi drives its pin high too, and bears only 3.3 V, "
            "so put a transistor between them.",
            only_if=_has_pin,
        ),
    },
    "btn": {
        **_harmless("max pull tt mqtt"),
        "ins": {"type": Lost("Buttons."), **_harmless("pin macros")},
    },
    "ir": {"type": Lost("The infrared remote."), **_harmless("pin sel")},
    **_harmless("baud if status"),
}
_LIGHT: Table = {
    **_carried("scale-bri"),
    "gc": _carried("bri col val"),
    "pal-mode": Lost("How palettes wrap round."),
    "aseg": Lost("A segment for each output. Only the presets' segments are made."),
    "tr": {**_carried("mode dur"), **_harmless("fx pal rpc hrp")},
    "nl": _lost("The nightlight timer.", mode=1, dur=60, tbri=0, macro=0),
}
_POWER_ON: Table = {
    "ps": Lost("The preset at power-on. pixelgate starts with the looks that it last had."),
    "on": Lost("Staying dark at power-on. pixelgate starts with the looks that it last had.", (1,)),
    "bri": Lost(
        "The brightness at power-on, which could dim live data too. Here the master does that, "
        "and it starts at full.",
        (128, 255),
    ),
    "cy": {"on": Lost("The preset cycle."), **_harmless("range dur")},
}
_LIVE: Table = {
    **_carried("en mso rlm port no-gc offset"),
    **_harmless("mc maxbri"),  # pixelgate takes multicast and unicast, at full brightness
    "timeout": Lost("The timeout of live data. Set a segment's loss_hold.", (25, 650)),
    "dmx": {
        **_carried("uni addr mode"),
        **_harmless("seqskip dss inputTxPin inputEnablePin dmxInputPort"),
        "e131prio": Lost("The lowest sACN priority that counts. Here the highest present wins."),
        "inputRxPin": Lost("The wired DMX input.", (-1, 0)),
    },
}
_SYNC = "Sync with other WLED controllers."
_INTERFACES: Table = {
    "live": _LIVE,
    "sync": {
        **_harmless("port0 port1 espnow"),
        "recv": {"grp": Lost(_SYNC, (0, 1)), **_harmless("bri col fx pal seg sb")},
        "send": {**_lost(_SYNC, en=0, dir=0, btn=0), **_harmless("va hue macro twice grp ret")},
    },
    "mqtt": {
        "en": Lost("MQTT. Name your broker under inputs.mqtt."),
        **_harmless("broker port user psk pskl cid rtn topics"),
    },
    "va": {"alexa": Lost("Alexa."), **_harmless("macros p")},
    "hue": {"en": Lost("Hue sync."), **_harmless("id iv recv ip key")},
    "blynk": {"token": Lost("Blynk."), **_harmless("host port")},
    **_harmless("nodes ntp"),
}
_REMOTE = Lost("The ESP-NOW remote.")
CONFIG: Table = {
    "hw": _HARDWARE,
    "light": _LIGHT,
    "def": _POWER_ON,
    "if": _INTERFACES,
    "nw": {"espnow": _REMOTE, **_harmless("ins dns linked_remote")},
    "remote": {"remote_enabled": _REMOTE, **_harmless("linked_remote")},
    "ol": {"clock": Lost("The clock overlay."), **_harmless("cntdwn min max o12pix o5m osec osb")},
    "timers": {
        "cntdwn": {"macro": Lost("The countdown."), **_harmless("goal")},
        "ins": {
            "macro": Lost("Timers. Write them under schedule."),
            **_harmless("en hour min dow start end"),
        },
    },
    "dmx": Lost("The wired DMX output."),
    "um": Lost("Usermods, with any relay, fan or sensor that they ran.", only_if=_runs_a_usermod),
    **_harmless("rev vid id ap wifi eth ota"),
}

_SLIDERS = "The effect's own sliders, in {}."
SEGMENT: Table = {
    **_carried("id n start stop len startY stopY grp spc of rev mi rY mY tp"),
    **_carried("on bri col cct fx sx ix pal m12"),
    **_harmless("sel set lc si"),
    **_lost(_SLIDERS, _is_animated, c1=128, c2=128, c3=16),
    **_lost("The effect's own switches, in {}.", _is_animated, o1=0, o2=0),
    **_lost("The effect's own switches, in {}.", _has_a_third_switch, o3=0),
    **_lost("Loading the effect's defaults, in {}.", _is_animated, fxdef=0),
    # These two rows are the keys of the sound-reactive fork.
    **_lost(_SLIDERS, _is_animated, f1x=128, f2x=128, f3x=128, c1x=128, c2x=128, c3x=128),
    **_lost("Flipping or turning a matrix, in {}.", rev2D=0, rot2D=0),
    **_lost("Freezing the picture, in {}.", frz=0),
    **_lost("The blend mode of overlapping segments, in {}.", bm=0),
    **_lost("Repeating a segment along the strip, in {}.", rpt=0),
    **_lost("Single LEDs' colours, in {}.", i=0),
    **_lost("Loxone's colours, in {}.", lx=-1, ly=-1),
}
_COMMAND = "A command to WLED, in {}."
PRESET: Table = {
    "seg": SEGMENT,
    "playlist": _carried("ps dur transition repeat end r"),
    **_carried("n on bri transition tt bs mainseg"),
    **_harmless("ql v ib sb sc o pd pl time tb error"),
    **_lost("Switching to another map, in {}.", ledmap=0),
    **_lost("Overriding live data, in {}.", lor=0, live=0),
    **_lost(_COMMAND, win=0, psave=0, pdel=0, bootps=0, np=0, rb=0, rmcpal=0, wifi=0),
    "ps": Lost("Calling another preset, in {}.", (-1, 0)),
    "nl": {"on": Lost("The nightlight timer, in {}."), **_harmless("dur mode fade tbri rem")},
    "udpn": Lost("Sync with other WLED controllers, in {}."),
}

LEDMAP: Table = {**_carried("map width height"), **_harmless("n")}


def losses(fields: Fields, table: Table, where: str, path: str = "") -> Iterator[str]:
    """A note for each key that is lost or unknown. `where` names the file, or is "{}"."""
    for each in fields.items() or [fields]:
        for key in dict.fromkeys([*table, *sorted(each.names())]):  # the hardware comes first
            value = each[key]
            match table.get(key):
                case None if value.given:
                    yield unknown(key, where, path)
                case Lost() as lost if _is_set(value, lost.quiet) and lost.only_if(each):
                    yield lost.note
                case dict() as inner:
                    yield from losses(value, inner, where, f"{path}{key}.")


def unknown(key: str, where: str, path: str = "") -> str:
    """The note for a key that is in no table. A name that may be private is left out."""
    name = key if _LIKE_A_KEY.fullmatch(key) and not is_private((key,)) else "…"
    return f"The key {path}{name} in {where}, which pixelgate does not know."


def _is_set(value: Fields, quiet: tuple[float, ...]) -> bool:
    if (number := value.number()) is None and str(value.value).lower() in ("true", "false"):
        number = value.flag()
    return bool(value) if number is None else number not in quiet
