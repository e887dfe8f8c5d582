"""Names a secret's file, without repeating a secret that was written in place of its path."""

import os
from pathlib import Path


def file_named(key: str, written: Path, resolved: Path) -> str:
    """The path is given only if the file, or a folder in it, shows that it is one."""
    names_a_folder = bool(written.parent.name) and os.path.isdir(resolved.parent)  # noqa: PTH112
    is_path = names_a_folder or os.path.lexists(resolved)
    return f"{key} {resolved}" if is_path else key
