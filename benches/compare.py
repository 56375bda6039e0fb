"""Runs suites for dant and its peers side by side, and rewrites the tables of docs/benchmarks.md.

Every run is a process of its own, pinned to as many cores as it has threads. Its routes are priced
by dant's checker, and its wall time is measured from outside. A run replaces the earlier one of
the same kind in benches/results.csv.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

import dant
from peers import PEERS
from results import Run, record
from suites import SUITES, Case, cases
from tables import publish

# dant's threads and further flags.
VARIANTS: dict[str, tuple[int, list[str]]] = {
    "dant": (1, []),
    "dant-2": (2, []),
    "no-pheromone": (1, ["--alpha", "0"]),
    "no-colony": (1, ["--ants", "1", "--alpha", "0"]),
}


def measure(solver: str, case: Case, scale: float, seed: int, cores: list[int]) -> Run:
    seconds = str(scale * case.budget)
    with tempfile.TemporaryDirectory() as folder:
        output = f"{folder}/plan.sol"
        if solver in PEERS:
            script = str(Path(__file__).with_name("peers.py"))
            command = [script, solver, case.suite, str(case.path), seconds, str(seed), output]
        else:
            command = ["-m", "dant", "solve", str(case.path), "--quiet", "-o", output]
            command += ["--time-limit", seconds, "--seed", str(seed), *VARIANTS[solver][1]]
            command += ["--rounding", case.rounding] if case.rounding else []
        pinned = ["taskset", "--cpu-list", ",".join(map(str, cores)), sys.executable]
        started = time.monotonic()
        with subprocess.Popen([*pinned, *command]) as process:
            _, _, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - started
        plan = dant.read_plan(output, case.instance) if os.path.exists(output) else None
    if plan is None:
        raise SystemExit(f"{solver} wrote no plan for {case.path}")
    cost = plan.cost if plan.feasible else math.inf
    memory = round(usage.ru_maxrss / 1024)
    return Run(
        case.suite, case.path.stem, solver, scale, seed, round(cost, 2), round(wall, 2), memory
    )


def run_all(jobs: list[tuple[str, Case, float, int]], threads: int) -> None:
    """Runs as many jobs at once as there are cores for."""
    cores = sorted(os.sched_getaffinity(0))
    free: SimpleQueue[list[int]] = SimpleQueue()
    for first in range(0, len(cores) - threads + 1, threads):
        free.put(cores[first : first + threads])

    def run(job: tuple[str, Case, float, int]) -> None:
        own = free.get()
        try:
            result = measure(*job, own)
        finally:
            free.put(own)
        record(result)
        print(*result, flush=True)

    with ThreadPoolExecutor(free.qsize()) as pool:
        list(pool.map(run, sorted(jobs, key=lambda job: -job[1].budget * job[2])))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"of {', '.join(SUITES)}; none only publishes")
    parser.add_argument(
        "--solvers",
        nargs="+",
        choices=[*VARIANTS, *PEERS, "peers"],
        default=["dant", "dant-2", "peers"],
    )
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3], help="peers run once")
    parser.add_argument("--scales", nargs="+", type=float, default=[1.0], help="of the budget")
    options = parser.parse_args()

    by_threads: dict[int, list[tuple[str, Case, float, int]]] = {}
    for suite in options.suites:
        named = (SUITES[suite].peers if name == "peers" else [name] for name in options.solvers)
        for solver in (solver for solvers in named for solver in solvers):
            threads, seeds = (1, [1]) if solver in PEERS else (VARIANTS[solver][0], options.seeds)
            by_threads.setdefault(threads, []).extend(
                (solver, case, scale, seed)
                for case in cases(suite)
                for scale in options.scales
                for seed in seeds
                if solver != "AILS-II" or math.isinf(case.instance.fleet[0].max_duration)
            )
    for threads, jobs in by_threads.items():
        run_all(jobs, threads)
    publish()


if __name__ == "__main__":
    main()
