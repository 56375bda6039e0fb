"""Follows a day through its plans, and tells what each gets wrong.

It shares no code with dant. It knows the instances' public attributes, the plans as JSON, and the
rows of the status. Each fault is a pair of a rule's name and a text.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise

import true_goods
import true_past
from true_past import Past, Row, differ
from true_timetable import Driver
from true_world import World
from written_plan import DONE, FAILED, NEXT, OUT_OF_SERVICE, calls_in, routes_of, spans


@dataclass(frozen=True)
class Truth:
    """The state of the day for which a plan is made."""

    world: World
    # The instance that the planner sees.
    sheet: object
    now: float = 0.0
    # By vehicle.
    pasts: dict = field(default_factory=dict)
    # The routes of the kept plan, and whether the traffic has changed since.
    kept: dict = field(default_factory=dict)
    has_new_traffic: bool = False
    # The vehicles that the status has put off the times of the kept plan.
    shifted: frozenset = frozenset()
    tolerance: float = 1e-5

    def later(self, plan, now, rows, world, sheet):
        """The state at `now`, after the vehicles have followed `plan` but for these rows."""
        routes, pasts = routes_of(plan), dict(self.pasts)
        types = {van.name for van in sheet.fleet}
        for vehicle, route in routes.items():
            past = self._past_of(route)
            gone = [Row(OUT_OF_SERVICE, vehicle=vehicle)] * (route.type not in types)
            pasts[vehicle] = true_past.advanced(past, route, [*gone, *rows], now, world)
        # The number of a vehicle that nothing has happened to is free for any other.
        pasts = {
            vehicle: past
            for vehicle, past in pasts.items()
            if past.departure is not None or past.is_broken or past.held_until > now
        }
        is_new = world.factors != self.world.factors
        timed = {row.id for row in rows if row.id and row.time}
        shifted = {row.vehicle for row in rows if row.status == "late"}
        shifted |= {k for k, route in routes.items() if timed & {call.id for call in route.calls}}
        return Truth(world, sheet, now, pasts, routes, is_new, frozenset(shifted), self.tolerance)

    def faults(self, plan):
        routes = routes_of(plan)
        found = [*self._of_stops(plan, routes), *self._of_fleet(plan, routes)]
        found += true_goods.faults_of_owners(self.world, self.sheet, self.pasts, routes, plan)
        for vehicle in sorted({*routes, *self.pasts}):
            of_route = self._of_route(vehicle, routes.get(vehicle), plan)
            found += [(rule, f"vehicle {vehicle}: {text}") for rule, text in of_route]
        return found

    @property
    def _lost(self):
        """The stops whose legs the planner cannot know: they have left a sheet of matrices."""
        return set() if self.sheet.costs is None else {*self.world.nodes} - {*self.sheet.ids}

    def _past_of(self, route):
        """With the legs of this route that a sheet of matrices no longer tells."""
        past = self.pasts.get(route.vehicle, Past(route.type))
        known = self.kept.get(route.vehicle)
        # The kept plan tells how long its legs take, unless they now meet other traffic.
        is_shifted = route.vehicle in self.shifted and self.world.factors
        is_valid = known and not (self.has_new_traffic or is_shifted)
        known = set(self._legs(known)) if is_valid else set()
        ends = [*(call.arrival for call in route.calls), route.end]
        guessed = {
            leg
            for leg, end in zip(self._legs(route), ends, strict=True)
            if end >= self.now and leg not in known and self._lost.intersection(leg)
        }
        return replace(past, guessed_legs=past.guessed_legs | guessed)

    def _legs(self, route):
        start, end = self.world.ends(self.world.vans[route.type])
        return list(pairwise([start, *(call.place for call in route.calls), end]))

    def _of_route(self, vehicle, route, plan):
        past = self._past_of(route) if route else self.pasts[vehicle]
        world, van = self.world, self.world.vans[route.type if route else past.type]
        cut_off = {id_ for id_ in world.nodes if world.is_cut_off(van, id_)}
        yield from true_past.faults(past, route, self.now, self._lost, cut_off, self.tolerance)
        if route is None:
            return
        yield from Driver(world, van, route, past, self.now, self._lost, self.tolerance).faults()
        yield from true_goods.faults_of_loads(world, van, route, past, self.tolerance)
        yield from self._of_two_listings(vehicle, plan)
        for id_ in (call.id for call in route.calls if call.is_to_come):
            allowed = world.of("allowed_types", id_, None)
            if world.is_depot(id_) and world.nodes[id_] not in van.reload_depots:
                yield "skill", f"it may not reload at {id_}"
            if not set(world.of("skills", id_, ())) <= van.skills:
                yield "skill", f"it lacks a skill for {id_}"
            if allowed is not None and world.day.fleet.index(van) not in allowed:
                yield "skill", f"it is not allowed at {id_}"

    def _of_two_listings(self, vehicle, plan):
        """A plan states a route's past under `past` and under `routes`."""
        past, route = (
            next((entry for entry in plan.get(key, ()) if entry["vehicle"] == vehicle), None)
            for key in ("past", "routes")
        )
        if not (past and route):
            return
        fixed = [
            c for c in past["calls"] if c["state"] in (DONE, NEXT) and c["id"] in self.sheet.ids
        ]
        listed = calls_in(route)[: route["fixed"]]
        agree = [call["id"] for call in fixed] == [call.id for call in listed] and not any(
            differ(call[name], getattr(other, name), self.tolerance)
            for call, other in zip(fixed, listed, strict=True)
            for name in ("arrival", "start", "departure", "load")
        )
        for name in "breaks", "rests":
            begun = spans(past[name])
            first = spans(route.get(name, ()))[: len(begun)]
            agree &= len(first) == len(begun) and not differ(first, begun, self.tolerance)
        if not agree or differ(past["departure"], route["departure"], self.tolerance):
            yield "past", "its route does not begin as its past says"

    def _of_stops(self, plan, routes):
        sheet, calls = self.sheet, [call for route in routes.values() for call in route.calls]
        tried = Counter(c.id for c in calls if c.serves or c.state == FAILED)
        served = {call.id for call in calls if call.serves}
        for call in calls:
            if call.is_to_come and call.id not in sheet.ids:
                yield "served", f"{call.id} is cancelled, and is served"
            delivery = self.world.delivery_of.get(call.id)
            if call.is_to_come and delivery and delivery not in served:
                yield "served", f"{call.id} is picked up, and is never delivered"
        groups = {node: group for group in sheet.groups for node in group}
        for node in range(sheet.depots, len(sheet.ids)):
            id_, members = sheet.ids[node], {sheet.ids[n] for n in groups.get(node, [node])}
            if tried[id_] > 1 or len(members & served) > 1:
                yield "served", f"{id_} is served twice"
            if id_ in served and id_ in plan["unserved"]:
                yield "served", f"{id_} is served, and is listed as unserved"
            if not members & {*served, *plan["unserved"]}:
                yield "served", f"{id_} is neither served nor unserved"
            if id_ in plan["unserved"] and not plan["reasons"].get(id_):
                yield "served", f"{id_} is unserved without a reason"

    def _of_fleet(self, plan, routes):
        numbers = [route["vehicle"] for route in plan["routes"]]
        if len(set(numbers)) < len(numbers):
            yield "fleet", f"a vehicle has two routes: {numbers}"
        if all(route.has_left for route in routes.values()):
            return
        if len(routes) > (self.sheet.max_vehicles or len(routes)):
            yield "fleet", f"it uses {len(routes)} vehicles of {self.sheet.max_vehicles}"
        counts = {van.name: van.count for van in self.sheet.fleet}
        for name in {route.type for route in routes.values() if not route.has_left}:
            used = {vehicle for vehicle, route in routes.items() if route.type == name}
            used |= {vehicle for vehicle, past in self.pasts.items() if past.type == name}
            if counts.get(name, 0) is not None and len(used) > counts.get(name, 0):
                yield "fleet", f"{name} has {counts.get(name, 0)} vehicles, and not {sorted(used)}"
