"""What many workers gain in `fast`: 64 real threads, the model of ranks against real ranks behind
a delay, and up to 64 modelled ranks."""

import json
import math
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from statistics import mean
from typing import NamedTuple

from dant.solving.schedule import StopRules
from dant.solving.settings import Settings
from document import publish_table
from jobs import cores
from modelled import Model
from network import delayed_hosts
from suites import Case, cases

_DELAY_SECONDS = 1e-3
_THREADS_SECONDS = 96
_CHECKED_RANKS = 2, 8
# The processor time of all ranks together in a run that checks the model.
_CHECKED_SECONDS = 24
_CHECKED_SEEDS = 1, 2
_MODELLED_RANKS = 1, 4, 16, 64
# One modelled rank has this time, and each doubling of the ranks divides it by _DOUBLING.
_MODELLED_SECONDS, _DOUBLING = 60, 1.7
# What FILO2's authors publish for Trentino-Alto-Adige after 38 minutes.
_ITALY = 102.38e6


class _Figures(NamedTuple):
    gap: float
    steps: float
    rounds: float

    def cells(self) -> list[str]:
        return [f"{self.gap:.2f}", f"{self.steps / 1e6:,.1f}", f"{self.rounds:,.0f}"]


_HEADER = ["gap", "steps, millions", "rounds"]


def _case(suite: str, name: str) -> Case:
    """A case that has not read its instance yet, and so can be sent to another process."""
    return next(Case(suite, case.path) for case in cases(suite) if name in case.path.stem)


def _gap(case: Case, cost: float) -> float:
    best = _ITALY if case.suite == "italy" else case.best_known
    assert best, f"{case.path} has no best known cost"
    return 100 * (cost / best - 1)


def _real(launcher: list[str], case: Case, seconds: float, threads: int, seed: int) -> _Figures:
    command = [*launcher, sys.executable, "-m", "dant", "solve", str(case.path), "--json", "-q"]
    command += ["--time-limit", str(seconds), "--threads", str(threads), "--seed", str(seed)]
    result = json.loads(subprocess.check_output(command, timeout=2 * seconds + 60))
    return _Figures(_gap(case, result["cost"]), result["steps"], result["rounds"])


def _modelled(case: Case, seconds: float, ranks: int, seed: int) -> _Figures:
    settings = replace(Settings.of("fast"), seed=seed)
    model = Model(case.instance, settings, StopRules(seconds), ranks, ranks, _DELAY_SECONDS)
    while model.play():
        pass
    return _Figures(_gap(case, model.master.cost), model.master.steps, model.master.round)


def _mean(runs: list[_Figures]) -> _Figures:
    return _Figures(*map(mean, zip(*runs, strict=True)))


def _on_two_cores() -> list[str]:
    return ["taskset", "--cpu-list", ",".join(map(str, cores(2)[:2]))]


def threads() -> None:
    """The same processor time on 2 threads and on 64."""
    rows = [
        [case.path.stem, count, *_real(_on_two_cores(), case, _THREADS_SECONDS, count, 1).cells()]
        for case in (_case("x", "n876"), _case("xl", "n2914"))
        for count in (2, 64)
    ]
    publish_table("many-threads", ["instance", "threads", *_HEADER], rows)


def check() -> None:
    """Real ranks share two cores, so their time and their delay are stretched by ranks / 2."""
    rows = []
    for case in _case("x", "n1001"), _case("xl", "n6588"):
        for ranks in _CHECKED_RANKS:
            with delayed_hosts(ranks, _DELAY_SECONDS * ranks / 2) as launcher:
                start = [*_on_two_cores(), *launcher]
                real = [_real(start, case, _CHECKED_SECONDS / 2, 1, s) for s in _CHECKED_SEEDS]
            with ProcessPoolExecutor(2) as pool:
                task = _case(case.suite, case.path.stem), _CHECKED_SECONDS / ranks, ranks
                runs = [pool.submit(_modelled, *task, seed) for seed in _CHECKED_SEEDS]
            cells = zip(_mean(real).cells(), _mean([r.result() for r in runs]).cells(), strict=True)
            rows.append([case.path.stem, ranks, *map(" / ".join, cells)])
    publish_table("model-check", ["instance", "ranks", *_HEADER], rows)


def _doubling_rows(case: Case) -> list[list[object]]:
    rows: list[list[object]] = []
    for ranks in _MODELLED_RANKS:
        seconds = _MODELLED_SECONDS / _DOUBLING ** math.log2(ranks)
        figures = _modelled(case, seconds, ranks, 1)
        rows.append([case.path.stem, ranks, f"{seconds:.1f}", *figures.cells()])
    return rows


def ranks() -> None:
    """Where the gap does not rise from row to row, a doubling is worth 1.7 times the time."""
    with ProcessPoolExecutor(2) as pool:
        tables = pool.map(_doubling_rows, [_case("xl", "n9571"), _case("italy", "Trentino")])
        rows = [row for table in tables for row in table]
    publish_table("many-ranks", ["instance", "ranks", "seconds", *_HEADER], rows)


if __name__ == "__main__":
    parts = {"threads": threads, "check": check, "ranks": ranks}
    for part in sys.argv[1:] or parts:
        parts[part]()
