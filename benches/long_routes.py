"""How the search's speed holds up on long routes and on a second thread, and what a large matrix
takes to load. It rewrites those three tables of docs/benchmarks.md."""

import os
import subprocess
import sys
import tempfile
import time

import dant
import numpy as np
from document import publish_table
from suites import cases
from town import road_matrix

_SECONDS = 10
_MATRIX_STOPS = 10_000


def _speed(instance: dant.Instance, threads: int, seed: int = 1) -> float:
    result = dant.solve(instance, time_limit=_SECONDS, threads=threads, seed=seed)
    return result.steps / result.seconds


def _points(stops: int) -> np.ndarray:
    return np.random.default_rng(1).uniform(0, 1000, (stops + 1, 2))


def lengths() -> None:
    rows = []
    for stops in 1_000, 3_000, 10_000:
        points, fleet = _points(stops), [dant.VehicleType(stops // 10 + stops // 200, count=10)]
        demands = [0] + [1] * stops
        plane, matrix = (
            _speed(dant.Instance(points, demands, fleet, costs=costs), 1)
            for costs in (None, road_matrix(points))
        )
        rows.append([f"{stops:,}", f"{plane:,.0f}", f"{matrix:,.0f}"])
    publish_table(
        "lengths", ["stops in ten routes", "in the plane", "on an asymmetric matrix"], rows
    )


def threads() -> None:
    rows = []
    for case in [*cases("tours"), cases("days")[-1]]:
        # Taking turns spreads the machine's drift over both.
        turns = [[_speed(case.instance, count, seed) for count in (1, 2)] for seed in (1, 2)]
        one, two = np.mean(turns, axis=0)
        rows.append([case.path.stem, f"{one:,.0f}", f"{two:,.0f}", f"{two / one:.2f}"])
    publish_table("threads", ["instance", "1 thread", "2 threads", "ratio"], rows)


def loading() -> None:
    with tempfile.TemporaryDirectory() as folder:
        roads = road_matrix(_points(_MATRIX_STOPS))
        np.save(f"{folder}/costs.npy", roads)
        np.save(f"{folder}/times.npy", np.divide(roads, 10, out=roads))
        del roads
        with open(f"{folder}/stops.csv", "w") as file:
            file.write("id,demand\ndepot,0\n" + "".join(f"{k},1\n" for k in range(_MATRIX_STOPS)))
        options = "--costs costs.npy --times times.npy --capacity 150 --max-duration 480"
        command = [sys.executable, "-m", "dant", "solve", "stops.csv", *options.split(), "-q"]
        rows = []
        for limit in 0, 20:
            started = time.monotonic()
            arguments = [*command, "--threads", "1", "--time-limit", str(limit)]
            _, status, usage = os.wait4(subprocess.Popen(arguments, cwd=folder).pid, 0)
            if status:
                raise SystemExit("the solve failed")
            seconds, memory = time.monotonic() - started, usage.ru_maxrss / 1024
            rows.append([limit or "first plan", f"{seconds:.1f}", f"{memory:,.0f}"])
    publish_table("loading", ["time limit, s", "wall time, s", "peak MiB"], rows)


if __name__ == "__main__":
    loading()
    lengths()
    threads()
