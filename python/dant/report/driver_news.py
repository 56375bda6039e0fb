"""What a driver must be told besides the route: what has changed, and what is left on board."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from dant.model.plan import Plan
from dant.model.record import Ending, RouteRecord, State
from dant.phrasing import counted
from dant.report.changes import Changes, changes_of
from dant.report.progress import out_of_service
from dant.report.units import Units

NO_ROUTE = "This vehicle has no stops. Any earlier sheet no longer holds."


class Listing(NamedTuple):
    heading: str
    items: list[str]


def _undelivered(plan: Plan) -> Iterator[tuple[int, int]]:
    """The vehicle and the node of each unserved stop whose goods are on board."""
    if (past := plan._past) is None:
        return
    instance = plan.instance
    deliveries = {delivery for _, delivery, _ in instance.shipments}
    for route in past.routes:
        for node in (call.node for call in route.fixed if call.state == State.FAILED):
            if node is not None and (instance.demands[node].any() or node in deliveries):
                yield route.vehicle, node
    for node in plan.unserved:
        if vehicle := past.on_board.get(str(instance.ids[node])):
            yield vehicle, node


class News:
    """`name` gives a node's name as the sheets show it."""

    def __init__(self, plan: Plan, name: Callable[[int], str]) -> None:
        self._units, self._name, self._past = Units(plan.instance), name, plan._past
        self._broken = set(out_of_service(plan))
        self._routes = {route.vehicle: route for route in plan._past.routes} if plan._past else {}
        self._changes = changes_of(plan)
        # By vehicle: how many of its stops changed in each way, and the stops that it has lost.
        self._counts: dict[int | None, Counter[str]] = defaultdict(Counter)
        self._taken: dict[int | None, list[str]] = defaultdict(list)
        self._reordered = set(self._changes.reordered_vehicles if self._changes else ())
        if self._changes:
            self._note(self._changes, plan.stranded)
        # By vehicle, the unserved stops whose goods it holds.
        self._goods: dict[int, list[str]] = defaultdict(list)
        for vehicle, node in _undelivered(plan):
            self._goods[vehicle].append(name(node))

    def _note(self, changes: Changes, stranded: dict[int, int]) -> None:
        kinds = {
            "new": changes.new,
            "from another vehicle": changes.moved,
            "at another time": changes.shifted,
        }
        for how, stops in kinds.items():
            for stop in stops:
                self._counts[stop.vehicle][how] += 1
        for stop in *changes.moved, *changes.cancelled, *changes.unserved:
            self._counts[stop.old_vehicle]["taken away"] += 1
            if stop.node is None:
                self._taken[stop.old_vehicle].append(f"{stop.id}: cancelled")
            elif stop.node not in stranded:
                fate = "not served" if stop.vehicle is None else f"now on vehicle {stop.vehicle}"
                self._taken[stop.old_vehicle].append(f"{self._name(stop.node)}: {fate}")

    def record(self, vehicle: int) -> RouteRecord | None:
        """What the vehicle had behind it, if it had left when the day was planned anew."""
        route = self._routes.get(vehicle)
        return route if route and route.has_left else None

    def notes(self, vehicle: int, *, has_stops: bool) -> tuple[str, ...]:
        """Sentences for the top of the sheet, the most urgent first."""
        notes = [self._standing(vehicle, has_stops=has_stops)]
        if self._past and self._past.now is not None:
            notes.append(f"Planned anew from {self._units.moment(self._past.now)}.")
        if self._changes and has_stops and vehicle not in self._broken:
            parts = [f"{counted(n, 'stop')} {how}" for how, n in self._counts[vehicle].items()]
            parts += ["the stops come in another order"] * (vehicle in self._reordered)
            notes.append(f"Changes: {', '.join(parts) or 'none'}.")
        return tuple(filter(None, notes))

    def _standing(self, vehicle: int, *, has_stops: bool) -> str:
        if vehicle in self._broken:
            return "This vehicle is out of service, and serves no further stop."
        if route := self.record(vehicle):
            ahead = (call for call in route.calls if call.state in (State.PLANNED, State.NEXT))
            finished = route.ending == Ending.FINISHED or not any(ahead)
            return "This vehicle has no further stop to serve." * finished
        hold = self._past.holds.get(vehicle) if self._past else None
        if has_stops and hold and hold.until < math.inf:
            return f"This vehicle cannot leave before {self._units.moment(hold.until)}."
        return "" if has_stops else NO_ROUTE

    def listings(self, vehicle: int) -> tuple[Listing, ...]:
        goods = "Stranded goods" if vehicle in self._broken else "Goods that stay on board"
        found = Listing("Taken away", self._taken[vehicle]), Listing(goods, self._goods[vehicle])
        return tuple(listing for listing in found if listing.items)
