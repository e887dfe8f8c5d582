"""The packets that the sacn library builds for us, against the layouts of ANSI E1.31."""

import subprocess
import sys

import pytest

from gateway.cli.send.senders import Stream
from hardware.outputs.dmx import sacn_packets
from hardware.outputs.dmx.sacn_packets import Sacn
from tests.support import packets
from tests.support.cli import mapping_file, strip

CID = b"desk".ljust(16, b"\1")  # as tests.support.packets makes it
LEVELS = bytes(at % 251 + 1 for at in range(512))


@pytest.mark.parametrize("size", [1, 23, 24, 25, 129, 130, 510, 512])
def test_a_universe_has_as_many_slots_as_are_used_but_at_least_24(size):
    source, sent = Sacn(CID, "desk", 200, 63_999), LEVELS[:size].ljust(24, b"\0")
    fields = {"priority": 200, "sync_universe": 63_999}
    assert source.data(300, LEVELS[:size]) == packets.sacn(300, sent, 0, **fields)
    last = packets.sacn(300, sent, 0, options=packets.TERMINATED, **fields)
    assert source.termination(300, LEVELS[:size]) == last


@pytest.mark.parametrize(
    ("name", "sent"), [("", ""), ("Küche", "Küche"), ("x" * 64, "x" * 63), ("é" * 40, "é" * 31)]
)
def test_a_long_name_is_cut_between_characters_and_ends_with_a_zero(name, sent):
    assert Sacn(CID, name, 100).data(1, LEVELS)[44:108] == sent.encode().ljust(64, b"\0")


@pytest.mark.parametrize("count", [0, 1, 255, 256, 1000])
def test_sync_packets_are_numbered(count):
    assert Sacn(CID, "desk", 100, 9).sync(count) == packets.sacn_sync(9, count)


def test_later_frames_are_made_from_templates(monkeypatch):
    source = Sacn(CID, "desk", 100, 9)
    stream = Stream(source)
    first = list(stream.frame({7: bytes(512)}))
    source.sync(0)
    monkeypatch.delattr(sacn_packets, "DataPacket")
    monkeypatch.delattr(sacn_packets, "SyncPacket")
    assert [*first, *stream.frame({7: LEVELS})] == [
        (7, packets.sacn(7, bytes(512), 1, sync_universe=9)),
        (7, packets.sacn(7, LEVELS, 2, sync_universe=9)),
    ]
    assert source.sync(1) == packets.sacn_sync(9, 1)


def test_checking_a_mapping_with_a_sacn_output_does_not_load_the_library(tmp_path):
    output = {"type": "sacn", "host": "127.0.0.1", "universe": 1}
    path = mapping_file(tmp_path, strips={"a": strip(output=output)})
    script = (
        "import sys; from gateway.cli import app; app(standalone_mode=False); print(*sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, "check", path], text=True)
    modules = printed.splitlines()[-1].split()
    assert "hardware.outputs.sacn" in modules
    assert "sacn" not in modules
