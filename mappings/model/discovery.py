"""The settings of OSCQuery and of the announcements, which follow from those of the listeners."""

from ipaddress import IPv4Address
from typing import ClassVar, NamedTuple

from hardware.values.settings import Settings
from mappings.model.inputs import Listener
from mappings.model.mapping import Mapping


class OscQuery(Listener):
    """The settings of the OSCQuery server, made from those of OSC and the dashboard."""

    title: ClassVar = "OSCQuery"
    key: ClassVar = "inputs.osc"

    hosts: tuple[str, ...]


class Offer(NamedTuple):
    """One service to announce by mDNS."""

    kind: str
    """The DNS-SD service type, such as `_osc._udp`."""
    bind: IPv4Address
    port: int


class Announcement(Settings):
    """The services that the gateway announces by mDNS, and the name that they share."""

    name: str
    offers: tuple[Offer, ...]


def query_of(mapping: Mapping) -> OscQuery | None:
    if not (osc := mapping.inputs.osc) or not osc.query:
        return None
    hosts = mapping.web.hosts if mapping.web else ()
    return OscQuery(bind=osc.bind, port=osc.query, allow=osc.allow, hosts=hosts)


def announcement_of(mapping: Mapping, name: str) -> Announcement | None:
    """What the mapping asks to have announced, or None if there is nothing."""
    listeners = {
        "_osc._udp": mapping.inputs.osc,
        "_osc._tcp": mapping.inputs.osc,
        "_oscjson._tcp": query_of(mapping),
        "_http._tcp": mapping.web,
    }
    offers = tuple(
        Offer(kind, each.bind, each.port)
        for kind, each in listeners.items()
        if mapping.announce and each and _faces_the_network(each)
    )
    return Announcement(name=name, offers=offers) if offers else None


def _faces_the_network(listener: Listener) -> bool:
    allows_others = not listener.allow or not all(each.is_loopback for each in listener.allow)
    return allows_others and not listener.bind.is_loopback
