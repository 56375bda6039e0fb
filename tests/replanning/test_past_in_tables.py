"""A table of a plan that was planned anew holds its whole past."""

import os
import warnings

import dant
import numpy as np
import pytest
from dant.replanning.recording import record_of
from simulated_day import steps

DAYS = int(os.environ.get("DANT_REPLANNED_DAYS", 100)) // 10


def numbers(route):
    calls = [(*call[3:6], *call.load) for call in route.calls]
    pauses = [*route.breaks, *route.rests, *route.delays]
    return np.concatenate([(route.departure, route.end), route.load, *calls, *pauses])


def names(record):
    routes = [
        (route.vehicle, route.type_label, route.ending, [(c.id, c.state) for c in route.calls])
        for route in sorted(record.routes, key=lambda route: route.vehicle)
    ]
    holds = {vehicle: hold.type_label for vehicle, hold in record.holds.items()}
    return routes, dict(record.on_board), holds


@pytest.mark.parametrize("seed", range(DAYS))
def test_a_table_reads_back_as_the_same_day(seed):
    warnings.simplefilter("ignore", dant.InputWarning)
    for step in list(steps(seed))[1:]:
        plan = dant.read_plan(step.path, step.truth.sheet)
        record = record_of(plan)
        for path in "plan.csv", "plan.xlsx":
            dant.write(path, plan)
            with warnings.catch_warnings():
                warnings.simplefilter("error", dant.InputWarning)
                again = dant.read_plan(path, step.truth.sheet)
            found = record_of(again)
            assert (found.now, again.violations) == (record.now, plan.violations)
            assert again.cost == pytest.approx(plan.cost)
            assert names(found) == names(record)
            assert found.holds == record.holds
            routes = {route.vehicle: route for route in found.routes}
            for route in record.routes:
                assert numbers(routes[route.vehicle]) == pytest.approx(numbers(route), abs=1e-6)
