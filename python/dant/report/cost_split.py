"""A plan's cost in its parts, as the outputs name and show them."""

from collections.abc import Mapping

from dant.model.costs import route_costs
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.problem import has_cost_matrix, lateness_terms, preference_terms
from dant.phrasing import number
from dant.report.units import Units


def priced_parts(instance: Instance) -> list[str]:
    """The keys of `Plan.cost_parts` on which the instance puts a price. There are none if it prices
    only the legs, since such a cost needs no split."""
    fleet, late_costs, prizes = instance.fleet, lateness_terms(instance)[0], instance.prizes
    priced = {
        "time": any(vehicle.duration_cost for vehicle in fleet),
        "service": any(vehicle.service_cost for vehicle in fleet),
        "vehicles": any(vehicle.fixed_cost for vehicle in fleet),
        "overtime": any(vehicle.overtime_cost for vehicle in fleet),
        "lateness": late_costs is not None and late_costs.any(),
        "preferences": preference_terms(instance) is not None,
        "prizes": prizes is not None and prizes.any(),
    }
    others = [part for part, has_price in priced.items() if has_price]
    return ["distance", *others] if others else []


def by_route(plan: Plan) -> dict[str, list[float]]:
    """Each route's share of every part but the prizes, which belong to no route."""
    plan = plan._sealed()
    costs = route_costs(plan.instance, plan.routes, plan.vehicle_types, plan._report)
    return {part: values.tolist() for part, values in costs.items()}


def shown_parts(plan: Plan) -> dict[str, float]:
    """The parts that are not 0, under their captions. There are none if the legs are the whole
    cost."""
    return captioned(plan.instance, plan.cost_parts) if priced_parts(plan.instance) else {}


def captioned(instance: Instance, parts: Mapping[str, float]) -> dict[str, float]:
    """As `shown_parts`, for the parts of any cost, such as a route's."""
    paid = {part: cost for part, cost in parts.items() if round(cost, 9) > 0}
    if paid.keys() <= {"distance"}:
        return {}
    return {caption(instance, part): cost for part, cost in paid.items()}


def caption(instance: Instance, part: str) -> str:
    """What people read for a key of `Plan.cost_parts`."""
    if part == "distance" and not _legs_cost_their_length(instance):
        return "travel"
    return "forgone prizes" if part == "prizes" else part


def share(cost: float, total: float) -> float | None:
    return cost / total if total > 0 else None


def in_words(parts: Mapping[str, float]) -> str:
    """Such as "distance 30 (75%), lateness 10 (25%)"."""
    total = sum(parts.values())
    return ", ".join(f"{name} {with_share(cost, total)}" for name, cost in parts.items())


def with_share(cost: float, total: float) -> str:
    fraction = share(cost, total)
    if fraction is None:
        return number(cost)
    return f"{number(cost)} ({'under 1%' if fraction < 0.005 else f'{fraction:.0%}'})"


def _legs_cost_their_length(instance: Instance) -> bool:
    """A matrix of costs may hold anything, and VROOM's format prices a leg by its time."""
    given = [(key, m) for matrices in instance._profiles.values() for key, m in matrices.items()]
    keys = {key for key, matrix in given if matrix is not None}
    if instance.reading._vroom or instance._distances is not None or "distances" in keys:
        return False
    return bool(Units(instance).km) or not (has_cost_matrix(instance) or "costs" in keys)
