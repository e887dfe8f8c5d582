"""The settings of the dashboard and the API."""

import re
from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated, ClassVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hardware.values.settings import OneOrMore, Port, Settings
from mappings.model.inputs import Listener, as_list
from mappings.model.names import Name


def _host_name(name: str) -> str:
    name = name.strip().lower().removesuffix(".")
    if not re.fullmatch(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*", name):
        raise ValueError(f'"{name}" is no host name. Write it like lights.lan, without a port.')
    return name


HostName = Annotated[str, AfterValidator(_host_name)]
_Names = Annotated[tuple[Name, ...], OneOrMore]


class Remote(Settings):
    """A page of buttons for the staff, whose token can do nothing else."""

    token_file: Path
    """A file that holds this remote's own token."""
    scenes: _Names = ()
    """The scenes that it may recall."""
    play: _Names = ()
    """The clips and playlists that it may play and stop."""
    dim: _Names = ()
    """The segments and zones that it may dim, and switch on and off."""


class Web(Listener):
    """The server of the dashboard and the API."""

    title: ClassVar = "The dashboard"
    key: ClassVar = "web"

    bind: IPv4Address = IPv4Address("127.0.0.1")
    """The local address to listen on. Any but loopback needs a token, or `open`."""
    port: Port = 8080
    """The TCP port to listen on."""
    token_file: Path | None = None
    """A file that holds the token which clients must give: 12 to 512 ASCII characters."""
    token_env: str | None = Field(None, min_length=1)
    """An environment variable that holds the token."""
    edit_token_file: Path | None = None
    """A file that holds the token which may also change the mapping. Without it, nothing can."""
    remotes: dict[Name, Remote] = Field({}, max_length=64)
    """Pages for the staff, by name. The one named `bar` is at `/remote/bar`."""
    open: bool = False
    """Let anyone who can reach the port control the show, without a token."""
    hosts: Annotated[tuple[HostName, ...], BeforeValidator(as_list)] = ()
    """Further names by which browsers reach this gateway, such as `lights.lan`."""

    @property
    def url(self) -> str:
        """Where a browser on this machine finds the dashboard."""
        return f"http://{'localhost' if self.bind.is_unspecified else self.bind}:{self.port}/"

    @property
    def further_token_files(self) -> dict[str, Path]:
        """The files of the edit token and of the remotes' tokens, by their keys."""
        edit = {"web.edit_token_file": self.edit_token_file} if self.edit_token_file else {}
        return edit | {f"web.remotes.{n}.token_file": r.token_file for n, r in self.remotes.items()}

    @model_validator(mode="after")
    def _one_way_in(self) -> "Web":
        ways = [key for key in ("token_file", "token_env", "open") if getattr(self, key)]
        if len(ways) > 1:
            raise ValueError(f"has both {ways[0]} and {ways[1]}. Keep one.")
        if not ways and not self.bind.is_loopback:
            raise ValueError(
                f"bind {self.bind} lets anyone on the network control the show. "
                "Add token_file or token_env, or write open: true if that is meant."
            )
        return self
