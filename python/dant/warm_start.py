"""What of an earlier plan the search can start from."""

import math
from collections.abc import Sequence

from dant.errors import InputError
from dant.fleet import Kinds
from dant.instance import Instance
from dant.plan import PackedRoutes, Plan, check, pack


def starting_routes(instance: Instance, initial: Plan | Sequence[Sequence[int]]) -> PackedRoutes:
    """The routes without repeated visits, and without those for which no vehicle is left.

    A plan of another instance is matched by id. The core serves whoever is missing.
    """
    if not isinstance(initial, Plan):
        if not hasattr(initial, "__len__") or isinstance(initial, str):
            raise InputError("initial must be a plan or routes; dant.read_plan reads a file")
        initial = check(instance, initial)
    routes = initial.routes
    if initial.instance.ids != instance.ids:
        known = {str(id_): node for node, id_ in enumerate(instance.ids)}
        ids = initial.instance.ids
        routes = [[known.get(str(ids[stop]), 0) for stop in route] for route in routes]

    kinds = Kinds(instance.fleet)
    left = [math.inf if count is None else count for count, *_ in kinds.specifications]
    served = {0}
    kept, kept_kinds = [], []
    for route, index in zip(routes, initial.vehicle_types, strict=True):
        stops = [stop for stop in dict.fromkeys(route) if stop not in served]
        choices = kinds.of_type.get(index, 0), *range(len(left))
        kind = next((kind for kind in choices if left[kind] > 0), None)
        if stops and kind is not None:
            left[kind] -= 1
            served.update(stops)
            kept.append(stops)
            kept_kinds.append(kind)
    return pack(kept, kept_kinds)
