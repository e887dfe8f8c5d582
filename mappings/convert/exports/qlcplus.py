"""QLC+ 4: a workspace with its outputs, fixtures and groups, and the definitions beside it."""

from dataclasses import dataclass
from ipaddress import IPv4Address
from xml.etree.ElementTree import Element

from mappings.addresses import PROTOCOL_TITLES
from mappings.convert.exports.files import Files, add, add_texts, as_xml
from mappings.convert.exports.qlcplus_fixtures import (
    definition,
    document,
    file_name,
    pieces,
    slots_of,
)
from mappings.convert.exports.rig import MAKER, DmxProtocol, Fixture, Kind, Rig
from mappings.model.inputs import ArtnetInput, Listener, SacnInput

UNTOUCHED = "<!-- As pixelgate exported it. QLC+ drops this line when it saves a show here. -->"

_Universe = tuple[DmxProtocol, int]
_USUAL: dict[DmxProtocol, Listener] = {"sacn": SacnInput(), "artnet": ArtnetInput()}
_FIRST_GROUP = IPv4Address("239.255.0.0")
_LAST_SHORT_GROUP = 255
"""The last group that QLC+ 4.12.6 can name: it takes only the last byte, as `mcastIP`. Later
releases also know `mcastFullIP`."""


@dataclass(frozen=True)
class _Piece:
    """One of QLC+'s fixtures: what one of ours has in one universe."""

    name: str
    kind: Kind
    universe: _Universe
    slots: range
    """Its slots, from 0."""


def write(rig: Rig) -> Files:
    patched = _without_overlaps(rig, rig.patched_once())
    every = [piece for own in patched.values() for piece in own]
    universes = {each: at for at, each in enumerate(sorted({p.universe for p in every}))}
    ids = {piece: at for at, piece in enumerate(every)}

    root = document("Workspace")
    engine = add(root, "Engine")
    _add_outputs(add(engine, "InputOutputMap"), rig, universes)
    for piece in every:
        add_texts(
            add(engine, "Fixture"),
            Manufacturer=MAKER,
            Model=piece.kind.model,
            Mode=piece.kind.chart.name,
            ID=ids[piece],
            Name=piece.name,
            Universe=universes[piece.universe],
            Address=piece.slots.start,
            Channels=len(piece.slots),
        )
    matrices = [each for each in patched if each.is_matrix and each.kind.chart.pixel]
    for at, matrix in enumerate(matrices):
        group = add(engine, "FixtureGroup", ID=at)
        _fill_group(group, matrix, [ids[piece] for piece in patched[matrix]])

    files = {f"{rig.stem}.qxw": as_xml(root, "<!DOCTYPE Workspace>", UNTOUCHED)}
    kinds = dict.fromkeys(piece.kind for piece in every)
    return files | {file_name(kind): definition(kind, rig.options.pitch_mm) for kind in kinds}


def _pieces(fixture: Fixture) -> list[_Piece]:
    count = len(fixture.starts)
    return [
        _Piece(
            f"{fixture.name} ({at}/{count})" if count > 1 else fixture.name,
            kind,
            (fixture.protocol, start.universe),
            range(start.address - 1, start.address - 1 + slots_of(kind)),
        )
        for at, (kind, start) in enumerate(
            zip(pieces(fixture.kind), fixture.starts, strict=True), 1
        )
    ]


