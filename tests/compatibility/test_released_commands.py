"""The commands and flags of release 0.1.0, and the keys of its mapping."""

import csv
import json
import os
import re
import socket
import subprocess
import zipfile

import pytest

from tests.compatibility.interface import (
    GREEN_CLIP,
    RED,
    assert_kept,
    differences,
    schema_fields,
)
from tests.support.gateway import COMMAND
from tests.support.process import START_UP_S
from tests.support.waiting import eventually

VENUE = {
    "version": 1,
    "name": "Venue",
    "strips": {
        "cove": {"part": "WS2812B", "pixels": 2, "node": "foyer", "output": {"type": "spi"}},
        "truss": {"part": "WS2812B", "pixels": 2, "node": "stage", "output": {"type": "spi"}},
    },
    "segments": {
        "left": {"strip": "cove", "sacn": {"universe": 1}, "artnet": {"universe": 0}},
        "arch": {"strip": "truss", "sacn": {"universe": 2}},
    },
}


@pytest.fixture
def pixelgate(tmp_path):
    """Runs a command line in a folder that holds `venue.yaml`, and returns what it printed."""
    (tmp_path / "venue.yaml").write_text(json.dumps(VENUE | {"state_dir": "state"}))

    def run(line, exits=(0,)):
        done = subprocess.run(
            [COMMAND, *line.split()],
            cwd=tmp_path,
            env=os.environ | {"NO_COLOR": "1", "COLUMNS": "200"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=START_UP_S,
        )
        assert done.returncode in exits, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done.stdout

    return run


# An unknown flag is refused even beside --help. These are the spellings that no test below uses.
@pytest.mark.parametrize(
    "line",
    [
        "run --verbose --log-format text --help",
        "init --yes --no-network -h",
        "import wled cfg.json -o new.yaml --help",
    ],
)
def test_the_other_spellings_are_accepted(pixelgate, line):
    assert f"pixelgate {line.split()[0]}" in pixelgate(line)


def test_the_version_and_the_help(pixelgate):
    assert re.fullmatch(r"pixelgate \d\S+\n", pixelgate("--version"))
    commands = "run init check import export doctor parts schema send monitor record"
    flags = "--install-completion --show-completion"
    assert set(pixelgate("--help").split()) >= {*commands.split(), *flags.split()}


def test_a_wrong_flag_exits_with_2(pixelgate):
    assert pixelgate("schema --nothing --help", exits=[2]) == ""


def test_run(gateway):
    flags = ["--simulate", "--node", "stage", "--watch", "--any-core", "--log-format", "json", "-v"]
    running = gateway(VENUE, *flags)

    def status():
        return running.get("/api/status").json()

    assert (status()["node"], list(status()["strips"])) == ("stage", ["truss"])
    running.rewrite(VENUE | {"name": "Hall"})
    running.wait_until(lambda: status()["name"] == "Hall", "the saved mapping")
    assert running.stop() == 0
    assert running.colours("truss") == []
    assert [json.loads(line) for line in running.log().splitlines() if line.startswith("{")]


def test_init(pixelgate, tmp_path):
    pixelgate("init venue.yaml -y", exits=[1])
    pixelgate(
        "init venue.yaml -y --force --name Hall --part APA102 --pixels 12 --output simulator"
        " --max-current 4A --protocol artnet --universe 3 --mqtt localhost --network"
    )
    expected = {
        "name": "Hall",
        "strips": [{"part": "APA102", "pixels": 12, "bus": "simulator", "max_current_ma": 4000}],
        "segments": [{"patches": [{"protocol": "artnet", "blocks": [{"universe": 3}]}]}],
    }
    assert not differences(json.loads(pixelgate("check venue.yaml --json")), expected)
    assert "localhost" in (tmp_path / "venue.yaml").read_text()
    assert (tmp_path / "venue.token").read_text().strip()


def test_check(pixelgate, tmp_path):
    heading, *rows = csv.reader(pixelgate("check venue.yaml --node stage --csv").splitlines())
    assert_kept("patch-csv.txt", [f"{at} {name}" for at, name in enumerate(heading)])
    assert [row[0] for row in rows] == ["arch"]
    (tmp_path / "wrong.yaml").write_text("version: 1\nstrips: {cove: {part: nothing}}\n")
    answer = json.loads(pixelgate("check wrong.yaml --json", exits=[2]))
    assert answer["valid"] is False
    assert answer["problems"][0].keys() >= {"line", "key", "cause", "cure"}


def test_import(pixelgate, tmp_path):
    bus = {"start": 0, "len": 37, "pin": [2], "order": 0, "type": 22}
    (tmp_path / "cfg.json").write_text(json.dumps({"rev": [1, 0], "hw": {"led": {"ins": [bus]}}}))
    pixelgate("import wled cfg.json --output venue.yaml --force")
    assert "pixels: 37" in (tmp_path / "venue.yaml").read_text()


def test_export(pixelgate, tmp_path):
    pixelgate("export venue.yaml --to mvr -o rig.mvr --protocol sacn --node stage --pitch 20mm")
    with zipfile.ZipFile(tmp_path / "rig.mvr") as rig:
        scene = rig.read("GeneralSceneDescription.xml").decode()
    assert "arch" in scene
    assert "left" not in scene
    pixelgate("export venue.yaml --to qlcplus --output qlc --console 127.0.0.1")
    assert {each.suffix for each in (tmp_path / "qlc").rglob("*")} >= {".qxw", ".qxf"}


def test_doctor(pixelgate, tmp_path):
    strips = {name: strip | {"output": "simulator"} for name, strip in VENUE["strips"].items()}
    segments = {"arch": {"strip": "truss"}, "left": {"strip": "cove"}}
    mapping = VENUE | {"strips": strips, "segments": segments, "state_dir": "state", "web": False}
    (tmp_path / "venue.yaml").write_text(json.dumps(mapping))
    assert pixelgate("doctor venue.yaml --node stage")


def test_parts(pixelgate):
    assert_kept("parts.txt", pixelgate("parts").split())
    assert "WS2812B" in pixelgate("parts WS2812B --file venue.yaml")


def test_the_schema_keeps_the_mappings_keys(pixelgate):
    schema = json.loads(pixelgate("schema"))
    assert_kept("schema.txt", schema_fields(schema, schema, "mapping"))


@pytest.fixture
def receiver():
    with socket.socket(type=socket.SOCK_DGRAM) as bound:
        bound.bind(("127.0.0.1", 0))
        bound.settimeout(START_UP_S)
        yield bound


def test_send_over_sacn(pixelgate, receiver):
    pixelgate(
        f"send 127.0.0.1 --port {receiver.getsockname()[1]} --interface 127.0.0.1 --universe 5"
        " --address 3 --pixels 2 --rgbw --color ff000020 --priority 120 --fps 40 --seconds 50ms"
    )
    packet = receiver.recv(1024)  # The offsets are those of E1.31, table 4-1.
    assert (packet[108], packet[113:115]) == (120, b"\0\5")
    assert list(packet[126:136]) == [0, 0, *RED, 32, *RED, 32]


def test_send_over_artnet(pixelgate, receiver):
    pixelgate(
        f"send 127.0.0.1:{receiver.getsockname()[1]} --artnet --universe 1:2:3 --pixels 3"
        " --pattern solid --brightness 20% --seconds 0.05"
    )
    packet = receiver.recv(1024)
    assert (packet[:8], packet[14:16]) == (b"Art-Net\0", b"\x23\x01")
    assert list(packet[18:27]) == [51] * 9


@pytest.mark.private_net
def test_monitor_shows_what_is_sent_by_multicast(pixelgate):
    sending = "send --multicast --universe 5 --color 7b0000 --seconds 60"
    with subprocess.Popen([COMMAND, *sending.split()], stdout=subprocess.DEVNULL) as sender:
        try:
            eventually(
                lambda: " 123 " in pixelgate("monitor --universes 4-5,20 --seconds 1.1"),
                START_UP_S,
                what="the levels",
            )
        finally:
            sender.terminate()


def test_record(pixelgate, foyer):
    def recording():
        return foyer.get("/api/record").json()

    assert foyer.request("PUT", "/api/clips/take", GREEN_CLIP).status == 204
    flags = "--seconds 10min --wait --replace --loop --segment left --segment right --fps 50"
    with subprocess.Popen([COMMAND, "record", foyer.path, "take", *flags.split()]) as recorder:
        try:
            with foyer.stream("sacn", {1: bytes(RED)}):
                foyer.wait_until(lambda: recording()["seconds"] > 0, "frames", START_UP_S)
                assert recording()["most_seconds"] == 600
                pixelgate(f"record {foyer.path} --stop")
            assert recorder.wait(START_UP_S) == 0
        finally:
            recorder.kill()
    clips = {each["name"]: each for each in foyer.get("/api/clips").json()["clips"]}
    assert not differences(clips, {"take": {"stored": True, "loop": True, "channels": 12}})
