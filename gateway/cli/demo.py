"""The demo: what `pixelgate run` does without a file."""

import socket
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from gateway.cli.demo_clip import write_marquee
from gateway.show.commands import Play
from mappings.loader import EXAMPLES, load
from mappings.model.clips import Clip, Playlist, PlaylistStep
from mappings.plan import Plan

WELCOME = Play(name="opening")
"""What the demo begins with. It ends by itself, so that it undoes nothing that a visitor sets."""
_OPENING = Playlist(
    steps=(PlaylistStep(scene="welcome", duration=1), PlaylistStep(play="marquee", duration=18))
)


def load_demo() -> Plan:
    """A demo should start even where another program has the dashboard's usual port."""
    plan = load(EXAMPLES / "demo.yaml")
    assert plan.mapping.web
    web = plan.mapping.web.model_copy(update={"port": _port_or_another(plan.mapping.web.port)})
    file = Path(_folder().name, "marquee.fseq")
    if not file.exists():
        write_marquee(file, plan.segments["sign"].width)
    clips = {"marquee": Clip(file=file, segments=("sign",), loop=True, fade=1)}
    update = {"web": web, "clips": clips, "playlists": {"opening": _OPENING}}
    return replace(plan, mapping=plan.mapping.model_copy(update=update))


@cache
def _folder() -> TemporaryDirectory[str]:
    """It is removed when the process ends."""
    return TemporaryDirectory(prefix="pixelgate-demo-")


@cache
def _port_or_another(port: int) -> int:
    try:
        server = socket.create_server(("127.0.0.1", port))
    except OSError:
        server = socket.create_server(("127.0.0.1", 0))
    with server:
        return int(server.getsockname()[1])
