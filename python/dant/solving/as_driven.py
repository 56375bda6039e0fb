"""An earlier plan with each route leaving when it did, though later stops may be gone since."""

from dataclasses import replace

import numpy as np

from dant import _core
from dant.model.arrays import Floats
from dant.model.plan import Plan, checked
from dant.model.problem import problem_of
from dant.model.report import Report, report_on

# These narrow a day down to a millisecond.
_BISECTIONS = 28


def as_driven(plan: Plan) -> Plan:
    """Each route leaves so that its first stop starts when the plan's file says."""
    report, problem = plan._report, problem_of(plan.instance)
    firsts = np.cumsum([0, *map(len, plan.routes)])[:-1]
    starts = report.starts[firsts]
    stated = [plan._first_starts.get(r[0], at) for r, at in zip(plan.routes, starts, strict=True)]
    # A table rounds its times, which must neither move a route nor make it late.
    delays = np.where(abs(stated - starts) >= 1, stated - starts, 0)

    def leaving_at(departures: Floats) -> Report:
        fleet = [
            problem.fleet[index]._replace(departure=(departure, departure))
            for index, departure in zip(plan.vehicle_types, departures.tolist(), strict=True)
        ]
        native = _core.Instance(replace(problem, fleet=fleet or problem.fleet))
        return report_on(plan.instance, native, plan.routes, range(len(fleet)))

    departures = np.clip(report.leavings + delays, report.earliest, report.latest)
    if problem.traffic and delays.any():
        # In traffic, a stop is not delayed by as much as the departure.
        early, late = report.earliest, np.clip(stated, report.earliest, report.latest)
        for _ in range(_BISECTIONS):
            middle = (early + late) / 2
            is_late = leaving_at(middle).starts[firsts] > stated
            early, late = np.where(is_late, early, middle), np.where(is_late, middle, late)
        departures = np.where(delays == 0, departures, early)
    driven = leaving_at(departures)
    return checked(plan.instance, plan.routes, plan.vehicle_types, plan._vehicles, driven)
