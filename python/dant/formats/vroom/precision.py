"""Refuses an answer whose numbers are too large to be right to the unit.

The checker allows a limit to be passed by a tiny share of it. Up to the largest number that VROOM
takes, that share is less than a unit.
"""

from collections.abc import Iterator

from dant.errors import InputError
from dant.formats.vroom.steps import Step
from dant.model.fleet import VehicleType, capacities
from dant.model.plan import Plan

_VROOMS_LARGEST, _LARGEST_EXACT = 2**32 - 1, 2**53


def require_exact(plan: Plan, index: int, steps: list[Step]) -> None:
    report, vehicle = plan._report, plan.instance.fleet[plan.vehicle_types[index]]
    totals = (
        (report.costs[index], _LARGEST_EXACT),
        (report.driving[index], vehicle.max_driving),
        (report.distances[index], vehicle.max_distance),
        (steps[-1].arrival, vehicle.shift[1]),
    )
    for value, limit in *totals, *_limits_of_steps(plan, index, vehicle, steps):
        if value > _VROOMS_LARGEST and value >= min(limit + 0.5, _LARGEST_EXACT):
            raise InputError(
                f"the route of {vehicle.name} reaches the number {value:.3g}, which is too large"
                " to be exact; give times in seconds, and amounts and costs in larger units"
            )


def _limits_of_steps(
    plan: Plan, index: int, vehicle: VehicleType, steps: list[Step]
) -> Iterator[tuple[float, float]]:
    """Each load and each start, with its limit."""
    instance = plan.instance
    capacity = capacities(vehicle, len(instance.load_names))
    if max(capacity) > _VROOMS_LARGEST:
        for step in steps:
            yield from zip(step.load.tolist(), capacity, strict=True)
    if steps[-1].arrival > _VROOMS_LARGEST and not plan._past:
        report, first = plan._report, sum(map(len, plan.routes[:index]))
        rows = slice(first, first + len(plan.routes[index]))
        starts = (step.start for step in steps if step.kind == "stop")
        yield from zip(starts, report.deadlines[rows] + report.lateness[rows], strict=True)
