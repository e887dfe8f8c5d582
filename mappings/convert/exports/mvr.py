"""MVR 1.6: the whole patched rig, with its GDTF files inside."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from mappings.addresses import PROTOCOL_TITLES, SLOTS
from mappings.convert.exports import gdtf
from mappings.convert.exports.files import Files, add, add_texts, as_xml, as_zip, identity
from mappings.convert.exports.placing import Pose, pose_of
from mappings.convert.exports.rig import MAKER, DmxProtocol, Fixture, Rig

_SHIFT: dict[DmxProtocol, int] = {"sacn": 0, "artnet": 1}
"""What to add to a protocol's universe. MVR's count from 1, and Art-Net's from 0."""
_ROW_GAP_MM = 200
_STRAIGHT_WITHIN_M = 0.05
_FACING_THE_AUDIENCE = "{1,0,0}{0,0,-1}{0,1,0}"


def write(rig: Rig) -> Files:
    fixtures, venue = rig.patched_once(), rig.plan.mapping.name
    _check_universes(rig, fixtures)
    root = Element("GeneralSceneDescription", verMajor="1", verMinor="6")
    root.attrib |= {"provider": MAKER, "providerVersion": "1"}
    layers = add(add(root, "Scene"), "Layers")
    children = add(add(layers, "Layer", name=venue, uuid=identity("layer", venue)), "ChildList")

    # Fixtures with no position hang in rows, with the first one on top.
    poses = {each.key: pose for each in fixtures if (pose := _pose(rig, each))}
    pitch_mm = rig.options.pitch_mm
    top_mm = sum(
        each.kind.height * pitch_mm + _ROW_GAP_MM for each in fixtures if each.key not in poses
    )
    for at, fixture in enumerate(fixtures):
        if pose := poses.get(fixture.key):
            fixtures[at] = replace(fixture, kind=replace(fixture.kind, pitch_m=pose.pitch))
            _add_fixture(children, venue, fixtures[at], _matrix(pose))
            continue
        width_mm, height_mm = fixture.kind.width * pitch_mm, fixture.kind.height * pitch_mm
        middle = f"{{{width_mm / 2:.3f},0,{top_mm - height_mm / 2:.3f}}}"
        _add_fixture(children, venue, fixture, _FACING_THE_AUDIENCE + middle)
        top_mm -= height_mm + _ROW_GAP_MM

    content = {"GeneralSceneDescription.xml": as_xml(root)} | gdtf.fixture_types(rig, fixtures)
    return {f"{rig.stem}.mvr": as_zip(content)}


def _pose(rig: Rig, fixture: Fixture) -> Pose | None:
    if not (location := rig.plan.locations.get(fixture.name)):
        return None
    pose = pose_of(location.pixels, fixture.kind.width)
    if pose.error > _STRAIGHT_WITHIN_M:
        cause = (
            f'"{fixture.name}" is exported as a straight fixture, '
            f"so a pixel is up to {pose.error:.2f} m from its position"
        )
        rig.remark(fixture.key, cause, "To follow its shape, make each straight piece a segment.")
    return pose


def _matrix(pose: Pose) -> str:
    """The three axes, and then the place in millimetres."""
    rows = [*pose.axes.round(6), (1000 * pose.middle).round(3)]
    return "".join("{" + ",".join(f"{each + 0:.6f}" for each in row) + "}" for row in rows)


def _check_universes(rig: Rig, fixtures: list[Fixture]) -> None:
    """Refuses sACN and Art-Net universes that would meet, since MVR numbers both in one row."""
    of_sacn = {
        start.universe: each
        for each in fixtures
        if each.protocol == "sacn"
        for start in each.starts
    }
    of_artnet = [each for each in fixtures if each.protocol == "artnet"]
    for fixture in of_artnet:
        shifted = (start.universe + _SHIFT["artnet"] for start in fixture.starts)
        if clash := next((universe for universe in shifted if universe in of_sacn), None):
            cause = (
                f'Art-Net universe {clash - _SHIFT["artnet"]} of "{fixture.name}" and sACN '
                f'universe {clash} of "{of_sacn[clash].name}" would both be MVR\'s universe {clash}'
            )
            cure = "Move one of them, or export one protocol at a time."
            rig.refuse((*fixture.key, "artnet"), cause, cure)
    if of_artnet:
        cause = "MVR counts universes from 1, so Art-Net's universe 0 is its universe 1, and so on"
        rig.remark((), cause, "Set the console's Art-Net outputs to match.")


def _add_fixture(parent: Element, venue: str, fixture: Fixture, matrix: str) -> None:
    uuid = identity("fixture", venue, *fixture.key)
    element = add(parent, "Fixture", name=fixture.name, uuid=uuid)
    add_texts(
        element,
        Matrix=matrix,
        GDTFSpec=gdtf.file_name(fixture.kind),
        GDTFMode=fixture.kind.chart.name,
        FixtureID=fixture.number,
        FixtureIDNumeric=fixture.number,
        UnitNumber=fixture.number,
    )
    addresses = add(element, "Addresses")
    for dmx_break, start in enumerate(fixture.starts):  # from 0, though GDTF's count from 1
        universe = start.universe + _SHIFT[fixture.protocol]
        add(addresses, "Address", (universe - 1) * SLOTS + start.address, **{"break": dmx_break})
    title = PROTOCOL_TITLES[fixture.protocol]
    add(add(element, "Protocols"), "Protocol", geometry="NetworkInOut_1", name=title, type=title)
    add(element, "ChildList")
