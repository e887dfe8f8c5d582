"""How long the benchmarks run: in full, or for one short round with `--quick`."""

from typing import TypeVar

T = TypeVar("T")

is_quick = False


def choose(full: T, *, quick: T) -> T:
    return quick if is_quick else full
