"""Only the adapters use what aiomqtt, paho and zeroconf keep private, and all of that still exists.

To raise a library's upper bound in pyproject.toml, run these, the MQTT tests and
tests/end_to_end/test_discovery.py with the new version.
"""

import ast
import importlib
import inspect
import re
import tomllib
from pathlib import Path

import aiomqtt
import paho.mqtt.client as paho
import pytest
import zeroconf
from zeroconf.asyncio import AsyncZeroconf

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
LIBRARIES = ("aiomqtt", "paho", "zeroconf")
ZEROCONF_PARTS = {"cache", "engine", "record_manager", "registry"}
"""Attributes of `Zeroconf` whose classes it does not export."""
ALLOWED = {
    "gateway.inputs.mqtt.client.aiomqtt_adapter": {"_client"},
    "gateway.inputs.mqtt.client.paho_adapter": {
        "_WebsocketWrapper",
        "_create_socket",
        "_handle_pubrec",
        "_in_packet",
        "_sock_close",
    },
    "gateway.network.zeroconf_adapter": {"DNSOutgoing", "DNSQuestion", "DNSService", "engine"},
}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def imported_names(nodes):
    """The dotted name of everything that is imported, split at its dots."""
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (f"{prefix}{each.name}".split(".") for each in node.names)


def inherited_names(module):
    """The words in the source of those library classes from which the module's classes derive."""
    classes = (each for each in vars(module).values() if inspect.isclass(each))
    own = [each for each in classes if each.__module__ == module.__name__]
    bases = {base for each in own for base in each.__mro__}
    mqtt_bases = bases & {aiomqtt.Client, paho.Client}
    return {word for base in mqtt_bases for word in re.findall(r"\w+", inspect.getsource(base))}


def private_names_in(name, source):
    nodes = list(ast.walk(ast.parse(source)))
    imports = list(imported_names(nodes))
    ours = [path for path in imports if path[0] in LIBRARIES]
    if not ours and not any(".".join(path).startswith(tuple(ALLOWED)) for path in imports):
        return set()
    found = {part for path in ours for part in path if is_private(part)}
    inherited = inherited_names(importlib.import_module(name))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    for node in attributes:
        if is_private(node.attr) and (ast.unparse(node.value) != "self" or node.attr in inherited):
            found.add(node.attr)
    methods = (node for node in nodes if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef))
    found |= {each.name for each in methods if is_private(each.name)} & inherited
    if of_zeroconf := [path for path in ours if path[0] == "zeroconf"]:
        found |= {path[1] for path in of_zeroconf if len(path) == 2} - set(zeroconf.__all__)
        found |= {node.attr for node in attributes} & ZEROCONF_PARTS
    return found


def test_only_the_adapters_use_private_names():
    found = {}
    for package in PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]:
        for path in (ROOT / package).rglob("*.py"):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            source = path.read_text()
            if re.search("|".join(LIBRARIES), source) and (names := private_names_in(name, source)):
                found[name] = names
    assert found == ALLOWED


@pytest.mark.parametrize("library", LIBRARIES)
def test_an_adapted_library_has_an_upper_bound(library):
    (requirement,) = (e for e in PROJECT["project"]["dependencies"] if e.startswith(library))
    assert "<" in requirement


async def test_aiomqtt_still_has_what_its_adapter_uses():
    inner = getattr(aiomqtt.Client("127.0.0.1"), "_client", None)
    assert isinstance(inner, paho.Client), "aiomqtt has changed: mend aiomqtt_adapter.py"


def test_paho_still_has_what_its_adapter_uses():
    changed = "paho has changed: mend paho_adapter.py"
    client = paho.Client(paho.CallbackAPIVersion.VERSION2)
    for name in "_create_socket", "_handle_pubrec", "_sock_close":
        assert hasattr(client, name), changed
        assert not inspect.signature(getattr(client, name)).parameters, changed
    assert {"packet", "to_process"} <= getattr(client, "_in_packet", {}).keys(), changed
    assert hasattr(paho, "_WebsocketWrapper"), changed
    parameters = list(inspect.signature(paho._WebsocketWrapper).parameters)
    assert parameters == ["socket", "host", "port", "is_ssl", "path", "extra_headers"], changed


@pytest.mark.private_net
async def test_zeroconf_still_has_what_its_adapter_uses():
    changed = "zeroconf has changed: mend zeroconf_adapter.py"
    for name in "DNSOutgoing", "DNSQuestion", "DNSService":
        assert hasattr(zeroconf, name), changed
    service = zeroconf.ServiceInfo(
        "_osc._udp.local.", "a._osc._udp.local.", 9000, server="a.local."
    )
    assert getattr(service.dns_service(), "unique", None) is True, changed
    async with AsyncZeroconf(interfaces=["127.0.0.1"]) as responder:
        await responder.zeroconf.async_wait_for_start()
        engine = getattr(responder.zeroconf, "engine", None)
        assert getattr(engine, "senders", None), changed
        assert getattr(engine, "readers", None), changed
        assert all(hasattr(each, "sock") for each in engine.readers), changed
