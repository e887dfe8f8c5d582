"""The names that people give things, and their forms in topics, addresses and file names."""

import hashlib
import re
import unicodedata
from typing import Annotated

from pydantic import AfterValidator

from hardware.problems import is_text
from mappings.maxima import MAX_NAME_LENGTH

_SPECIAL_IN_OSC_OR_MQTT = re.compile(r"[\s#*,/?\[\]{}+$]")


def tidy_name(name: str) -> str:
    """The one form in which a name is kept. A Mac's file names spell an accent another way."""
    return unicodedata.normalize("NFC", name.replace("\N{NO-BREAK SPACE}", " ").strip())


def _check_name(name: str) -> str:
    name = tidy_name(name)
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise ValueError(f"has {len(name)} characters. Use 1 to {MAX_NAME_LENGTH}.")
    if not is_text(name):
        raise ValueError("holds a control character. Remove it.")
    return name


Name = Annotated[str, AfterValidator(_check_name)]
AskedName = Annotated[str, AfterValidator(tidy_name)]
"""A name that a client asks for, spelt as it was when it was given."""


def wire_name(name: str) -> str:
    """The name as one level of an OSC address or an MQTT topic."""
    return _SPECIAL_IN_OSC_OR_MQTT.sub("_", unicodedata.normalize("NFC", name))


def slug_loses_letters(name: str) -> bool:
    """Whether the slug drops letters, and so may equal another name's, or be a digest.

    A dropped accent does not count.
    """
    letters = unicodedata.normalize("NFKD", name.casefold())
    return any(each.isalnum() and not each.isascii() for each in letters)


def slug(name: str) -> str:
    """The name in lower-case ASCII letters, digits and hyphens."""
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    words = re.findall(r"[a-z0-9]+", plain)
    return "-".join(words) or hashlib.sha256(name.encode()).hexdigest()[:8]
