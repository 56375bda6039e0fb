import json
import random
import resource
from itertools import pairwise
from pathlib import Path

import dant
import pytest
from commands import run
from samples import VROOM, save
from vroom_days import ask_vroom, generate, is_accepted, violations
from vroom_problems import answer, assert_answered_as_by_vroom, changed, read, rest, small, steps_of


def test_vrooms_own_example_gets_its_own_answer(instances):
    run("solve", instances / "vroom/example_2.json", "-o", "plan.vroom.json")
    published = (instances / "vroom/example_2_sol.json").read_text()
    ours = json.loads(Path("plan.vroom.json").read_text())
    # The published answer has been trimmed of these.
    assert ours["summary"].pop("computing_times").keys() == {"loading", "solving", "routing"}
    assert ours == json.loads(published)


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
    keys = ours.keys() - {"waiting_time", "distance", "computing_times"}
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


def test_an_error_is_not_read_as_a_plan():
    with pytest.raises(dant.InputError, match="no plan, but the error 'No task defined'"):
        dant.read_plan(save("a.json", '{"code": 2, "error": "No task defined"}'), read())


def test_an_answer_has_the_amounts_of_its_instance():
    day = read(small([{"delivery": [4]}, {"pickup": [3]}], capacity=[9]))
    result = dant.solve(day.replace(demands=day.demands / 2, collections=None), rounds=1)
    summary = result.to_dict("vroom")["summary"]
    assert (summary["delivery"], summary["pickup"]) == ([2], [0])


def test_no_other_instance_is_written_in_this_format():
    with pytest.raises(dant.InputError, match="only the plans of problems in that format"):
        dant.write("plan.vroom.json", dant.check(dant.Instance([(0, 0), (1, 1)]), [[1]]))


@pytest.mark.parametrize(
    "breaks",
    [
        [rest(1, 100, 3500, 3600), rest(2, 100, 2000, 2500), rest(3, 100, 0, 500)],
        [rest(1, 100, 1700, 1750), rest(2, 1500)],
    ],
)
def test_breaks_are_taken_in_the_order_of_their_windows(breaks):
    problem = small([{"time_windows": [[2400, 2500]]}], time_window=[0, 3700], breaks=breaks)
    ours = answer(problem, rounds=2)
    assert (ours["unassigned"], violations(problem, ours)) == ([], [])
    assert [step["id"] for step in steps_of(ours, "break")] == [rest["id"] for rest in breaks[::-1]]


def test_breaks_that_fit_only_as_listed_stay_so():
    ours = answer(small(breaks=[rest(1, 50, 100, 200), rest(2, 600)]), rounds=2)
    assert [step["id"] for step in steps_of(ours, "break")] == [1, 2]


@pytest.mark.parametrize("window", [(0, 99_000), (0, 9000), (46_000, 47_000), (60_000, 61_000)])
def test_a_short_route_does_not_wait_for_lunch_longer_than_with_vroom(window):
    jobs = [{"time_windows": [window]}]
    problem = small(jobs, time_window=[0, 70_000], breaks=[rest(1, 1800, 40_000, 44_000)])
    ours, theirs = answer(problem, rounds=2), ask_vroom(problem)
    assert ours["summary"]["waiting_time"] == theirs["summary"]["waiting_time"]
    (lunch,), (job,) = steps_of(ours, "break"), steps_of(ours, "job")
    assert 40_000 <= lunch["arrival"] + lunch["waiting_time"] <= 44_000
    assert window[0] <= job["arrival"] + job["waiting_time"] <= window[1]


@pytest.mark.parametrize("timing", [{}, {"time_window": [0, 99_000]}])
@pytest.mark.parametrize("costs", [{}, {"per_hour": 5000, "per_km": 30, "fixed": 9}])
@pytest.mark.parametrize("factor", [0.9, 1.7])
def test_a_speed_factor_costs_what_it_does_with_vroom(factor, costs, timing):
    problem = small(speed_factor=factor, costs=costs, **timing)
    ours, theirs = answer(problem, rounds=2)["summary"], ask_vroom(problem)["summary"]
    assert (ours["cost"], ours["duration"]) == (theirs["cost"], theirs["duration"])
    assert dant.solve(read(problem), rounds=2).cost == pytest.approx(theirs["cost"], abs=1)


def test_after_an_early_break_a_route_waits_only_for_a_window():
    problem = small([{}, {"time_windows": [[5000, 5100]]}], breaks=[rest(1, 60, 0, 0)])
    ours = assert_answered_as_by_vroom(problem)
    assert [step["waiting_time"] for step in steps_of(ours, "job")] == [0, 3340]


