"""Gives a trigger's commands to the desk, and reports those that it refuses."""

import logging
from collections.abc import Iterable

from gateway.runtime.faults import Reporter
from gateway.show.desk import Desk
from gateway.show.errors import CommandError
from mappings.model.actions import Action
from mappings.model.commands import Command, Play, SetLook
from mappings.model.triggers import Trigger

log = logging.getLogger(__name__)


def commands_of(trigger: Trigger, desk: Desk) -> list[Command]:
    """A trigger's commands, with each `on: toggle` worked out from the present state."""
    return [_toggled(each, desk) if each.toggles else each.command for each in trigger.actions]


def begun_at(commands: Iterable[Command], wall: float) -> list[Command]:
    """With each clip counting from a time, so that gateways whose clocks agree are in step."""
    return [
        each.model_copy(update={"began_at": max(wall, 0)})
        if isinstance(each, Play) and each.began_at is None
        else each
        for each in commands
    ]


def fire(trigger: Trigger, name: str, desk: Desk, reporter: Reporter, now: float) -> None:
    """Carries out a trigger as a client would. `name` is like "the button on GPIO 5".

    A refused command, such as a deleted scene, does not hold up the others. It is a fault until the
    trigger next fires without one.
    """
    commands, refusals = commands_of(trigger, desk), []
    try:
        desk.apply(commands, now)
    except CommandError:
        for command in commands:
            try:
                desk.apply([command], now)
            except CommandError as error:
                refusals.append(str(error))
    if not refusals:
        reporter.clear(about=name)
    elif reporter.report(fault := f"{name}: {' '.join(refusals)}", about=name):
        log.warning("Refused a command of %s", fault)


def _toggled(action: Action, desk: Desk) -> Command:
    command = action.command
    if isinstance(command, SetLook):
        is_on = command.segment in desk.targets and desk.look(command.segment).is_lit
    else:
        assert command.control
        is_on = getattr(desk, str(command.control.state))
    return command.model_copy(update={"on": not is_on})
