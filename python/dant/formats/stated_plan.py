"""A plan as a file states it, and its matching to an instance that may have changed since."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

from dant.errors import InputError
from dant.model import limits
from dant.model.fleet import Numbering, distinct, labels
from dant.model.instance import Instance
from dant.model.plan import Plan, checked
from dant.model.record import Call, Hold, Record, RouteRecord
from dant.phrasing import counted, listed, quoted
from dant.replanning.join import checked_with_past
from dant.replanning.matching import is_gone


def finite(value: object) -> float | None:
    """A JSON value as a float, or None unless it is a finite number."""
    return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else None


@dataclass
class StatedRoute:
    # Where the route starts in the file.
    place: str
    vehicle: int | None
    type_label: str = ""
    stops: list[int] = field(default_factory=list)
    # Where each stop stands in the file.
    places: list[str] = field(default_factory=list)
    # Parses all that the file states of the route's calls, which few reads need.
    timetable: Callable[[], RouteRecord] | None = None

    def trimmed(self, instance: Instance) -> list[int]:
        """The stops without depots at the ends, where some programs list them."""
        inner = [at for at, stop in enumerate(self.stops) if stop >= instance.depots] or [0, -1]
        stops = self.stops[inner[0] : inner[-1] + 1]
        if len(stops) > len(inner) and not any(vehicle.reload_depots for vehicle in instance.fleet):
            at = next(at for at in range(inner[0], inner[-1]) if self.stops[at] < instance.depots)
            cause = "the route goes on after the depot, but no vehicle may reload"
            raise InputError(f"{self.places[at]}: {cause}; give each trip a route of its own")
        return stops


@dataclass
class StatedPlan:
    routes: list[StatedRoute] = field(default_factory=list)
    cost: float | None = None
    # Whether the file has the roads' attribution, and so was planned on roads.
    on_roads: bool = False
    # Stops that the instance does not have, each with its place in the file.
    unknown: list[tuple[str, str]] = field(default_factory=list)
    history: list[tuple[float, float]] = field(default_factory=list)
    # Whether the file gives the stops' positions rather than their ids.
    by_position: bool = False
    # As in a `Record`. With `now`, the routes' stops are only their planned calls.
    now: float | None = None
    on_board: dict[str, int] = field(default_factory=dict)
    holds: dict[int, Hold] = field(default_factory=dict)
    rounding: float = 0.0
    is_without_traffic: bool = False

    def add(self, route: StatedRoute, node: int | None, written: str, place: str) -> None:
        if node is None:
            self.unknown.append((written, place))
        else:
            route.stops.append(node)
            route.places.append(place)

    def plan(self, instance: Instance, *, lenient: bool) -> Plan:
        """The checked plan. If `lenient`, unknown stops and vehicles are dropped rather than
        refused."""
        if self.unknown and not lenient:
            written, place = self.unknown[0]
            raise InputError(f"{place}: the instance has no customer {quoted(written)}")
        vehicles = list(self._vehicles(instance))
        for route, (number, index) in zip(self.routes, vehicles, strict=True):
            if index is None and not lenient and route.trimmed(instance):
                raise InputError(f"{route.place}: the fleet has no vehicle {number}")
        if self.now is not None:
            plan = checked_with_past(instance, self._record(instance))
            stated = partial(self._record, plan.instance)
            return replace(plan, history=self.history, _stated=stated)
        routes, types, numbers = [], [], []
        for route, (number, index) in zip(self.routes, vehicles, strict=True):
            if lenient and is_gone(route.type_label, instance.fleet):
                # Another vehicle gets the route, and may not be able to reload.
                stops = [stop for stop in route.stops if stop >= instance.depots]
            else:
                stops = route.trimmed(instance)
            if stops and index is not None:
                routes.append(stops)
                types.append(index)
                numbers.append(number)
        plan = checked(instance, routes, types, numbers)
        says_more = any(route.timetable for route in self.routes) or len(routes) < len(self.routes)
        more = partial(self._record, instance) if says_more else None
        return replace(plan, history=self.history, _stated=more)

    def _vehicles(self, instance: Instance) -> Iterator[tuple[int, int | None]]:
        """Each route's vehicle, and its type if the fleet has it."""
        numbering, names = Numbering(instance.fleet, instance.customers), labels(instance.fleet)
        for position, route in enumerate(self.routes, 1):
            number = position if route.vehicle is None else route.vehicle
            yield number, _type(names, route.type_label, numbering.type_of(number))

    def _record(self, instance: Instance) -> Record:
        """The plan as the file states it, with the stops that the instance lacks."""
        vehicles, names, routes = list(self._vehicles(instance)), labels(instance.fleet), []
        numbers = distinct([number for number, _ in vehicles])
        for route, number, (_, index) in zip(self.routes, numbers, vehicles, strict=True):
            label = (
                route.type_label or ("" if index is None else names[index]) or f"vehicle {number}"
            )
            type_ = None if is_gone(route.type_label, instance.fleet) else index
            record = RouteRecord(vehicle=0, type_label="", type=None, calls=())
            if route.timetable:
                record = route.timetable()
            else:
                record = replace(record, calls=tuple(Call("", stop) for stop in route.stops))
            calls = list(_with_ids(instance, record.calls))
            if self.now is None:
                calls = _without_end_depots(instance, calls)
            routes.append(
                replace(record, vehicle=number, type_label=label, type=type_, calls=tuple(calls))
            )
            _require_order(routes[-1], route.place)
        left = {route.vehicle for route in routes if route.has_left}
        for id_, vehicle in self.on_board.items():
            if vehicle not in left:
                raise InputError(
                    f"the goods of {quoted(id_)} are on vehicle {vehicle}, which has not left"
                )
        holds = {
            number: hold._replace(type=_type(names, hold.type_label, None))
            for number, hold in self.holds.items()
        }
        return Record(
            routes=tuple(routes),
            now=self.now,
            on_board=self.on_board,
            holds=holds,
            rounding=self.rounding,
            is_without_traffic=self.is_without_traffic,
        )

    def changes(self, plan: Plan) -> Iterator[str]:
        """How the orders have changed since the file was written, given its lenient plan."""
        yield from self._doubt_depots(plan.instance)
        if not (self.unknown or plan.unserved):
            return
        ids = plan.instance.ids
        if gone := [written for written, _ in self.unknown]:
            yield (
                f"{counted(len(gone), 'stop')} of the plan no longer ordered, and dropped:"
                f" {listed(gone)}"
            )
        tried = {*self.on_board, *(call.id for call in plan._past.calls)} if plan._past else ()
        if new := [ids[node] for node in plan.unserved if str(ids[node]) not in tried]:
            yield f"{counted(len(new), 'stop')} not in the plan, and to be added: {listed(new)}"
        if self.by_position or set(map(str, ids)) == set(map(str, range(len(ids)))):
            yield (
                "stops were matched by their positions, which a row that was deleted or inserted"
                " shifts; a column of ids and a .csv, .xlsx or .json plan avoid that"
            )

    def _doubt_depots(self, instance: Instance) -> Iterator[str]:
        """Warns where only its number puts an unnamed vehicle at one of several depots."""
        names = labels(instance.fleet)
        if len({vehicle.start for vehicle in instance.fleet}) < 2:
            return
        taken = [
            f"vehicle {number} for {quoted(names[index])}"
            for route, (number, index) in zip(self.routes, self._vehicles(instance), strict=True)
            if index is not None and route.type_label not in ("", *names)
            if not is_gone(route.type_label, instance.fleet)
        ]
        if taken:
            yield (
                "the plan was made for other depots or vehicles, so its vehicles are matched by"
                f" their numbers: {listed(taken)}. If they start elsewhere, list the plan's own"
                " depot first"
            )


