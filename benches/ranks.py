"""Two real ranks against two threads, a slowed rank, and the paper's Table 1, modelled."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import cycle, islice, product
from pathlib import Path
from statistics import mean, median

from dant.solving.schedule import StopRules
from dant.solving.settings import Settings
from document import publish_table
from jobs import cores
from modelled import Model
from network import MPIEXEC
from suites import cases

_PAIRS = 9
_SLOWED_SECONDS = 20
# A hop in a cluster's own network, for the paper's table.
_HOP_SECONDS = 5e-6

# The paper's Table 1: P, SP, mean cost and speed-up.
_TABLE_1 = (
    (1, 1, 1252.36, 1.0),
    (2, 1, 1254.67, 1.33),
    (4, 1, 1252.64, 2.25),
    (8, 1, 1253.30, 3.30),
    (2, 2, 1259.40, 1.19),
    (4, 2, 1252.08, 2.33),
    (8, 2, 1252.31, 3.85),
)


def _command(path: Path, *flags: str, threads: int = 1) -> list[str]:
    solve = [sys.executable, "-m", "dant", "solve", str(path)]
    return [*solve, "--threads", str(threads), "--json", "-q", *flags]


def _solve(command: list[str]) -> tuple[float, float, int]:
    """The time of a whole command, that of its search after the first plan, and its steps."""
    started = time.perf_counter()
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    whole = time.perf_counter() - started
    return whole, result["seconds"] - result["history"][0][0], result["steps"]


def _against_threads(path: Path, flags: tuple[str, ...]) -> list[float]:
    """One row of the table. Threads and ranks run in pairs, and go first in turn, so that a drift
    in speed hits them alike."""
    commands = _command(path, *flags, threads=2), [MPIEXEC, "-n", "2", *_command(path, *flags)]
    pairs = []
    for order in islice(cycle([(0, 1), (1, 0)]), _PAIRS):
        runs = {way: _solve(commands[way]) for way in order}
        (threads, threads_search, steps), (ranks, ranks_search, same_steps) = runs[0], runs[1]
        assert steps == same_steps, "the work differs"
        pairs.append((threads, ranks, threads / ranks, threads_search / ranks_search))
    return [median(column) for column in zip(*pairs, strict=True)]


def measured() -> None:
    paths = {case.path.stem: case.path for case in [*cases("paper"), *cases("belgium")]}
    paper = "--preset", "paper", "--rounding", "exact"
    rows = []
    for title, name, flags in (
        ("paper, CMT5", "CMT5", paper),
        ("paper, CMT9", "CMT9", paper),
        ("paper, CMT4", "CMT4", paper),
        ("fast, Antwerp1, 5 rounds", "Antwerp1", ("--rounds", "5")),
        ("fast, CMT5, 100 rounds", "CMT5", ("--rounds", "100")),
    ):
        rows.append([title, *(f"{figure:.2f}" for figure in _against_threads(paths[name], flags))])
    header = ["2 threads, s", "2 ranks, s", "the ranks' speed", "after the first plan"]
    publish_table("two-ranks", ["work", *header], rows)


def slowed() -> None:
    """One of two ranks shares its core with two processes that never rest."""
    pins = [["taskset", "--cpu-list", str(core)] for core in cores(2)[:2]]
    rows = []
    with ExitStack() as stack, ThreadPoolExecutor(2) as pool:
        for _ in range(2):
            # The launcher gives a rank a session of its own, and Linux shares a core by sessions.
            spin = [*pins[1], sys.executable, "-c", "while True: pass"]
            busy = subprocess.Popen(spin, start_new_session=True)
            stack.enter_context(busy)
            stack.callback(busy.kill)
        for case in cases("x")[-1], cases("belgium")[2]:
            command = _command(case.path, "--time-limit", str(_SLOWED_SECONDS))
            free, slow = (["-n", "1", *pin, *command] for pin in pins)
            runs = list(pool.map(_solve, ([MPIEXEC, *free], [MPIEXEC, *slow])))
            runs.append(_solve([MPIEXEC, *free, ":", *slow]))
            rates = [steps / searched for _, searched, steps in runs]
            share = rates[2] / sum(rates[:2])
            rows.append([case.path.stem, *(f"{rate:,.0f}" for rate in rates), f"{share:.2f}"])
    header = ["instance", "the free rank alone", "the slowed rank alone", "together", "share"]
    publish_table("slowed", header, rows)


def table_1() -> None:
    paper = Settings.of("paper")
    by_instance = []
    for case in cases("paper"):
        rounds = paper.paper_rounds(case.instance.customers)
        by_row = [
            Model(case.instance, paper, StopRules(rounds=rounds), ranks, groups, _HOP_SECONDS)
            for ranks, groups, *_ in _TABLE_1
        ]
        # The rows take turns, so that a drift in the machine's speed hits them alike.
        for _, model in product(range(rounds), by_row):
            model.play()
        by_instance.append(by_row)

    rows, alone = [], 0.0
    for row, *models in zip(_TABLE_1, *by_instance, strict=True):
        ranks, groups, paper_cost, paper_speed_up = row
        seconds, cost = mean(m.seconds for m in models), mean(m.master.cost for m in models)
        alone = alone or seconds
        ours = seconds, cost, alone / seconds, alone / seconds / ranks
        theirs = paper_cost, paper_speed_up, paper_speed_up / ranks
        rows.append([ranks, groups, *(f"{value:.2f}" for value in (*ours, *theirs))])
    header = ["P", "SP", "seconds", "cost", "speed-up", "efficiency"]
    publish_table("table-1", [*header, *(f"paper's {name}" for name in header[3:])], rows)


if __name__ == "__main__":
    parts = {"measured": measured, "slowed": slowed, "table-1": table_1}
    for part in sys.argv[1:] or parts:
        parts[part]()
