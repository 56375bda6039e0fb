"""Routes that have been through the checker."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.model import plotting
from dant.model.findings import Finding, describe
from dant.model.fleet import Numbering, VehicleType
from dant.model.instance import Floats, Id, Instance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PackedRoutes = tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.uint32]]


class Visit(NamedTuple):
    """A stop. `start` is when service starts, and `load` is what is left on board after it."""

    customer: int
    id: Id
    arrival: float
    start: float
    departure: float
    load: float


class Trip(NamedTuple):
    """A route in full. It leaves the depot at `departure` with `load` on board."""

    vehicle: int
    vehicle_type: VehicleType
    cost: float
    distance: float
    load: float
    departure: float
    end: float
    visits: list[Visit]

    @property
    def duration(self) -> float:
        return self.end - self.departure


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """Routes and the checker's verdict on them.

    Attributes
    ----------
    routes
        Each route's customers in driving order, as indices into the instance's arrays.
    vehicle_types
        Each route's vehicle type, as an index into the instance's fleet.
    history
        The seconds and the cost at which the search improved the plan, if they are known.
    """

    instance: Instance
    cost: float
    routes: list[list[int]] = field(repr=False)
    vehicle_types: list[int] = field(repr=False)
    _vehicles: list[int] = field(repr=False)
    _totals: Floats = field(repr=False)
    _visits: Floats = field(repr=False)
    _findings: list[Finding] = field(repr=False)
    history: list[tuple[float, float]] = field(default_factory=list, repr=False)

    @property
    def feasible(self) -> bool:
        return not self._findings

    @property
    def violations(self) -> list[str]:
        """Every broken rule, in words."""
        return [describe(self.instance, finding, self._vehicles) for finding in self._findings]

    @property
    def unserved(self) -> list[int]:
        """The customers on no route, as indices."""
        return [node for kind, _, node, *_ in self._findings if kind == "unserved"]

    @cached_property
    def trips(self) -> list[Trip]:
        """Each route with its vehicle, times and loads."""
        ids, fleet = self.instance.ids, self.instance.fleet
        stops = list(chain.from_iterable(self.routes))
        columns = stops, [ids[stop] for stop in stops], *self._visits.T.tolist()
        visits = map(Visit._make, zip(*columns, strict=True))
        routes = self.routes, self._vehicles, self.vehicle_types, self._totals.tolist()
        return [
            Trip._make((vehicle, fleet[index], *totals, list(islice(visits, len(route)))))
            for route, vehicle, index, totals in zip(*routes, strict=True)
        ]

    def plot(self) -> "Figure":
        """A map of the routes, as a matplotlib figure."""
        figure: Figure = plotting.plot(self)
        return figure


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Plan):
    """The best plan of a solve, and how the solve went.

    Attributes
    ----------
    stopped_by
        "time_limit", "rounds", "patience", "target", "converged", "callback" or "interrupt".
    steps
        The ants and annealing steps made on all ranks.
    threads
        The root's.
    """

    seconds: float
    rounds: int
    steps: int
    ranks: int
    threads: int
    seed: int
    preset: str
    stopped_by: str


def check(
    instance: Instance, routes: Iterable[Sequence[int]], vehicle_types: Sequence[int] | None = None
) -> Plan:
    """Prices routes and finds every rule that they break.

    Parameters
    ----------
    routes
        Each route's customers, as indices into the instance's arrays, without the depot.
    vehicle_types
        Each route's index into the fleet. By default route k belongs to vehicle k, so with a
        mixed fleet the routes of unused vehicles must be there, empty.
    """
    try:
        lists = [list(route) for route in routes]
    except TypeError:
        raise InputError("routes must be lists of customers") from None
    for number, route in enumerate(lists, 1):
        for stop in route:
            if not isinstance(stop, int | np.integer) or not 1 <= stop <= instance.customers:
                raise InputError(
                    f"route {number} has the stop {stop!r}, but customers are numbered from 1 to"
                    f" {instance.customers}"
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
    instance: Instance, routes: list[list[int]], types: list[int], vehicles: list[int] | None = None
) -> Plan:
    """As `check`, for routes that are known to be well-formed and not empty."""
    cost, totals, visits, findings = instance._native.check(pack(routes, types))
    return Plan(
        instance=instance,
        cost=cost,
        routes=routes,
        vehicle_types=types,
        _vehicles=vehicles or Numbering(instance.fleet, instance.customers).numbers(types),
        _totals=totals,
        _visits=visits,
        _findings=findings,
    )


def pack(routes: Sequence[Sequence[int]], types: Sequence[int]) -> PackedRoutes:
    return (
        np.fromiter(chain.from_iterable(routes), np.uint32),
        np.fromiter(map(len, routes), np.uint32),
        np.array(types, np.uint32),
    )


def unpack(packed: PackedRoutes) -> tuple[list[list[int]], list[int]]:
    stops, sizes, types = (array.tolist() for array in packed)
    remaining = iter(stops)
    return [list(islice(remaining, size)) for size in sizes], types
