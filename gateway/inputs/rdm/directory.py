"""Which responders there are, and on which universe a console finds each."""

from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from gateway.protocols.artnet import bind_pages
from gateway.show.repatch.amended_plan import artnet_patch
from hardware.network.origin import Origin
from mappings.plan import Patch, Plan, Segment


class Device(NamedTuple):
    """A segment or a zone, as the RDM responder that a console sees."""

    segment: Segment
    patch: Patch
    universe: int
    """The first of its universes that this node hears. To RDM, a fixture has only one."""
    members: tuple[Segment, ...]
    """A zone's segments on this node, or the segment alone."""

    @property
    def name(self) -> str:
        return self.segment.name

    @property
    def window(self) -> slice:
        """Its slots in that universe."""
        return self.patch.windows[self.universe]

    @property
    def strips(self) -> list[str]:
        return list({each.strip: None for member in self.members for each in member.placements})


@dataclass
class Port:
    """One of the node's Art-Net ports, and the devices on it."""

    bind_index: int
    number: int
    """From 1."""
    devices: dict[bytes, Device] = field(default_factory=dict)
    """By UID."""


def directory(plan: Plan, manufacturer: int) -> dict[int, Port]:
    """The node's ports, by universe."""
    ports = {universe: Port(0, 1) for universe in plan.universes("artnet")}  # 255 pages may not do
    ports |= {
        universe: Port(bind_index, number)
        for bind_index, page in bind_pages(plan.universes("artnet")).items()
        for number, universe in enumerate(page, 1)
    }
    taken = {b"\xff" * 4}  # stands for all devices
    for name, segment in [*sorted(plan.segments.items()), *sorted(plan.zone_fixtures.items())]:
        patch = artnet_patch(segment)
        if patch and (heard := plan.heard(segment, patch)):
            ids = (_device_id(plan, name, attempt) for attempt in count())
            taken.add(device_id := next(each for each in ids if each not in taken))
            uid = manufacturer.to_bytes(2) + device_id
            members = filter(None, map(plan.segments.get, plan.zones.get(name, (name,))))
            ports[heard[0]].devices[uid] = Device(segment, patch, heard[0], tuple(members))
    return ports


def _device_id(plan: Plan, segment: str, attempt: int) -> bytes:
    """A UID's last four bytes. Consoles store it, so it depends only on the machine and names."""
    return Origin(plan.title, ascii(("rdm", plan.title, segment, attempt))).cid()[:4]
