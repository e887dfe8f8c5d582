"""The settings of a zone: its members, and the channels that drive it as one fixture."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from hardware.values.settings import AnyCase, Settings
from mappings.model.inputs import as_list
from mappings.model.names import Name
from mappings.model.segments import ArtnetPatch, SacnPatch
from mappings.model.short_forms import as_universe

Members = Annotated[tuple[Name, ...], Field(min_length=1), BeforeValidator(as_list)]


class ZoneSacnPatch(SacnPatch):
    """A zone's sACN channels. A number alone is short for `universe`."""

    mode: Annotated[Literal["effect"], AnyCase] = "effect"
    """What the channels mean."""


class ZoneArtnetPatch(ArtnetPatch):
    """A zone's Art-Net channels. A number alone is short for `universe`."""

    mode: Annotated[Literal["effect"], AnyCase] = "effect"
    """What the channels mean."""


class ZoneSettings(Settings):
    """A zone that a console can run as one fixture. A list alone is short for `members`."""

    members: Members
    """Its segments and zones, in the order in which effects cross them."""
    sacn: Annotated[ZoneSacnPatch | None, BeforeValidator(as_universe)] = None
    """The sACN channels that drive it."""
    artnet: Annotated[ZoneArtnetPatch | None, BeforeValidator(as_universe)] = None
    """The Art-Net channels that drive it."""


def _form(zone: Any) -> str:
    return "ZoneSettings" if isinstance(zone, dict | ZoneSettings) else "tuple"


# A union, and no short form, so that a mistake in a list is reported where it was written.
Zone = Annotated[
    Annotated[Members, Tag("tuple")] | Annotated[ZoneSettings, Tag("ZoneSettings")],
    Discriminator(_form),
]


def members_of(zone: Zone) -> tuple[str, ...]:
    return zone.members if isinstance(zone, ZoneSettings) else zone
