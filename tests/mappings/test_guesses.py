"""Warnings that `check` can only guess at, and that a running gateway knows about."""

from mappings.describing.sheet import patch_sheet
from mappings.loader import load
from tests.hardware.machines import PI_4, Board
from tests.support.cli import mapping_file, pixelgate, strip

BUFSIZ = "/sys/module/spidev/parameters/bufsiz"


def long_strip(folder, **strips):
    strips = strips or {"cove": strip("WS2812B", 1000, {"type": "spi"})}
    return mapping_file(folder, strips=strips, segments={name: {"strip": name} for name in strips})


def test_the_buffer_warning_goes_once_the_buffer_is_large_enough(tmp_path):
    plan, pi = load(long_strip(tmp_path)), Board(tmp_path, PI_4)
    pi.write(BUFSIZ, "8192\n")
    assert "spidev.bufsiz" in plan.for_node(None, pi).warnings[0].cure
    pi.write(BUFSIZ, "65536\n")
    assert patch_sheet(plan.for_node(None, pi)).warnings == []


def test_a_simulation_keeps_only_the_warnings_about_the_mapping(tmp_path):
    strips = {"cove": strip("WS2812B", 1000, {"type": "spi"})}
    plan = load(mapping_file(tmp_path, strips=strips, segments={}))
    (kept,) = plan.simulated().warnings
    assert (len(plan.warnings), "no segments" in kept.cause) == (2, True)


def test_a_node_is_not_warned_of_another_nodes_machine(tmp_path):
    strips = {
        node: strip("WS2812B", pixels, {"type": "spi"}, node=node)
        for node, pixels in (("long", 1000), ("short", 10))
    }
    path = long_strip(tmp_path, **strips)
    assert "spidev.bufsiz" in pixelgate("check", path, "--node", "long").stderr
    assert load(path).for_node("short", Board(tmp_path, PI_4)).warnings == ()
