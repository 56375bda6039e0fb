"""Planning anew during the day, behind the stops that are already done.

The problem is narrowed until only such plans are feasible. A vehicle on the road becomes a type of
its own. The stops that it has begun are pinned to it and to their times, and the goods on board are
pinned to it. Everything else waits for `now`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from dant import _core
from dant.errors import InputError
from dant.model import limits
from dant.model.findings import describe
from dant.model.fleet import Numbering, Window
from dant.model.instance import Instance
from dant.model.plan import Plan, checked
from dant.model.problem import Problem, numbered, problem_of
from dant.model.report import report_on
from dant.solving.as_driven import as_driven
from dant.solving.warm_start import carried_over

# A stop that is pinned to this vehicle can no longer be served.
_NOBODY = -1
# The rules that, once the kept stops break them, no later stop can mend.
_INCURABLE = (
    "load",
    "unqualified",
    "stops",
    "reload_depot",
    "too_many_reloads",
    "backhaul",
    "group_served_twice",
    "reversed",
    "max_vehicles",
)


@dataclass(frozen=True)
class _UnderWay:
    """A vehicle that has left."""

    number: int
    type: int
    departure: float
    route: list[int]
    # The start of service at each of the first stops: those begun, and the one that it drives to.
    starts: list[float]
    # The paid lateness at each of them.
    lateness: list[float]
    # Whether it has left its last stop.
    done: bool

    @property
    def kept(self) -> list[int]:
        return self.route[: len(self.starts)]


class Replanning:
    def __init__(self, instance: Instance, earlier: Plan, now: float) -> None:
        if not isinstance(earlier, Plan):
            raise InputError("keep must be a plan; dant.read_plan reads a file")
        limits.require_number("now", now)
        self._instance, self._earlier, self._now = instance, earlier, float(now)
        plan = as_driven(carried_over(instance, earlier))._sealed()
        found = (self._progress(plan, route) for route in range(len(plan.routes)))
        self._under_way = [vehicle for vehicle in found if vehicle]
        # The earlier routes, with the types that they have in `problem`.
        type_of_vehicle = {
            vehicle.number: len(instance.fleet) + k for k, vehicle in enumerate(self._under_way)
        }
        self.routes = plan.routes
        self.types = [
            type_of_vehicle.get(*pair)
            for pair in zip(plan._vehicles, plan.vehicle_types, strict=True)
        ]
        self.problem = self._narrowed(problem_of(instance))

    def of(self, instance: Instance) -> "Replanning":
        """The same plan and time, on another instance."""
        return Replanning(instance, self._earlier, self._now)

    def require_sound(self, native: _core.Instance) -> None:
        first = len(self._instance.fleet)
        types = range(first, first + len(self._under_way))
        report = report_on(
            self._instance, native, [vehicle.kept for vehicle in self._under_way], types
        )
        for finding in report.findings:
            if finding.rule in _INCURABLE:
                names = [f"route {vehicle.number}" for vehicle in self._under_way]
                cause = describe(self._instance, finding, names)
                raise InputError(f"what is done by now cannot be kept: {cause}")

    def plan(self, native: _core.Instance, routes: list[list[int]], types: Sequence[int]) -> Plan:
        """Routes of `problem` as a plan of the instance. Vehicles under way keep their numbers."""
        instance, first = self._instance, len(self._instance.fleet)
        numbering = Numbering(instance.fleet, instance.customers)
        taken = {vehicle.number for vehicle in self._under_way}
        vehicles = []
        for index in types:
            if index >= first:
                vehicles.append(
                    (self._under_way[index - first].number, self._under_way[index - first].type)
                )
                continue
            number = next(n for n in count(numbering.numbers([index])[0]) if n not in taken)
            taken.add(number)
            vehicles.append((number, index))
        found = dict(zip(types, routes, strict=True))
        for index, vehicle in enumerate(self._under_way, first):
            if not set(vehicle.kept) - set(range(instance.depots)) <= set(found.get(index, ())):
                raise InputError(
                    f"no way was found to end route {vehicle.number} within its limits"
                )
        order = sorted(range(len(routes)), key=vehicles.__getitem__)
        routes, numbers = [routes[at] for at in order], [vehicles[at][0] for at in order]
        report = report_on(instance, native, routes, [types[at] for at in order])
        plan = checked(instance, routes, [vehicles[at][1] for at in order], numbers, report)
        return replace(plan, _now=self._now)

    def _progress(self, plan: Plan, index: int) -> _UnderWay | None:
        trip, now = plan.trips[index], self._now
        customers = [at for at, v in enumerate(trip.visits) if v.customer >= plan.instance.depots]
        begun = [at for at in customers if trip.visits[at].start <= now]
        if trip.departure >= now and not begun:
            return None
        moving = not begun or trip.visits[begun[-1]].departure < now
        fixed = customers[: len(begun) + moving]
        starts = [visit.start for visit in trip.visits[: fixed[-1] + 1]]
        lateness = plan._report.lateness[sum(map(len, plan.routes[:index])) :][
            : len(starts)
        ].tolist()
        done = moving and begun == customers
        route, kind = plan.routes[index], plan.vehicle_types[index]
        return _UnderWay(trip.vehicle, kind, trip.departure, route, starts, lateness, done)

    def _narrowed(self, problem: Problem) -> Problem:
        nodes, depots, now = len(problem.windows), problem.depots, self._now
        lists = problem.several_windows or [((a, b),) for a, b in problem.windows.tolist()]
        max_lateness = _column(problem.max_lateness, nodes)
        ahead = [
            _windows_from(now, stop_windows, most)
            for stop_windows, most in zip(lists[depots:], max_lateness[depots:], strict=True)
        ]
        pinned_to: list[int | None] = [None] * depots
        pinned_to += [None if remaining else _NOBODY for remaining in ahead]
        windows = [
            *lists[:depots],
            *(new or old for new, old in zip(ahead, lists[depots:], strict=True)),
        ]
        delivered = problem.demands.sum(axis=1) > 0
        stated = _column(problem.releases, nodes)
        releases = np.maximum(stated, np.where(delivered, now, 0))
        optional, priorities = (
            _column(problem.optional, nodes) > 0,
            _column(problem.priorities, nodes),
        )
        above_all = 1 + priorities.sum()
        rivals = {member: group for group in problem.groups for member in group}

        for index, vehicle in enumerate(self._under_way):
            for stop in vehicle.route[len(vehicle.starts) :]:
                if stop < depots:
                    break
                if delivered[stop]:
                    releases[stop], pinned_to[stop] = (
                        stated[stop],
                        index if pinned_to[stop] is None else _NOBODY,
                    )
            for stop, start, late in zip(
                vehicle.kept, vehicle.starts, vehicle.lateness, strict=True
            ):
                if stop >= depots:
                    for rival in rivals.get(stop, ()):
                        pinned_to[rival] = _NOBODY
                    # A window that ends before it opens keeps a late stop as late as it was.
                    windows[stop], pinned_to[stop] = ((start, start - late),), index
                    max_lateness[stop] = late
                    releases[stop], optional[stop], priorities[stop] = (
                        stated[stop],
                        False,
                        above_all,
                    )

        needs, distinct = numbered(
            zip(_column(problem.needs, nodes).astype(int).tolist(), pinned_to, strict=True)
        )

        def serves(kind: int, accepted: set[int | None]) -> tuple[bool, ...]:
            before = problem.fleet[kind].serves
            return tuple(pin in accepted and (not before or before[need]) for need, pin in distinct)

        fleet = []
        for kind, specification in enumerate(problem.fleet):
            gone = sum(vehicle.type == kind for vehicle in self._under_way)
            left = None if specification.number is None else max(specification.number - gone, 0)
            fleet.append(
                specification._replace(
                    number=left, departure=(now, math.inf), serves=serves(kind, {None})
                )
            )
        for index, vehicle in enumerate(self._under_way):
            may = serves(vehicle.type, {index} if vehicle.done else {index, None})
            fleet.append(
                problem.fleet[vehicle.type]._replace(
                    number=1, departure=(vehicle.departure,) * 2, serves=may
                )
            )
        return replace(
            problem,
            windows=np.array(
                [(stop_windows[0][0], stop_windows[-1][1]) for stop_windows in windows]
            ),
            several_windows=windows
            if any(len(stop_windows) > 1 for stop_windows in windows)
            else [],
            fleet=fleet,
            needs=needs,
            releases=releases,
            optional=optional,
            priorities=priorities,
            max_lateness=None if problem.max_lateness is None else max_lateness,
        )


def replanning_of(instance: Instance, keep: Plan | None, now: float | None) -> Replanning | None:
    if (keep is None) != (now is None):
        raise InputError("keep and now go together: a plan, and the time up to which it is done")
    return None if keep is None or now is None else Replanning(instance, keep, now)


def _windows_from(now: float, windows: Sequence[Window], max_lateness: float) -> tuple[Window, ...]:
    """A stop's windows, of which none opens before `now`. The last that has ended stays for as long
    as the stop may be late, and then ends before it opens."""
    ended = [(now, end) for _, end in windows if end < now <= end + max_lateness][-1:]
    ahead = [(max(start, now), end) for start, end in windows if end >= now]
    return tuple(ahead if ahead and ahead[0][0] == now else ended + ahead)


def _column(values: np.ndarray | None, nodes: int) -> np.ndarray:
    return np.zeros(nodes) if values is None else values.astype(np.float64)
