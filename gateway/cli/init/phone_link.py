"""The links that `init` prints. Each carries a token, and so signs a browser in."""

import shlex
import sys
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from gateway.cli.init.tokens import SERVICE, is_closed_to_service, token_files, token_in
from hardware.network.subnets import network_on
from hardware.problems import printable
from mappings.model.web import Web

_BLACK_ON_WHITE, _PLAIN = "\x1b[30;107m", "\x1b[0m"
_HALVES = " \u2584\u2580\u2588"
"""Neither, the lower, the upper and both: a character holds two rows of a QR code."""


def print_links(mapping: Path, web: Web) -> None:
    """Prints the set-up page's link with its QR code, and then the dashboard's."""
    files = token_files(mapping, web)
    if "edit_token_file" not in files:
        return
    network = network_on(None) if web.bind.is_unspecified else None
    page = f"http://{network[1].ip}:{web.port}/" if network else web.url
    links = {key: f"{page}#token={quote(token_in(path), safe='')}" for key, path in files.items()}
    print("\nWhile the gateway runs, this link sets it up. Whoever has it can change the mapping.")
    print(f"  {links['edit_token_file']}")
    if web.bind.is_loopback:
        print(f"For a phone too: pixelgate init {for_shell(mapping)} --browser --network")
    elif web.bind.is_unspecified and not network:
        print("This machine is on no network yet. Once it is, put its address in the link.")
    else:
        with suppress(UnicodeEncodeError):  # a terminal that has no block characters
            print(qr_code(links["edit_token_file"], coloured=sys.stdout.isatty()))
    if "token_file" in links:
        print(f"This one only controls the show:\n  {links['token_file']}")
    print(f"Keep private: {', '.join(map(for_shell, files.values()))}")
    if closed := " ".join(map(for_shell, filter(is_closed_to_service, files.values()))):
        print(f"For the service: sudo chgrp {SERVICE} {closed} && sudo chmod 640 {closed}")


def for_shell(path: Path) -> str:
    return printable(shlex.quote(str(path)))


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
