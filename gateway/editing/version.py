"""One content of a mapping's file, as bytes on the disk and as text in an editor."""

import codecs
import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from mappings.reading.encoding import marked_encoding

_MARK = "\N{BYTE ORDER MARK}"
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True)
class Version:
    """The bytes of a mapping's file."""

    raw: bytes

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.raw).hexdigest()[:32]

    @property
    def etag(self) -> str:
        return f'"{self.digest}"'

    @cached_property
    def text(self) -> str:
        """The file's own characters, with its line ends and any byte order mark."""
        if encoding := self._wide_encoding:
            return self.raw.decode(encoding, errors="replace")
        return _narrow_text(self.raw)

    def edited(self, sent: bytes) -> "Version":
        """The version for an editor's UTF-8, in this one's encoding. Other bytes stay as sent.

        Browsers drop the byte order mark and carriage returns, so those are put back.
        """
        try:
            text = sent.decode()
        except UnicodeDecodeError:
            return Version(sent)
        if marked_encoding(sent) not in (None, "utf-8-sig"):
            return Version(sent)
        if self.text.startswith(_MARK) and not text.startswith(_MARK):
            text = _MARK + text
        if "\r" in self.text and "\r" not in text:
            text = self._with_own_line_ends(text)
        if encoding := self._wide_encoding:
            return Version(text.encode(encoding))
        return Version(text.encode() if self.text.encode() == self.raw else self._as_legacy(text))

    @property
    def _wide_encoding(self) -> str | None:
        marked = (name for mark, name in _WIDE_MARKS.items() if self.raw.startswith(mark))
        encoding = next(marked, None) or marked_encoding(self.raw)
        return None if encoding == "utf-8-sig" else encoding

    def _with_own_line_ends(self, text: str) -> str:
        """Each line that was there ends as it did, and a new one like the line before it."""
        ends: dict[str, list[str]] = {}
        old = re.findall(r"([^\r\n]*)(\r*\n|\r|\Z)", self.text)
        for line, end in reversed(old):
            ends.setdefault(line, []).extend([end] if end else [])
        *lines, last = text.split("\n")
        end, ended = old[0][1], []
        for line in lines:
            end = ends[line].pop() if ends.get(line) else end
            ended.append(line + end)
        return "".join(ended) + last

    def _as_legacy(self, text: str) -> bytes:
        """Each line that was there keeps its bytes. A new one is Windows-1252, where it can be."""
        known = {_narrow_text(line): line for line in self.raw.split(b"\n")}
        return b"\n".join(known.get(line) or _legacy_line(line) for line in text.split("\n"))


def digest_in(etag: str) -> str:
    """The digest that a tag names. A proxy may have made it weak, and a shell drops its quotes."""
    return etag.removeprefix("W/").strip('"')


def _narrow_text(raw: bytes) -> str:
    """UTF-8, with any stray byte read as Windows-1252, as the loader does."""
    return _STRAY_BYTE.sub(
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace"),
        raw.decode(errors="surrogateescape"),
    )


def _legacy_line(line: str) -> bytes:
    with suppress(UnicodeEncodeError):
        if _narrow_text(raw := line.encode("cp1252")) == line:
            return raw
    return line.encode()
