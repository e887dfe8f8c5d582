"""What a test does when this machine lacks something: skip for a user, fail in CI."""

import os
import shutil
from typing import NoReturn

import pytest


def missing(reason: str) -> NoReturn:
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(f"{reason}, and CI may not skip this test", pytrace=False)
    pytest.skip(reason)


def need(name: str) -> str:
    """The path of a system program."""
    # Debian keeps ip and mosquitto off an ordinary user's PATH.
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin:/sbin")
    return path or missing(f"{name} is not installed")
