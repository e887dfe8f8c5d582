"""A compiled mapping: all that the gateway needs, with every look-up done in advance."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import platformdirs

from effects.catalogue import Catalogue
from hardware.machine import Machine
from hardware.outputs import by_output_type
from hardware.outputs.capacity import highest_fps
from hardware.outputs.simulator import SimulatorOutput
from hardware.problems import Problem
from hardware.strip import Strip
from mappings.addresses import PROTOCOLS, Protocol
from mappings.errors import MappingError, suggest
from mappings.model.effects import catalogue_with
from mappings.model.mapping import Mapping
from mappings.model.names import slug
from mappings.model.properties import property_values
from mappings.model.segments import SegmentSettings
from mappings.model.values import Value
from mappings.plan.gpio_lines import GpioLine, gpio_lines_of
from mappings.plan.locations import Location
from mappings.plan.segments import Copy, Index, Patch, Placement, Segment

__all__ = ["Copy", "Index", "Location", "Patch", "Placement", "Plan", "Segment", "Zones"]

Zones = dict[str, tuple[str, ...]]


@dataclass(frozen=True, eq=False)
class Plan:
    """A compiled mapping, for the whole venue or for one node's share of it."""

    path: Path
    mapping: Mapping
    """The whole venue, with its copies written out. `strips` and `segments` are this node's."""
    strips: dict[str, Strip]
    segments: dict[str, Segment]
    zones: Zones = field(default_factory=dict)
    """The segments of each zone in the whole venue, in order and once each."""
    node: str | None = None
    warnings: tuple[Problem, ...] = ()
    as_written: dict[str, SegmentSettings] = field(default_factory=dict)
    """What the file says of the segments that a console has since changed."""
    zone_fixtures: dict[str, Segment] = field(default_factory=dict)
    """This node's zones that have a patch, each as the one segment that a console sees."""
    locations: dict[str, Location] = field(default_factory=dict)
    """Of the whole venue's segments that have a `position`."""
    is_simulated: bool = False
    source: bytes = field(default=b"", repr=False)
    """What the file held."""

    @property
    def title(self) -> str:
        """What consoles and Home Assistant call this gateway."""
        return f"{self.mapping.name} {self.node}" if self.node else self.mapping.name

    @property
    def nodes(self) -> list[str]:
        return list(dict.fromkeys(s.node for s in self.mapping.strips.values() if s.node))

    @property
    def state_dir(self) -> Path:
        if self.mapping.state_dir:
            return self.resolve(self.mapping.state_dir)
        from_systemd = os.environ.get("STATE_DIRECTORY", "").partition(":")[0]
        return Path(from_systemd or platformdirs.user_state_dir("pixelgate")) / slug(
            self.mapping.name
        )

    @cached_property
    def catalogue(self) -> Catalogue:
        """The effects and palettes that looks may name."""
        return catalogue_with(self.mapping.effects, self.mapping.palettes)

    @cached_property
    def values(self) -> dict[str, Value]:
        """What each look property takes."""
        return property_values(self.catalogue)

    @cached_property
    def gpio_lines(self) -> list[GpioLine]:
        """This node's inputs, or in a whole venue those of every node."""
        nodes: Sequence[str | None] = self.nodes if self.nodes and not self.node else [self.node]
        return [line for node in nodes for line in gpio_lines_of(self.mapping, node)]

    @cached_property
    def ddp_bytes(self) -> int:
        """How far the DDP patches reach."""
        return max((patch.last + 1 for patch in self.patches("ddp")), default=0)

    @cached_property
    def fps_by_strip(self) -> dict[str, float]:
        """Each strip's highest frame rate, while all the strips of its node change."""
        by_node: dict[str | None, list[Strip]] = {}
        for name, strip in self.strips.items():
            by_node.setdefault(self.mapping.strips[name].node, []).append(strip)
        rates: dict[str, float] = {}
        for kind, plugged in (pair for each in by_node.values() for pair in by_output_type(each)):
            shared = kind.shared_fps(plugged)
            rates |= {strip.name: min(highest_fps(strip), shared) for strip, _ in plugged}
        return rates

    @cached_property
    def slowest_fps(self) -> float:
        """The frame rate that every strip keeps up with."""
        return min(self.fps_by_strip.values(), default=0)

    def resolve(self, path: Path) -> Path:
        """Resolves a path in the mapping, which counts from the mapping's own folder."""
        return self.path.parent / os.path.expanduser(path)  # noqa: PTH111 (never raises)

    def patches(self, protocol: Protocol) -> list[Patch]:
        """This node's patches in one protocol.

        Every caller gets the same list, so none may change it.
        """
        return self._patches[protocol]

    def universes(self, protocol: Protocol) -> list[int]:
        """The universes of this node's segments and controls, ascending. The list is shared."""
        return self._universes[protocol]

    def is_shared(self, segment: Segment) -> bool:
        """Whether another node drives a part of it."""
        return any(span.strip not in self.strips for span in segment.settings.spans)

    def heard(self, segment: Segment, patch: Patch) -> Sequence[int]:
        """The universes that this node needs for a patch.

        A whole segment needs all, even those of holes alone. A part needs those of its LEDs.
        """
        if self.is_shared(segment):
            return patch.universes_for(segment.placements)
        return patch.universes

    @cached_property
    def _patches(self) -> dict[Protocol, list[Patch]]:
        every = [patch for segment in self.segments.values() for patch in segment.all_patches]
        return {name: [patch for patch in every if patch.protocol == name] for name in PROTOCOLS}

    @cached_property
    def _universes(self) -> dict[Protocol, list[int]]:
        found: dict[Protocol, set[int]] = {protocol: set() for protocol in PROTOCOLS}
        for segment in self.segments.values():
            for patch in segment.all_patches:
                found[patch.protocol].update(self.heard(segment, patch))
        for protocol, channels in self.mapping.controls.patches.items():
            found[protocol].add(channels.universe)
        return {protocol: sorted(universes) for protocol, universes in found.items()}

    def for_node(self, node: str | None, machine: Machine | None = None) -> "Plan":
        """The plan that a gateway runs: its share, less the warnings that its machine disproves."""
        share, here = self.share_of(node), machine or Machine()
        holding = tuple(each for each in share.warnings if not each.only_if or each.only_if(here))
        return share if holding == share.warnings else replace(share, warnings=holding)

    def share_of(self, node: str | None) -> "Plan":
        """One gateway's share of a venue. Raises `MappingError` unless the mapping has it."""
        if node is None and not self.nodes:
            return self
        if node is None:
            cure = f"Say which this is, with --node: {', '.join(self.nodes)}."
            raise MappingError(str(self.path), [Problem("it describes several gateways", cure)])
        if node not in self.nodes:
            problem = Problem(f'no strip is on node "{node}"', suggest(node, self.nodes))
            raise MappingError(str(self.path), [problem])
        strips = {n: s for n, s in self.strips.items() if self.mapping.strips[n].node == node}
        segments = {
            name: replace(segment, placements=here)
            for name, segment in self.segments.items()
            if (here := tuple(each for each in segment.placements if each.strip in strips))
        }
        # A warning with `only_if` is about one machine, and its key names a strip or input there.
        inputs = {n for line in gpio_lines_of(self.mapping, node) for n in line.entries}
        warnings = tuple(
            w
            for w in self.warnings
            if not w.only_if or (w.key[1] in strips if w.key[0] == "strips" else w.key[2] in inputs)
        )
        zones = {n: z for n, z in self.zone_fixtures.items() if segments.keys() & self.zones[n]}
        share = replace(self, strips=strips, segments=segments, zone_fixtures=zones)
        return replace(share, node=node, warnings=warnings)

    def simulated(self) -> "Plan":
        """The same plan, with chip models in place of every bus, and no relays or buttons."""
        strips = {name: _simulated(strip) for name, strip in self.strips.items()}
        warnings = tuple(each for each in self.warnings if not each.only_if)
        return replace(self, strips=strips, warnings=warnings, is_simulated=True)


def _simulated(strip: Strip) -> Strip:
    supply = strip.supply and strip.supply.model_copy(update={"relay": None})
    output = SimulatorOutput(type="simulator", clock_hz=strip.output.simulated_clock_hz)
    order = strip.part.order if strip.output.remote else strip.order  # as a controller sends it on
    return replace(strip, output=output, supply=supply, order=order)
