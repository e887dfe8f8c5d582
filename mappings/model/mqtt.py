"""The settings of the MQTT client."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hardware.settings import Port, Settings
from mappings.errors import is_text
from mappings.model.inputs import as_switch, or_boolean
from mappings.model.osc import Host

TLS_PORT = 8883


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


Topic = Annotated[str, Field(max_length=512), AfterValidator(_check_topic)]
Prefix = Annotated[str, Field(max_length=256), AfterValidator(_check_prefix)]


class Tls(Settings):
    ca_file: Path | None = None
    """The authority that signed the broker's certificate. By default, the system's."""
    cert_file: Path | None = None
    """A client certificate, for a broker that asks for one."""
    key_file: Path | None = None
    """Its private key, unless cert_file holds that too."""

    @model_validator(mode="after")
    def _key_has_a_certificate(self) -> "Tls":
        if self.key_file and not self.cert_file:
            raise ValueError("has a key_file, but no certificate. Add cert_file.")
        return self


class MqttInput(Settings):
    host: Host = "localhost"
    port: Port = 1883
    """With TLS, 8883 by default."""
    prefix: Prefix | None = None
    """What every topic begins with. By default, `pixelgate/` and the mapping's name as a slug."""
    username: str | None = Field(None, min_length=1, max_length=1024)
    password_file: Path | None = None
    password_env: str | None = Field(None, min_length=1)
    """The name of the environment variable that holds the password."""
    tls: Annotated[Tls | None, BeforeValidator(as_switch)] = Field(
        None, json_schema_extra=or_boolean
    )
    """`true`, or the files to use."""
    discovery: bool = True
    """Announce the entities to Home Assistant."""
    discovery_prefix: Prefix = "homeassistant"

    @property
    def birth_topic(self) -> str:
        """Where Home Assistant says that it has started."""
        return f"{self.discovery_prefix}/status"

    @model_validator(mode="before")
    @classmethod
    def _tls_has_its_own_port(cls, data: Any) -> Any:
        if isinstance(data, dict) and as_switch(data.get("tls")) is not None:
            return {"port": TLS_PORT} | data
        return data

    @model_validator(mode="after")
    def _one_password(self) -> "MqttInput":
        if self.password_file and self.password_env:
            raise ValueError("has two passwords. Keep either password_file or password_env.")
        if (self.password_file or self.password_env) and not self.username:
            raise ValueError("has a password, but no user. Add username.")
        return self
