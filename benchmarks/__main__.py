"""Runs the benchmarks: all but the soak, or those that are named. See docs/performance.md."""

import argparse
import os
import sys
from collections.abc import Callable, Iterator

from benchmarks import (
    capacity,
    costs,
    effort,
    flood,
    idle,
    interference,
    race,
    reloading,
    saturation,
    scaling,
    skew,
)
from benchmarks.report import Figure

BENCHMARKS: dict[str, Callable[[], Iterator[Figure]]] = {
    "race": race.run,
    "capacity": capacity.run,
    "scaling": scaling.run,
    "saturation": saturation.run,
    "interference": interference.run,
    "reloading": reloading.run,
    "idle": idle.run,
    "skew": skew.run,
    "flood": flood.run,
    "costs": costs.run,
    "soak": capacity.soak,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(BENCHMARKS))
    parser.add_argument("--quick", action="store_true", help="one short round, for tuning")
    arguments = parser.parse_args()
    effort.is_quick = arguments.quick
    names = arguments.names or [name for name in BENCHMARKS if name != "soak"]
    if unknown := set(names) - BENCHMARKS.keys():
        parser.error(f"there is no benchmark {unknown.pop()}")
    if not os.environ.get("PRIVATE_NET"):
        parser.error("the contenders join multicast groups: use tests/support/private-net")
    missed = False
    for name in names:
        print(name)
        for figure in BENCHMARKS[name]():
            print(figure, flush=True)
            missed |= figure.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
