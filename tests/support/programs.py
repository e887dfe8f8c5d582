"""What a test does when this machine lacks something: skip for a user, fail in CI."""

import os
import shutil
from typing import NoReturn

import pytest


def missing(reason: str) -> NoReturn:
    if in_ci():
        pytest.fail(f"{reason}, and CI may not skip this test", pytrace=False)
    pytest.skip(reason)


def in_ci() -> bool:
    return os.environ.get("CI", "").lower() == "true"


def find(name: str) -> str | None:
    # Debian keeps ip and mosquitto off an ordinary user's PATH.
    return shutil.which(name) or shutil.which(name, path="/usr/sbin:/sbin")


def need(name: str) -> str:
    """The path of a system program."""
    return find(name) or missing(f"{name} is not installed")
