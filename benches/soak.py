"""The soak: awkward days, each solved by a process of its own under a cap on time and memory.

A case goes through Python, or through the command line as sheets or as a problem in VROOM's format.
Some of the commands get Ctrl-C or SIGTERM instead of a time limit. A case is sound if it ends with
a plan that passes the checker again here, or with a clear error. It rewrites its table in
docs/benchmarks.md.
"""

import argparse
import math
import random
import signal
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import dant
from awkward import awkward_day
from awkward_files import WRITERS
from capped import KILLED_AFTER_SECONDS, command, python_call, run_capped
from dant.cli.signals import OUT_OF_TIME
from dant.cli.status import Status
from dant.formats.plans.reading import read_plan_and_cost
from dant.model.findings import OMISSIONS
from document import publish_table

_WAYS_IN = "Python", *WRITERS
_MOST_LATE_SECONDS, _MOST_MIB = 1.0, 1024


class Outcome(NamedTuple):
    seed: int
    way_in: str
    interrupted: bool
    # "plan", "partial plan" or "error"; or "nothing", after an early signal or a fault.
    ending: str
    # What is wrong, apart from time and memory.
    fault: str
    # Seconds from the time limit, or from the signal, to the end of the process.
    late: float
    mib: float

    @property
    def is_sound(self) -> bool:
        return not self.fault and self.late <= _MOST_LATE_SECONDS and self.mib <= _MOST_MIB


def run_case(seed: int, most_customers: int = sys.maxsize) -> Outcome:
    draw, day = random.Random(-seed), awkward_day(seed, most_customers)
    instance, way_in = dant.Instance(**day), draw.choice(_WAYS_IN)
    options = _options(draw, seed, way_in)
    number = draw.choice([0, 0, 0, 0, signal.SIGINT, signal.SIGTERM]) * (way_in != "Python")
    wait = draw.uniform(0, 1.3) if number else options["time_limit"]
    if number:
        options["time_limit"] = 2 * KILLED_AFTER_SECONDS
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        folder = Path(name)
        if way_in == "Python":
            arguments = python_call(folder, day, options)
        else:
            path, reading = WRITERS[way_in](instance, folder)
            arguments = command(path, options | reading | {"output": "plan.json"})
        status, said, late, mib = run_capped(arguments, folder, wait, number)
        ending, fault = "nothing", ""
        if status == Status.FAILURE and OUT_OF_TIME in said:
            ending = "error"
        elif "Traceback" in said or status not in ((128 + number, 2) if number else (0, 1, 2)):
            fault = f"status {status}: {said[-500:]}"
        elif status == 2:
            ending, fault = "error", "" if f"error: {folder}" in said else said[-500:]
        elif (folder / "plan.json").exists():
            instance = instance if way_in == "Python" else dant.read(path, **reading)
            ending, fault = judge(folder / "plan.json", instance)
        elif "interrupted" not in said:
            fault = "no plan was written"
    return Outcome(seed, way_in, bool(number), ending, fault, late, mib)


def _options(draw: random.Random, seed: int, way_in: str) -> dict[str, Any]:
    # A command's limit includes its start, which would leave half a second no search.
    limit = 0.5 if way_in == "Python" else 1
    options = {"time_limit": limit, "seed": seed, "threads": draw.choice([1, 1, 2])}
    return options | draw.choice([{}] * 6 + [{"balance": 1}, {"ants": 4}, {"master_iterations": 1}])


def judge(path: Path, instance: dant.Instance) -> tuple[str, str]:
    plan, stated = read_plan_and_cost(path, instance)
    pairs = zip(plan._report.findings, plan.violations, strict=True)
    faults = [words for finding, words in pairs if finding.rule not in OMISSIONS]
    if stated is None or not math.isclose(stated, plan.cost, rel_tol=1e-9):
        faults.append(f"it states a cost of {stated}, and costs {plan.cost}")
    return "plan" if plan.feasible else "partial plan", "; ".join(faults[:3])


def _row(name: str, outcomes: list[Outcome]) -> list[object]:
    endings = [outcome.ending for outcome in outcomes]
    row: list[object] = [name, len(outcomes)]
    row += [endings.count(ending) for ending in ("plan", "partial plan", "error", "nothing")]
    late, mib = (max(getattr(outcome, field) for outcome in outcomes) for field in ("late", "mib"))
    return [*row, sum(not outcome.is_sound for outcome in outcomes), f"{late:.2f}", f"{mib:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--trial", action="store_true", help="print the figures and record none")
    options = parser.parse_args()
    groups: dict[str, list[Outcome]] = {}
    with ProcessPoolExecutor() as pool:
        for outcome in pool.map(run_case, range(options.first, options.first + options.cases)):
            name = "commands with a signal" if outcome.interrupted else outcome.way_in
            groups.setdefault(name, []).append(outcome)
            if not outcome.is_sound:
                print(outcome, flush=True)
    rows = [_row(name, outcomes) for name, outcomes in sorted(groups.items())]
    header = ["through", "cases", "plans", "partial plans", "clear errors", "no plan yet"]
    header += ["unsound", "latest end, s", "peak MiB"]
    if options.trial:
        print(header, *rows, sep="\n")
    else:
        publish_table("soak", header, rows)
    sys.exit(any(not outcome.is_sound for outcomes in groups.values() for outcome in outcomes))


if __name__ == "__main__":
    main()
