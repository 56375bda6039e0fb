"""The runs behind docs/benchmarks.md."""

import csv
from pathlib import Path
from typing import NamedTuple

_FILE = Path(__file__).with_name("results.csv")


class Run(NamedTuple):
    suite: str
    instance: str
    solver: str
    # The share of the suite's budget.
    scale: float
    seed: int
    # Infinite if no feasible plan came back.
    cost: float
    seconds: float
    peak_mib: int
    # Of dant's search; 0 where they were not counted.
    steps: int


def load() -> list[Run]:
    rows = list(csv.reader(_FILE.read_text().splitlines()))[1:] if _FILE.exists() else []
    types = Run.__annotations__.values()
    return [Run._make(kind(cell) for kind, cell in zip(types, row, strict=True)) for row in rows]


def record(run: Run) -> None:
    runs = sorted([*(other for other in load() if other[:5] != run[:5]), run])
    with _FILE.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Run._fields, *runs])
