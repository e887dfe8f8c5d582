"""What `init` does to let a phone in: a token, and a link that carries it."""

import grp
import os
import re
import secrets
import shlex
import stat
import sys
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from hardware.network.subnets import network_on
from hardware.problems import printable

_SERVICE = "pixelgate"
"""The user and the group that deploy/install makes."""
_BLACK_ON_WHITE, _PLAIN = "\x1b[30;107m", "\x1b[0m"
_HALVES = " \u2584\u2580\u2588"
"""Neither, the lower, the upper and both: a character holds two rows of a QR code."""


def token_path(mapping: Path) -> Path:
    return mapping.with_name(f"{mapping.name.removesuffix('.yaml')}.token")


def make_token(path: Path) -> str:
    """Writes a new token. It replaces no file, and others cannot read it even for a moment."""
    token = secrets.token_hex(16)
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with os.fdopen(descriptor, "w", encoding="ascii") as file:
        file.write(f"{token}\n")
        if (group := _service_group()) is not None:
            with suppress(PermissionError):  # `print_sign_in_link` then says what to run
                os.fchown(file.fileno(), -1, group)
                os.fchmod(file.fileno(), 0o640)
    return token


def existing_token(path: Path) -> str:
    """Reads an earlier token, so that nobody is signed out, and makes its file private.

    Raises `ValueError` if the file holds no token.
    """
    token = path.read_text("utf-8-sig").strip()
    if not re.fullmatch("[ -~]{12,512}", token):
        raise ValueError("no token")
    status = path.stat()
    private = status.st_mode & (0o640 if status.st_gid == _service_group() else 0o600)
    if private != stat.S_IMODE(status.st_mode):
        path.chmod(private)
    return token


def _service_group() -> int | None:
    try:
        return grp.getgrnam(_SERVICE).gr_gid
    except KeyError:
        return None


def print_sign_in_link(token: str, path: Path, port: int) -> None:
    network = network_on(None)
    host = network[1].ip if network else "localhost"
    link = f"http://{host}:{port}/#token={quote(token, safe='')}"
    print(
        "\nOnce the gateway runs, this link signs a browser in. Whoever has it controls the show."
    )
    print(f"  {link}")
    if network:
        with suppress(UnicodeEncodeError):  # a terminal that has no block characters
            print(qr_code(link, coloured=sys.stdout.isatty()))
    else:
        print("This machine is on no network yet. Once it is, put its address in the link.")
    name = printable(shlex.quote(str(path)))
    print(f"The token is in {name}.")
    if _service_group() not in (None, path.stat().st_gid):
        print(f"For the service: sudo chgrp {_SERVICE} {name} && sudo chmod 640 {name}")


def qr_code(text: str, *, coloured: bool) -> str:
    """A QR code in block characters. Without colours, it suits light text on a dark ground."""
    import segno

    code = segno.make_qr(text, error="L")
    rows = [[bool(dark) == coloured for dark in row] for row in code.matrix_iter(border=4)]
    lines = (
        "".join(_HALVES[2 * upper + lower] for upper, lower in zip(top, bottom, strict=True))
        for top, bottom in zip(rows[::2], [*rows[1::2], rows[0]], strict=True)
    )
    return "\n".join(f"{_BLACK_ON_WHITE}{line}{_PLAIN}" if coloured else line for line in lines)
