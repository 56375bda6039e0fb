"""What of an earlier plan the search can start from."""

import math
from collections.abc import Sequence
from contextlib import suppress

from dant.errors import InputError
from dant.model.fleet import VehicleType, specification
from dant.model.instance import Instance
from dant.model.plan import PackedRoutes, Plan, check, checked, pack
from dant.solving.merged_fleet import MergedFleet


def starting_routes(instance: Instance, initial: Plan | Sequence[Sequence[int]]) -> PackedRoutes:
    """The routes without repeated visits, and without those for which no vehicle is left.

    A plan of another instance is matched by id. The core serves whoever is missing.
    """
    if not isinstance(initial, Plan):
        if not hasattr(initial, "__len__") or isinstance(initial, str):
            raise InputError("initial must be a plan or routes; dant.read_plan reads a file")
        initial = _with_vehicles(instance, initial)
    routes = initial.routes
    if initial.instance.ids != instance.ids:
        known = {str(id_): node for node, id_ in enumerate(instance.ids)}
        ids = initial.instance.ids
        routes = [[known.get(str(ids[stop]), 0) for stop in route] for route in routes]

    types = _matching_types(initial.instance.fleet, instance.fleet)
    merged = MergedFleet(instance.fleet)
    left = [math.inf if count is None else count for count, *_ in merged.specifications]
    served = {0}
    kept, kept_kinds = [], []
    for route, index in zip(routes, initial.vehicle_types, strict=True):
        stops = [stop for stop in dict.fromkeys(route) if stop not in served]
        choices = merged.of_type.get(types[index], 0), *range(len(left))
        kind = next((kind for kind in choices if left[kind] > 0), None)
        if stops and kind is not None:
            left[kind] -= 1
            served.update(stops)
            kept.append(stops)
            kept_kinds.append(kind)
    return pack(kept, kept_kinds)


def _matching_types(old: Sequence[VehicleType], new: Sequence[VehicleType]) -> list[int]:
    """Each old type's index among the new: by name, else by its values, else by its place."""
    if old == new:
        return list(range(len(old)))
    named = {vehicle.name: index for index, vehicle in enumerate(new) if vehicle.name}
    alike = {specification(vehicle)[1:]: index for index, vehicle in enumerate(new)}
    return [
        named.get(vehicle.name, alike.get(specification(vehicle)[1:], index))
        for index, vehicle in enumerate(old)
    ]


def _with_vehicles(instance: Instance, routes: Sequence[Sequence[int]]) -> Plan:
    """Route k on vehicle k, unless giving each route a type that suits it does better."""
    plan = check(instance, routes, [0] * len(routes))
    if len(instance.fleet) == 1:
        return plan
    plans = [checked(instance, plan.routes, _suitable_types(plan))]
    with suppress(InputError):
        plans.insert(0, check(instance, routes))
    return min(plans, key=lambda plan: (len(plan._findings), plan.cost))


def _suitable_types(plan: Plan) -> list[int]:
    """The routes that fewest types can drive choose first, and take the cheapest that is left."""
    instance, count = plan.instance, len(plan.routes)
    offers: list[list[tuple[float, int]]] = [[] for _ in range(count)]
    for index in range(len(instance.fleet)):
        trial = checked(instance, plan.routes, [index] * count)
        unfit = {route for kind, route, *_ in trial._findings if kind in ("load", "duration")}
        for route in set(range(count)) - unfit:
            offers[route].append((trial._totals[route, 0], index))
    left = [math.inf if vehicle.count is None else vehicle.count for vehicle in instance.fleet]
    types = [0] * count
    for route in sorted(range(count), key=lambda route: len(offers[route])):
        types[route] = next((index for _, index in sorted(offers[route]) if left[index] > 0), 0)
        left[types[route]] -= 1
    return types