def test_a_break_on_the_way_has_the_distance_driven_so_far():
    ours = answer(small([{}], time_window=[0, 1600], breaks=[rest(1, 100, 300, 300)]), rounds=2)
    (step,) = steps_of(ours, "break")
    assert (step["duration"], step["distance"]) == (300, 11 * 300)


def test_an_answer_has_computing_times_and_a_job_at_every_task():
    ours = answer(VROOM, rounds=20)
    assert ours["summary"]["computing_times"]["solving"] > 0
    tasks = [step for kind in ("job", "pickup", "delivery") for step in steps_of(ours, kind)]
    assert {step["type"] for step in tasks} == {"job", "pickup", "delivery"}
    assert all(step["job"] == step["id"] for step in tasks)


@pytest.mark.parametrize("first", [10**15, 2**60, 2**64 - 3])
def test_long_ids_keep_every_digit(first):
    ids = [first + 1, first + 2]
    day = read(small([{"id": id_} for id_ in ids], breaks=[rest(1, 60)]))
    result = dant.solve(day, rounds=1)
    for name in "p.xlsx", "p.csv", "p.json", "p.vroom.json":
        dant.write(name, result)
        assert dant.read_plan(name, day).routes == result.routes
    for library in "pandas", "polars":
        shown = {str(id_).removesuffix(".0") for id_ in result.stops_frame(library)["id"]}
        assert shown >= set(map(str, ids))


def test_memory_follows_the_places_and_not_the_jobs():
    jobs = [{"id": at, "location_index": at % 3, "delivery": [1]} for at in range(25_000)]
    save("day.json", json.dumps(small(capacity=[900]) | {"jobs": jobs}))

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    options = "--rounds", 0, "--threads", 1, "-o", "a.vroom.json", "-o", "a.json"
    run("solve", "day.json", *options, preexec_fn=cap)
    assert json.loads(Path("a.vroom.json").read_text())["summary"]["delivery"] == [900]
    assert "matches" in run("check", "day.json", "a.vroom.json", preexec_fn=cap).stdout


def test_the_matrices_of_an_instance_are_still_between_its_nodes():
    problem = small([{"location_index": 2}, {"location_index": 2}, {"location_index": 0}])
    problem["matrices"]["car"]["durations"] = [[5, 6, 7], [8, 9, 10], [11, 12, 13]]
    day = read(problem)
    assert day.times.tolist() == [[0, 7, 7, 5], [11, 0, 13, 11], [11, 13, 0, 11], [5, 7, 7, 0]]
    assert dant.check(day, [[1, 2, 3]]).cost == 7 + 13 + 11 + 5
    with pytest.raises(AttributeError, match="cannot change"):
        day.costs = None


@pytest.mark.parametrize("seed", range(120))
def test_every_step_of_an_answer_starts_within_its_windows(seed):
    draw = random.Random(seed)

    def windows(first, width):
        starts = sorted(draw.sample(range(first, first + 4000, 500), draw.choice([1, 1, 2, 3])))
        return [[start, start + draw.randint(0, width)] for start in starts]

    breaks = [
        {"id": at, "service": draw.choice([0, 90, 400]), "time_windows": windows(4500 * at, 400)}
        for at in range(draw.randint(1, 3))
    ]
    jobs = [{"service": 200, "time_windows": windows(draw.choice([1500, 6000]), 499)}, {}]
    problem = small(
        jobs, breaks=breaks, time_window=[0, 16_000], speed_factor=draw.choice([1, 1.3])
    )
    if seed % 4 == 0:
        problem["vehicles"][0]["time_window"][0] = breaks[0]["time_windows"][0][0]
        del jobs[0]["time_windows"], problem["jobs"][0]["time_windows"]
    steps = answer(problem, rounds=1)["routes"][0]["steps"]
    stated = {"break": dict(enumerate(breaks)), "job": dict(enumerate(jobs, 1))}
    for before, step in pairwise(steps):
        done = sum(before[key] for key in ("arrival", "waiting_time", "service"))
        assert step["arrival"] - done == step["duration"] - before["duration"] >= 0
        given = stated.get(step["type"], {}).get(step.get("id"), {})
        start = step["arrival"] + step["waiting_time"]
        assert any(a <= start <= b for a, b in given.get("time_windows", [(0, 16_000)]))
