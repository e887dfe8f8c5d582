"""Reads the tokens that a mapping names. No message from here quotes one."""

import asyncio
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gateway.runtime.errors import StartError
from gateway.runtime.secrets import MAX_TOKEN_LENGTH, MIN_TOKEN_LENGTH, TOKEN, file_named
from mappings.model.web import Web
from mappings.plan import Plan


@dataclass(frozen=True)
class Tokens:
    """The tokens of one server. Where two keys hold the same, it gives the lesser rights."""

    control: str | None = field(default=None, repr=False)
    """The ordinary one. Without it, anyone may control the show."""
    edit: str | None = field(default=None, repr=False)
    remotes: Mapping[str, str] = field(default_factory=dict, repr=False)
    faults: tuple[str, ...] = field(default=(), compare=False)
    """Why a token is not as the mapping would have it."""


async def read_tokens(settings: Web, plan: Plan, earlier: Tokens | None = None) -> Tokens:
    """All the tokens. Raises `StartError` for one that cannot be read, unless given `earlier` ones.

    The ordinary token then stays as it was, and any other is withdrawn.
    """
    faults: list[str] = []
    try:
        control = await read_token(settings, plan)
    except StartError as error:
        if not earlier:
            raise
        control = earlier.control
        faults.append(f"{error} The old token still holds.")
    by_key = {"web.token_env" if settings.token_env else "web.token_file": control}
    for key, written in settings.further_token_files.items():
        try:
            by_key[key] = await read_token_file(key, written, plan)
        except StartError as error:
            if not earlier:
                raise
            faults.append(f"{error} Until then it lets nobody in.")
    first_key: dict[str | None, str] = {}
    for key, token in by_key.items():
        if token and (first := first_key.setdefault(token, key)) != key:
            faults.append(
                f"{first} and {key} hold the same token, which gets only the rights that both "
                "have. Give each a token of its own."
            )
    found = {name: by_key.get(f"web.remotes.{name}.token_file") for name in settings.remotes}
    remotes = {name: token for name, token in found.items() if token}
    return Tokens(control, by_key.get("web.edit_token_file"), remotes, tuple(faults))


async def read_token(settings: Web, plan: Plan) -> str | None:
    """The ordinary token, if the mapping sets one. Raises `StartError`."""
    if settings.token_file:
        return await read_token_file("token_file", settings.token_file, plan)
    if settings.token_env:
        # Its name is left out too, since people put the token itself there by mistake.
        return _checked(os.environ.get(settings.token_env, ""), "the variable that token_env names")
    return None


async def read_token_file(key: str, written: Path, plan: Plan) -> str:
    """The token in the file that a key names. Raises `StartError`."""
    path = plan.resolve(written)
    place = await asyncio.to_thread(file_named, key, written, path)
    return _checked(await asyncio.to_thread(_read, path, place), place)


def _checked(token: str, place: str) -> str:
    if not TOKEN.fullmatch(token := token.strip()):
        raise StartError(
            f"The dashboard finds no usable token in {place}. Give it {MIN_TOKEN_LENGTH} to "
            f"{MAX_TOKEN_LENGTH} ASCII characters on one line, as from `openssl rand -hex 16`."
        )
    return token


def _read(path: Path, place: str) -> str:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(2 * MAX_TOKEN_LENGTH)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        cure = "Give the path of a file that holds the token, and that the gateway's user may read."
        raise StartError(f"The dashboard cannot read {place}: {cause}. {cure}") from None
