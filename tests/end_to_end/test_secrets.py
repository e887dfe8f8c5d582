import subprocess

import pytest

from tests.support.cli import pixelgate
from tests.support.controls import foyer, plan_of
from tests.support.gateway import COMMAND
from tests.support.ports import free_port

PASSWORD, TOKEN = "hunter2-password", "hunter2-token-0123"


def test_secrets_appear_in_no_log_route_or_command(gateway, tmp_path, monkeypatch):
    (tmp_path / "token").write_text(TOKEN)
    mqtt = {"host": "127.0.0.1", "port": free_port(), "username": "pi", "password_env": "SECRET"}
    mapping = {
        "inputs": {"mqtt": mqtt},
        "web": {"token_file": str(tmp_path / "token")},
        "strips": {"s": {"part": "WS2812B", "pixels": 1, "output": {"type": "simulator"}}},
        "segments": {"a": {"strip": "s"}},
    }
    running = gateway(mapping, "--verbose", env={"SECRET": PASSWORD})
    running.wait_for_log("MQTT")
    running.get(f"/api/status?token={TOKEN}", headers={"Authorization": f"Bearer {TOKEN}x"})

    routes = ("/api/status", "/api/patch", "/api/openapi.json", "/metrics", "/")
    answers = [running.get(route, headers={"Authorization": f"Bearer {TOKEN}"}) for route in routes]
    assert [answer.status for answer in answers] == [200] * len(routes)
    said = [answer.text for answer in answers]
    monkeypatch.setenv("SECRET", PASSWORD)
    for command in (["check"], ["check", "--json"], ["doctor"]):
        done = pixelgate(*command, running.path)
        assert done.stdout
        said += done.stdout, done.stderr
    running.stop()
    assert "hunter2" not in "".join([*said, running.log()])


@pytest.mark.parametrize("command", ["run", "doctor"])
def test_a_password_in_place_of_its_variable_is_not_repeated(tmp_path, command):
    mqtt = {"host": "127.0.0.1", "port": free_port(), "username": "pi", "password_env": PASSWORD}
    plan = plan_of(tmp_path, foyer(inputs={"mqtt": mqtt}, state_dir=str(tmp_path)))
    done = subprocess.run([COMMAND, command, plan.path], capture_output=True, text=True, timeout=30)
    said = done.stdout + done.stderr
    assert "password_env" in said
    assert "hunter2" not in said
