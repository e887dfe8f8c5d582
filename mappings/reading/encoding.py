"""Turns a file's bytes into text, however an editor saved them."""

import codecs
import io
import re

from hardware.problems import Problem
from mappings.errors import UnusableError

# UTF-32's marks begin like UTF-16's, so they come first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DOS_END_OF_FILE = "\x1a"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(raw: bytes) -> tuple[str, list[Problem]]:
    """The text, with plain line ends and spaces, and a warning if its encoding was a guess."""
    warnings = []
    try:
        text = raw.decode(marked_encoding(raw) or "utf-8")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        text = _decode_legacy(raw, line)
        cause = "the file is not UTF-8, and was read as Windows-1252"
        warnings.append(Problem(cause, "Save it as UTF-8.", line=line, fatal=False))
    text = _plain_line_ends(text).strip("\ufeff" + _DOS_END_OF_FILE)
    return text.replace("\N{NO-BREAK SPACE}", " ").replace(
        "\N{NARROW NO-BREAK SPACE}", " "
    ), warnings


def _plain_line_ends(text: str) -> str:
    """Makes every line end a line feed.

    It goes line by line, because one pattern over a whole file would hold up the show.
    """
    plain = io.StringIO()
    for line in io.StringIO(text):
        ended = line[:-1].rstrip("\r") + "\n" if line.endswith("\n") else line
        plain.write(ended.replace("\r", "\n"))
    return plain.getvalue()


def marked_encoding(raw: bytes) -> str | None:
    """The encoding that the first bytes give away, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    # A mapping begins with an ASCII character, so a zero byte there means unmarked UTF-16.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(raw[:2].find(0))


def _decode_legacy(raw: bytes, line: int) -> str:
    damaged = Problem("the file's text encoding is damaged", "Save it as UTF-8.", line=line)
    if marked_encoding(raw):
        raise UnusableError(damaged)
    try:
        # Byte by byte, since a UTF-8 file may hold one character that was pasted from elsewhere.
        return _STRAY_BYTE.sub(_as_windows_1252, raw.decode(errors="surrogateescape"))
    except UnicodeDecodeError:
        raise UnusableError(damaged) from None


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252")
