"""Turns an earlier plan into routes that the search can start from."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import NamedTuple

from dant.errors import InputError
from dant.model.fleet import distinct, matching_types
from dant.model.instance import Instance
from dant.model.plan import Plan, check, checked
from dant.model.problem import CoreVehicleType

# The rules that a route may keep on one vehicle and break on another.
_OF_VEHICLES = (
    "load",
    "duration",
    "unqualified",
    "shift",
    "stops",
    "distance",
    "driving",
    "reload_depot",
)


class FormerRoute(NamedTuple):
    """A vehicle's route in the plan that a solve starts from, in terms of the search's problem."""

    vehicle: int
    type: int
    # Those that it had.
    customers: list[int]
    # The stops that it starts with. The core inserts the missing ones.
    start: list[int]


def starting_plan(
    instance: Instance, initial: Plan | Sequence[Sequence[int]] | None, halted: Callable[[], bool]
) -> Plan | None:
    """By default the routes in the instance's file, if it has any."""
    if initial is None:
        return check(instance, instance.reading.routes) if instance.reading.routes else None
    if isinstance(initial, Plan):
        return initial._sealed()
    if not hasattr(initial, "__len__") or isinstance(initial, str | bytes | Mapping):
        raise InputError("initial must be a plan or routes; dant.read_plan reads a file or a dict")
    return _with_vehicles(instance, initial, halted)


def former_routes(instance: Instance, plan: Plan) -> list[FormerRoute]:
    """The routes of a plan, perhaps of another instance, matched by id and without repeated
    visits."""
    routes = plan.routes
    if plan.instance is not instance:
        known = {str(id_): node for node, id_ in enumerate(instance.ids)}
        nodes = [known.get(str(id_), -1) for id_ in plan.instance.ids]
        routes = [[nodes[stop] for stop in route] for route in routes]
    types, served, former = matching_types(plan.instance.fleet, instance.fleet), {-1}, []
    for route, index, number in zip(
        routes, plan.vehicle_types, distinct(plan._vehicles), strict=True
    ):
        stops = []
        for stop in route:
            if stop not in served:
                stops.append(stop)
                served.add(stop if stop >= instance.depots else -1)
        if customers := [stop for stop in stops if stop >= instance.depots]:
            former.append(FormerRoute(number, types[index], customers, stops))
    return former


def within_fleet(
    fleet: Sequence[CoreVehicleType], former: Sequence[FormerRoute]
) -> list[FormerRoute]:
    """A route whose type has no vehicle left goes to any other that has, or is dropped."""
    left = [math.inf if vehicle.number is None else vehicle.number for vehicle in fleet]
    kept: list[FormerRoute] = []
    surplus: list[FormerRoute] = []
    for route in former:
        (kept if left[route.type] > 0 else surplus).append(route)
        left[route.type] -= 1
    for route in surplus:
        if (type_ := next((at for at, count in enumerate(left) if count > 0), None)) is not None:
            kept.append(route._replace(vehicle=0, type=type_, customers=[]))
            left[type_] -= 1
    return kept


def _with_vehicles(
    instance: Instance, routes: Sequence[Sequence[int]], halted: Callable[[], bool]
) -> Plan:
    """Gives routes their vehicles: route k to vehicle k, unless choosing suitable types does
    better."""
    plan = check(instance, routes, [0] * len(routes))
    if len(instance.fleet) == 1:
        return plan
    plans = [checked(instance, plan.routes, _suitable_types(plan, halted))]
    with suppress(InputError):
        plans.insert(0, check(instance, routes))
    return min(plans, key=lambda plan: (len(plan._report.findings), plan.cost))


def _suitable_types(plan: Plan, halted: Callable[[], bool]) -> list[int]:
    """A vehicle type for each route. The routes with the fewest suitable types choose first, and
    take the cheapest one left. Once the solve is `halted`, no further type is tried."""
    instance, routes = plan.instance, len(plan.routes)
    options: list[list[tuple[float, int]]] = [[] for _ in range(routes)]
    for index in takewhile(lambda _: not halted(), range(len(instance.fleet))):
        trial = checked(instance, plan.routes, [index] * routes)._report
        unfit = {found.route for found in trial.findings if found.rule in _OF_VEHICLES}
        for route in set(range(routes)) - unfit:
            options[route].append((trial.costs[route], index))
    left = [math.inf if vehicle.count is None else vehicle.count for vehicle in instance.fleet]
    types = [0] * routes
    for route in sorted(range(routes), key=lambda route: len(options[route])):
        types[route] = next((index for _, index in sorted(options[route]) if left[index] > 0), 0)
        left[types[route]] -= 1
    return types
