"""The settings of the MQTT client."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hardware.problems import is_text
from hardware.values.hosts import Addressed, HostError, read_host
from hardware.values.settings import AnyCase, Port, Settings
from mappings.model.inputs import as_switch, or_boolean
from mappings.model.osc import Host

_USUAL_PORTS = {"tcp": (1883, 8883), "websockets": (80, 443)}
"""Each transport's default port without TLS, and with it."""


def _check_topic(topic: str) -> str:
    if not topic or not is_text(topic):
        raise ValueError(f'"{topic}" is no MQTT topic. Write it like house/foyer/level.')
    if "+" in topic or "#" in topic:
        raise ValueError(f'"{topic}" holds a wildcard. Name one topic, without + or #.')
    return topic


def _check_prefix(prefix: str) -> str:
    if prefix.startswith("$"):
        raise ValueError("begins with $, which brokers keep for themselves. Remove it.")
    return _check_topic(prefix.rstrip("/"))


def _check_path(path: str) -> str:
    if not re.fullmatch(r"[!-~]*", path):
        raise ValueError("is no path of a URL. Write it like /mqtt.")
    return "/" + path.removeprefix("/")


def _check_client_id(name: str) -> str:
    if not is_text(name):
        raise ValueError("holds a control character. Remove it.")
    return name


Topic = Annotated[str, Field(max_length=512), AfterValidator(_check_topic)]
Prefix = Annotated[str, Field(max_length=256), AfterValidator(_check_prefix)]


class Tls(Settings):
    """The PEM files for an encrypted connection to the broker."""

    ca_file: Path | None = None
    """The authority that signed the broker's certificate. By default, those the system trusts."""
    cert_file: Path | None = None
    """A client certificate, for a broker that asks for one."""
    key_file: Path | None = None
    """The client certificate's private key, unless `cert_file` holds that too."""

    @model_validator(mode="after")
    def _key_has_a_certificate(self) -> "Tls":
        if self.key_file and not self.cert_file:
            raise ValueError("has a key_file, but no certificate. Add cert_file.")
        return self


class MqttInput(Addressed):
    """The connection to an MQTT broker, for Home Assistant and other clients."""

    schemes = ("mqtt",)

    host: Host = "localhost"
    """The broker's name or address. It may carry the port, as in `broker.local:1884`."""
    port: Port = 1883
    """The broker's port. With TLS the default is 8883. Over WebSockets it is 80, or 443 with
    TLS."""
    transport: Annotated[Literal["tcp", "websockets"], AnyCase] = "tcp"
    """How to reach the broker: `tcp`, or `websockets` for one behind a web proxy."""
    path: Annotated[str, Field(max_length=2048), AfterValidator(_check_path)] = "/mqtt"
    """The URL path at which the broker serves WebSockets."""
    client_id: Annotated[str, AfterValidator(_check_client_id)] | None = Field(
        None, min_length=1, max_length=256
    )
    """The client ID, for a broker that asks for a certain one. By default it is made from the
    prefix, the name and the machine. A node adds its own name."""
    prefix: Prefix | None = None
    """What every topic begins with. By default, `pixelgate/` and the mapping's name as a slug."""
    username: str | None = Field(None, min_length=1, max_length=1024)
    """The user name to log in to the broker with."""
    password_file: Path | None = None
    """A file that holds the password."""
    password_env: str | None = Field(None, min_length=1)
    """An environment variable that holds the password."""
    tls: Annotated[Tls | None, BeforeValidator(as_switch)] = Field(
        None, json_schema_extra=or_boolean
    )
    """Encrypt the connection: `true` trusts the system's authorities, or name the files to use."""
    discovery: bool = True
    """Announce the entities to Home Assistant. `false` removes them there, and keeps the topics."""
    discovery_prefix: Prefix = "homeassistant"
    """The topic prefix under which Home Assistant looks for devices."""
    share: bool = False
    """Pass a scene, master or blackout from OSC or the dashboard on to the other nodes."""

    @property
    def birth_topic(self) -> str:
        """The topic on which Home Assistant says that it has started."""
        return f"{self.discovery_prefix}/status"

    @model_validator(mode="before")
    @classmethod
    def _usual_port(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        with suppress(HostError):
            if read_host(str(data.get("host")), cls.schemes).port:
                return data
        ports = _USUAL_PORTS.get(str(data.get("transport")).strip().lower(), _USUAL_PORTS["tcp"])
        return {"port": ports[as_switch(data.get("tls")) is not None]} | data

    @model_validator(mode="after")
    def _one_password(self) -> "MqttInput":
        if self.password_file and self.password_env:
            raise ValueError("has two passwords. Keep either password_file or password_env.")
        if (self.password_file or self.password_env) and not self.username:
            raise ValueError("has a password, but no user. Add username.")
        return self
