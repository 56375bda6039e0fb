"""Speed-up over ranks: measured with two real ranks, and modelled beyond.

The model plays every rank's part of each step in turn on one core, and takes its CPU time. A step
lasts as long as its slowest rank, plus the work that every rank repeats, plus its messages.
"""

import json
import math
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from statistics import mean, median
from typing import TypeVar

import dant
from dant import _core
from dant.model.problem import native, problem_of
from dant.solving.settings import Settings
from document import publish_table
from suites import cases

T = TypeVar("T")

# The modelled network: 10 Gbit/s, and an all-gather of log2(ranks) hops.
_BYTES_PER_SECOND = 1.25e9
_HOP_SECONDS = 5e-6
# What one exchange costs in Python and mpi4py, and the block that each rank sends at least.
_CALL_SECONDS = 10e-6
_BLOCK_BYTES = 4096
# Every run is cut up as a timed run on this many ranks would be, so all do the same work.
_MOST_RANKS = 64
# Of all ranks together, in a round: a timed run gives each of that many half a second.
_SECONDS_OF_ANNEALING = 32.0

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


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.thread_time()
    return work(), time.thread_time() - started


def _exchange_seconds(messages: list[bytes]) -> float:
    if len(messages) == 1:
        return 0.0
    size = sum(max(len(message), _BLOCK_BYTES) for message in messages)
    return _CALL_SECONDS + _HOP_SECONDS * math.log2(len(messages)) + size / _BYTES_PER_SECOND


def _shares(count: int) -> list[tuple[float, float]]:
    return [(index / count, (index + 1) / count) for index in range(count)]


