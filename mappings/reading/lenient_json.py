"""Parses JSON that was edited by hand, as WLED's files often are."""

import json
import re
from typing import Any

_TEXT = r'("(?:[^"\\\n]|\\.)*+"?)'
_TEXT_OR_COMMENT = re.compile(rf"{_TEXT}|//.*")
_TEXT_OR_LAST_COMMA = re.compile(rf"{_TEXT}|,(?=\s*[\]}}])")


def parse_json(text: str) -> Any:
    """Parses as `json.loads` does, but skips

    comments and commas before a closing bracket.
    """
    for slip in _TEXT_OR_COMMENT, _TEXT_OR_LAST_COMMA:
        text = slip.sub(lambda match: match[1] or "", text)
    return json.loads(text.rstrip("\0"), strict=False)
