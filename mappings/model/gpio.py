"""Buttons, switches and motion sensors on GPIO lines."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from hardware.pins.inputs import Pull
from hardware.values.settings import SWITCH_WORDS, AnyCase, AnySeconds
from mappings.model.names import Name
from mappings.model.short_forms import as_gpio
from mappings.model.times import Hours
from mappings.model.triggers import Trigger

Gesture = Literal["press", "release", "long", "double"]


def _off_as_none(value: Any) -> Any:
    return "none" if SWITCH_WORDS.get(str(value).strip().lower()) is False else value


class GpioControl(Trigger):
    """What a button or a sensor does. Entries may share a line, and so its wiring."""

    gpio: Annotated[
        int,
        Field(ge=0, le=65_535),
        BeforeValidator(as_gpio),
        WithJsonSchema({"type": ["integer", "string"]}),
    ]
    """The number of the GPIO line, which is not its pin's place on the header."""
    when: Annotated[Gesture, AnyCase] = "press"
    """Beside a `long` or a `double` on the same line, `press` is a single short press."""
    between: Hours | None = None
    """The part of the day in which it acts, such as `sunset..sunrise`. By default, always."""
    active_low: bool | None = None
    """It is pressed while low, as a button to ground is. By default, true with `pull: up`."""
    pull: Annotated[Annotated[Pull, AnyCase] | None, BeforeValidator(_off_as_none)] = None
    """The resistor that holds an open line. By default `down`, or `up` with `active_low`."""
    debounce: Annotated[AnySeconds, Field(le=10)] = 0.03
    """How long a level must be steady to count."""
    chip: str | None = None
    """The GPIO chip, as a path or a label. By default, the header's on a Pi, and elsewhere
    `/dev/gpiochip0`."""
    node: Name | None = None
    """The gateway that it is wired to, where one mapping serves several. By default, each."""

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        return self.require_one_kind()


GpioControls = Annotated[tuple[GpioControl, ...], Field(max_length=256)]