def _type(names: list[str], label: str, by_number: int | None) -> int | None:
    """A label outlasts changes to the fleet and the orders, which a number does not."""
    if label in names and (by_number is None or names[by_number] != label):
        return names.index(label)
    return by_number


def _with_ids(instance: Instance, calls: Iterable[Call]) -> Iterator[Call]:
    """The calls with the instance's own spelling of their ids."""
    for call in calls:
        yield call if call.node is None else call._replace(id=str(instance.ids[call.node]))


def _without_end_depots(instance: Instance, calls: list[Call]) -> list[Call]:
    inner = [at for at, c in enumerate(calls) if c.node is None or c.node >= instance.depots]
    return calls[inner[0] : inner[-1] + 1] if inner else []


def _require_order(route: RouteRecord, place: str) -> None:
    """A route's past must be whole, and must come first."""
    if not route.has_left and not route.fixed:
        return
    if route.calls[: len(route.fixed)] != route.fixed:
        raise InputError(
            f"{place}: vehicle {route.vehicle} has a planned stop before one that is past"
        )
    times = [route.departure, *(time for call in route.fixed for time in call.times)]
    times += [route.end] * bool(route.ending)
    if not all(0 <= a <= b + 1e-6 * (1 + b) < limits.MAGNITUDE for a, b in pairwise([0, *times])):
        raise InputError(
            f"{place}: the past times of vehicle {route.vehicle} are missing or out of order"
        )
    if len({len(load or ()) for load in (route.load, *(call.load for call in route.fixed))}) > 1:
        raise InputError(f"{place}: the past loads of vehicle {route.vehicle} are incomplete")
