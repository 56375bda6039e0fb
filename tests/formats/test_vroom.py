import json
from itertools import pairwise
from pathlib import Path

import dant
import pytest
from commands import run
from samples import VROOM, save
from vroom_days import ask_vroom, generate, is_accepted, violations


def read(problem=VROOM, **options):
    return dant.read(save("day.json", json.dumps(problem)), **options)


def answer(problem, **options):
    dant.write("day.vroom.json", dant.solve(read(problem), **options))
    return json.loads(Path("day.vroom.json").read_text())


def changed(path, value):
    """The sample with the value at a path such as "jobs.0.id" replaced, or deleted by None."""
    problem = owner = json.loads(json.dumps(VROOM))
    *steps, last = (int(step) if step.isdecimal() else step for step in path.split("."))
    for step in steps:
        owner = owner[step]
    owner[last] = value
    if value is None:
        del owner[last]
    return problem


def test_vrooms_own_example_gets_its_own_answer(instances):
    run("solve", instances / "vroom/example_2.json", "-o", "plan.vroom.json")
    published = (instances / "vroom/example_2_sol.json").read_text()
    assert json.loads(Path("plan.vroom.json").read_text()) == json.loads(published)


@pytest.mark.parametrize("seed", range(8))
def test_vroom_finds_no_fault_in_a_plan(seed):
    problem = generate(seed, 40)
    for vehicle in problem["vehicles"] if seed % 3 == 0 else ():
        vehicle |= {"speed_factor": 0.7, "max_travel_time": 12_000, "max_tasks": 17}
    assert violations(problem, answer(problem, rounds=8)) == []


@pytest.mark.parametrize("seed", range(8))
def test_vroom_starts_from_a_plan(seed):
    """Without breaks: VROOM 1.15 refuses any start with a break after the second stop."""
    problem = generate(seed, 40)
    for vehicle in problem["vehicles"]:
        vehicle["breaks"] = []
    assert is_accepted(problem, answer(problem, rounds=8))


@pytest.mark.parametrize("seed", range(4))
def test_the_times_of_an_answer_add_up(seed):
    problem = generate(seed, 40)
    ours, legs = answer(problem, rounds=3), problem["matrices"]["car"]["durations"]
    for route in ours["routes"]:
        vehicle, steps = problem["vehicles"][route["vehicle"]], route["steps"]
        for before, step in pairwise(steps):
            done = sum(before[key] for key in ("arrival", "waiting_time", "setup", "service"))
            assert step["arrival"] - done == step["duration"] - before["duration"] >= 0
        places = [step["location_index"] for step in steps if step["type"] != "break"]
        assert route["cost"] == route["duration"] == sum(legs[a][b] for a, b in pairwise(places))
        (rest,), (window,) = (
            (s for s in steps if s["type"] == "break"),
            vehicle["breaks"][0]["time_windows"],
        )
        assert window[0] <= rest["arrival"] + rest["waiting_time"] <= window[1]
        assert (
            vehicle["time_window"][0]
            <= steps[0]["arrival"]
            < steps[-1]["arrival"]
            <= vehicle["time_window"][1]
        )
    served = sum(len(route["steps"]) - 3 for route in ours["routes"])
    assert served + len(ours["unassigned"]) == 40


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"costs": {"fixed": 50, "per_hour": 1800, "per_km": 900}, "speed_factor": 0.8},
        {"profile": "bike", "end_index": None},
        {"start_index": None, "max_distance": 10**6},
    ],
)
def test_an_answer_has_the_totals_that_vroom_gives(terms):
    vehicle = {key: v for key, v in (VROOM["vehicles"][0] | terms).items() if v is not None}
    problem = VROOM | {"vehicles": [vehicle]}
    ours, theirs = answer(problem)["summary"], ask_vroom(problem)["summary"]
    keys = ours.keys() - {"waiting_time", "distance"}
    assert {key: ours[key] for key in keys} == {key: theirs[key] for key in keys}


