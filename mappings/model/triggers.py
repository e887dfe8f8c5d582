"""The base of whatever gives commands when something happens, such as a schedule's entry."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema

from hardware.values.settings import SWITCH_WORDS, Seconds
from mappings.model.actions import Action
from mappings.model.commands import Command, Play, RecallScene, Stop
from mappings.model.inputs import as_list
from mappings.model.names import Name, tidy_name
from mappings.model.timing import Timed, timing_of

TriggerKind = Literal["scene", "play", "stop", "do"]
TRIGGER_KINDS: tuple[TriggerKind, ...] = get_args(TriggerKind)
"""The keys that say what a trigger does. It has one of them."""
_MAX_COMMANDS = 64
_SWITCH_OR_TEXT = WithJsonSchema({"type": ["boolean", "string", "integer"]})


def _switch_or_player(value: Any) -> bool | str:
    if not isinstance(value, str | int) or not str(value).strip():
        raise ValueError("names nothing. Write true, or a player's name.")
    return SWITCH_WORDS.get(str(value).strip().lower(), tidy_name(str(value)))


class Trigger(Timed):
    """Something that gives commands. It has one of `scene`, `play`, `stop` and `do`."""

    scene: Name | None = None
    """A scene to recall."""
    play: Name | None = None
    """A clip or a playlist to play."""
    stop: Annotated[bool | Name, PlainValidator(_switch_or_player), _SWITCH_OR_TEXT] = False
    """With `true`, end all that is playing. With a player's name, end what that one plays."""
    do: Annotated[
        tuple[Action, ...], Field(max_length=_MAX_COMMANDS), BeforeValidator(as_list)
    ] = ()
    """Any command, or a list of them, like `{master: {level: 50%, fade: 2s}}`."""
    fade: Seconds | None = None
    """How long the change takes. By default, the clip's or the scene's own fade."""

    @property
    def kinds(self) -> list[TriggerKind]:
        return [key for key in TRIGGER_KINDS if getattr(self, key)]

    @property
    def actions(self) -> tuple[Action, ...]:
        """Its commands, in order. Its `fade`, `style` and `for` go to those that give none."""
        timing = timing_of(self)

        def timed(action: Action) -> Action:
            command = action.command
            unsaid = type(command).model_fields.keys() - command.model_fields_set
            update = {key: value for key, value in timing.items() if key in unsaid}
            return action.model_copy(update={command.verb: command.model_copy(update=update)})

        actions = self.do or tuple(map(Action.of, self._short_forms()))
        return tuple(map(timed, actions)) if timing else actions

    @property
    def commands(self) -> tuple[Command, ...]:
        """The same, for where no `on: toggle` needs to be worked out."""
        return tuple(each.command for each in self.actions)

    def require_one_kind(self) -> Self:
        """For a subclass's validator. Raises `ValueError`."""
        if len(self.kinds) != 1:
            raise ValueError("must do one thing. Give it one of play, scene, do and stop: true.")
        return self

    def _short_forms(self) -> list[Command]:
        if self.scene:
            return [RecallScene(scene=self.scene)]
        if self.play:
            return [Play(name=self.play)]
        return (
            [Stop(player=None if isinstance(self.stop, bool) else self.stop)] if self.stop else []
        )


def in_words(command: Command) -> str:
    """A command's verb and what it acts on, like `scene evening`, for a listing or the log."""
    return f"{command.verb} {subject_of(command) or ''}".rstrip()


def subject_of(command: Command) -> str | None:
    """What a command names or sets, if anything."""
    fields = command.__dict__
    if command.control and command.control.field:
        value = fields[command.control.field]
        if isinstance(value, bool):
            return "on" if value else "off"
        return f"{value:.0%}" if command.control.field == "level" else f"{value:g}"
    names = (fields.get(key) for key in ("scene", "name", "segment", "strip", "player"))
    return next(filter(None, names), None)
