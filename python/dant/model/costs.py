"""What a plan's cost is made of."""

from collections.abc import Sequence

import numpy as np

from dant.model.arrays import Floats
from dant.model.instance import Instance
from dant.model.report import Report, pack


def route_costs(
    instance: Instance, routes: Sequence[Sequence[int]], types: Sequence[int], report: Report
) -> dict[str, Floats]:
    """By route, the cost of its "distance", "time", "vehicles", "overtime", "lateness" and
    "preferences"; and of its "service", if any vehicle has a price for that."""

    def of_vehicle(field: str) -> Floats:
        return np.array([getattr(instance.fleet[index], field) for index in types], np.float64)

    durations, (stops, sizes, _) = report.ends - report.leavings, pack(routes, types)
    overtime = np.maximum(durations - of_vehicle("regular_duration"), 0)
    prices = 0.0 if instance.lateness_costs is None else instance.lateness_costs[stops]
    route_of_stop = np.repeat(np.arange(len(routes)), sizes)
    lateness = np.bincount(route_of_stop, prices * report.lateness, len(routes))
    parts = {
        "distance": report.leg_costs,
        "time": of_vehicle("duration_cost") * durations,
        "vehicles": of_vehicle("fixed_cost"),
        "overtime": of_vehicle("overtime_cost") * overtime,
        "lateness": lateness.astype(np.float64),
        "preferences": _preference_costs(instance, routes, types),
    }
    if any(vehicle.service_cost for vehicle in instance.fleet):
        stays = np.where(stops >= instance.depots, report.departures - report.starts, 0.0)
        at_customers = np.bincount(route_of_stop, stays, len(routes))
        parts["service"] = of_vehicle("service_cost") * at_customers
    return parts


def _preference_costs(
    instance: Instance, routes: Sequence[Sequence[int]], types: Sequence[int]
) -> Floats:
    """By route, the cost of the stops whose usual vehicles are of other types."""
    preferred, costs = instance.preferred_types, instance.preference_costs
    if preferred is None or costs is None:
        return np.zeros(len(routes))
    unusual = (
        [stop for stop in route if index not in (preferred[stop] or [index])]
        for route, index in zip(routes, types, strict=True)
    )
    return np.array([costs[stops].sum() for stops in unusual], np.float64)


def plan_costs(
    instance: Instance, routes: Sequence[Sequence[int]], types: Sequence[int], report: Report
) -> dict[str, float]:
    """The sums of `route_costs`, and the forgone "prizes"."""
    forgone = np.zeros(len(instance.ids)) if instance.prizes is None else instance.prizes.copy()
    forgone[pack(routes, types)[0]] = 0
    parts = route_costs(instance, routes, types, report) | {"prizes": forgone}
    return {name: float(costs.sum()) for name, costs in parts.items()}
