"""One command as a mapping writes it under `do`, like `{look: {segment: stairs, on: true}}`.

It is the WebSocket's form, and follows from the table of commands.
"""

import re
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    create_model,
    model_validator,
)

from hardware.values.settings import SWITCH_WORDS, Settings
from mappings.errors import suggest
from mappings.model.commands import COMMANDS, SHOW_VALUES, Command, PlayerCommand, SetLook
from mappings.model.timing import NAMED_TIMES_S
from mappings.model.values import SWITCH, Value

TOGGLING = [SetLook.verb, *(verb for verb, value in SHOW_VALUES.items() if value is SWITCH)]
"""The commands whose `on` may be `toggle`."""
_MIREDS = re.compile("[1-4][0-9][0-9]|500")


def required_fields(verb: str) -> list[str]:
    return [name for name, field in COMMANDS[verb].model_fields.items() if field.is_required()]


def lone_field(verb: str) -> str | None:
    """The field that a single value sets, as in `scene: evening`. A segment alone says nothing."""
    needed = required_fields(verb)
    return needed[0] if len(needed) == 1 and needed != ["segment"] else None


def _written_out(verb: str, fields: Any) -> Any:
    """Reads one value in place of a block: `scene: evening`, `stop: true` or `stop: PLAYER`."""
    if isinstance(fields, dict | list | Settings) or fields is None:
        return fields
    if key := lone_field(verb):
        return {key: fields}
    if not issubclass(COMMANDS[verb], PlayerCommand):
        return fields
    is_on = SWITCH_WORDS.get(str(fields).strip().lower())
    return {"player": fields} if is_on is None else {} if is_on else fields


def _in_our_words(verb: str, fields: Any) -> Any:
    if not isinstance(fields := _written_out(verb, fields), dict):
        return fields
    values = COMMANDS[verb].values()
    return fields | {key: _respelt(values[key], fields[key]) for key in fields.keys() & values}


def _respelt(wanted: Value, given: Any) -> Any:
    """Reads the forms that clients may give a value, and that the rest of a mapping lacks."""
    match wanted.kind, given:
        case "choice", str():
            return wanted.find(given) or given
        case "seconds", str():
            return NAMED_TIMES_S.get(given.strip().lower(), given)
        case "kelvin", str() | int() if _MIREDS.fullmatch(str(given)):
            return f"{given} mireds"
        case "color", {"h": hue, "s": saturation}:
            return f"hsv({hue}, {str(saturation).rstrip('%')}%, 100%)"
    return given


def _field(verb: str) -> Any:
    command = COMMANDS[verb]
    command.model_rebuild()  # built now, it is shared, and no first command waits for it
    annotation = Annotated[command | None, BeforeValidator(partial(_in_our_words, verb))]  # type: ignore[valid-type]
    return annotation, Field(None, description=f"{command.summary()}.")


if TYPE_CHECKING:

    class _EveryVerb(Settings, extra="allow"): ...

else:
    _EveryVerb = create_model("_EveryVerb", __base__=Settings, **{v: _field(v) for v in COMMANDS})


class Action(_EveryVerb):
    """One command under its name, with the keys that the API takes for it."""

    _toggles: bool = False

    @classmethod
    def of(cls, command: Command) -> Self:
        return cls(**{command.verb: command})

    @property
    def command(self) -> Command:
        command: Command = next(each for each in self.__dict__.values() if each is not None)
        return command

    @property
    def toggles(self) -> bool:
        """Whether the command's `on` stands for the opposite of the present state."""
        return self._toggles

    @model_validator(mode="wrap")
    @classmethod
    def _one_command(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, str):
            if (verb := data.strip().lower()) not in COMMANDS:
                raise ValueError(f'"{data}" is no command. {suggest(verb, COMMANDS)}')
            data = {verb: {}}
        if not isinstance(data, dict):
            return validate(data)
        switched = {verb: each for verb in TOGGLING if (each := _as_switched_on(verb, data))}
        action = validate(data | switched)
        action._toggles = bool(switched)
        match [verb for verb, command in action if command is not None]:
            case []:
                raise ValueError("holds no command. Write it like {scene: evening}.")
            case [first, second, *_]:
                cure = f"Make it a list, like [{{{first}: …}}, {{{second}: …}}]."
                raise ValueError(f"holds several commands, in no order. {cure}")
        return action


def _as_switched_on(verb: str, data: dict[str, Any]) -> dict[str, Any] | None:
    """A command's fields with `on: true`, if they have `on: toggle`."""
    fields = _written_out(verb, data.get(verb))
    is_toggle = isinstance(fields, dict) and str(fields.get("on")).strip().lower() == "toggle"
    return fields | {"on": True} if is_toggle else None
