"""Real Home Assistant with only its MQTT integration, run by its own Python.

    house.py FOLDER BROKER_HOST BROKER_PORT

Each line of input is an action, as an automation has it, or null. Each is answered with a line that
holds every entity, those that are disabled, and every warning since the boot.
"""

import asyncio
import json
import logging
import sys
from pathlib import Path

from homeassistant import bootstrap, config_entries, core, loader
from homeassistant.auth import auth_manager_from_config
from homeassistant.components.mqtt.util import async_forward_entry_setup_and_setup_discovery
from homeassistant.helpers import device_registry, entity_registry
from homeassistant.helpers.service import async_call_from_config
from homeassistant.setup import async_setup_component

PLATFORMS = {"binary_sensor", "button", "light", "number", "scene"}
PLATFORMS |= {"select", "sensor", "switch", "text"}


class Warnings(logging.Handler):
    def __init__(self):
        super().__init__(logging.WARNING)
        self.lines = []

    def emit(self, record):
        self.lines.append(f"{record.name}: {self.format(record)}")


async def boot(folder, host, port):
    hass = core.HomeAssistant(str(folder))
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth_manager_from_config(hass, [], [])
    for domain in ("http", "light"):  # the MQTT integration depends on http
        assert await async_setup_component(hass, domain, {"http": {"server_host": ["127.0.0.1"]}})
    await hass.async_start()
    flows = hass.config_entries.flow
    form = await flows.async_init("mqtt", context={"source": "user"})
    done = await flows.async_configure(form["flow_id"], {"broker": host, "port": port})
    assert done["type"] == "create_entry", done
    # As in a house that has other MQTT devices. When one discovery makes this release load several
    # platforms at once, they race for its own set-up lock, and it sometimes warns about itself.
    await async_forward_entry_setup_and_setup_discovery(hass, done["result"], PLATFORMS)
    add_actions(hass)
    return hass


def add_actions(hass):
    """For what a user does in the settings, and for another integration's sensor."""

    async def enable(call):
        for entity in call.data["entity_id"]:
            entity_registry.async_get(hass).async_update_entity(entity, disabled_by=None)

    async def report(call):
        hass.states.async_set(call.data["sensor"], call.data["state"])

    config_entries.RELOAD_AFTER_UPDATE_DELAY = 1  # in place of 30 s, after enabling
    hass.services.async_register("trial", "enable", enable)
    hass.services.async_register("trial", "report", report)


def entities(hass):
    devices, found = device_registry.async_get(hass), {}
    for entry in entity_registry.async_get(hass).entities.values():
        if state := hass.states.get(entry.entity_id):
            device = devices.async_get(entry.device_id).name
            found[entry.entity_id] = {"state": state.state, "device": device, **state.attributes}
    return found


async def main(folder, host, port):
    hass = await boot(folder, host, port)
    warnings = Warnings()
    logging.getLogger().addHandler(warnings)
    while line := await asyncio.to_thread(sys.stdin.readline):
        if call := json.loads(line):
            await async_call_from_config(hass, call, blocking=True)
        known = entity_registry.async_get(hass).entities.values()
        disabled = [each.entity_id for each in known if each.disabled]
        answer = {"entities": entities(hass), "disabled": disabled, "warnings": warnings.lines}
        print(json.dumps(answer), flush=True)
    await hass.async_stop(force=True)


if __name__ == "__main__":
    home = Path(sys.argv[1])
    (home / "configuration.yaml").write_text("{}\n")
    asyncio.run(main(home, sys.argv[2], int(sys.argv[3])))
