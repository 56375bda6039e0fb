"""Seeded days that are planned anew several times. DANT_REPLANNED_DAYS=2000 runs them all, and
`-k "[17]"` the one with the seed 17."""

import os

import pytest
from second_opinions import faults_of_check, faults_without_news
from simulated_day import steps

DAYS = int(os.environ.get("DANT_REPLANNED_DAYS", 100))


def faults_of_day(seed):
    """Those of the first plan that has any, since later ones build on it."""
    kept = None
    for step in steps(seed):
        truth = step.truth
        faults = [*truth.faults(step.plan), *faults_of_check(truth.sheet, step.path)]
        if kept and not faults:
            faults += faults_without_news(kept, truth.now)
        if faults:
            return [(step.path.name, *fault) for fault in faults]
        kept = step
    return []


@pytest.mark.parametrize("seed", range(DAYS))
def test_every_plan_of_a_day_can_be_driven_from_the_true_state(seed):
    assert faults_of_day(seed) == []
