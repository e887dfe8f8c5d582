"""The short keys of Home Assistant's discovery, for the entities that are disabled at first.

The others keep their long keys, as earlier releases wrote them. So does `platform`, which every
release reads back from the broker.
"""

from typing import Any

_SHORT = {
    "command_template": "cmd_tpl",
    "command_topic": "cmd_t",
    "enabled_by_default": "en",
    "icon": "ic",
    "options": "ops",
    "state_topic": "stat_t",
    "unique_id": "uniq_id",
    "unit_of_measurement": "unit_of_meas",
    "value_template": "val_tpl",
}


def abbreviated(component: dict[str, Any]) -> dict[str, Any]:
    """For an entity with both topics. `~` stands for their stem."""
    stem = component["command_topic"].removesuffix("/set")
    component = component | {"~": stem, "command_topic": "~/set", "state_topic": "~/state"}
    return {_SHORT.get(key, key): value for key, value in component.items()}


def spelt_out(component: dict[str, Any]) -> dict[str, Any]:
    """The reverse, which leaves a component with long keys as it is."""
    if not isinstance(stem := component.get("~"), str):
        return component
    long = {short: key for key, short in _SHORT.items()}
    spelt = {long.get(key, key): value for key, value in component.items() if key != "~"}
    return spelt | {"command_topic": f"{stem}/set", "state_topic": f"{stem}/state"}
