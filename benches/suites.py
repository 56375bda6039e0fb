"""The benchmark suites: their instances, budgets and best known costs."""

import csv
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import dant
from dant.model.choices import Rounding


@dataclass(frozen=True)
class Suite:
    pattern: str
    rounding: Rounding | None
    peers: tuple[str, ...]
    # None for a second for every twenty customers.
    seconds: float | None = None


SUITES = {
    "x": Suite("x/*.vrp", None, ("AILS-II", "HGS-CVRP", "PyVRP")),
    "paper": Suite("cmt/*.vrp", "exact", ("HGS-CVRP", "PyVRP"), 10),
    "belgium": Suite("belgium/*.vrp", None, (), 60),
    "italy": Suite("italy/*.vrp", None, (), 60),
    "x-extra": Suite("x-extra/*.vrp", None, ("AILS-II", "HGS-CVRP")),
    "golden": Suite("golden/*.vrp", "exact", ("AILS-II", "HGS-CVRP")),
    "fleet": Suite("fleet/*.vrp", "exact", ("PyVRP",)),
    "windows": Suite("windows/*.vrp", "dimacs", ("PyVRP",)),
    "xl": Suite("xl/*.vrp", None, (), 60),
    "matrices": Suite("matrices/*.vrp", None, ("HGS-CVRP",)),
    "days": Suite("days/*.vrp", None, ("PyVRP",), 20),
    "tours": Suite("tours/*.vrp", None, (), 30),
    "ortec": Suite("formats/ORTEC-VRPTW-*.txt", None, ("PyVRP",)),
    "depots": Suite("depots/*.vrp", "exact", ("PyVRP",)),
    "backhauls": Suite("backhauls/*.vrp", None, ("PyVRP",)),
    "prizes": Suite("prizes/*.vrp", "dimacs", ("PyVRP",)),
    "sites": Suite("sites/*.vrp", "exact", ("PyVRP",)),
    "reloads": Suite("reloads/*.vrp", "dimacs", ("PyVRP",)),
    "groups": Suite("groups/*.vrp", None, ("PyVRP",)),
    "shipments": Suite("shipments/*.txt", None, ("PyVRP", "VROOM")),
}
PAPER_INSTANCES = "CMT4", "CMT5", "CMT9", "CMT10"


@dataclass(frozen=True)
class Case:
    suite: str
    path: Path

    @property
    def rounding(self) -> Rounding | None:
        return SUITES[self.suite].rounding

    @cached_property
    def _listed(self) -> dict[str, str]:
        """Its row in the folder's best.csv, if there is one."""
        table = self.path.with_name("best.csv")
        rows = csv.DictReader(table.read_text().splitlines() if table.exists() else [])
        return next((row for row in rows if row["instance"] == self.path.stem), {})

    @property
    def vehicles(self) -> int | None:
        """As many as the best known plan uses, where that has the fewest vehicles first."""
        return int(self._listed["vehicles"]) if "vehicles" in self._listed else None

    @cached_property
    def instance(self) -> dant.Instance:
        return dant.read(self.path, rounding=self.rounding, vehicles=self.vehicles)

    @property
    def budget(self) -> float:
        return SUITES[self.suite].seconds or self.instance.customers / 20

    @cached_property
    def best_known(self) -> float | None:
        """The price of the published solution, or the cost in best.csv or the file's COMMENT."""
        if self.path.with_suffix(".sol").exists():
            return dant.read_plan(self.path.with_suffix(".sol"), self.instance).cost
        if self._listed:
            return float(self._listed["cost"])
        stated = re.search(r"COMMENT : ([\d.]+)\s*\n", self.path.read_text())
        return float(stated[1]) if stated else None


def cases(suite: str) -> list[Case]:
    if "DANT_INSTANCES" not in os.environ:
        raise SystemExit("set DANT_INSTANCES to the folder of public instances")
    paths = Path(os.environ["DANT_INSTANCES"]).glob(SUITES[suite].pattern)
    found = [Case(suite, p) for p in paths if suite != "paper" or p.stem in PAPER_INSTANCES]
    return sorted(found, key=lambda case: (case.instance.customers, case.path.stem))
