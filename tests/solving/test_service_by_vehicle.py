"""Service times by vehicle, and the cost of service."""

import json
from dataclasses import replace
from pathlib import Path

import dant
import openpyxl
import pytest
from dant import Instance, VehicleType

ALONE = VehicleType(name="alone", count=1)
CREW = VehicleType(name="crew", count=1, service_profile="two")


def day_of(*fleet, **more):
    """Two stops on a line, at which a crew of two works twice as fast."""
    profiles = {"two": {"service_times": [0, 10, 15]}}
    given = {"service_times": [0, 20, 30], "setup_times": 4, "service_profiles": profiles} | more
    return Instance([(0, 0), (10, 0), (20, 0)], fleet=fleet, ids=["depot", "a", "b"], **given)


def stays(plan):
    return [visit.departure - visit.start for trip in plan.trips for visit in trip.visits]


def test_a_profile_replaces_only_the_times_that_it_has():
    day = day_of(ALONE, CREW)
    assert [stays(dant.check(day, [[1, 2]], [index])) for index in (0, 1)] == [[24, 34], [14, 19]]
    day = day.replace(setup_times=None, service_profiles={"two": {"setup_times": 1}})
    assert [stays(dant.check(day, [[1, 2]], [index])) for index in (0, 1)] == [[20, 30], [21, 31]]


def test_a_profiles_set_up_is_shared_at_one_place():
    day = day_of(CREW, setup_times=None, service_profiles={"two": {"setup_times": 7}})
    assert stays(dant.check(day.replace(places=["depot", "mall", "mall"]), [[1, 2]])) == [27, 30]


def test_only_the_faster_crew_fits_both_stops_into_the_day():
    day = day_of(ALONE, CREW, time_windows=[(0, 80)] * 3)
    plan = dant.solve(day)
    assert (plan.vehicle_types, plan.cost) == ([1], 40)


def test_a_day_is_not_impossible_for_the_usual_times_if_no_vehicle_takes_them():
    assert dant.solve(day_of(replace(CREW, max_duration=73), service_times=500)).feasible


def test_a_stop_that_takes_its_vehicle_too_long_says_so():
    plan = dant.solve(day_of(replace(CREW, max_duration=50)), partial=True)
    assert plan.reasons == {2: "even a route of its own takes 59, above its longest duration of 50"}


def test_set_up_and_service_are_paid_but_no_wait_break_or_reload():
    van = replace(CREW, service_cost=2, breaks=[(5, (30, 90))], reload_depots=[0], reload_time=9)
    plan = dant.check(day_of(van, time_windows=[(0, 999), (0, 10), (200, 999)]), [[1, 0, 2]])
    assert (plan.cost_parts["service"], plan.cost) == (66, 126)


@pytest.mark.parametrize(("rate", "chosen"), [(1.5, 1), (2, 0)])
def test_a_dearer_crew_is_chosen_if_it_is_fast_enough(rate, chosen):
    day = day_of(replace(ALONE, service_cost=1), replace(CREW, service_cost=rate))
    assert dant.solve(day).vehicle_types == [chosen]


def test_the_outputs_show_the_cost_of_service():
    day = day_of(replace(CREW, service_cost=2))
    for name in "plan.json", "plan.xlsx", "plan.html":
        dant.write(name, dant.solve(day))
    assert json.loads(Path("plan.json").read_text())["routes"][0]["cost_parts"]["service"] == 66
    costs = openpyxl.load_workbook("plan.xlsx")["Costs"].values
    assert {row[0]: row[2] for row in costs}["service"] == 66
    assert 'data-part="service"' in Path("plan.html").read_text()
    assert dant.read_plan("plan.json", day).cost == 106


def test_a_day_that_is_planned_anew_keeps_its_crews_times_and_cost():
    day = day_of(replace(CREW, service_cost=2))
    keep, costs = dant.check(day, [[1, 2]]), []
    for now in 5, 15, 30, 40, 60:
        plan = dant.solve(
            day, keep=keep, now=now, rounds=2, progress=lambda s: costs.append(s.cost)
        )
        assert (stays(plan), plan.cost) == ([14, 19], 106)
    assert set(costs) == {106}


def test_service_that_took_longer_than_planned_is_paid_in_full():
    day = day_of(replace(CREW, service_cost=2))
    status = [{"id": "a", "state": "done", "start": 10, "end": 34}]
    plan = dant.solve(day, keep=dant.check(day, [[1, 2]]), now=35, status=status, rounds=2)
    assert plan.cost_parts["service"] == 2 * (24 + 19)


@pytest.mark.parametrize(
    "changes",
    [
        {"service_profiles": {"two": {"service_times": [0, 10, 16]}}},
        {"fleet": [replace(CREW, service_cost=1)]},
        {"fleet": [replace(CREW, service_profile="")]},
    ],
)
def test_a_checkpoint_is_not_resumed_with_other_service(changes):
    dant.solve(day_of(CREW), checkpoint="c", rounds=1)
    with pytest.raises(dant.InputError, match="instance"):
        dant.solve(day_of(CREW).replace(**changes), checkpoint="c", rounds=1)


def test_the_paper_preset_refuses_service_by_vehicle():
    for van in CREW, replace(ALONE, service_cost=1):
        with pytest.raises(dant.InputError, match="service"):
            dant.solve(day_of(van, setup_times=None), preset="paper")
