"""The suite `fewest`: vehicles and distance with `--fewest-vehicles`, against the records that are
ranked by vehicles first. It rewrites its table in docs/benchmarks.md."""

import argparse
import csv
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import dant
from document import print_table, publish_table

_SECONDS = 50


class Record(NamedTuple):
    path: Path
    vehicles: int
    cost: float

    @property
    def family(self) -> str:
        return "shipments" if self.path.stem.startswith("l") else "windows"


class Found(NamedTuple):
    vehicles: int
    bound: int
    cost: float


def records() -> list[Record]:
    if "DANT_INSTANCES" not in os.environ:
        raise SystemExit("set DANT_INSTANCES to the folder of public instances")
    folder = Path(os.environ["DANT_INSTANCES"], "fewest")
    rows = csv.DictReader((folder / "best.csv").read_text().splitlines())
    return [
        Record(folder / f"{row['instance']}.txt", int(row["vehicles"]), float(row["cost"]))
        for row in rows
    ]


def solve(record: Record, seed: int, seconds: float) -> Found:
    """A plan that beats the record is written to the working folder."""
    instance = dant.read(record.path, rounding="exact")
    result = dant.solve(instance, fewest_vehicles=True, time_limit=seconds, seed=seed, threads=1)
    if not result.feasible:
        raise SystemExit(f"{record.path}: seed {seed} left stops unserved")
    found = Found(len(result.routes), result.vehicle_bound or 0, result.cost)
    print(record.path.stem, seed, *found, file=sys.stderr)
    if (found.vehicles, found.cost) < (record.vehicles, record.cost - 1e-3):
        dant.write(f"{record.path.stem}-seed-{seed}.sol", result)
    return found


def row(name: str, runs: dict[Record, list[Found]]) -> list[str]:
    """Vehicles add up over the instances. A distance compares only on the record's vehicles."""
    gaps = [
        100 * (found.cost / record.cost - 1)
        for record, by_seed in runs.items()
        for found in by_seed
        if found.vehicles == record.vehicles
    ]
    return [
        name,
        str(sum(by_seed[0].bound for by_seed in runs.values())),
        str(sum(record.vehicles for record in runs)),
        f"{sum(mean(found.vehicles for found in by_seed) for by_seed in runs.values()):.1f}",
        f"{len(gaps)} of {sum(map(len, runs.values()))}",
        f"{mean(gaps):.2f}" if gaps else "",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=_SECONDS, help="the limit of each solve")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--trial", action="store_true", help="print the figures and record none")
    options = parser.parse_args()
    runs: dict[Record, list[Found]] = {record: [] for record in records()}
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        pending = [
            (record, pool.submit(solve, record, seed, options.seconds))
            for seed, record in product(options.seeds, runs)
        ]
        for record, future in pending:
            runs[record].append(future.result())
    rows = []
    for family in "windows", "shipments":
        members = {record: found for record, found in runs.items() if record.family == family}
        rows += [row(record.path.stem, {record: found}) for record, found in members.items()]
        rows.append(row(f"**with {family}**", members))
    header = ["instance", "lower bound", "record", "dant", "runs that equal it", "their gap, %"]
    # Only a run without any option rewrites the manual.
    if sys.argv[1:]:
        print_table(header, rows)
    else:
        publish_table("fewest", header, rows)


if __name__ == "__main__":
    main()
