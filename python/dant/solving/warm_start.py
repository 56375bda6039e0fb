"""Turns an earlier plan into routes that the search can start from."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, takewhile

from dant.errors import InputError
from dant.model.fleet import Numbering, VehicleType
from dant.model.instance import Instance
from dant.model.plan import Plan, check, checked
from dant.model.report import PackedRoutes, pack
from dant.solving.merged_fleet import MergedFleet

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


def starting_plan(
    instance: Instance, initial: Plan | Sequence[Sequence[int]], halted: Callable[[], bool]
) -> Plan:
    if not isinstance(initial, Plan):
        if not hasattr(initial, "__len__") or isinstance(initial, str):
            raise InputError("initial must be a plan or routes; dant.read_plan reads a file")
        initial = _with_vehicles(instance, initial, halted)
    return carried_over(instance, initial)


def carried_over(instance: Instance, plan: Plan) -> Plan:
    """A plan, perhaps of another instance, matched by id and without repeated visits."""
    plan = plan._sealed()
    routes, first_starts = plan.routes, plan._first_starts
    if plan.instance is not instance:
        known = {str(id_): node for node, id_ in enumerate(instance.ids)}
        nodes = [known.get(str(id_), -1) for id_ in plan.instance.ids]
        first_starts = {nodes[t.visits[0].customer]: t.visits[0].start for t in plan.trips}
        routes = [[nodes[stop] for stop in route] for route in routes]
    types = _matching_types(plan.instance.fleet, instance.fleet)
    numbering, served = Numbering(instance.fleet, instance.customers), {-1}
    kept: dict[int, tuple[list[int], int]] = {}
    for route, index, number in zip(routes, plan.vehicle_types, plan._vehicles, strict=True):
        stops = []
        for stop in route:
            if stop not in served:
                stops.append(stop)
                served.add(stop if stop >= instance.depots else -1)
        if stops and max(stops) >= instance.depots:
            free = number not in kept and numbering.type_of(number) == types[index]
            first = number if free else numbering.numbers([types[index]])[0]
            kept[next(n for n in count(first) if n not in kept)] = stops, types[index]
    routes, kinds = [entry[0] for entry in kept.values()], [entry[1] for entry in kept.values()]
    return replace(checked(instance, routes, kinds, list(kept)), _first_starts=first_starts)


def starting_routes(
    fleet: MergedFleet, routes: Sequence[Sequence[int]], types: Sequence[int]
) -> PackedRoutes:
    """Packs the routes for the core, without those for which no vehicle is left. The core inserts
    the missing stops."""
    left = [
        math.inf if vehicle.number is None else vehicle.number for vehicle in fleet.vehicle_types
    ]
    kept, kinds = [], []
    for route, index in zip(routes, types, strict=True):
        choices = fleet.of_type.get(index, 0), *range(len(left))
        kind = next((kind for kind in choices if left[kind] > 0), None)
        if kind is not None:
            left[kind] -= 1
            kept.append(route)
            kinds.append(kind)
    return pack(kept, kinds)


def _matching_types(old: Sequence[VehicleType], new: Sequence[VehicleType]) -> list[int]:
    """Each old type's index among the new: by name, else by its values, else by its place."""
    if old == new:
        return list(range(len(old)))
    named = {vehicle.name: index for index, vehicle in enumerate(new) if vehicle.name}
    alike = {replace(vehicle, count=None, name=""): index for index, vehicle in enumerate(new)}
    return [
        named.get(
            vehicle.name,
            alike.get(replace(vehicle, count=None, name=""), index if index < len(new) else 0),
        )
        for index, vehicle in enumerate(old)
    ]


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