class Model:
    """A solve on some ranks of one thread. Its time leaves out the set-up. Given `annealing`,
    each rank anneals for so many seconds in a round, as under a time limit."""

    def __init__(
        self,
        instance: dant.Instance,
        settings: Settings,
        rounds: int,
        ranks: int,
        groups: int,
        annealing: float | None = None,
    ):
        self._annealing, self._ranks, self._groups = annealing, ranks, groups
        self._rounds, self._iterations = rounds, rounds * settings.sub_iterations
        self.master = _core.Master(
            native(instance), problem_of(instance).fleet, settings, None, 1, _core.Halt()
        )
        self.seconds = self.repeated = self.bytes = 0.0
        # The subproblems' time, summed over the groups.
        self.shared = 0.0

    def play(self, done: int) -> None:
        """The round that follows `done` others."""
        master, ranks, groups = self.master, self._ranks, self._groups
        whole = self._everywhere(master.whole_problem)
        self.seconds += self._iterate(whole, ranks)
        self._everywhere(partial(master.adopt, whole))
        schedule = (done + 1) / self._rounds, self._iterations, _MOST_RANKS
        self._everywhere(partial(master.decompose, *schedule))
        times, outcomes = [], []
        for share in _shares(groups):
            batch, seconds = _timed(partial(master.subproblems, share))
            seconds += self._iterate(batch, ranks // groups)
            outcome, more = _timed(batch.outcomes)
            times.append(seconds + more)
            outcomes.append(outcome)
        self.bytes += sum(map(len, outcomes))
        self.shared += sum(times)
        self.seconds += (
            max(times) + _exchange_seconds(outcomes) + 2 * _exchange_seconds([b""] * ranks)
        )
        self._everywhere(partial(master.reassemble, outcomes))
        self._everywhere(master.update_pheromone)

    def _everywhere(self, work: Callable[[], T]) -> T:
        result, seconds = _timed(work)
        self.seconds += seconds
        self.repeated += seconds
        return result

    def _iterate(self, batch: _core.Batch, ranks: int) -> float:
        total = 0.0
        for _ in range(batch.iterations):
            work = partial(batch.work, self.master)
            parts = [_timed(partial(work, share, self._annealing)) for share in _shares(ranks)]
            messages = [message for message, _ in parts]
            _, learning = _timed(partial(batch.learn, messages))
            total += max(seconds for _, seconds in parts) + _exchange_seconds(messages) + learning
        return total


def _solve_seconds(ranks: int, path: Path, flags: tuple[str, ...]) -> tuple[float, float]:
    """The time of a whole solve, and its part after the first plan."""
    launcher = [str(Path(sys.executable).with_name("mpiexec")), "-n", str(ranks)]
    command = [sys.executable, "-m", "dant", "solve", str(path), "--threads", "1", "--json", "-q"]
    done = subprocess.run([*launcher, *command, *flags], capture_output=True, check=True)
    result = json.loads(done.stdout)
    return result["seconds"], result["seconds"] - result["history"][0][0]


def _turn(path: Path, flags: tuple[str, ...]) -> list[float]:
    """One row of the table. Its runs follow each other, so a drift in speed hits them alike."""
    solve = partial(_solve_seconds, path=path, flags=flags)
    (one, one_search), (two, two_search) = solve(1), solve(2)
    with ThreadPoolExecutor(2) as pool:
        pair = max(seconds for seconds, _ in pool.map(solve, (1, 1)))
    return [one, two, one / two, one_search / two_search, 2 * one / pair]


def measured() -> None:
    paths = {case.path.stem: case.path for case in [*cases("paper"), *cases("belgium")]}
    paper = "--preset", "paper", "--rounding", "exact", "--rounds", "3", "--parallel-subproblems"
    rows = []
    for title, name, flags in (
        ("paper, CMT5, 3 rounds, SP 1", "CMT5", (*paper, "1")),
        ("paper, CMT5, 3 rounds, SP 2", "CMT5", (*paper, "2")),
        ("fast, Antwerp1, 5 rounds", "Antwerp1", ("--rounds", "5")),
    ):
        turns = [_turn(paths[name], flags) for _ in range(3)]
        rows.append([title, *(f"{median(column):.2f}" for column in zip(*turns, strict=True))])
    header = ["1 rank, s", "2 ranks, s", "speed-up", "after the first plan", "two separate solves"]
    publish_table("two-ranks", ["work", *header], rows)


def table_1() -> None:
    paper = Settings.of("paper")
    by_instance = []
    for case in cases("paper"):
        rounds = paper.paper_rounds(case.instance.customers)
        own = [Model(case.instance, paper, rounds, *row[:2]) for row in _TABLE_1]
        # The rows take turns, so that a drift in the machine's speed hits them alike.
        for done, model in product(range(rounds), own):
            model.play(done)
        by_instance.append(own)

    rows, alone = [], 0.0
    for row, *models in zip(_TABLE_1, *by_instance, strict=True):
        ranks, groups, paper_cost, paper_speed_up = row
        seconds, cost = mean(m.seconds for m in models), mean(m.master.score[1] for m in models)
        alone = alone or seconds
        ours = seconds, cost, alone / seconds, alone / seconds / ranks
        theirs = paper_cost, paper_speed_up, paper_speed_up / ranks
        rows.append([ranks, groups, *(f"{value:.2f}" for value in (*ours, *theirs))])
    header = ["P", "SP", "seconds", "cost", "speed-up", "efficiency"]
    publish_table("table-1", [*header, *(f"paper's {name}" for name in header[3:])], rows)


def many_ranks() -> None:
    instance = cases("italy")[0].instance
    # This many steps take 64 ranks about the half second that a timed run gives a round.
    settings = Settings.of("fast", sub_iterations=35)
    rows = []
    for ranks in 8, _MOST_RANKS:
        counted = Model(instance, settings, 1, ranks, ranks)
        timed = Model(instance, settings, 1, ranks, ranks, _SECONDS_OF_ANNEALING / ranks)
        efficiencies = []
        for model in counted, timed:
            model.play(0)
            # One rank would solve the same subproblems one after another.
            efficiencies.append((model.shared + model.repeated) / (ranks * model.seconds))
        rows.append(
            [
                *(ranks, f"{counted.seconds:.2f}", f"{1000 * counted.repeated:.0f}"),
                f"{counted.bytes / 1000:.0f}",
                *(f"{efficiency:.2f}" for efficiency in efficiencies),
            ]
        )
    header = ["ranks", "seconds a round", "repeated on every rank, ms", "kB a round"]
    header += ["efficiency, counted steps", "efficiency, time limit"]
    publish_table("many-ranks", header, rows)


if __name__ == "__main__":
    parts = {"measured": measured, "table-1": table_1, "many": many_ranks}
    for part in sys.argv[1:] or parts:
        parts[part]()
