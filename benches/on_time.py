"""How promptly large and heavy runs end, at their time limit and after Ctrl-C in every phase.

It rewrites its table in docs/benchmarks.md.
"""

import argparse
import json
import math
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import dant
import numpy as np
from awkward import Day
from capped import KILLED_AFTER_SECONDS, command, python_call, run_capped
from document import publish_table

Options = dict[str, Any]
# From a folder and a solve's options to Python's arguments.
Program = Callable[[Path, Options], list[str]]

# Ctrl-C comes after these shares of the time limit.
_MOMENTS = 0.05, 0.15, 0.3, 0.5, 0.7, 0.9
# Or after these seconds, in a run that has its plan at once.
_WHILE_WRITING = 1.2, 1.6, 2, 2.5


class Case(NamedTuple):
    name: str
    limit: float
    program: Program
    is_about_writing: bool = False


def _points(nodes: int) -> Any:
    return np.random.default_rng(1).uniform(0, 30, (nodes, 2))


def _paid_driver(stops: int, windows: int, breaks: int) -> Day:
    opens = np.arange(windows) * 720 + np.random.default_rng(2).uniform(
        0, 200, (stops + 1, windows)
    )
    times = np.stack([opens, opens + (240 if windows > 1 else math.inf)], axis=2)
    times[0] = 0, math.inf
    period = max(720 * windows, 20 * stops) / max(breaks, 1)
    rests = [(30, (period * at, period * (at + 0.9))) for at in range(breaks)]
    fleet = [dant.VehicleType(count=1, duration_cost=1, breaks=rests)]
    return {
        "coordinates": _points(stops + 1),
        "fleet": fleet,
        "time_windows": times,
        "service_times": 5,
    }


def _many_types() -> Day:
    fleet = [dant.VehicleType(10 + at / 100, count=1, shift=(at, at + 600)) for at in range(1000)]
    return {"coordinates": _points(10_001), "demands": 1, "fleet": fleet, "setup_times": 1}


def _shipments() -> Day:
    shipments = [(stop, stop + 1, 1) for stop in range(1, 4001, 2)]
    return {
        "coordinates": _points(4001),
        "shipments": shipments,
        "fleet": [dant.VehicleType(50, count=1)],
    }


def _in_python(make: Callable[[], Day]) -> Program:
    return lambda folder, options: python_call(folder, make(), options)


def _sheet(stops: int, capacity: int, output: str, folder: Path, options: Options) -> list[str]:
    path = folder / "stops.csv"
    if not path.exists():
        rows = (
            f"s{at},{52 + north:.5f},{5 + east:.5f},1,Shop {at},{at} Long Street,ring twice\n"
            for at, (north, east) in enumerate((_points(stops) / 100).tolist())
        )
        path.write_text("id,lat,lon,demand,name,address,remarks\ndepot,52,5,,,,\n" + "".join(rows))
    return command(path, options | {"capacity": capacity, "output": output})


def _generated(customers: int, preset: str, folder: Path, options: Options) -> list[str]:
    path = folder / "made.vrp"
    if not path.exists():
        generate = ["generate", "--customers", str(customers), "-o", str(path)]
        subprocess.run([sys.executable, "-m", "dant", *generate], check=True, capture_output=True)
    return command(path, options | {"preset": preset, "output": "plan.sol"})


def _few_places(folder: Path, options: Options) -> list[str]:
    vehicle = {"start_index": 0, "end_index": 0, "capacity": [200]}
    problem = {
        "vehicles": [vehicle | {"id": at} for at in range(100)],
        "jobs": [{"id": at, "location_index": at % 5, "delivery": [1]} for at in range(15_000)],
        "matrices": {"car": {"durations": [[99 * abs(a - b) for a in range(5)] for b in range(5)]}},
    }
    (folder / "day.json").write_text(json.dumps(problem))
    return command(folder / "day.json", options | {"output": "plan.json"})


_CASES = [
    Case(
        "200 stops, 20 windows each, 10 breaks, a wage",
        1,
        _in_python(partial(_paid_driver, 200, 20, 10)),
    ),
    Case("40 stops, 100 windows each, a wage", 1, _in_python(partial(_paid_driver, 40, 100, 0))),
    Case("100 stops, 20 breaks, a wage", 1, _in_python(partial(_paid_driver, 100, 1, 20))),
    Case("10,000 stops, 1,000 vehicle types", 1, _in_python(_many_types)),
    Case("4,000 stops as shipments on one route", 1, _in_python(_shipments)),
    Case("15,000 of VROOM's jobs at 5 places", 3, _few_places),
    *(
        Case(
            f"10,000 stops, {stops} a route, to .{kind}",
            10,
            partial(_sheet, 10_000, stops, f"plan.{kind}"),
            True,
        )
        for kind in ("xlsx", "html", "png", "svg")
        for stops in (3, 100)
    ),
    Case("`paper` on 5,000 customers", 5, partial(_generated, 5000, "paper")),
    Case("a sheet of 100,000 stops", 4, partial(_sheet, 100_000, 100, "plan.sol")),
    Case("1,000,000 customers", 20, partial(_generated, 1_000_000, "fast")),
]


def _measure(case: Case) -> list[object]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        timed = run_capped(case.program(folder, {"time_limit": case.limit}), folder, case.limit)
        if timed.status not in (0, 1) or "Traceback" in timed.said:
            raise SystemExit(f"{case.name}: {timed.said}")
        # Without a search, the signals come while a slow output is written.
        options = (
            {"rounds": 0} if case.is_about_writing else {"time_limit": 2 * KILLED_AFTER_SECONDS}
        )
        arguments = case.program(folder, options)
        moments = _WHILE_WRITING if case.is_about_writing else [case.limit * at for at in _MOMENTS]
        waits = [run_capped(arguments, folder, moment, signal.SIGINT).late for moment in moments]
    print(case.name, f"{timed.late:.2f};", *(f"{wait:.2f}" for wait in waits), flush=True)
    return [case.name, case.limit, f"{timed.late:+.2f}", f"{max(waits):.2f}", f"{timed.mib:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only", default="", help="try the cases with these words, and record none"
    )
    only = parser.parse_args().only
    rows = [_measure(case) for case in _CASES if only in case.name]
    if not only:
        header = ["run", "time limit, s", "end after it, s", "end after Ctrl-C, s", "peak MiB"]
        publish_table("on-time", header, rows)


if __name__ == "__main__":
    main()
