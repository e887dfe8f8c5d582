"""Keeps a password or a token out of the messages about a mapping, wherever it was written."""

import re

from hardware.problems import Key

_SECRET_WORD = re.compile(r"passw|pwd|token|secret", re.IGNORECASE)
_CREDENTIALS = re.compile(
    rf"://.*[@?]|:.*@|(?:{_SECRET_WORD.pattern})\w*\s*[\s=:]\s*\S|bearer\s", re.IGNORECASE
)
_HARMLESS = re.compile(r"[-\d.]{0,5}|true|false", re.IGNORECASE)
_LOOKED_AT = 2048


def has_credentials(text: str) -> bool:
    """Whether text may hold a secret, like `mqtt://user:password@host` or `token=abc`."""
    return len(text) > _LOOKED_AT or bool(_CREDENTIALS.search(text))


def is_private(key: Key) -> bool:
    """Whether this is a place where people put secrets."""
    is_login = key[:1] == ("web",) or key[:2] == ("inputs", "mqtt")
    return is_login or any(_SECRET_WORD.search(str(step)) for step in key)


def may_quote(value: object, key: Key) -> bool:
    text = str(value)
    return bool(_HARMLESS.fullmatch(text)) or not (is_private(key) or has_credentials(text))


def quotable(name: str) -> str:
    """A key's name for a message, or "…" if it has run together with a secret value."""
    return "…" if has_credentials(name) else name
