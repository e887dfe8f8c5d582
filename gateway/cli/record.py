"""`pixelgate record`: starts and ends a recording through a running gateway's API."""

import asyncio
import http.client
import json
import time
from contextlib import closing
from http import HTTPStatus
from pathlib import Path
from typing import Annotated, Any

import typer

from gateway.cli.common import (
    EXIT_BAD_INPUT,
    EXIT_FAILED,
    SecondsOption,
    exit_on_bad_mapping,
    fail,
    until_interrupted,
    warn,
)
from gateway.runtime.errors import StartError
from hardware.problems import printable
from mappings.loader import load
from mappings.model.web import Web

_POLL_S = 0.2
_TIMEOUT_S = 30.0
_UNDER_WAY = "waiting", "recording", "saving"


def record(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE] NAME",
            help="The running gateway's mapping, and a name for the clip. The mapping gives the "
            "API's port and token. With port 8080 and no token, leave it out.",
        ),
    ] = None,
    seconds: SecondsOption = None,
    wait: Annotated[
        bool, typer.Option("--wait", help="Wait, and begin at the first frame that is not black.")
    ] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace an earlier clip of this name.")
    ] = False,
    loop: Annotated[
        bool | None,
        typer.Option(
            "--loop/--no-loop",
            help="Whether the clip loops when it is played. By default, as the one it replaces.",
        ),
    ] = None,
    segment: Annotated[
        list[str] | None, typer.Option(help="Record only this segment or zone. May be repeated.")
    ] = None,
    fps: Annotated[float, typer.Option(help="How many frames to record each second.")] = 40,
    stop: Annotated[
        bool, typer.Option("--stop", help="End the recording that is under way. Give no name.")
    ] = False,
) -> None:
    """Have a running gateway record its senders as a clip, until Ctrl-C."""
    file, name = _file_and_name(words or [], has_name=not stop)
    gateway = _RecorderClient(file)
    if name is not None:
        asked = {"name": name, "seconds": seconds, "segments": segment or None, "fps": fps}
        asked |= {"wait": wait, "replace": replace, "loop": loop}
        gateway.ask({key: value for key, value in asked.items() if value is not None})
        with until_interrupted():
            _watch(gateway)
    elif gateway.ask()["state"] not in _UNDER_WAY:
        fail("Nothing is being recorded.")
    if gateway.ask()["state"] in _UNDER_WAY:
        gateway.ask({"stop": True})
    status = gateway.ask()
    if status["state"] != "saved":
        fail(_sentence(status["message"] or "the gateway was restarted meanwhile"))
    if status["message"]:
        warn(f"{status['name']}: warning: {status['message']}.")
    print(printable(f'Saved "{status["name"]}": {status["seconds"]:.1f} s.'))


def _file_and_name(words: list[str], *, has_name: bool) -> tuple[Path | None, str | None]:
    """Tells the mapping from the clip's name.

    Either may come first, if the file's name ends as a mapping's does.
    """
    files = [each for each in words if each.lower().endswith((".yaml", ".yml", ".json"))]
    files = files or (words[:-1] if has_name else words)
    names = [each for each in words if each not in files]
    if len(files) > 1 or len(names) != (1 if has_name else 0):
        fail("Name one clip, as in `pixelgate record shop.yaml show`, or --stop.", EXIT_BAD_INPUT)
    return Path(files[0]) if files else None, names[0] if names else None


def _watch(gateway: "_RecorderClient") -> None:
    prompts = {"waiting": "Waiting for the first light.", "recording": "Recording. Ctrl-C ends it."}
    while (state := gateway.ask()["state"]) in _UNDER_WAY:
        if line := prompts.pop(state, None):
            print(line, flush=True)
        time.sleep(_POLL_S)


def _sentence(cause: str) -> str:
    return f"{cause[:1].upper()}{cause[1:].rstrip('.')}{'' if cause.endswith('?') else '.'}"


class _RecorderClient:
    """Calls /api/record on the gateway that a mapping describes."""

    def __init__(self, file: Path | None) -> None:
        with exit_on_bad_mapping():
            plan = load(file) if file else None
        if not (web := plan.mapping.web if plan else Web()):
            fail("The mapping turns the API off, and recording needs it. Remove web: false.")
        self._address = "127.0.0.1" if web.bind.is_unspecified else str(web.bind), web.port
        self._headers = {"Content-Type": "application/json"}
        if plan and (web.token_file or web.token_env):
            from gateway.web.tokens import read_token  # it brings aiohttp along

            try:
                self._headers["Authorization"] = f"Bearer {asyncio.run(read_token(web, plan))}"
            except StartError as error:
                fail(str(error))

    def ask(self, fields: dict[str, Any] | None = None) -> Any:
        """Posts the fields, or without any gets the status. An error ends the command."""
        method, body = ("POST", json.dumps(fields)) if fields else ("GET", None)
        try:
            with closing(http.client.HTTPConnection(*self._address, _TIMEOUT_S)) as connection:
                connection.request(method, "/api/record", body, self._headers)
                response = connection.getresponse()
                answer = json.loads(response.read() or "{}")
        except (OSError, http.client.HTTPException, ValueError):
            fail(
                "No gateway answers at {}:{}. Start it, or name its mapping.".format(*self._address)
            )
        if response.status == HTTPStatus.UNAUTHORIZED:
            fail("The gateway wants its token. Name its mapping.")
        if response.status >= HTTPStatus.BAD_REQUEST:
            is_bad_input = response.status in (HTTPStatus.CONFLICT, HTTPStatus.UNPROCESSABLE_ENTITY)
            cause = answer.get("error", response.reason).replace("replace it", "add --replace")
            fail(_sentence(cause), EXIT_BAD_INPUT if is_bad_input else EXIT_FAILED)
        return answer
