"""A quick share of the soak. It asks that runs end well; how promptly is for the benchmark."""

import os

import dant
import pytest
import soak
from awkward import awkward_day
from dant.model.findings import OMISSIONS

CASES = int(os.environ.get("DANT_SOAK", "60"))


@pytest.mark.parametrize("seed", range(CASES))
def test_an_awkward_day_ends_with_a_checked_plan_or_a_clear_error(seed):
    assert soak.run_case(seed, most_customers=900).fault == ""


@pytest.mark.parametrize("seed", range(CASES))
def test_counted_rounds_end_without_any_deadline(seed):
    day = dant.Instance(**awkward_day(10_000 + seed, most_customers=40))
    result = dant.solve(day, rounds=2, sub_iterations=1, partial=True, threads=1)
    assert all(finding.rule in OMISSIONS for finding in result._report.findings)


def test_the_soak_finds_fault_with_a_plan_that_breaks_a_rule(tmp_path):
    day = dant.Instance([(0, 0), (1, 0), (2, 0)], 1, [dant.VehicleType(1)])
    dant.write(tmp_path / "plan.json", dant.check(day, [[1, 2]]))
    assert "above its capacity" in soak.judge(tmp_path / "plan.json", day)[1]
