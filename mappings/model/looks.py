"""A change to a look, as a scene or a command gives it."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, create_model, field_validator, model_validator

from hardware.values.settings import AnyCase, Fraction, Seconds, Settings
from mappings.model.colours import is_temperature
from mappings.model.names import Name
from mappings.model.properties import FROM_THE_CATALOGUE, PROPERTIES, Properties
from mappings.model.timing import FlashSeconds, Timed
from mappings.model.values import LEVEL, SECONDS, Value

Blend = Literal["over", "add", "multiply"]
Over = Literal["look", "live"]

_BLEND = Value(
    "choice",
    choices={
        "over": "Hides what is under it.",
        "add": "Adds its light, so that its black pixels change nothing.",
        "multiply": "Filters the light, so that its white pixels change nothing.",
    },
    other_names={"normal": "over"},
)
_OVER = Value(
    "choice",
    choices={"look": "Covers looks and clips.", "live": "Covers a console too."},
    other_names={"clip": "look"},
)


def _optional(name: str) -> Any:
    """A property's field, for a change that may leave it out."""
    row, required = PROPERTIES[name], Properties.model_fields[name].rebuild_annotation()
    return Annotated[required | None, row.value], Field(None, description=row.description)


if TYPE_CHECKING:

    class _EveryProperty(Timed, extra="allow"):
        def __getattr__(self, name: str) -> Any: ...

else:
    _EveryProperty = create_model(
        "_EveryProperty", __base__=Timed, **{name: _optional(name) for name in PROPERTIES}
    )


def unknown_names(
    look: "LookChange | Properties", values: Mapping[str, Value]
) -> Iterator[tuple[str, str]]:
    """Each property that names an effect or a palette which a plan lacks, with that name."""
    for key in FROM_THE_CATALOGUE:
        if (name := getattr(look, key)) and not values[key].find(name):
            yield key, name


def respelt_names(look: "LookChange | Properties", values: Mapping[str, Value]) -> dict[str, str]:
    """A plan's spelling of each effect or palette that a look spells otherwise, by property."""
    return {
        key: spelt
        for key in FROM_THE_CATALOGUE
        if (name := getattr(look, key)) and (spelt := values[key].find(name)) and spelt != name
    }


class LookChange(_EveryProperty):
    """Some of a look's properties. What is not named stays as it is."""

    written_if_used = (*Timed.written_if_used, "fade")

    fade: Annotated[Seconds | None, SECONDS] = None
    """How long the change takes. By default, as long as its scene's."""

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
        respelt = respelt_names(self, values)
        return self.model_copy(update=respelt) if respelt else self

    @property
    def named(self) -> dict[str, Any]:
        """The properties that it sets."""
        values = self.__dict__
        return {name: values[name] for name in PROPERTIES if values[name] is not None}


class OverlayChange(LookChange):
    """A second look, which lies over a segment's own. `on: false` ends it."""

    blend: Annotated[Annotated[Blend, AnyCase] | None, _BLEND] = None
    """How it mixes with what is under it. At first, `over`."""
    opacity: Annotated[Fraction | None, LEVEL] = None
    """How much of it shows. At first, 1."""
    over: Annotated[Annotated[Over, AnyCase] | None, _OVER] = None
    """With `live` it covers a console too, and not only looks and clips."""
    flash: FlashSeconds = 0
    """Blink for this long, and then end."""

    @field_validator("source", check_fields=False)
    @classmethod
    def _has_no_source(cls, source: object) -> None:
        if source is not None:
            raise ValueError("means nothing in an overlay. To cover a console, write over: live.")

    @property
    def sets_picture(self) -> bool:
        return bool(self.color or self.kelvin or self.effect)


class _Delayed(Settings):
    delay: Seconds | None = None
    """How long after the recall the change begins."""


class SceneLine(_Delayed, LookChange):
    """What a scene does to one segment or zone. What is not named stays as it is."""

    written_if_used = (*LookChange.written_if_used, "delay")


class OverlayLine(_Delayed, OverlayChange):
    """A second look that a scene lays over one segment or zone. `on: false` ends it."""

    written_if_used = SceneLine.written_if_used


def delay_of(line: LookChange) -> float:
    """A saved scene's lines have none."""
    return line.delay if isinstance(line, _Delayed) and line.delay else 0


class Scene(Timed):
    """Looks for several segments, which one command recalls."""

    written_if_used = (*Timed.written_if_used, "overlays", "master")

    fade: Seconds = 0
    """How long the change takes."""
    master: Fraction | None = None
    """The grand master's level. By default, it stays as it is."""
    segments: dict[Name, SceneLine] = {}
    """By the name of a segment or a zone. Those that are left out stay as they are."""
    overlays: dict[Name, OverlayLine] = {}
    """Second looks to lay over segments or zones, by their names."""

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not (self.segments or self.overlays) and self.master is None:
            raise ValueError("A scene changes nothing. Give it segments, overlays or master.")
        return self

    @property
    def in_order(self) -> list[tuple[str, LookChange]]:
        """The lines of `segments` as they apply: by their delays, and then from the top."""
        return sorted(self.segments.items(), key=lambda line: delay_of(line[1]))

    @property
    def lines(self) -> dict[str, Mapping[str, LookChange]]:
        """All of its changes, by the key under which they stand."""
        return {"segments": self.segments, "overlays": self.overlays}
