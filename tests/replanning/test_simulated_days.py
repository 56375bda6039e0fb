"""Seeded days that are planned anew several times. DANT_REPLANNED_DAYS=2000 runs them all, and
`-k "[17]"` the one with the seed 17."""

import os
from pathlib import Path

import pytest
from second_opinions import faults_of_check, faults_without_news
from simulated_day import steps
from true_goods import faults_of_break_loads
from written_plan import routes_of

DAYS = int(os.environ.get("DANT_REPLANNED_DAYS", 100))


def first_faulty_step(seed, crew_share):
    """With its faults, or None and none. Later plans would only build on them."""
    kept = None
    for step in steps(seed, crew_share):
        truth = step.truth
        faults = [*truth.faults(step.plan), *faults_of_check(truth.sheet, step.path)]
        routes = routes_of(step.plan)
        faults += faults_of_break_loads(truth.world, routes, truth.now, step.warnings, 1e-5)
        if kept and not faults:
            faults += faults_without_news(kept, truth.now)
        if faults:
            return step, faults
        kept = step
    return None, []


def has_estimated_ends(step):
    """The CSV file of a first plan states no route's departure, first load or end. They cannot be
    worked out for a vehicle that has left the fleet, or if a first or last stop has left a sheet of
    matrices. The plan must then say so."""
    is_warned = any("so that is estimated" in warning for warning in step.warnings)
    return is_warned and step.arguments.get("keep") == Path("plan-0.csv")


def assert_can_be_driven(seed, crew_share):
    step, faults = first_faulty_step(seed, crew_share)
    if faults and has_estimated_ends(step):
        pytest.xfail(f"a first plan's CSV file lacks the ends of its routes: {faults[0]}")
    assert not faults, step.path


@pytest.mark.parametrize("seed", range(DAYS))
def test_every_plan_of_a_day_can_be_driven_from_the_true_state(seed):
    assert_can_be_driven(seed, crew_share=0)


@pytest.mark.parametrize("seed", range(50))
def test_so_can_those_with_service_by_vehicle_and_limits_on_loads_during_breaks(seed):
    assert_can_be_driven(seed, crew_share=1)
