"""The error for a command that cannot be carried out."""

from collections.abc import Collection

from pydantic import ValidationError

from hardware.values.settings import Settings
from mappings.errors import suggest
from mappings.maxima import MAX_NAME_LENGTH
from mappings.reading.explain import explain


class CommandError(ValueError):
    """A command cannot be carried out, and nothing has changed."""


def unknown(kind: str, name: str, known: Collection[str], if_none: str = "") -> CommandError:
    """The error for a wrong name, with a cure that a client can follow."""
    name = name[:MAX_NAME_LENGTH]
    cure = suggest(name, known) if known else if_none or f"This gateway has no {kind}s."
    return CommandError(f'there is no {kind} "{name}". {cure}')


def cause_of(error: ValidationError, model: type[Settings]) -> str:
    """Why a command could not be built, in one line."""
    problem = explain(error.errors()[0], model)
    return f"{problem.cause}. {problem.cure}".rstrip()
