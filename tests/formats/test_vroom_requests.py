"""VROOM's plan mode judges the answers to random requests. DANT_VROOM_REQUESTS sets how many."""

import os

import dant
import pytest
from vroom_days import ask_vroom, merit, replanned
from vroom_problems import comparable
from vroom_requests import random_request

pytestmark = pytest.mark.filterwarnings("ignore:.*`per_km` is ignored:dant.InputWarning")

SEEDS = range(int(os.environ.get("DANT_VROOM_REQUESTS", "30")))


def without_times(route):
    """Plan mode chooses anew when to leave, and where on its leg a break is."""
    timed = "arrival", "waiting_time", "duration"
    steps = [{k: v for k, v in step.items() if k not in timed} for step in route["steps"]]
    return comparable(route | {"steps": steps, "waiting_time": 0, "cost": 0, "duration": 0})


def is_timed(request):
    return "time_window" in str(request) or "breaks" in str(request)


def assert_same_route(request, ours, theirs):
    vehicle = next(v for v in request["vehicles"] if v["id"] == ours["vehicle"])
    assert without_times(ours) == without_times(theirs)
    # With a speed factor, each wait may lose or gain a second.
    seconds = len(ours["steps"]) * ("speed_factor" in vehicle and is_timed(request))
    assert ours["duration"] == pytest.approx(theirs["duration"], rel=0, abs=seconds)
    rate = vehicle.get("costs", {}).get("per_hour", 3600) / 3600
    if is_timed(request) and ours["duration"] == theirs["duration"]:
        assert ours["cost"] == theirs["cost"]
    else:
        # Without windows or breaks, VROOM's own two modes round differently.
        slack = seconds or 1 + ours["duration"] * 0.01 * ("speed_factor" in vehicle)
        assert ours["cost"] == pytest.approx(theirs["cost"], rel=0, abs=1 + rate * slack)


@pytest.mark.parametrize("seed", SEEDS)
def test_plan_mode_finds_no_violation_and_the_same_figures(seed):
    request = random_request(seed)
    # The service does without the rule of eager breaks.
    instance = dant.read(request).replace(eager_breaks=seed % 2 == 0)
    ours = dant.solve(instance, rounds=4, threads=1).to_dict("vroom")
    if ours["routes"]:
        in_whole_seconds = "speed_factor" not in str(request)
        theirs = replanned(request, ours, keep_times=in_whole_seconds)
        assert theirs["summary"]["violations"] == []
        for pair in zip(ours["routes"], theirs["routes"], strict=True):
            assert_same_route(request, *pair)


@pytest.mark.parametrize("seed", SEEDS)
def test_as_much_is_served_as_by_vroom_and_the_same_route_costs_the_same(seed):
    request = random_request(seed, 1 + seed % 12)
    instance = dant.read(request).replace(eager_breaks=False)
    ours, theirs = dant.solve(instance, rounds=6, threads=1).to_dict("vroom"), ask_vroom(request)
    assert merit(ours)[:2] <= merit(theirs)[:2]
    for a, b in zip(ours["routes"], theirs["routes"], strict=False):
        if without_times(a) == without_times(b) and a["duration"] == b["duration"]:
            assert (a["cost"], a.get("distance")) == (
                b["cost"],
                b.get("distance", a.get("distance")),
            )
