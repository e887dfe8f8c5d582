"""The settings of the MQTT client."""

from pathlib import Path

from pydantic import Field

from hardware.settings import Port, Settings


class MqttInput(Settings):
    host: str = Field("localhost", min_length=1)
    port: Port = 1883
    prefix: str | None = None
    """What every topic begins with. By default, `pixelgate/` and the mapping's name as a slug."""
    username: str | None = None
    password_file: Path | None = None
    password_env: str | None = None
    tls: bool = False
