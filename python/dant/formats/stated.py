"""A plan as a file states it, and its matching to an instance that may have changed since."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from dant.errors import InputError
from dant.model.fleet import Numbering, labels
from dant.model.instance import Instance
from dant.model.plan import Plan, checked
from dant.phrasing import counted, listed, quoted


@dataclass
class StatedRoute:
    # Where it starts in the file.
    place: str
    vehicle: int | None
    type_label: str = ""
    stops: list[int] = field(default_factory=list)
    # Where the file lists the depot after a stop.
    returned: str = ""


@dataclass
class StatedPlan:
    routes: list[StatedRoute] = field(default_factory=list)
    cost: float | None = None
    # Stops that the instance does not have, each with its place in the file.
    unknown: list[tuple[str, str]] = field(default_factory=list)
    history: list[tuple[float, float]] = field(default_factory=list)
    # Whether the file gives the stops' positions rather than their ids.
    by_position: bool = False

    def add(self, route: StatedRoute, node: int | None, written: str, place: str) -> None:
        """The depot is passed over, since some programs list it at a route's ends."""
        if node is None:
            self.unknown.append((written, place))
        elif node == 0:
            route.returned = place if route.stops else ""
        elif route.returned:
            cause = "the route goes on after the depot, but a vehicle makes one trip"
            raise InputError(f"{route.returned}: {cause}; give each trip a route of its own")
        else:
            route.stops.append(node)

    def plan(self, instance: Instance, *, lenient: bool) -> Plan:
        """If `lenient`, what no longer applies is dropped."""
        if self.unknown and not lenient:
            written, place = self.unknown[0]
            raise InputError(f"{place}: the instance has no customer {quoted(written)}")
        numbering = Numbering(instance.fleet, instance.customers)
        names = labels(instance.fleet)
        routes, types, numbers = [], [], []
        for position, route in enumerate(self.routes, 1):
            number = position if route.vehicle is None else route.vehicle
            index = numbering.type_of(number)
            # A label outlasts changes to the fleet and the orders, which a number does not.
            if route.type_label in names and (index is None or names[index] != route.type_label):
                index = names.index(route.type_label)
            if route.stops and index is None and not lenient:
                raise InputError(f"{route.place}: the fleet has no vehicle {number}")
            if route.stops and index is not None:
                routes.append(route.stops)
                types.append(index)
                numbers.append(number)
        return replace(checked(instance, routes, types, numbers), history=self.history)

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
