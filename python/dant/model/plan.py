"""Routes that have been through the checker."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeVar, cast

import numpy as np

from dant.errors import InputError
from dant.model import views
from dant.model.arrays import Floats, Id
from dant.model.costs import plan_costs
from dant.model.findings import describe
from dant.model.fleet import Numbering, VehicleType
from dant.model.instance import Instance
from dant.model.reasons import reasons, seconds_for_reasons
from dant.model.record import Record
from dant.model.report import Report, report_on
from dant.phrasing import counted, number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Library = Literal["pandas", "polars"]
_T = TypeVar("_T")


class Visit(NamedTuple):
    """A stop or a reload. `start` is when service starts, and `load` is what is on board after
    it: a number, or one for each kind of load."""

    customer: int
    id: Id
    arrival: float
    start: float
    departure: float
    load: Any


class Trip(NamedTuple):
    """A route in full. It leaves the depot at `departure` with `load` on board."""

    vehicle: int
    vehicle_type: VehicleType
    cost: float
    distance: float
    load: Any
    departure: float
    end: float
    visits: list[Visit]

    @property
    def duration(self) -> float:
        return self.end - self.departure


class _Verdict(NamedTuple):
    """The checker's report, with what it was made for. No caller holds these lists."""

    instance: Instance
    routes: list[list[int]]
    types: list[int]
    vehicles: list[int]
    report: Report


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan:
    """Routes and the checker's verdict on them. If the routes or their vehicle types are changed in
    place, they are checked again before the plan is shown, written or used.

    Attributes
    ----------
    routes
        Each route's customers in driving order, as indices into the instance's arrays. A depot
        among them is a reload.
    vehicle_types
        Each route's vehicle type, as an index into the instance's fleet.
    history
        The seconds and the cost at which the search improved the plan, if they are known.
    """

    instance: Instance
    routes: list[list[int]]
    vehicle_types: list[int]
    _verdict: _Verdict
    history: list[tuple[float, float]] = field(default_factory=list)
    # Gives the times that the plan's file states.
    _stated: Callable[[], Record] | None = None
    # The whole record of a day that was planned anew, and what finds its unserved stops' reasons.
    _past: Record | None = None
    _explain: Callable[..., dict[int, str]] | None = None
    # The plan that a solve kept or started from, against which outputs mark the changes.
    _former: Record | None = None
    # The latest `_sealed` copy, and the routes and types that this plan had when it was made.
    _copy: dict[str, Any] = field(default_factory=dict, init=False)

    def _sealed(self) -> Self:
        """The plan as it stands, checked, in a copy that no caller can reach. Whatever takes a
        caller's plan must start here, so that the routes that it reads are those of the report."""
        verdict = self._verdict
        if self.routes is verdict.routes:
            return self
        now = self.routes, self.vehicle_types
        if not self._copy or not _same(self._copy["of"], now):
            seen = verdict.routes, verdict.types
            changes: dict[str, Any] = {}
            if self.instance is not verdict.instance or not _same(seen, now):
                verdict, changes = self._checked_again(), {"_stated": None}
                seen = [list(route) for route in self.routes], list(self.vehicle_types)
            changes |= {"routes": verdict.routes, "vehicle_types": verdict.types}
            self._copy.clear()
            self._copy.update(of=seen, plan=replace(self, _verdict=verdict, **changes))
        return cast(Self, self._copy["plan"])

    def _checked_again(self) -> _Verdict:
        if self._past is not None:
            raise InputError(
                "a plan that was made with keep cannot be changed in place, since its times rest on"
                " the earlier plan; check its routes, and solve with that plan as keep"
            )
        types, before = self.vehicle_types, self._verdict
        if len(self.instance.fleet) == 1 and len(types) != len(self.routes):
            types = [0] * len(self.routes)
        verdict = check(self.instance, self.routes, types)._verdict
        same_vehicles = verdict.types == before.types and self.instance is before.instance
        return verdict._replace(vehicles=before.vehicles) if same_vehicles else verdict

    @property
    def _report(self) -> Report:
        return self._sealed()._verdict.report

    @property
    def _vehicles(self) -> list[int]:
        return self._sealed()._verdict.vehicles

    @property
    def cost(self) -> float:
        return self._report.cost

    @property
    def cost_parts(self) -> dict[str, float]:
        """The cost, split into "distance", "time", "vehicles", "overtime", "lateness",
        "preferences" and forgone "prizes"; and "service" if a vehicle has a `service_cost`."""
        plan = self._sealed()
        return plan_costs(plan.instance, plan.routes, plan.vehicle_types, plan._report)

    @property
    def feasible(self) -> bool:
        return not self._report.findings

    @property
    def violations(self) -> list[str]:
        """Every broken rule, in words."""
        names = [f"route {vehicle}" for vehicle in self._vehicles]
        return [describe(self.instance, finding, names) for finding in self._report.findings]

    @property
    def unserved(self) -> list[int]:
        """The customers on no route, as indices; but none of a group that is served."""
        return list(self._report.unserved)

    @property
    def reasons(self) -> dict[int, str]:
        """Why each of the `unserved` is on no route."""
        return self._cached("reasons", lambda plan: dict(plan._reasons))

    @property
    def stranded(self) -> dict[int, int]:
        """The `unserved` whose goods are on a vehicle that is out of service, each with the number
        of that vehicle."""
        vehicles, ids = self._past.stranded if self._past else {}, self.instance.ids
        return {n: vehicles[str(ids[n])] for n in self.unserved if str(ids[n]) in vehicles}

    @property
    def trips(self) -> list[Trip]:
        """Each route with its vehicle, times and loads."""
        return self._cached("trips", Plan._trips)

    def _cached(self, name: str, make: Callable[["Plan"], _T]) -> _T:
        """A value that is made once for the routes as they stand. The sealed copy has another, so
        that a caller who changes this one changes no output."""
        plan = self._sealed()
        if name not in self._copy:
            self._copy[name] = make(plan)
        return cast(_T, self._copy[name])

    @cached_property
    def _reasons(self) -> dict[int, str]:
        if not self._report.unserved:
            return {}
        hurried = isinstance(self, Result) and self.stopped_by in ("time_limit", "interrupt")
        seconds = seconds_for_reasons(hurried=hurried)
        fewest = isinstance(self, Result) and self.vehicle_bound is not None
        if self._explain:
            return self._explain(self, seconds, fewest_vehicles=fewest)
        routes = self.routes, self.vehicle_types
        return reasons(self.instance, *routes, self._report, seconds, fewest_vehicles=fewest)

    def _trips(self) -> list[Trip]:
        ids, report = self.instance.ids, self._report
        stops = list(chain.from_iterable(self.routes))
        times = (column.tolist() for column in (report.arrivals, report.starts, report.departures))
        columns = stops, [ids[stop] for stop in stops], *times, amounts(report.aboard)
        visits = self._by_route(map(Visit._make, zip(*columns, strict=True)))
        totals = (
            *(self._vehicles, [self.instance.fleet[index] for index in self.vehicle_types]),
            *(report.costs.tolist(), report.distances.tolist(), amounts(report.loads)),
            *(report.leavings.tolist(), report.ends.tolist()),
        )
        return list(map(Trip._make, zip(*totals, visits, strict=True)))

    @property
    def slacks(self) -> list[list[float]]:
        """For each stop of each route, how long before its window ends service starts."""
        return self._sealed()._by_route((self._report.deadlines - self._report.starts).tolist())

    @property
    def departure_windows(self) -> list[tuple[float, float]]:
        """For each route, the earliest and the latest departure that keep every rule."""
        return list(zip(self._report.earliest.tolist(), self._report.latest.tolist(), strict=True))

    @property
    def breaks(self) -> list[list[tuple[int, float, float]]]:
        """For each break of each route: the number of stops before it, its start and its end."""
        return [[pause[:3] for pause in route] for route in self._report.breaks]

    @property
    def rests(self) -> list[list[tuple[int, float, float]]]:
        """As `breaks`, for each rest after so much driving."""
        return [[pause[:3] for pause in route] for route in self._report.rests]

    @property
    def lateness(self) -> list[list[float]]:
        """For each stop of each route, the permitted lateness with which service starts."""
        return self._sealed()._by_route(self._report.lateness.tolist())

    def _by_route(self, values: Iterable[Any]) -> list[list[Any]]:
        remaining = iter(values)
        return [list(islice(remaining, len(route))) for route in self.routes]

    def plot(self) -> "Figure":
        """A map of the routes, as a matplotlib figure."""
        figure: Figure = views.view("figure", self._sealed())
        return figure

    def stops_frame(self, library: Library = "pandas") -> Any:
        """A data frame with a row for each stop, reload and break in driving order, and then for
        each unserved stop, which has no vehicle."""
        return views.view("stops", self._sealed(), library)

    def routes_frame(self, library: Library = "pandas") -> Any:
        """A data frame with a row for each route."""
        return views.view("routes", self._sealed(), library)

    def to_dict(self, format: Literal["json", "vroom", "geojson"] = "json") -> dict[str, Any]:
        """What `write` puts in a .json, a .vroom.json or a .geojson file, as plain values."""
        fields: dict[str, Any] = views.view("dict", self._sealed(), format)
        return fields

    def __repr__(self) -> str:
        facts = f"cost {number(self.cost)}, {counted(len(self._sealed().routes), 'route')}"
        verdict = "feasible" if self.feasible else "NOT FEASIBLE"
        return f"<dant.{type(self).__name__} of {self.instance.name!r}: {facts}, {verdict}>"

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        return str(views.view("summary", self._sealed()))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Plan):
    """The best plan of a solve, and how the solve went.

    Attributes
    ----------
    stopped_by
        "time_limit", "rounds", "patience", "target", "converged", "callback", "interrupt" or
        "rank_failure".
    steps
        The ants and annealing steps made on all ranks.
    threads
        The root's.
    balance_price
        With `balance`, how much cheaper the plan was that a first search found without it.
    vehicle_bound
        With `fewest_vehicles`, a lower bound on the vehicles that the stops served need.
    """

    seconds: float
    rounds: int
    steps: int
    ranks: int
    threads: int
    seed: int
    preset: str
    stopped_by: str
    balance_price: float | None = None
    vehicle_bound: int | None = None


