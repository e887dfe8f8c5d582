"""Reads a `host` key as people write it: with a port, pasted from a browser, or mistyped."""

import re
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address
from typing import Any, ClassVar, NamedTuple, Self

from pydantic import ModelWrapValidatorHandler, model_validator

from hardware.values.settings import Settings

_URL = re.compile(r"(?:(?P<scheme>[a-z][a-z\d+]*)://)?(?P<place>[^/?#]*)(?P<rest>.*)", re.I | re.S)
_PLACE = re.compile(r"(?:\[(?P<bracketed>[^]]*)]|(?P<bare>[^:]*?))(?:\s*:\s*(?P<port>[^:]*))?")
_NAME = re.compile(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?")
# No name ends in a number. O and l are what gets typed for 0 and 1.
_MEANT_AS_IPV4 = re.compile(r"[\d.,\s]+|.*\.\d+\.?|\d+(\.[\dOolI]+){3}|(\d+\.){3}\d\w*")
_MAY_HOLD_A_SECRET = re.compile("[@?#=]")  # as in user:password@host, or host/?token=abc
_WEB_SCHEMES = ("http", "https")
_MAX_NAME_LENGTH = 253
_WRITE_IT = "Write a name or an address, like wled.local or 10.0.0.5."


class Endpoint(NamedTuple):
    """A host and an optional port. As text, it hides a host that may hold a secret."""

    host: str
    port: int | None = None

    def __str__(self) -> str:
        host = "(hidden)" if _MAY_HOLD_A_SECRET.search(self.host) else self.host
        if self.port is None:
            return host
        return f"[{host}]:{self.port}" if ":" in host else f"{host}:{self.port}"


class HostError(ValueError):
    """A `host` value cannot be read."""

    def __init__(self, cause: str, cure: str = _WRITE_IT) -> None:
        super().__init__(f"{cause} {cure}")
        self.cause, self.cure = cause, cure


def read_host(text: str, schemes: tuple[str, ...] = ()) -> Endpoint:
    """Splits a host's text into its name and port. Raises HostError.

    `schemes` are the protocol's own, such as "ddp" for ddp://wled.local.
    """
    if "@" in text:
        raise HostError("host holds a user name or password.")
    url = _URL.fullmatch(text := text.strip())
    assert url
    scheme = (url["scheme"] or "").lower()
    if scheme in _WEB_SCHEMES:  # its port and path are those of the device's web page
        return Endpoint(_read_place(url["place"]).host)
    if scheme and scheme not in schemes:
        raise HostError(f"host begins with {scheme}://, which is another protocol.")
    if url["rest"] not in ("", "/") or "=" in text:  # not quoted, since it may hold a token
        raise HostError("host is more than a name or an address.")
    return _read_place(url["place"])


def _read_place(text: str) -> Endpoint:
    with suppress(ValueError):
        return Endpoint(str(IPv6Address(text)))
    if not (place := _PLACE.fullmatch(text)):
        cure = "Write it like fd00::5, or with a port like [fd00::5]:4048 or 10.0.0.5:4048."
        raise HostError(f'host "{text}" is no address.', cure)
    port = place["port"]
    if port is not None and not (re.fullmatch("[0-9]{1,5}", port) and 0 < int(port) <= 65_535):
        cure = "Give a port from 1 to 65535, or leave the colon out."
        raise HostError(f'host "{text}" has no port after its colon.', cure)
    host = _read_name(place["bare"]) if place["bracketed"] is None else _read_ipv6(place[1])
    return Endpoint(host, None if port is None else int(port))


def _read_ipv6(text: str) -> str:
    try:
        return str(IPv6Address(text))
    except ValueError:
        raise HostError(f'host "[{text}]" is no IPv6 address.') from None


def _read_name(text: str) -> str:
    if _MEANT_AS_IPV4.fullmatch(text):
        try:
            # Consoles pad with zeros, as in 192.168.001.050, which the resolver reads as octal.
            return str(IPv4Address(re.sub(r"\b0+(?=\d)", "", text.removesuffix("."))))
        except ValueError:
            cure = "Write four numbers from 0 to 255 with dots between them, like 10.0.0.5."
            raise HostError(f'host "{text}" is no IPv4 address.', cure) from None
    if not _NAME.fullmatch(text) or len(text) > _MAX_NAME_LENGTH:
        raise HostError(f'host "{text}" is no name or address.')
    return text


class Addressed(Settings):
    """The base of settings with `host` and `port`, which splits a readable `host` into the two.

    Any other stays as it was written, and `mistake` says what is wrong with it. The subclass
    decides whether that is an error or a warning.
    """

    schemes: ClassVar[tuple[str, ...]] = ()

    _written: str = ""
    _mistake: tuple[str, str] | None = None

    @property
    def mistake(self) -> tuple[str, str] | None:
        """The cause and the cure, if `host` could not be read."""
        return self._mistake

    def is_spelt_like(self, other: Self) -> bool:
        return self._written == other._written

    @model_validator(mode="wrap")
    @classmethod
    def _split_host(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(data, dict) or not isinstance(written := data.get("host"), str):
            return validate(data)
        try:
            host, port = read_host(written, cls.schemes)
            if port and str(data.get("port", port)) != str(port):
                cause = f"host names port {port}, but port is {data['port']}."
                raise HostError(cause, "Remove one of them.")
        except HostError as error:
            settings = validate(data)
            settings._mistake = error.cause, error.cure
        else:
            settings = validate(data | {"host": host} | ({"port": port} if port else {}))
        settings._written = written.lower()
        return settings
