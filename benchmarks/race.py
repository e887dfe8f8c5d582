"""Races the gateway against OLA on the same job; harness.py describes the job.

    tests/support/private-net .venv/bin/python -m benchmarks.race --universes 32 128 --rounds 3

It needs Debian's `ola` and a C compiler. The contenders take turns, so that both meet the same
background load, and each figure is the median over the rounds.
"""

import argparse
import os
import shutil
import statistics
import sys
from dataclasses import asdict, astuple

from rich import box
from rich.console import Console
from rich.table import Column, Table

from benchmarks import contenders
from benchmarks.harness import Contender, Job, Result, measure

CONTENDERS: dict[str, Contender] = {"ola": contenders.ola, "gateway": contenders.gateway}
HEADINGS = ["Whole %", "Torn", "p50 ms", "p99 ms", "CPU %", "MiB"]
FORMATS = [".1f", "g", ".2f", ".2f", ".1f", ".0f"]


def race(job: Job, names: list[str], rounds: int) -> dict[str, Result]:
    results: dict[str, list[Result]] = {name: [] for name in names}
    for number in range(1, rounds + 1):
        for name in names if number % 2 else reversed(names):
            print(f"{job.universes} universes, round {number}: {name}", file=sys.stderr)
            results[name].append(measure(CONTENDERS[name], job))
    return {name: median(each) for name, each in results.items()}


def median(results: list[Result]) -> Result:
    rows = [asdict(result) for result in results]
    return Result(**{key: statistics.median(row[key] for row in rows) for key in rows[0]})


def table(races: dict[int, dict[str, Result]]) -> Table:
    figures = (Column(heading, justify="right") for heading in HEADINGS)
    found = Table("Universes", "Contender", *figures, box=box.MARKDOWN)
    for universes, results in races.items():
        for name, result in results.items():
            found.add_row(str(universes), name, *map(format, astuple(result), FORMATS))
        if results.keys() == CONTENDERS.keys():
            latency = f"{results['gateway'].p50_ms / results['ola'].p50_ms:.2f}x"
            cpu = f"{results['gateway'].cpu_percent / results['ola'].cpu_percent:.2f}x"
            found.add_row(str(universes), "gateway/ola", "", "", latency, "", cpu, "")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--universes", type=int, nargs="+", default=[32, 128])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--fps", type=float, default=44)
    parser.add_argument("--seconds", type=float, default=5, help="the length of a round")
    parser.add_argument("--only", choices=CONTENDERS, help="run one contender alone")
    args = parser.parse_args()
    names = [args.only] if args.only else list(CONTENDERS)
    if not os.environ.get("PRIVATE_NET"):
        parser.error("OLA and the gateway join multicast groups: use tests/support/private-net")
    for program in ["cc", "olad"] if "ola" in names else ["cc"]:
        if not shutil.which(program):
            parser.error(f"{program} is not installed")
    jobs = [Job(universes=count, fps=args.fps, seconds=args.seconds) for count in args.universes]
    races = {job.universes: race(job, names, args.rounds) for job in jobs}
    Console(width=100).print(table(races))


if __name__ == "__main__":
    main()
