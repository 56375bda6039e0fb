"""A solve that plans anew: from a kept plan to the search's problem, and back to a whole day."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dant.errors import InputError, warn
from dant.model import limits
from dant.model.fleet import labels
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.record import RouteRecord
from dant.model.status import Status
from dant.replanning.approach import Approach, planned_nodes
from dant.replanning.cut import Cut
from dant.replanning.future import Future
from dant.replanning.join import checked_with_past
from dant.replanning.legs import Legs
from dant.replanning.matching import with_all_types
from dant.replanning.recording import record_on
from dant.replanning.trimming import trimmed
from dant.replanning.under_way import vehicles_under_way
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
    """

    def __init__(self, instance: Instance, keep: Plan, now: float, status: Any) -> None:
        self.kept = record_on(instance, keep)
        news = Status()
        if status is not None:
            # Few solves need the readers of tables, which are slow to load.
            from dant.formats.status.table import read_status

            news = read_status(status, instance, self.kept, now)
        self.instance, record = with_all_types(instance, self.kept)
        self._legs = Legs(self.instance, record.calls)
        cut = Cut(self._legs, record, now, news)
        if not any(
            route.has_left and (route.type or 0) >= len(instance.fleet)
            for route in cut.record.routes
        ):
            self.instance = instance
        approach = Approach(Legs(self.instance, cut.record.calls), cut.record, cut.drives)
        for doubt in dict.fromkeys([*cut.doubts, *approach.doubts]):
            warn(doubt)
        self._record = record = approach.record
        self._legs = Legs(self.instance, record.calls)
        self._future = Future(self._legs, record, vehicles_under_way(self._legs, record.routes))
        self.former = self._former_routes()
        self.problem = replace(self._future.problem_for_search, past_cost=self._past_cost())

    @property
    def taken_numbers(self) -> set[int]:
        """Those of the vehicles that no new route can have."""
        return {route.vehicle for route in self._record.routes if route.has_left} | {
            *self._record.holds
        }

    @property
    def must_omit(self) -> bool:
        """Whether a required stop can no longer be served."""
        served = [call.node for call in self._record.calls if call.state and call.node is not None]
        return bool(omissions(self._future, [served, list(self._future.node_of)])[1])

    def vehicle_of(self, type_: int) -> int | None:
        """The number of the single vehicle that a type of the `problem` stands for, if any."""
        return self._future.owners[type_].vehicle

    def plan(
        self, routes: Sequence[list[int]], types: Sequence[int], vehicles: Sequence[int]
    ) -> Plan:
        """The whole day, given routes of the `problem`."""
        future, names = self._future, labels(self.instance.fleet)
        ahead = dict(zip(vehicles, zip(routes, types, strict=True), strict=True))
        if any(ahead.get(k, ([], 0))[0][:1] != [anchor] for k, anchor in future.anchors.items()):
            # The search could not drive a route that the checker accepts. The kept ones hold.
            return self._plan_under_way()
        records = {r.vehicle: replace(r, calls=r.fixed) for r in self._record.routes if r.has_left}
        for vehicle, (stops, type_) in ahead.items():
            index = future.owners[type_].type
            fresh = RouteRecord(vehicle=vehicle, type_label=names[index], type=index, calls=())
            route = records.get(vehicle, fresh)
            planned = stops[len(future.opening(vehicle)) :]
            calls = (self._legs.place_of(future.nodes[stop]) for stop in planned)
            records[vehicle] = replace(route, calls=(*route.calls, *calls))
        return checked_with_past(
            self.instance, replace(self._record, routes=tuple(records.values()))
        )

    def _plan_under_way(self) -> Plan:
        former = [route for route in self.former if route.vehicle in self._future.anchors]
        return self.plan(
            *([getattr(r, name) for r in former] for name in ("start", "type", "vehicle"))
        )

    def _former_routes(self) -> list[FormerRoute]:
        future, former = self._future, []
        planned = {route.vehicle: list(planned_nodes(route)) for route in self._record.routes}
        tried = trimmed(future, {vehicle: planned[vehicle] for vehicle in future.under_way})
        for route in self._record.routes:
            stops = [future.node_of[n] for n in planned[route.vehicle] if n in future.node_of]
            customers = [stop for stop in stops if stop >= future.whole.depots]
            type_ = future.type_of.get(route.vehicle)
            if route.vehicle in tried and type_ is not None:
                start = tried[route.vehicle].stops
                former.append(FormerRoute(route.vehicle, type_, start[:1] + customers, start))
            elif customers and (type_ is not None or route.vehicle not in self.taken_numbers):
                type_ = (route.type or 0) if type_ is None else type_
                former.append(FormerRoute(route.vehicle, type_, customers, stops))
        return sorted(former, key=lambda route: route.vehicle not in tried)

    def _past_cost(self) -> float:
        former = [route for route in self.former if route.vehicle in self._future.anchors]
        ahead = self._future.check([r.start for r in former], [r.type for r in former])
        return self._plan_under_way().cost - ahead.cost


def replanning_of(
    instance: Instance, keep: Plan | None, now: float | None, status: Any
) -> Replanning | None:
    if (keep is None) != (now is None):
        raise InputError("keep and now go together: a plan, and the time up to which it is done")
    if keep is None or now is None:
        if status is not None:
            raise InputError(
                "a status needs keep and now: the plan and the time that it reports on"
            )
        return None
    if not isinstance(keep, Plan):
        raise InputError("keep must be a plan; dant.read_plan reads a file")
    limits.require_number("now", now)
    return Replanning(instance, keep, float(now), status)