def test_locations_without_matrices_are_straight_lines():
    vehicle = {"id": 1, "start": [5.0, 52.0], "costs": {"per_km": 10}}
    problem = {"vehicles": [vehicle], "jobs": [{"id": 7, "location": [5.0, 52.1]}]}
    with pytest.warns(dant.InputWarning, match="straight lines at 40 km/h"):
        summary = answer(problem)["summary"]
    assert (summary["distance"], summary["duration"], summary["cost"]) == (11_120, 1001, 1112)


def test_steps_are_the_start():
    steps = [
        {"type": "start"},
        *({"type": "job", "id": id_} for id_ in (2, 1)),
        {"type": "break", "id": 1},
    ]
    result = dant.solve(read(changed("vehicles.0.steps", steps)), rounds=0)
    assert [visit.id for visit in result.trips[0].visits if visit.id in (1, 2)] == [2, 1]


def test_an_unserved_job_is_no_failure_and_the_answer_reads_back():
    save("day.json", json.dumps(changed("jobs.0.skills", [9])))
    assert "no vehicle has the skill 9" in run("solve", "day.json", "-o", "a.vroom.json").stdout
    ours = json.loads(Path("a.vroom.json").read_text())
    assert ours["unassigned"] == [
        {"id": 1, "type": "job", "description": "shop", "location_index": 1}
    ]
    assert "matches" in run("check", "day.json", "a.vroom.json").stdout


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("shipments.0.delivery", None, r"shipments\[0\]: there is no `delivery`"),
        ("jobs.1.colour", "red", r"jobs\[1\]: dant does not support the key `colour`"),
        ("jobs.1.service_per_type", {"van": 9}, r"jobs\[1\]: .* `service_per_type`"),
        ("vehicles.0.costs", {"per_task_hour": 1}, r"vehicles\[0\].costs: .* `per_task_hour`"),
        ("vehicles.0.breaks.0.max_load", [1, 1], r"breaks\[0\]: .* `max_load`"),
        ("jobs.0.delivery", [1], r"jobs\[0\].delivery: its length is 1, but .* is 2"),
        ("jobs.0.priority", 101, r"jobs\[0\].priority: expected `int` <= 100"),
        ("jobs.0.time_windows", [[9, 1]], r"jobs\[0\]: the window ends before it starts"),
        ("jobs.1.id", 1, r"jobs\[1\]: the id 1 is repeated"),
        ("jobs.0.location_index", 4, r"jobs\[0\]: `location_index` 4 is not a row of matrices.car"),
        ("vehicles.0.start_index", 9, r"vehicles\[0\].start: `start_index` 9 is not a row"),
        ("vehicles.0.profile", "boat", r"vehicles\[0\]: .* for its profile 'boat'"),
        ("vehicles.0.time_window", [2000, 3000], r"vehicles\[0\]: break 1 lies outside the shift"),
        (
            "vehicles.0.steps",
            [{"type": "job", "id": 8}],
            r"steps\[0\]: there is no job with the id 8",
        ),
        ("matrices.car.durations.1", [1], r"durations\[1\]: it has 1 values, not 4"),
        ("matrices", None, "there are no matrices, so it needs coordinates"),
    ],
)
def test_a_fault_is_named_with_its_place(path, value, message):
    with pytest.raises(dant.InputError, match=f"day.json: .*{message}"):
        read(changed(path, value))


def test_deep_nesting_is_refused():
    with pytest.raises(dant.InputError, match=r"jobs\[0\]: expected `object`"):
        dant.read(save("day.json", '{"jobs": ' + "[" * 100_000))


def test_no_other_instance_is_written_in_this_format():
    with pytest.raises(dant.InputError, match="only the plans of problems in that format"):
        dant.write("plan.vroom.json", dant.check(dant.Instance([(0, 0), (1, 1)]), [[1]]))
