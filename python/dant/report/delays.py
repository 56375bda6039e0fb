"""A plan's late stops and its overtime, without the noise of rounding errors."""

import math

import numpy as np

from dant.model.arrays import Floats
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.problem import lateness_terms


def may_be_late(instance: Instance) -> bool:
    return lateness_terms(instance)[0] is not None


def may_work_overtime(instance: Instance) -> bool:
    return any(vehicle.regular_duration < math.inf for vehicle in instance.fleet)


def lateness(plan: Plan) -> Floats:
    """How late each stop is, over all routes in a row, if any may be late. That includes the time
    past what is permitted, which the checker reports as a broken rule."""
    report = plan._report
    excess = {
        (finding.route, finding.node): finding.value - finding.limit
        for finding in report.findings
        if finding.rule in ("late", "too_late")
    }
    if not (excess and may_be_late(plan.instance)):
        return _without_noise(report.lateness)
    stops = ((index, node) for index, route in enumerate(plan.routes) for node in route)
    return _without_noise(np.add(report.lateness, [excess.get(stop, 0.0) for stop in stops]))


def late_stops(plan: Plan) -> list[tuple[int, float]]:
    """The node and the lateness of each late stop, in driving order."""
    amounts = lateness(plan)
    nodes = [node for route in plan.routes for node in route] if amounts.any() else []
    return [(nodes[row], float(amounts[row])) for row in np.flatnonzero(amounts)]


def overtime(plan: Plan) -> Floats:
    """By route, the time past its vehicle's regular duration."""
    report, fleet = plan._report, plan.instance.fleet
    regular = np.array([fleet[index].regular_duration for index in plan.vehicle_types])
    return _without_noise(report.ends - report.leavings - regular)


def _without_noise(times: Floats) -> Floats:
    return np.where(times >= 1e-9, times, 0.0)
