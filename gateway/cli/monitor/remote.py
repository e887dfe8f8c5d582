"""Asks a running gateway what it hears."""

import http.client
from contextlib import closing
from http import HTTPStatus
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from gateway.cli.monitor.streams import Stream
from mappings.addresses import Protocol
from mappings.model.web import Web

_TIMEOUT_S = 2.0

Model = TypeVar("Model", bound=BaseModel)


class NoAnswerError(Exception):
    """The gateway gave no usable answer. The message says why, as the end of a sentence."""


class _Source(BaseModel):
    protocol: Protocol
    name: str
    address: str
    priority: int
    universes: list[int]
    rate: float


class _Status(BaseModel):
    sources: list[_Source]
    unpatched: list[_Source]


class _Slots(BaseModel):
    levels: list[int]


class Remote:
    """A client of the running gateway's API. Its methods raise `NoAnswerError`."""

    def __init__(self, web: Web | None, token: str | None) -> None:
        self._web = web
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}

    def streams(self, protocol: Protocol) -> list[Stream]:
        status = self._get("/api/status", _Status)
        return [
            Stream(
                protocol=protocol,
                universe=universe,
                name=source.name,
                address=source.address,
                priority=source.priority,
                rate=source.rate / len(source.universes),
                note=note,
            )
            for sources, note in ((status.sources, ""), (status.unpatched, "not patched"))
            for source in sources
            if source.protocol == protocol
            for universe in source.universes
        ]

    def levels(self, stream: Stream) -> bytes:
        return bytes(self._get(f"/api/slots/{stream.protocol}/{stream.universe}", _Slots).levels)

    def _get(self, path: str, model: type[Model]) -> Model:
        if not (web := self._web):
            raise NoAnswerError("the mapping turns the gateway's API off")
        host = "127.0.0.1" if web.bind.is_unspecified else str(web.bind)
        try:
            with closing(http.client.HTTPConnection(host, web.port, _TIMEOUT_S)) as connection:
                connection.request("GET", path, headers=self._headers)
                response = connection.getresponse()
                if response.status == HTTPStatus.UNAUTHORIZED:
                    raise NoAnswerError("the gateway wants its token, so name its mapping")
                return model.model_validate_json(response.read())
        except (OSError, http.client.HTTPException, ValidationError):
            raise NoAnswerError(f"no gateway answers at {host}:{web.port}") from None
