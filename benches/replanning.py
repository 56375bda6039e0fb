"""Three new orders on a whole day, placed by `dant solve` within a time limit, for several values
of `--stability`. It rewrites its table in docs/benchmarks.md."""

import csv
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from capped import command
from day_options import parse_options, show_table
from delivery_days import Day, whole_day
from town import HOUR, MINUTE, SLOTS, Town

# The tables count in minutes, and a minute of driving costs 1.
_STABILITIES = 0, 1, 3, 10, 30
_NEW_ORDERS = 3
# Mid-morning, three hours after the depot opens.
_NOW = 3 * HOUR // MINUTE
_MOMENTS: dict[str, dict[str, object]] = {
    "before leaving": {"initial": "morning.json"},
    "under way": {"keep": "morning.json", "now": _NOW},
}
# The morning's plan gets this many times the limit, so that little is left to improve.
_MORNING_FACTOR = 20

Plan = dict[str, Any]


class Outcome(NamedTuple):
    seconds: float
    placed: int
    # Of the morning's stops that are not done, the share that is now on another vehicle.
    moved: float
    cost: float
    unserved: int


def _write_table(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def _stop_rows(day: Day) -> Iterator[dict[str, object]]:
    for node, (x, y) in enumerate(day["coordinates"] / MINUTE):
        weight, volume = day["demands"][node]
        row = {"id": f"s{node}" if node else "depot", "x": x, "y": y}
        row |= {"weight": weight, "volume": volume, "skills": ", ".join(day["skills"][node])}
        row["service (min)"] = day["service_times"][node] / MINUTE
        windows = [[time / MINUTE for time in window] for window in day["time_windows"][node]]
        first, second, *_ = *windows, ["", ""]
        yield row | dict(zip(("from", "until", "from 2", "until 2"), first + second, strict=True))


def _fleet_rows(day: Day) -> Iterator[dict[str, object]]:
    for van in day["fleet"]:
        ((lunch, (earliest, latest)),) = van.breaks
        times = {"shift start": van.shift[0], "shift end": van.shift[1], "break (min)": lunch}
        times |= {"break from": earliest, "break until": latest}
        yield {
            "name": van.name,
            "max weight": van.capacity[0],
            "max volume": van.capacity[1],
            "skills": ", ".join(van.skills),
            "fixed cost": van.fixed_cost / MINUTE,
            "cost per hour": van.duration_cost * HOUR / MINUTE,
            **{heading: seconds / MINUTE for heading, seconds in times.items()},
        }


def _write_day(folder: Path, stops: int) -> set[str]:
    """Writes the morning's sheet, the later one and the fleet. Returns the new orders' ids."""
    day = whole_day(Town(stops + _NEW_ORDERS, seed=1))
    # The new orders are for the afternoon.
    day["time_windows"][-_NEW_ORDERS:] = [[SLOTS[2]]] * _NEW_ORDERS
    rows = list(_stop_rows(day))
    _write_table(folder / "morning.csv", rows[:-_NEW_ORDERS])
    _write_table(folder / "later.csv", rows)
    _write_table(folder / "fleet.csv", list(_fleet_rows(day)))
    return {str(row["id"]) for row in rows[-_NEW_ORDERS:]}


def _solve(folder: Path, name: str, options: Mapping[str, object]) -> tuple[float, Plan]:
    """The command's wall seconds on the sheet of this name, and its plan."""
    output = folder / f"{name}.json"
    arguments = command(Path(f"{name}.csv"), {"fleet": "fleet.csv", "output": output, **options})
    started = time.monotonic()
    done = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)
    seconds = time.monotonic() - started
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    return seconds, json.loads(output.read_text())


def _vehicles(plan: Plan, since: float = 0) -> dict[str, int]:
    """By stop, for those that start at `since` or later."""
    return {
        stop: route["vehicle"]
        for route in plan["routes"]
        for stop, start in zip(route["stops"], route["starts"], strict=True)
        if start >= since
    }


def _outcome(morning: Plan, new: set[str], seconds: float, plan: Plan) -> Outcome:
    before, after = _vehicles(morning, plan.get("now", 0)), _vehicles(plan)
    moved = mean(after.get(stop) != vehicle for stop, vehicle in before.items())
    return Outcome(seconds, len(new & after.keys()), moved, plan["cost"], len(plan["unserved"]))


def _cells(outcomes: Sequence[Outcome], morning_cost: float) -> list[str]:
    seconds, placed, moved, costs, unserved = zip(*outcomes, strict=True)
    return [
        f"{max(seconds):.2f}",
        f"{sum(placed)} of {_NEW_ORDERS * len(outcomes)}",
        f"{100 * mean(moved):.1f}",
        f"{mean(costs):,.0f}",
        f"{100 * (mean(costs) / morning_cost - 1):+.2f}",
        f"{mean(unserved):.1f}",
    ]


def _rows(
    folder: Path, stops: int, moments: Sequence[str], limit: float, seeds: Sequence[int]
) -> Iterator[list[object]]:
    new = _write_day(folder, stops)
    _, morning = _solve(folder, "morning", {"time_limit": _MORNING_FACTOR * limit})
    outcomes: dict[tuple[str, int], list[Outcome]] = {}
    # Taking turns spreads the machine's drift over all values.
    for seed, moment, stability in product(seeds, moments, _STABILITIES):
        options = _MOMENTS[moment] | {"time_limit": limit, "seed": seed, "stability": stability}
        outcome = _outcome(morning, new, *_solve(folder, "later", options))
        outcomes.setdefault((moment, stability), []).append(outcome)
        print(stops, moment, stability, seed, outcome, file=sys.stderr)
    for (moment, stability), runs in outcomes.items():
        yield [f"{stops:,}", moment, stability, *_cells(runs, morning["cost"])]


def main() -> None:
    options = parse_options(__doc__, _MOMENTS, sizes=[1000], seconds=1.5)
    rows: list[list[object]] = []
    for stops in options.sizes:
        with tempfile.TemporaryDirectory() as folder:
            rows += _rows(Path(folder), stops, options.names, options.seconds, options.seeds)
    header = ["stops", "planned anew", "stability", "longest run, s", "new orders placed"]
    header += ["stops moved, %", "cost", "over the morning's, %", "unserved"]
    show_table("replanning", header, rows)


if __name__ == "__main__":
    main()
