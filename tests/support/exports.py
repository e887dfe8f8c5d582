"""Exports a mapping as a user does, and reads the files with other people's libraries."""

import zipfile
from collections import defaultdict

import pygdtf
import pymvr

from tests.support.cli import mapping_file, pixelgate, strip


def rig(folder, segments, **sections):
    """Each segment gets a strip of its own, with as many `pixels` as it asks for."""
    strips = {name: strip(pixels=each.get("pixels", 10)) for name, each in segments.items()}
    placed = {
        name: {"strip": name} | {key: value for key, value in each.items() if key != "pixels"}
        for name, each in segments.items()
    }
    return mapping_file(
        folder, **{"name": "Foyer", "strips": strips, "segments": placed} | sections
    )


def export(path, to, *flags, output=None, code=0):
    result = pixelgate("export", path, "--to", to, "--output", output or path.parent / to, *flags)
    assert result.exit_code == code, result.output
    return result


def read_mvr(path, *flags):
    """The fixtures by name, each with its `fixture_type`."""
    target = path.parent / "rig.mvr"
    export(path, "mvr", *flags, output=target)
    with pymvr.GeneralSceneDescription(str(target)) as description:
        [layer] = description.scene.layers
    with zipfile.ZipFile(target) as archive:
        for fixture in layer.child_list.fixtures:
            file = archive.extract(fixture.gdtf_spec, path.parent / "unpacked")
            fixture.fixture_type = pygdtf.FixtureType(file)
    return {fixture.name: fixture for fixture in layer.child_list.fixtures}


def channels_of(fixture):
    """For each geometry, its attributes in order, each with its (universe, address) pairs."""
    mode = fixture.fixture_type.dmx_modes.get_mode_by_name(fixture.gdtf_mode)
    starts = {each.dmx_break + 1: each for each in fixture.addresses.addresses}
    assert starts.keys() == {each.dmx_break for each in mode.dmx_breaks}
    found = defaultdict(dict)
    for channel in mode.dmx_channels:
        start = starts[channel.dmx_break]
        slots = [(start.universe, start.address + offset - 1) for offset in channel.offset]
        found[channel.geometry][str(channel.logical_channels[0].attribute)] = slots
    return dict(found)
