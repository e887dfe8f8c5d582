"""Writes tables and lists in Markdown."""

from collections.abc import Iterable, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [_row(headings), "|---" * len(headings) + "|", *map(_row, rows)]
    return "\n".join(lines)


def codes(words: Iterable[object]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def sentences(*texts: str | None) -> str:
    """Joins those that are not empty, each with its full stop."""
    return " ".join(f"{text.rstrip().removesuffix('.')}." for text in texts if text)


def _row(cells: Sequence[object]) -> str:
    texts = (str(cell).replace("|", r"\|") for cell in cells)
    return " ".join(f"| {' | '.join(texts)} |".split())
