"""The state file, in which looks survive a restart."""

import logging
import os
from itertools import count
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from gateway.show.look import Look
from hardware.settings import Fraction, Settings
from mappings.model.names import slug
from mappings.plan import Plan

log = logging.getLogger(__name__)


class SavedState(Settings):
    version: Literal[1] = 1
    master: Fraction = 1.0
    blackout: bool = False
    looks: dict[str, Look] = {}


def state_path(plan: Plan) -> Path:
    return plan.state_dir / (f"looks-{slug(plan.node)}.json" if plan.node else "looks.json")


def read_state(path: Path) -> SavedState:
    """Never fails: the show starts with plain looks rather than not at all."""
    try:
        return SavedState.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        pass
    except OSError as error:
        log.warning("Cannot read %s: %s. Every look starts off", path, error.strerror)
    except ValidationError:
        _set_aside(path)
    return SavedState()


def write_state(path: Path, state: SavedState) -> None:
    """A power cut at any moment leaves the old file or the new one, whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".new")
    with draft.open("wb") as file:
        file.write(state.model_dump_json(indent=1).encode())
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def _set_aside(path: Path) -> None:
    names = (path.with_name(f"{path.name}.damaged-{number}") for number in count(1))
    aside = next(name for name in names if not name.exists())
    try:
        path.rename(aside)
    except OSError as error:
        log.warning("%s is damaged, and cannot be set aside: %s", path, error.strerror)
    else:
        log.warning("%s is damaged or from a newer release, and is kept as %s", path, aside.name)
