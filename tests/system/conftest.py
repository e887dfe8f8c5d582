"""Each file of tests gets a guest that has never had pixelgate on it."""

import os
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from tests.system.guest import Guest
from tests.system.rig import Rig

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def folder():
    return Path(os.environ.get("GUEST_FOLDER") or pytest.exit("Run these with make test-system"))


@pytest.fixture(scope="session")
def archives(folder, tmp_path_factory):
    """The released version, and this checkout with its uncommitted changes."""
    checkout = tmp_path_factory.mktemp("archives") / "checkout.tar"
    files = subprocess.check_output(["git", "ls-files", "-coz", "--exclude-standard"], cwd=ROOT)
    tar = ["tar", "-cf", checkout, "--ignore-failed-read", "--null", "--files-from", "-"]
    subprocess.run(tar, input=files, cwd=ROOT, check=True)
    released = checkout.with_stem("released")
    subprocess.run(["tar", "-cf", released, "-C", folder / "released", "."], check=True)
    return {"checkout": checkout, "released": released}


@pytest.fixture(scope="module")
def guest(request, folder, archives, tmp_path_factory):
    """A module's `CMDLINE` is added to the kernel's."""
    console = tmp_path_factory.mktemp("guest") / "console"
    cmdline = getattr(request.module, "CMDLINE", "")
    with closing(Guest(folder, archives, console, cmdline)) as guest:
        guest.wait_for_boot()
        assert guest.run("ls /sys/class/net") == "lo"
        yield guest


@pytest.fixture(scope="module")
def rig(guest):
    return Rig(guest)


@pytest.fixture(autouse=True)
def evidence(rig):
    """pytest shows the board and the journal of a test that fails."""
    rig.turn_page()
    yield
    journal = rig.journal()
    print(rig.board(), journal, sep="\n")
    assert "Traceback (most recent call last)" not in journal