def _without_overlaps(rig: Rig, fixtures: list[Fixture]) -> dict[Fixture, list[_Piece]]:
    """Each fixture's pieces, less the fixtures that another drives: QLC+ drops an overlap."""
    kept: dict[Fixture, list[_Piece]] = {}
    taken: dict[_Universe, list[tuple[range, Fixture]]] = {}
    for fixture in sorted(fixtures, key=lambda each: (-each.kind.size, not each.is_matrix)):
        own = _pieces(fixture)
        overlapped = (
            other
            for piece in own
            for slots, other in taken.get(piece.universe, ())
            if slots.start < piece.slots.stop and piece.slots.start < slots.stop
        )
        if not (other := next(overlapped, None)):
            kept[fixture] = own
            for piece in own:
                taken.setdefault(piece.universe, []).append((piece.slots, fixture))
        elif _drives(other, fixture):
            cause = f'"{fixture.name}" has no fixture of its own, since "{other.name}" drives both'
            rig.remark(fixture.key, cause)
        else:
            cause = f'"{fixture.name}" shares slots with "{other.name}", which QLC+ does not allow'
            cure = "Give each its own slots, or both the same patch."
            rig.refuse((*fixture.key, fixture.protocol), cause, cure)
    return {fixture: kept[fixture] for fixture in fixtures if fixture in kept}


def _drives(longer: Fixture, shorter: Fixture) -> bool:
    """Whether each pixel of the shorter one is on the slots of the same pixel of the longer."""
    whole = len(shorter.kind.breaks) - 1
    return (
        (longer.starts[0], longer.kind.chart) == (shorter.starts[0], shorter.kind.chart)
        and longer.kind.breaks[:whole] == shorter.kind.breaks[:whole]
        and longer.kind.breaks[whole] >= shorter.kind.breaks[whole]
    )


def _add_outputs(parent: Element, rig: Rig, universes: dict[_Universe, int]) -> None:
    """Adds each universe with its number on the network, since QLC+'s own have no gaps."""
    listeners = {
        protocol: getattr(rig.plan.mapping.inputs, protocol) or _USUAL[protocol]
        for protocol, _ in universes
    }
    for (protocol, number), at in universes.items():
        bind = listeners[protocol].bind
        sender = rig.options.console or ("127.0.0.1" if bind.is_loopback else None)
        universe = add(parent, "Universe", Name=f"{PROTOCOL_TITLES[protocol]} {number}", ID=at)
        plugin = "E1.31" if protocol == "sacn" else "ArtNet"
        output = add(universe, "Output", Plugin=plugin, UID=sender, Line=0)
        add(output, "PluginParameters", **_parameters(protocol, number, bind))
    if any(protocol == "sacn" and number > _LAST_SHORT_GROUP for protocol, number in universes):
        cause = f"QLC+ 4.12.6 cannot multicast an sACN universe above {_LAST_SHORT_GROUP}"
        rig.remark((), cause, "Use a later QLC+, or choose unicast in its E1.31 settings.")
    for protocol, listener in listeners.items():
        if listener.port != (usual := _USUAL[protocol].port):
            title = PROTOCOL_TITLES[protocol]
            cause = f"the workspace sends {title} to port {usual}, and not to {listener.port}"
            rig.remark(("inputs", protocol, "port"), cause, "Remove port.")


def _parameters(protocol: DmxProtocol, universe: int, bind: IPv4Address) -> dict[str, object]:
    """An output's settings. A gateway on loopback needs unicast, since it hears nothing else."""
    if protocol == "artnet":
        return {"outputUni": universe, "outputIP": bind if bind.is_loopback else None}
    if bind.is_loopback:
        return {"universe": universe, "multicast": 0, "ucastIP": bind}
    # The multicast group does not follow `universe` by itself.
    if universe <= _LAST_SHORT_GROUP:
        return {"universe": universe, "multicast": 1, "mcastIP": universe}
    return {"universe": universe, "multicast": 1, "mcastFullIP": _FIRST_GROUP + universe}


def _fill_group(group: Element, matrix: Fixture, ids: list[int]) -> None:
    kind, holes = matrix.kind, set(matrix.kind.holes)
    add(group, "Name", matrix.name)
    add(group, "Size", X=kind.width, Y=kind.height)
    for fixture_id, pixels in zip(ids, kind.pixels_by_break(), strict=True):
        for head, pixel in enumerate(pixels):
            if pixel not in holes:
                y, x = divmod(pixel, kind.width)
                add(group, "Head", head, X=x, Y=y, Fixture=fixture_id)
