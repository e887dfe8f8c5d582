"""What a token looks like, and how to name a secret's file without repeating a secret."""

import os
import re
from pathlib import Path

MIN_TOKEN_LENGTH, MAX_TOKEN_LENGTH = 12, 512
TOKEN = re.compile(rf"[ -~]{{{MIN_TOKEN_LENGTH},{MAX_TOKEN_LENGTH}}}")


def file_named(key: str, written: Path, resolved: Path) -> str:
    """A key and its path, for a message. The path is left out if it may be the secret."""
    return f"{key} {resolved}" if is_a_path(written, resolved) else key


def is_a_path(written: Path, resolved: Path) -> bool:
    """Whether the file, or a folder in its name, exists. Otherwise it may be the secret itself."""
    names_a_folder = bool(written.parent.name) and os.path.isdir(resolved.parent)  # noqa: PTH112
    return names_a_folder or os.path.lexists(resolved)
