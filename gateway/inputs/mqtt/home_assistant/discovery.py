"""Home Assistant's device discovery: one retained message that describes every entity."""

import hashlib
import json
import re
from collections.abc import Iterable
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel, ValidationError, model_validator

from gateway import VERSION
from gateway.inputs.mqtt.home_assistant.abbreviations import abbreviated, spelt_out
from gateway.inputs.mqtt.home_assistant.lights import color_modes
from gateway.show.looks.gamut import Gamut
from gateway.show.owner import OwnerKind
from mappings.model.names import slug
from mappings.model.values import Value

Component = dict[str, Any]
OWNER_KINDS = [name for names in get_args(OwnerKind) for name in get_args(names)]

_PER_CENT = {"min": 0, "max": 100, "unit_of_measurement": "%", "mode": "slider"}
_KEY = re.compile(r"[\w-]+", re.ASCII)


def digest(*names: str) -> str:
    return hashlib.sha256("\0".join(names).encode(errors="replace")).hexdigest()[:10]


def identifier(*names: str) -> str:
    """Readable, and by its digest distinct for names that differ only in case or script."""
    return f"{slug(' '.join(names))[:40]}-{digest(*names)}"


class Entity(NamedTuple):
    """One entity, as the discovery message has it."""

    platform: str
    state_topic: str = ""
    text: str = ""
    """Its part of the config, as JSON."""

    @classmethod
    def of(cls, component: Component) -> "Entity":
        written = component if component.get("enabled_by_default", True) else abbreviated(component)
        text = json.dumps(written, separators=(",", ":"))
        return cls(component["platform"], component.get("state_topic", ""), text)

    def removal(self) -> "Entity":
        """Leaving an entity out does not remove it. Naming only its platform does."""
        return Entity.of({"platform": self.platform})


def config(device_id: str, title: str, status: str, entities: dict[str, Entity]) -> str:
    """Joined from pieces, because one call of `json.dumps` keeps the GIL until it is done."""
    head = {
        "device": {
            "identifiers": [device_id],
            "name": title,
            "model": "pixelgate",
            "sw_version": VERSION,
        },
        "origin": {"name": "pixelgate", "sw_version": VERSION},
        "availability": [{"topic": status}],
    }
    components = ",".join(f'"{key}":{each.text}' for key, each in entities.items())
    return f'{json.dumps(head)[:-1]}, "components": {{{components}}}}}'


def available_with_any(statuses: list[str]) -> Component:
    return {"availability": [{"topic": each} for each in statuses], "availability_mode": "any"}


def light(name: str, stem: str, gamut: Gamut, effects: Iterable[str]) -> Component:
    warmest, coolest = map(round, gamut.kelvin)
    temperatures = {"color_temp_kelvin": True, "min_kelvin": warmest, "max_kelvin": coolest}
    return _controlled("light", name, stem) | {
        "schema": "json",
        "brightness": True,  # or else it arrives multiplied into the colour
        "supported_color_modes": color_modes(gamut),
        **(temperatures if gamut.is_tunable else {}),
        "effect": True,
        "effect_list": list(effects),
    }


def control(name: str, stem: str, value: Value | None, icon: str | None) -> Component:
    """The entity for a look's property or for a command's control, by what it takes."""
    if value is None:
        return {"platform": "button", "name": name, "command_topic": f"{stem}/set", "icon": icon}
    if value.kind == "seconds":  # a position, which has no state since it never stands still
        ends = {"min": value.ends[0], "max": value.ends[1], "step": 0.1, "mode": "box"}
        number = {"platform": "number", "unit_of_measurement": "s", **ends}
        return control(name, stem, None, icon) | number
    entities: dict[str, Component] = {
        "switch": {"platform": "switch"},
        "level": {"platform": "number", **_PER_CENT},
        "choice": {"platform": "select", "options": list(value.choices)},
        "text": {"value_template": "{{ value_json }}", "command_template": "{{ value | tojson }}"},
    }
    return _controlled("text", name, stem) | entities.get(value.kind, {}) | {"icon": icon}


def owner(name: str, stem: str) -> Component:
    return _reading("sensor", f"{name} owner", stem, "owner") | {
        "device_class": "enum",
        "options": OWNER_KINDS,
        "json_attributes_topic": f"{stem}/state",
        "json_attributes_template": "{{ {'why': value_json.why} | tojson }}",
        "icon": "mdi:tune-vertical",
    }


def scene(name: str, stem: str) -> Component:
    return {"platform": "scene", "name": name, "command_topic": f"{stem}/set", "payload_on": "ON"}


def current_scene(names: list[str], stem: str) -> Component:
    return _controlled("select", "Scene", stem) | {"options": names, "icon": "mdi:palette"}


def play(options: list[str], stem: str) -> Component:
    return _controlled("select", "Play", stem) | {"options": options, "icon": "mdi:playlist-play"}


def playing(idle: str, stem: str) -> Component:
    """Within a playlist, it names the step's clip or scene."""
    shown = f"{{{{ value_json.clip or value_json.scene or '{idle}' }}}}"
    return _reading("sensor", "Playing", stem, "clip") | {
        "value_template": shown,
        "json_attributes_topic": f"{stem}/state",
        "icon": "mdi:movie-play",
    }


def timecode(stem: str) -> dict[str, Component]:
    icon = {"icon": "mdi:timer-play-outline"}
    return {
        "timecode": _reading("sensor", "Timecode", stem, "time")
        | icon
        | {"json_attributes_topic": f"{stem}/state"},
        "timecode-source": _reading("sensor", "Timecode source", stem, "source") | icon,
        "timecode-locked": _reading("binary_sensor", "Timecode locked", stem, "locked")
        | icon
        | {"value_template": "{{ 'ON' if value_json.locked else 'OFF' }}"},
    }


def diagnostics(name: str, stem: str) -> dict[str, Component]:
    measured = {"entity_category": "diagnostic", "state_class": "measurement"}
    return {
        "current": _reading("sensor", f"{name} current", stem, "current_ma")
        | measured
        | {"device_class": "current", "unit_of_measurement": "mA"},
        "fps": _reading("sensor", f"{name} frame rate", stem, "fps")
        | measured
        | {"unit_of_measurement": "fps", "icon": "mdi:speedometer"},
        "asleep": _reading("binary_sensor", f"{name} asleep", stem, "asleep")
        | {"entity_category": "diagnostic", "icon": "mdi:sleep"}
        | {"value_template": "{{ 'ON' if value_json.asleep else 'OFF' }}"},
    }


def _controlled(platform: str, name: str, stem: str) -> Component:
    topics = {"command_topic": f"{stem}/set", "state_topic": f"{stem}/state"}
    return {"platform": platform, "name": name} | topics


def _reading(platform: str, name: str, stem: str, field: str) -> Component:
    value = {"state_topic": f"{stem}/state", "value_template": f"{{{{ value_json.{field} }}}}"}
    return {"platform": platform, "name": name} | value


class _Announced(BaseModel):
    platform: str
    state_topic: str = ""

    @model_validator(mode="before")
    @classmethod
    def _with_long_keys(cls, fields: Any) -> Any:
        return spelt_out(fields) if isinstance(fields, dict) else fields


class _Config(BaseModel):
    components: dict[str, _Announced]


def parse_entities(payload: bytes) -> dict[str, Entity]:
    """What an earlier run announced. Nothing, if someone else has written there."""
    try:
        components = _Config.model_validate_json(payload).components
    except ValidationError:
        return {}
    return {
        key: Entity(each.platform, each.state_topic)
        for key, each in components.items()
        if _KEY.fullmatch(key)
    }
