"""The suite `traffic`: dant against KAYROS on days with two rush hours, on one thread. A plan costs
the sum of its routes' durations. A run of both on all files rewrites the table in
docs/benchmarks.md."""

import argparse
import gzip
import json
import math
import os
import sys
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from statistics import mean

import dant
import kayros_peer
import numpy as np
from document import print_table, publish_table
from kayros_peer import Routes

_CUSTOMERS_A_SECOND = 20
# How far rounding may put a time outside its window.
_TOLERANCE = 1e-5


class RushHourDay:
    """A file of the suite. Each leg is of a category of road, which has a speed in each period."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, _name(path)
        self.file = json.loads(path.read_text())
        self.customers: int = self.file["num_customers"]
        roads = self.file["td"]
        self.starts = np.array(roads["time_periods"])[:, 0]
        sidecar = json.loads(gzip.decompress((path.parent / roads["categories_path"]).read_bytes()))
        digits = np.frombuffer("".join(sidecar["categories"]).encode(), np.uint8) - ord("0")
        self.points = np.array(self.file["coordinates"], np.float64)
        self.lengths = np.linalg.norm(self.points[:, None] - self.points, axis=2)
        # By origin, destination and period.
        self.speeds = np.array(roads["speeds"])[digits.reshape(self.lengths.shape)]

    def best_known(self) -> Routes:
        best = json.loads(
            self.path.with_name(self.path.name.replace(".vrp.", ".bks.Duration.")).read_text()
        )
        return list(zip(best["metadata"]["route_departure_times"], best["routes"], strict=True))

    def cost(self, routes: Routes) -> float:
        """Worked out without either solver. Raises `ValueError` if the plan breaks a rule."""
        if sorted(stop for _, stops in routes for stop in stops) != [*range(1, self.customers + 1)]:
            raise ValueError("not every customer is served once")
        if len(routes) > self.file["num_vehicles"]:
            raise ValueError("there are more routes than vehicles")
        return math.fsum(self._end(departure, stops) - departure for departure, stops in routes)

    def _end(self, departure: float, stops: list[int]) -> float:
        if np.take(self.file["demands"], stops).sum() > self.file["vehicle_capacity"]:
            raise ValueError(f"the route to {stops[0]} is overloaded")
        if departure < self.file["time_windows"][0][0] - _TOLERANCE:
            raise ValueError(f"the route to {stops[0]} leaves before the depot opens")
        here, time = 0, departure
        for node in *stops, 0:
            opens, closes = self.file["time_windows"][node]
            arrival = self._arrival(here, node, time)
            if arrival > closes + _TOLERANCE:
                raise ValueError(f"{node} is reached at {arrival}, but closes at {closes}")
            here, time = node, max(opens, arrival) + self.file["service_times"][node]
        return time

    def _arrival(self, origin: int, destination: int, time: float) -> float:
        """Reads the odometer of a vehicle that has driven such a road all day, adds the leg, and
        looks up when it shows that much. The last period never ends."""
        length, speeds = self.lengths[origin, destination], self.speeds[origin, destination]
        times = np.append(self.starts, max(time, self.starts[-1]) + length / speeds[-1] + 1)
        odometer = np.append(0, np.cumsum(np.diff(times) * speeds))
        return float(np.interp(np.interp(time, times, odometer) + length, odometer, times))


def _name(path: Path) -> str:
    return path.name.removeprefix("Lera-").removesuffix("-S2.vrp.json")


def _with_dant(day: RushHourDay, seed: int, seconds: float) -> Routes | None:
    file = day.file
    van = dant.VehicleType(
        file["vehicle_capacity"], count=file["num_vehicles"], duration_cost=1, distance_cost=0
    )
    instance = dant.Instance(
        day.points,
        file["demands"],
        [van],
        time_windows=file["time_windows"],
        service_times=file["service_times"],
        traffic=[(start, day.lengths / day.speeds[..., k]) for k, start in enumerate(day.starts)],
    )
    result = dant.solve(instance, time_limit=seconds, seed=seed, threads=1, partial=True)
    return list(zip((trip.departure for trip in result.trips), result.routes, strict=True))


def _with_kayros(day: RushHourDay, seed: int, seconds: float) -> Routes | None:
    return kayros_peer.solve(day.path, seed, seconds)


_SOLVERS: dict[str, Callable[[RushHourDay, int, float], Routes | None]] = {
    "dant": _with_dant,
    "KAYROS": _with_kayros,
}


def _gap(day: RushHourDay, solver: str, seed: int, seconds: float) -> float:
    """In percent, or NaN without a valid plan. A plan that beats the best known is written to the
    working folder."""
    routes, best = _SOLVERS[solver](day, seed, seconds), day.cost(day.best_known())
    try:
        cost = day.cost(routes or [])
    except ValueError as error:
        print(day.name, solver, seed, f"failed: {error}", file=sys.stderr)
        return math.nan
    gap = 100 * (cost / best - 1)
    print(day.name, solver, seed, f"{cost:.3f} {gap:.3f}%", file=sys.stderr)
    if cost < best - 1e-3:
        Path(f"{day.name}-{solver}-seed-{seed}.json").write_text(json.dumps(routes))
    return gap


def _cells(gaps: Sequence[float]) -> list[str]:
    return ["failed" if math.isnan(gap) else f"{gap:z.2f}" for gap in gaps]


def _options() -> tuple[argparse.Namespace, list[Path]]:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--seconds", type=float, help="the limit of each solve: customers / 20")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--only", nargs="+", default=[], metavar="TEXT", help="in a file's name")
    parser.add_argument("--solvers", nargs="+", choices=list(_SOLVERS), default=list(_SOLVERS))
    parser.add_argument("--trial", action="store_true", help="print the figures and record none")
    options = parser.parse_args()
    paths = sorted(Path(os.environ.get("DANT_INSTANCES", ""), "traffic").glob("*.vrp.json"))
    if not paths:
        raise SystemExit("set DANT_INSTANCES to the folder of public instances")
    names = list(map(_name, paths))
    if unknown := [text for text in options.only if not any(text in name for name in names)]:
        parser.error(f"no name contains {unknown[0]!r}; the names are {'; '.join(names)}")
    return options, [p for p in paths if any(text in _name(p) for text in options.only or [""])]


def main() -> None:
    options, paths = _options()
    solvers = [solver for solver in _SOLVERS if solver in options.solvers]
    rows, means = [], []
    for day in sorted(map(RushHourDay, paths), key=lambda day: day.customers):
        seconds = options.seconds or day.customers / _CUSTOMERS_A_SECOND
        gaps: dict[str, list[float]] = {solver: [] for solver in solvers}
        # Taking turns spreads the machine's drift over both solvers.
        for seed, solver in product(options.seeds, solvers):
            gaps[solver].append(_gap(day, solver, seed, seconds))
        means.append([mean(gaps[solver]) for solver in solvers])
        facts = f"{day.customers:,}", f"{seconds:g}", len(options.seeds)
        rows.append([day.name, *facts, f"{day.cost(day.best_known()):,.1f}", *_cells(means[-1])])
    rows.append(["**mean**", "", "", "", "", *_cells(np.mean(means, axis=0).tolist())])
    header = ["instance", "customers", "seconds", "seeds", "best known"]
    header += [f"{solver}'s gap, %" for solver in solvers]
    if options.trial or options.seconds or options.only or solvers != list(_SOLVERS):
        print_table(header, rows)
    else:
        publish_table("traffic", header, rows)


if __name__ == "__main__":
    main()