def check(
    instance: Instance, routes: Iterable[Sequence[int]], vehicle_types: Sequence[int] | None = None
) -> Plan:
    """Prices routes and finds every rule that they break.

    Parameters
    ----------
    routes
        Each route's customers, as indices into the instance's arrays. Its start and its end are
        left out, so a depot is a reload.
    vehicle_types
        Each route's index into the fleet. By default route k belongs to vehicle k, so with a
        mixed fleet the routes of unused vehicles must be there, empty.
    """
    try:
        lists = [list(route) for route in routes]
    except TypeError:
        raise InputError("routes must be lists of customers") from None
    first = 0 if any(vehicle.reload_depots for vehicle in instance.fleet) else instance.depots
    for position, route in enumerate(lists, 1):
        for stop in route:
            if not isinstance(stop, int | np.integer) or not first <= stop < len(instance.ids):
                raise InputError(
                    f"route {position} has the stop {stop!r}, but customers are numbered from"
                    f" {instance.depots} to {len(instance.ids) - 1}"
                )
    numbering = Numbering(instance.fleet, instance.customers)
    numbers = range(1, len(lists) + 1)
    types = list(map(numbering.type_of, numbers)) if vehicle_types is None else list(vehicle_types)
    if len(types) != len(lists):
        raise InputError(f"there are {len(lists)} routes but {len(types)} vehicle types")
    used = [index for index, route in enumerate(lists) if route]
    for index in used:
        if types[index] not in range(len(instance.fleet)):
            raise InputError(f"route {index + 1} has no vehicle in the fleet")
    return checked(
        instance,
        [list(map(int, lists[index])) for index in used],
        [int(types[index] or 0) for index in used],
        [index + 1 for index in used] if vehicle_types is None else None,
    )


def checked(
    instance: Instance,
    routes: list[list[int]],
    types: list[int],
    vehicles: list[int] | None = None,
    report: Report | None = None,
) -> Plan:
    """As `check`, for routes that are known to be well-formed and not empty. A `report` on them
    is taken as it is."""
    report = report or report_on(instance, routes, types)
    vehicles = vehicles or Numbering(instance.fleet, instance.customers).numbers(types)
    verdict = _Verdict(instance, [route.copy() for route in routes], types.copy(), vehicles, report)
    return Plan(instance=instance, routes=routes, vehicle_types=types, _verdict=verdict)


def _same(a: object, b: object) -> bool:
    try:
        return bool(a == b)
    except ValueError:  # A caller has put in an array, which compares item by item.
        return False


def amounts(table: Floats) -> list[Any]:
    """Each row's loads: a plain number where there is one kind."""
    return list(map(tuple, table.tolist())) if table.shape[1] > 1 else table[:, 0].tolist()
