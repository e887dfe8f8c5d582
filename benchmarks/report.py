"""Figures, and whether each meets its target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A measured value, with its target if it has one."""

    what: str
    value: float
    at_most: float | None = None
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        too_high = self.at_most is not None and not self.value <= self.at_most
        return too_high or (self.at_least is not None and not self.value >= self.at_least)

    def __str__(self) -> str:
        target = f"at most {self.at_most:g}" if self.at_most is not None else ""
        target = f"at least {self.at_least:g}" if self.at_least is not None else target
        verdict = f"{'MISSED' if self.missed else 'met'}: {target}" if target else ""
        return f"  {self.what:<68}{self.value:>10.2f}  {verdict}".rstrip()
