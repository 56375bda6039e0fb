"""A plan as a file states it, and its matching to an instance that may have changed since."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from dant.errors import InputError
from dant.model.fleet import Numbering, labels
from dant.model.instance import Instance
from dant.model.plan import Plan, checked
from dant.phrasing import counted, listed, quoted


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
    # The start of service at the first stops, by node, as far as the file states it.
    starts: dict[int, float] = field(default_factory=dict)

    def note_start(self, node: int | None, start: float | None) -> None:
        """Records a start of service. Only the first stop's is needed, since the others follow from
        it."""
        if node is not None and start is not None and start >= 0 and node in self.stops[:2]:
            self.starts[node] = start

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
        numbering = Numbering(instance.fleet, instance.customers)
        names = labels(instance.fleet)
        routes, types, numbers = [], [], []
        first_starts = {}
        for position, route in enumerate(self.routes, 1):
            number = position if route.vehicle is None else route.vehicle
            index = numbering.type_of(number)
            # A label outlasts changes to the fleet and the orders, which a number does not.
            if route.type_label in names and (index is None or names[index] != route.type_label):
                index = names.index(route.type_label)
            stops = route.trimmed(instance)
            if stops and index is None and not lenient:
                raise InputError(f"{route.place}: the fleet has no vehicle {number}")
            if stops and index is not None:
                if stops[0] in route.starts:
                    first_starts[stops[0]] = route.starts[stops[0]]
                routes.append(stops)
                types.append(index)
                numbers.append(number)
        plan = checked(instance, routes, types, numbers)
        return replace(plan, history=self.history, _first_starts=first_starts)

    def changes(self, plan: Plan) -> Iterator[str]:
        """How the orders have changed since the file was written, given its lenient plan."""
        if not (self.unknown or plan.unserved):
            return
        ids = plan.instance.ids
        if gone := [written for written, _ in self.unknown]:
            yield (
                f"{counted(len(gone), 'stop')} of the plan no longer ordered, and dropped:"
                f" {listed(gone)}"
            )
        if new := [ids[node] for node in plan.unserved]:
            yield f"{counted(len(new), 'stop')} not in the plan, and to be added: {listed(new)}"
        if self.by_position or set(map(str, ids)) == set(map(str, range(len(ids)))):
            yield (
                "stops were matched by their positions, which a row that was deleted or inserted"
                " shifts; a column of ids and a .csv, .xlsx or .json plan avoid that"
            )
