"""The rest of a day as a problem of its own, for the search and the checker alike.

What is done is no part of it. Each vehicle under way is a type with one vehicle, whose routes start
at its anchor: a further stop at the vehicle's place, which only that vehicle serves. The anchor
lasts from the true departure until the vehicle is ready, so the route's duration is the true one.
It takes on the vehicle's load, and the stops whose goods are on board take their part off again.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from dant import _core
from dant.model.arrays import Floats
from dant.model.problem import CoreVehicleType, Problem, numbered
from dant.model.record import Ending, Record, RouteRecord, State
from dant.model.report import Report, core_report, pack
from dant.replanning.goods import loaded_at_depot
from dant.replanning.legs import Legs, rearranged
from dant.replanning.remaining import Remaining, windows_of
from dant.replanning.under_way import UnderWay, without_limits

# What a stop needs in place of a certain vehicle's number: any vehicle, or one that can fetch its
# goods from the depot.
_ANY_VEHICLE, _STILL_AT_DEPOT = -1, 0
# The need of an anchor or a waypoint, which every vehicle meets.
_NO_SKILL = -1


class Owner(NamedTuple):
    """What a vehicle type of the future stands for."""

    # The index into the instance's fleet.
    type: int
    # The vehicle's number, if it is a single one that is held up or under way.
    vehicle: int | None = None


class Future:
    """Its nodes are the depots, the customers that remain, the anchors and the waypoints. Its
    vehicle types are the instance's, those that are held up, and those under way.

    Attributes
    ----------
    nodes
        The instance's node for each of its own, or for one that stands at the same place.
    node_of
        The reverse, for depots and customers.
    anchors, waypoints
        By vehicle.
    """

    def __init__(
        self,
        legs: Legs,
        record: Record,
        under_way: Sequence[UnderWay],
        *,
        has_limits: bool = True,
    ) -> None:
        assert record.now is not None
        self.instance, self.whole, self._record = legs.instance, legs.problem, record
        self.now, self._legs, self._has_limits = record.now, legs, has_limits
        deadlines = {node: time for v in under_way for node, time in v.deadline.items()}
        self.remaining = Remaining(legs, record, deadlines)
        self.under_way = {vehicle.route.vehicle: vehicle for vehicle in under_way}
        self.nodes = [*range(self.whole.depots), *self.remaining.hours]
        self.node_of = {node: at for at, node in enumerate(self.nodes)}

        places = {k: vehicle.place for k, vehicle in self.under_way.items()}
        passed = {k: vehicle.waypoint for k, vehicle in self.under_way.items() if vehicle.waypoint}
        self.anchors = {k: at for at, k in enumerate(places, len(self.nodes))}
        self.waypoints = {k: at for at, k in enumerate(passed, len(self.nodes) + len(places))}
        self._added = dict(enumerate([*places.values(), *passed.values()], len(self.nodes)))
        self.nodes += [place.node or 0 for place in self._added.values()]

        self.owners = [Owner(index) for index in range(len(self.whole.fleet))]
        for number, hold in record.holds.items():
            if hold.type is not None and hold.until < math.inf:
                self.owners.append(Owner(hold.type, number))
        self.owners += [Owner(vehicle.type, k) for k, vehicle in self.under_way.items()]
        self.type_of = {k: at for at, (_, k) in enumerate(self.owners) if k is not None}

    @cached_property
    def problem(self) -> Problem:
        added = self._added.items()
        points = {
            at: place.point for at, place in added if place.point and self._legs.is_off_sheet(place)
        }
        problem = rearranged(self.whole, self.nodes, points)
        problem = replace(problem, **self._tasks(problem) | self._times(problem))
        problem = replace(problem, **self._loads(problem))
        return replace(problem, **self._vehicles(problem), eager_breaks=False)

    @cached_property
    def problem_for_search(self) -> Problem:
        """The same, but if no load can rise on a route and no break limits it, without the goods
        on board. They fit as they are, and following them would slow the search."""
        whole = self.whole
        may_rise = self._may_reload or whole.collections is not None or whole.shipped is not None
        if may_rise or any(
            self.problem.fleet[self.type_of[k]].max_break_loads for k in self.anchors
        ):
            return self.problem
        return replace(self.problem, collections=None, shipped=None)

    @cached_property
    def native(self) -> _core.Instance:
        return _core.Instance(self.problem)

    def __reduce__(self) -> tuple[Any, ...]:
        """The core's instance cannot be pickled, so another rank makes its own."""
        make = partial(Future, has_limits=self._has_limits)
        return make, (self._legs, self._record, list(self.under_way.values()))

    def check(self, routes: Sequence[Sequence[int]], types: Sequence[int]) -> Report:
        return core_report(self.native, pack(routes, types))

    def opening(self, vehicle: int) -> list[int]:
        """The stops with which the route of a vehicle must start."""
        return [stops[vehicle] for stops in (self.anchors, self.waypoints) if vehicle in stops]

    def planned_stops(self, route: RouteRecord) -> list[int]:
        """Those of a route's planned calls that can still be served."""
        nodes = [call.node for call in route.planned if call.node in self.node_of]
        return [self.node_of[node] for node in nodes if node is not None]

    @property
    def has_finished_vehicles(self) -> bool:
        return any(route.ending == Ending.FINISHED for route in self._record.routes)

    def type_for(self, route: RouteRecord) -> int:
        return self.type_of.get(route.vehicle, route.known_type)

    def planned_routes(self) -> tuple[dict[int, list[int]], list[int]]:
        """By vehicle, the route that the record has ahead of it; and those routes' types."""
        routes, types = {}, []
        for route in (route for route in self._record.routes if not route.ending):
            if stops := self.opening(route.vehicle) + self.planned_stops(route):
                routes[route.vehicle] = stops
                types.append(self.type_for(route))
        return routes, types

    @cached_property
    def partners(self) -> dict[int, tuple[int, int]]:
        """By each stop of a shipment, its pickup and its delivery."""
        return {stop: pair for pair in self.problem.shipments for stop in pair}

    @cached_property
    def group_leaders(self) -> dict[int, int]:
        """By each member of a group, the first."""
        return {member: group[0] for group in self.problem.groups for member in group}

    @property
    def _may_reload(self) -> bool:
        return any(self.whole.fleet[vehicle.type].reloads for vehicle in self.under_way.values())

    def _tasks(self, problem: Problem) -> dict[str, Any]:
        """Anchors and waypoints are required, come before all else, and cost nothing. A shipment on
        board is required too."""
        node_of, first = self.node_of, len(self.node_of)
        for column in problem.optional, problem.prizes, problem.preference_costs:
            if column is not None:
                column[first:] = 0
        priorities = _or_zeros(problem.priorities, len(self.nodes))
        for delivery, pickup in self.remaining.picked_up.items():
            if delivery in node_of and problem.optional is not None:
                problem.optional[node_of[delivery]] = False
            if delivery in node_of and self.whole.priorities is not None:
                priorities[node_of[delivery]] = self.whole.priorities[[pickup, delivery]].max()
        priorities[first:] = 1 + priorities[:first].sum()
        pairs = (pair for pair in self.whole.shipments if node_of.keys() >= set(pair))
        groups = ([node_of[m] for m in group if m in node_of] for group in self.whole.groups)
        return {
            "priorities": priorities if self._added else problem.priorities,
            "shipments": [(node_of[pickup], node_of[delivery]) for pickup, delivery in pairs],
            "groups": [group for group in groups if len(group) > 1],
        }

    def _times(self, problem: Problem) -> dict[str, Any]:
        hours, first = self.remaining.hours.values(), len(self.node_of)
        windows = [windows_of(self.whole, depot) for depot in range(problem.depots)]
        windows += [stop.windows for stop in hours]
        windows += [((v.route.departure, v.route.departure),) for v in self.under_way.values()]
        windows += [((0.0, math.inf),)] * len(self.waypoints)
        stays = [max(v.ready - v.route.departure, 0) for v in self.under_way.values()]
        usual = problem.service_times, problem.setups
        for service_times, setups in usual, *problem.service_profiles:
            service_times[first:] = stays + [0] * len(self.waypoints)
            if setups is not None:
                setups[first:] = 0
        if problem.max_lateness is not None:
            most = [stop.max_lateness for stop in hours]
            problem.max_lateness[problem.depots :] = most + [0] * len(self._added)
        if problem.places is not None:
            # A vehicle that has only come by a place has not set up there.
            for at, place in self._added.items():
                if self._legs.is_off_sheet(place) or place.state in (State.PASSED, State.FAILED):
                    problem.places[at] = len(self.instance.ids) + at
        if problem.max_ride_times is not None:
            in_shipments = [node for pair in self.whole.shipments for node in pair]
            riding = np.isin(self.nodes, in_shipments) & (np.arange(len(self.nodes)) < first)
            riding[[self.node_of[node] for node in self._on_board]] = False
            problem.max_ride_times[~riding] = math.inf
        return {
            "windows": np.array([(several[0][0], several[-1][1]) for several in windows]),
            "several_windows": windows if any(len(several) > 1 for several in windows) else [],
        }

    @cached_property
    def _on_board(self) -> dict[int, int]:
        """By the instance's node, the vehicle that has the goods of a stop that remains."""
        return {n: k for n, k in self.remaining.carriers.items() if n in self.remaining.hours}

    @cached_property
    def _released(self) -> dict[int, int]:
        """By the instance's node, the vehicle that is to serve a shipment's stop on a later trip,
        which has left after the stop's release. The core would go by the first trip."""
        whole, released = self.whole, dict[int, int]()
        if whole.releases is None:
            return released
        in_shipments = {node for pair in whole.shipments for node in pair} & self.node_of.keys()
        for number, vehicle in self.under_way.items():
            route = vehicle.route
            reloads = (c for c in route.fixed if c.is_served and c.is_at_depot(whole.depots))
            left = max((call.departure for call in reloads), default=route.departure)
            for call in takewhile(lambda call: not call.is_at_depot(whole.depots), route.planned):
                node = call.node or 0
                if node in in_shipments and route.departure < whole.releases[node] <= left:
                    released[node] = number
        return released

    def _loads(self, problem: Problem) -> dict[str, Any]:
        """Goods on board are shipments from the anchor, so that they stay through a reload. The
        rest of the load is the anchor's collection, which the next depot takes."""
        whole, first, demands = self.whole, len(self.node_of), problem.demands
        collections = _or_zeros(problem.collections, demands.shape)
        shipped = _or_zeros(problem.shipped, demands.shape)
        demands[first:] = collections[first:] = shipped[first:] = 0

        releases = _or_zeros(problem.releases, len(self.nodes))
        if self._may_reload:
            # The first trip of a vehicle under way has left before now, so these need a reload.
            to_fetch = np.array(loaded_at_depot(whole))[self.nodes]
            releases[to_fetch] = np.maximum(releases[to_fetch], self.now)
        releases[first:] = releases[[self.node_of[node] for node in self._released]] = 0
        carriers, on_board = self.remaining.carriers, list(self._on_board)
        amounts = whole.demands - (0 if whole.shipped is None else whole.shipped)
        carried = [node for node, vehicle in carriers.items() if vehicle in self.anchors]
        np.add.at(shipped, [self.anchors[carriers[node]] for node in carried], amounts[carried])
        stops = [self.node_of[node] for node in on_board]
        demands[stops], shipped[stops], releases[stops] = 0, -amounts[on_board], 0
        for number, at in self.anchors.items():
            others = np.subtract(self.under_way[number].load, shipped[at])
            collections[at] = np.where(others > 1e-9 * shipped[at], others, 0)
        return {
            "collections": collections if collections.any() else None,
            "shipped": shipped if shipped.any() or problem.shipments else None,
            "releases": releases if releases.any() else None,
            "backhaul_roles": self._backhaul_roles() if problem.deliveries_first else (),
        }

    def _backhaul_roles(self) -> list[list[bool]]:
        """An anchor or a waypoint bars what its vehicle's last stop does."""
        whole = self.whole
        collects = _or_zeros(whole.collections, whole.demands.shape).any(axis=1)
        is_depot = np.arange(len(whole.demands)) < whole.depots
        of_nodes = np.column_stack([whole.demands.any(axis=1), collects, collects, is_depot])
        roles = of_nodes[self.nodes]
        for vehicle, at in *self.anchors.items(), *self.waypoints.items():
            calls = [c for c in self.under_way[vehicle].route.fixed if c.state != State.PASSED]
            last = calls[-1].node if calls else 0
            roles[at] = [False, False, *([False, False] if last is None else of_nodes[last, 2:])]
        return list(roles.tolist())

    def _vehicles(self, problem: Problem) -> dict[str, Any]:
        needs, distinct = numbered(self._needs(problem))
        skills, pins = np.array(distinct).T
        gone = Counter(route.type for route in self._record.routes if route.has_left)
        spare = math.inf if problem.max_vehicles is None else problem.max_vehicles - gone.total()
        gone.update(hold.type for hold in self._record.holds.values())

        def of(owner: Owner) -> CoreVehicleType:
            stated, number = self.whole.fleet[owner.type], owner.vehicle
            if number in self.under_way:
                vehicle = self._type_under_way(problem, self.under_way[number])
                takes = [_ANY_VEHICLE, number, *[_STILL_AT_DEPOT] * bool(stated.reloads)]
            else:
                left = None if stated.number is None else max(stated.number - gone[owner.type], 0)
                until = 0.0 if number is None else self._record.holds[number].until
                vehicle = stated._replace(
                    number=0 if spare <= 0 else left if number is None else 1,
                    departure=(max(self.now, until), math.inf),
                )
                takes = [_ANY_VEHICLE, _STILL_AT_DEPOT]
            serves = np.isin(pins, takes)
            if stated.serves:
                serves &= np.append(stated.serves, True)[skills]
            return vehicle._replace(serves=() if serves.all() else tuple(serves.tolist()))

        fleet = list(map(of, self.owners))
        if all(vehicle.number == 0 for vehicle in fleet):
            # The search needs some vehicle, so it gets one that serves nobody.
            fleet[0] = fleet[0]._replace(number=1, serves=(False,) * len(distinct))
        return {
            "fleet": fleet,
            "needs": needs if any(vehicle.serves for vehicle in fleet) else None,
            "max_vehicles": int(spare) + len(self.under_way) if 0 < spare < math.inf else None,
        }

    def _needs(self, problem: Problem) -> list[tuple[int, int]]:
        """By node, its need in the instance and the vehicle that it must have."""
        first, to_fetch = len(self.node_of), loaded_at_depot(self.whole)
        needs = _or_zeros(problem.needs, first).astype(int).tolist()
        carriers = self._on_board | self._released
        pins = [
            carriers.get(node, _STILL_AT_DEPOT if to_fetch[node] else _ANY_VEHICLE)
            for node in self.node_of
        ]
        added = [(_NO_SKILL, vehicle) for vehicle in (*self.anchors, *self.waypoints)]
        return [*zip(needs, pins, strict=False), *added]

    def _type_under_way(self, problem: Problem, vehicle: UnderWay) -> CoreVehicleType:
        anchor, load = self.anchors[vehicle.route.vehicle], np.zeros(problem.demands.shape[1])
        for amounts in problem.collections, problem.shipped:
            load += 0 if amounts is None else amounts[anchor]
        limited = vehicle.vehicle_type(self.whole, tuple(load.tolist()))
        return limited if self._has_limits else without_limits(limited)


def _or_zeros(values: Any, shape: int | tuple[int, ...]) -> Floats:
    return np.zeros(shape) if values is None else values
