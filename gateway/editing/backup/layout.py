"""What a backup holds, and under which names."""

from typing import Literal

from pydantic import BaseModel

from gateway.show.clips.playing import SavedPlaying
from gateway.show.looks.saved import SavedState
from gateway.show.repatch.changes import SavedChanges
from gateway.state.model import StateModel

MANIFEST, MAPPING = "backup.json", "mapping.yaml"
FILES, STORED_CLIPS = "files/", "state/clips/"
CHUNK_BYTES = 256 << 10

LIVE_STATE: tuple[type[StateModel], ...] = (SavedState, SavedChanges, SavedPlaying)
"""The state files whose content a running gateway holds, and writes from there."""


class Manifest(BaseModel):
    """The content of `backup.json`."""

    version: Literal[1] = 1
    release: str
    node: str | None = None
    files: dict[str, str] = {}
    """The member for each path, as the mapping writes it."""
    left_out: list[str] = []
    """A sentence for each file that is named, but is not in the backup."""


def member_of(model: type[StateModel]) -> str:
    return f"state/{model.stem}.json"
