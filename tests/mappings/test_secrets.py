"""However a secret is misplaced, no message repeats it."""

import asyncio

import pytest

from gateway.inputs.mqtt.client.credentials import read_credentials
from gateway.runtime.errors import StartError
from gateway.web.tokens import read_token
from mappings.errors import MappingError
from mappings.loader import load

HEAD = "version: 1\nstrips:\n  s: {part: WS2812B, pixels: 1, output: {type: simulator}}\n"
URL = "mqtt://user:Hunter2@host"
UNDER_MQTT = [
    URL,
    "Hunter2",
    f"{{{URL}}}",
    f"[{URL}]",
    *(f"{{{key}: '{URL}'}}" for key in ("host", "port", "tls", "url", "broker", "transport")),
    f"{{host: '{URL}{'x' * 300}'}}",
    f"{{prefix: '{URL}/#'}}",
    "{port: Hunter2}",
    "{user:Hunter2@host}",
    *(f"{{password{rest}}}" for rest in (" Hunter2", "=Hunter2", ":Hunter2", ": a,Hunter2")),
    *(f"{{password: {sign}Hunter2}}" for sign in ("*", "&", "!", "@", "%", "'", "[", "{")),
    "{password: !Hunter2!x}",
    "{password Hunter2, password Hunter2}",
    *(f"{{username: u, password_{way}: Hunter2}}" for way in ("env", "file")),
    "{username: u, password_file: a/Hunter2}",
    "{username: u, password_env: {Hunter2}}",
    "{tls: {ca_file: Hunter2}}",
]
ELSEWHERE = [
    f"inputs: {URL}",
    f"{URL}: 1",
    f"inputs: {{osc: {{feedback: '{URL}'}}}}",
    f"inputs: {{sacn: {{allow: '{URL}'}}}}",
    "  password: Hunter2",
    "  t: {part: WS2812B, pixels: 1, output: 'http://user:Hunter2@host'}",
    "web: Hunter2",
    "web: {open: Hunter2}",
    "web: {token Hunter2}",
    "web: {token_file: Hunter2}",
    "web: {token_env: Hunter2}",
    *(f"web: {{{key}: 'http://host/?token=Hunter2'}}" for key in ("hosts", "bind", "allow")),
]


def start(path):
    plan = load(path)
    if mqtt := plan.mapping.inputs.mqtt:
        read_credentials(mqtt, plan)
    asyncio.run(read_token(plan.mapping.web, plan))


@pytest.mark.parametrize("line", [f"inputs:\n  mqtt: {each}" for each in UNDER_MQTT] + ELSEWHERE)
def test_a_misplaced_secret_is_refused_without_being_repeated(tmp_path, line):
    (path := tmp_path / "m.yaml").write_text(f"{HEAD}{line}\n")
    with pytest.raises((MappingError, StartError)) as caught:
        start(path)
    assert "unter2" not in str(caught.value).lower()
