"""Real Home Assistant, in a process of its own."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from tests.support.waiting import eventually


class House:
    def __init__(self, process):
        self._process = process

    def ask(self, call=None):
        print(json.dumps(call), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def call(self, service, entity, **data):
        self.act(f"{entity.partition('.')[0]}.{service}", entity_id=entity, **data)

    def act(self, action, **data):
        self.ask({"action": action, "data": data})

    @property
    def entities(self):
        return self.ask()["entities"]

    def wait_for(self, entity, **wanted):
        try:
            eventually(lambda: wanted.items() <= self.entities.get(entity, {}).items(), 40)
        except AssertionError:
            pytest.fail(f"{entity} never became {wanted}:\n{json.dumps(self.ask(), indent=1)}")


@pytest.fixture
def house(broker, tmp_path):
    command = [os.environ["HOME_ASSISTANT_PYTHON"], Path(__file__).with_name("house.py")]
    command += [tmp_path, broker.host, str(broker.port)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        try:
            started = House(process)
            assert started.entities == {}
            yield started
            warnings = started.ask()["warnings"]
            assert not warnings, "\n".join(warnings)
        finally:
            process.kill()
