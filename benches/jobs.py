"""Running solvers, each in a process of its own on cores of its own."""

import json
import math
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

import dant
import release
from peers import PEERS
from results import Run
from suites import Case

RELEASE = "release"
# A run is ended after this many times its budget, and these seconds more.
_OVERRUN, _GRACE_SECONDS = 3, 30
# For a larger instance, printing the plan for the sake of its steps would take from the search.
_MOST_CUSTOMERS_FOR_STEPS = 5_000
# The solvers that dant's own command runs: their threads and further flags.
VARIANTS: dict[str, tuple[int, list[str]]] = {
    "dant": (1, []),
    "dant-2": (2, []),
    "no-pheromone": (1, ["--alpha", "0"]),
    "no-colony": (1, ["--ants", "1", "--alpha", "0"]),
    RELEASE: (1, []),
}


class Job(NamedTuple):
    solver: str
    case: Case
    # The share of the suite's budget.
    scale: float
    seed: int

    @property
    def seconds(self) -> float:
        return self.scale * self.case.budget

    @property
    def is_possible(self) -> bool:
        """AILS-II knows no limit on a route's duration."""
        return self.solver != "AILS-II" or math.isinf(self.case.instance.fleet[0].max_duration)

    def command(self, output: str) -> list[str]:
        case, seconds, seed = self.case, str(self.seconds), str(self.seed)
        if self.solver in PEERS:
            script = [sys.executable, str(Path(__file__).with_name("peers.py"))]
            return [*script, self.solver, case.suite, str(case.path), seconds, seed, output]
        python = release.python() if self.solver == RELEASE else sys.executable
        command = [python, "-m", "dant", "solve", str(case.path), "--quiet", "-o", output]
        command += ["--time-limit", seconds, "--seed", seed, *VARIANTS[self.solver][1]]
        command += ["--json"] * (case.instance.customers <= _MOST_CUSTOMERS_FOR_STEPS)
        command += ["--vehicles", str(case.vehicles)] if case.vehicles else []
        return command + (["--rounding", case.rounding] if case.rounding else [])


def threads_of(solver: str) -> int:
    return 1 if solver in PEERS else VARIANTS[solver][0]


def measure(job: Job, cores: Sequence[int]) -> Run:
    solver, case, scale, seed = job
    with tempfile.TemporaryDirectory() as folder:
        output = f"{folder}/plan.sol"
        command = ["taskset", "--cpu-list", ",".join(map(str, cores)), *job.command(output)]
        started = time.monotonic()
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            watchdog = threading.Timer(_OVERRUN * job.seconds + _GRACE_SECONDS, process.kill)
            watchdog.start()
            printed = process.stdout.read() if process.stdout else b""
            _, _, usage = os.wait4(process.pid, 0)
            watchdog.cancel()
        wall = time.monotonic() - started
        plan = dant.read_plan(output, case.instance) if os.path.exists(output) else None
    if plan is None and solver not in PEERS:
        raise SystemExit(f"{solver} wrote no plan for {case.path}")
    counts = plan and (plan.feasible or (solver in PEERS and _is_late_by_rounding(plan)))
    cost = round(plan.cost, 2) if plan and counts else math.inf
    steps = json.loads(printed)["steps"] if "--json" in command else 0
    memory = round(usage.ru_maxrss / 1024)
    return Run(case.suite, case.path.stem, solver, scale, seed, cost, round(wall, 2), memory, steps)


def _is_late_by_rounding(plan: dant.Plan) -> bool:
    """PyVRP and VROOM round every leg to thousandths, which is not held against them."""
    return all(
        found.rule in ("late", "duration") and found.value - found.limit < 0.01
        for found in plan._report.findings
    )


def run_all(jobs: Sequence[Job]) -> Iterator[Run]:
    """As many at once as there are cores for, the longest first."""
    for threads in sorted({threads_of(job.solver) for job in jobs}):
        alike = [job for job in jobs if threads_of(job.solver) == threads]
        yield from _fill_cores(sorted(alike, key=lambda job: -job.seconds), threads)


def run_side_by_side(pairs: Iterable[tuple[Job, Job]]) -> Iterator[Run]:
    """The two jobs of a pair start together, a core each, so a drift in the machine's speed hits
    them alike. They trade cores from one pair to the next."""
    both = cores(2)[:2]
    with ThreadPoolExecutor(2) as pool:
        for pair in pairs:
            yield from list(pool.map(measure, pair, [[core] for core in both]))
            both.reverse()


def _fill_cores(jobs: Sequence[Job], threads: int) -> Iterator[Run]:
    usable = cores(threads)
    free: SimpleQueue[list[int]] = SimpleQueue()
    for first in range(0, len(usable) - threads + 1, threads):
        free.put(usable[first : first + threads])

    def run(job: Job) -> Run:
        cores = free.get()
        try:
            return measure(job, cores)
        finally:
            free.put(cores)

    pool = ThreadPoolExecutor(free.qsize())
    try:
        yield from (done.result() for done in as_completed([pool.submit(run, j) for j in jobs]))
    finally:
        pool.shutdown(cancel_futures=True)


def cores(needed: int) -> list[int]:
    usable = sorted(os.sched_getaffinity(0))
    if len(usable) < needed:
        raise SystemExit(f"this needs {needed} cores, and may use only {len(usable)}")
    return usable
