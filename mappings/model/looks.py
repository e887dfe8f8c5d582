"""A change to a look, as a scene or a command gives it."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, create_model, model_validator

from hardware.values.settings import Seconds, Settings
from mappings.model.colours import is_temperature
from mappings.model.names import Name
from mappings.model.properties import FROM_THE_CATALOGUE, PROPERTIES, Properties
from mappings.model.values import Value


def _optional(name: str) -> Any:
    """A property's field, for a change that may leave it out."""
    row, required = PROPERTIES[name], Properties.model_fields[name].rebuild_annotation()
    return Annotated[required | None, row.value], Field(None, description=row.description)


if TYPE_CHECKING:

    class _EveryProperty(Settings, extra="allow"):
        def __getattr__(self, name: str) -> Any: ...

else:
    _EveryProperty = create_model(
        "_EveryProperty", __base__=Settings, **{name: _optional(name) for name in PROPERTIES}
    )


def unknown_names(
    look: "LookChange | Properties", values: Mapping[str, Value]
) -> Iterator[tuple[str, str]]:
    """Each property that names an effect or a palette which a plan lacks, with that name."""
    for key in FROM_THE_CATALOGUE:
        if (name := getattr(look, key)) and not values[key].find(name):
            yield key, name


class LookChange(_EveryProperty):
    """Some of a look's properties. What is not named stays as it is."""

    @model_validator(mode="before")
    @classmethod
    def _white_as_temperature(cls, data: Any) -> Any:
        """So that `color: warm white` uses a strip's white LEDs, as `kelvin` does."""
        if isinstance(data, dict) and is_temperature(data.get("color")) and not data.get("kelvin"):
            data = dict(data)
            data["kelvin"] = data.pop("color")
        return data

    def spelt_as_in(self, values: Mapping[str, Value]) -> Self:
        """With its effect and its palette as a plan spells them. An unknown name stays."""
        names = {key: name for key in FROM_THE_CATALOGUE if (name := getattr(self, key))}
        spelt = {key: values[key].find(name) or name for key, name in names.items()}
        return self if spelt == names else self.model_copy(update=spelt)

    @property
    def named(self) -> dict[str, Any]:
        """The properties that it sets."""
        values = self.__dict__
        return {name: values[name] for name in PROPERTIES if values[name] is not None}


class Scene(Settings):
    """Looks for several segments, which one command recalls."""

    fade: Seconds = 0
    """How long the change takes."""
    segments: dict[Name, LookChange] = Field(min_length=1)
    """By the name of a segment or a zone. Those that are left out stay as they are."""
