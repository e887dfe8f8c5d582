"""Gives lines their priority in systemd's journal, as sd-daemon(3) describes."""

import logging
import os

_PRIORITIES = {logging.CRITICAL: 2, logging.ERROR: 3, logging.WARNING: 4, logging.INFO: 6}
_DEBUG = 7


def is_stderr() -> bool:
    """The variable alone proves nothing: a process whose output is redirected inherits it too."""
    try:
        stderr = os.fstat(2)
    except OSError:
        return False
    return os.environ.get("JOURNAL_STREAM") == f"{stderr.st_dev}:{stderr.st_ino}"


def prioritised(text: str, level: int) -> str:
    """The journal makes an entry of each line, so each needs the prefix."""
    priority = next((each for least, each in _PRIORITIES.items() if level >= least), _DEBUG)
    return "\n".join(f"<{priority}>{line}" for line in text.split("\n"))
