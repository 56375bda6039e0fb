"""A solve that plans anew: from a kept plan to the search's problem, and back to a whole day."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dant.errors import InputError, warn
from dant.model import limits
from dant.model.fleet import labels
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.record import Record, RouteRecord
from dant.model.status import DayStatus
from dant.replanning.approach import Approach
from dant.replanning.break_loads import future_of
from dant.replanning.cut import Cut
from dant.replanning.join import checked_with_past
from dant.replanning.legs import Legs
from dant.replanning.matching import with_all_types
from dant.replanning.recording import record_on
from dant.replanning.trimming import trimmed
from dant.replanning.unserved import omissions
from dant.solving.warm_start import FormerRoute


class Replanning:
    """Attributes
    ----------
    instance
        The given one, with any vehicle type that has left but is no longer in the fleet.
    kept
        The kept plan's record, as it was.
    former
        The kept routes of the vehicles that can still take stops, in the `problem`.
    taken_numbers
        Those of the vehicles that have left or are held up.
    joining_seconds
        About how long `plan` takes.
    """

    def __init__(self, instance: Instance, keep: Plan, now: float, status: Any) -> None:
        self.kept = record_on(instance, keep)
        news = _status(status, instance, self.kept, now)
        self.instance, record = _true_state(instance, self.kept, now, news)
        self._record, self._legs = record, Legs(self.instance, record.calls)
        self._future = future_of(self._legs, record, may_drop_stops=True)
        self.taken_numbers = {*record.holds, *(r.vehicle for r in record.routes if r.has_left)}
        self._under_way = self._routes_under_way()
        self.former = [*self._under_way, *self._routes_at_the_depot()]
        started = time.monotonic()
        self.problem = replace(self._future.problem_for_search, past_cost=self._past_cost())
        self.joining_seconds = time.monotonic() - started

    @property
    def must_omit(self) -> bool:
        """Whether a required stop can no longer be served."""
        served = [call.node or 0 for call in self._record.calls if call.state and call.is_served]
        return bool(omissions(self._future, [served, list(self._future.node_of)])[1])

    def vehicle_of(self, type_: int) -> int | None:
        """The number of the single vehicle that a type of the `problem` stands for, if any."""
        return self._future.owners[type_].vehicle

    def plan(
        self, routes: Sequence[list[int]], types: Sequence[int], vehicles: Sequence[int]
    ) -> Plan:
        """The whole day, given routes of the `problem`."""
        future, names = self._future, labels(self.instance.fleet)
        firsts = {vehicle: route[0] for vehicle, route in zip(vehicles, routes, strict=True)}
        if not future.anchors.items() <= firsts.items():
            warn(
                "the search found no timetable for a vehicle under way, so those vehicles keep"
                " their routes, and all other stops are left out"
            )
            return self._plan_of(self._under_way)
        records = {r.vehicle: replace(r, calls=r.fixed) for r in self._record.routes if r.has_left}
        for vehicle, stops, type_ in zip(vehicles, routes, types, strict=True):
            index = future.owners[type_].type
            fresh = RouteRecord(vehicle=vehicle, type_label=names[index], type=index, calls=())
            route = records.get(vehicle, fresh)
            planned = stops[len(future.opening(vehicle)) :]
            calls = (self._legs.place_of(future.nodes[stop]) for stop in planned)
            records[vehicle] = replace(route, calls=(*route.calls, *calls))
        record = replace(self._record, routes=tuple(records.values()))
        return checked_with_past(self.instance, record)

    def _plan_of(self, routes: list[FormerRoute]) -> Plan:
        stops, types = [route.start for route in routes], [route.type for route in routes]
        return self.plan(stops, types, [route.vehicle for route in routes])

    def _routes_under_way(self) -> list[FormerRoute]:
        """They start with as much of the kept routes as can still be driven."""
        future = self._future
        tried = trimmed(future, {k: vehicle.route for k, vehicle in future.under_way.items()})
        return [
            self._former(future.under_way[k].route, future.type_of[k], trial.stops)
            for k, trial in tried.items()
        ]

    def _routes_at_the_depot(self) -> list[FormerRoute]:
        future, former = self._future, []
        for route in self._record.routes:
            type_ = future.type_for(route)
            is_available = (
                route.vehicle in future.type_of or route.vehicle not in self.taken_numbers
            )
            if is_available and not route.has_left and route.known_type < len(self.instance.fleet):
                former.append(self._former(route, type_, future.planned_stops(route)))
        return [route for route in former if route.customers]

    def _former(self, route: RouteRecord, type_: int, start: list[int]) -> FormerRoute:
        stops = self._future.opening(route.vehicle) + self._future.planned_stops(route)
        customers = [stop for stop in stops if stop >= self.instance.depots]
        return FormerRoute(route.vehicle, type_, customers, start)

    def _past_cost(self) -> float:
        routes = self._under_way
        ahead = self._future.check([r.start for r in routes], [r.type for r in routes])
        return self._plan_of(routes).cost - ahead.cost


def replanning_of(
    instance: Instance, keep: Plan | None, now: float | None, status: Any
) -> Replanning | None:
    if (keep is None) != (now is None):
        raise InputError("keep and now go together: a plan, and the time up to which it is done")
    if keep is None or now is None:
        if status is not None:
            raise InputError("a status needs keep and now: the plan and the time that it tells of")
        return None
    if not isinstance(keep, Plan):
        raise InputError("keep must be a plan; dant.read_plan reads a file")
    limits.require_number("now", now)
    return Replanning(instance, keep, float(now), status)


def _status(source: Any, instance: Instance, kept: Record, now: float) -> DayStatus:
    if source is None or isinstance(source, DayStatus):
        return source or DayStatus()
    # Few solves need the readers of tables, which are slow to load.
    from dant.formats.status.table import read_status

    return read_status(source, instance, kept, now)


def _true_state(
    instance: Instance, kept: Record, now: float, status: DayStatus
) -> tuple[Instance, Record]:
    """The record at `now`, and the instance with the vehicle types that its past needs."""
    extended, record = with_all_types(instance, kept)
    cut = Cut(Legs(extended, record.calls), record, now, status)
    if any(r.has_left and r.known_type >= len(instance.fleet) for r in cut.record.routes):
        instance = extended
    legs = Legs(instance, [*record.calls, *cut.record.calls])
    approach = Approach(legs, cut.record, cut.drives)
    for doubt in dict.fromkeys([*cut.doubts, *approach.doubts]):
        warn(doubt)
    return instance, approach.record
