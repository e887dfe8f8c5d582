"""Runs the benchmarks: all but the soak, or those that are named.

"modes" names all that begin with "modes/". See docs/performance.md.
"""

import argparse
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks import (
    capacity,
    clips,
    costs,
    effort,
    fixtures,
    flood,
    idle,
    interference,
    looks,
    mix,
    names,
    overload,
    pio,
    race,
    relay,
    reloading,
    saturation,
    scaling,
    senders,
    shapes,
    skew,
    small_board,
    start,
    traffic,
)
from benchmarks.report import Figure

BENCHMARKS: dict[str, Callable[[], Iterator[Figure]]] = {
    **{f"race/{kind.__name__}": partial(race.run, kind) for kind in traffic.KINDS},
    **{f"looks/{run.__name__}": run for run in (looks.small, looks.large, looks.every, looks.demo)},
    "small-board": small_board.run,
    "start": start.run,
    "relay": relay.run,
    "capacity": capacity.run,
    "scaling": scaling.run,
    "fixtures": fixtures.run,
    **{name: partial(shapes.run, *pair) for name, pair in shapes.PAIRS.items()},
    **{f"overload/{name}": partial(overload.run, job) for name, job in overload.JOBS.items()},
    "clips": clips.run,
    "senders": senders.run,
    "names/check": names.in_a_file,
    "names/network": names.from_the_network,
    "saturation": saturation.run,
    "interference": interference.run,
    **{f"reloading/{name}": partial(reloading.run, name) for name in reloading.JOBS},
    "idle": idle.run,
    "skew": skew.run,
    "flood": flood.run,
    "costs": costs.run,
    "pio": pio.run,
    "soak/frames": capacity.soak,
    "soak/mix": mix.run,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("names", nargs="*", help=", ".join(BENCHMARKS))
    parser.add_argument("--quick", action="store_true", help="one short round")
    arguments = parser.parse_args()
    effort.is_quick = arguments.quick
    chosen = [] if arguments.names else [name for name in BENCHMARKS if "soak/" not in name]
    for word in arguments.names:
        if not (found := [name for name in BENCHMARKS if word in (name, name.split("/")[0])]):
            parser.error(f"there is no benchmark {word}. Choose from: {', '.join(BENCHMARKS)}")
        chosen += found
    if not os.environ.get("PRIVATE_NET"):
        parser.error("the contenders join multicast groups: use tests/support/private-net")
    missed = False
    for name in chosen:
        print(name)
        for figure in BENCHMARKS[name]():
            print(figure, flush=True)
            missed |= figure.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
