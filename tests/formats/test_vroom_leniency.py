"""What VROOM accepts, dant accepts and solves alike. What it ignores may draw a warning."""

import warnings

import dant
import numpy as np
import pytest
from commands import run
from dant.formats.vroom.legs import road_kind
from dant.formats.vroom.schema import Vehicle
from samples import VROOM, save
from vroom_days import ask_vroom
from vroom_problems import (
    LEGS,
    answer,
    assert_answered_as_by_vroom,
    changed,
    comparable,
    read,
    rest,
    small,
    steps_of,
)

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

LOADED = small([{"delivery": [2], "service": 30}, {}], capacity=[5])
STEP = {"type": "job", "id": 2}
THIRDS = [[leg // 3 for leg in row] for row in LEGS]


def doubts(problem):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(dant.read(problem).reading.warnings)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("options", {"g": True}),
        ("options", []),
        ("matrix", LEGS),
        ("matrices.boat", {}),
        ("matrices.boat", {"durations": [[0]]}),
        ("shipments", []),
        ("jobs.0.id", 2**64 - 1),
        ("jobs.0.amount", [2]),
        ("jobs.1.amount", [3]),
        ("jobs.0.location", [9.5, 47.1, 455]),
        ("jobs.0.location", [500_000.5, -7000]),
        ("jobs.0.description", ""),
        ("jobs.0.skills", []),
        ("jobs.0.skills", [7]),
        ("jobs.0.delivery", [2**32 - 1]),
        ("jobs.0.time_windows", [[9000, 9100], [5000, 5100]]),
        ("jobs.0.time_windows", [[start, start + 1] for start in range(5, 3000, 10)]),
        ("jobs.0.time_windows", [[4_000_000_000, 4_000_000_000]]),
        ("jobs.0.service_per_type", {"van": 1}),
        ("vehicles.0.profile", ""),
        ("vehicles.0.description", ""),
        ("vehicles.0.skills", [1, 1]),
        ("vehicles.0.breaks", []),
        ("vehicles.0.max_tasks", 0),
        ("vehicles.0.max_travel_time", 0),
        ("vehicles.0.time_window", [9, 9]),
        ("vehicles.0.speed_factor", 0.001),
        ("vehicles.0.steps", [{"type": "start", "id": "depot"}, STEP, {"type": "end", "id": -1}]),
    ],
)
def test_a_request_that_vroom_accepts_gets_its_answer(path, value):
    assert_answered_as_by_vroom(changed(path, value, LOADED))


@pytest.mark.parametrize(
    ("path", "value", "doubt"),
    [
        ("matrix", THIRDS, "matrix: it is ignored beside `matrices`"),
        ("matrices.boat", LEGS, "'boat': it is ignored, as it is no object"),
        ("options", "fast", "options: it is ignored"),
        ("jobs.0.amount", [9, 9], r"jobs\[0\]: `amount` is ignored beside `delivery`"),
        ("jobs.0.time_windows", [[0, 800, 900, 990]], "all but the first two values"),
        ("vehicles.0.steps", [STEP | {"service_at": 5}], r"steps\[0\]: .* outside plan mode"),
    ],
)
def test_a_value_that_vroom_ignores_draws_a_warning(path, value, doubt):
    with pytest.warns(dant.InputWarning, match=f"day.json: .*{doubt}"):
        assert_answered_as_by_vroom(changed(path, value, LOADED))


def test_a_matrix_of_costs_overrules_per_km():
    with pytest.warns(dant.InputWarning, match="`per_km` is ignored beside a matrix of `costs`"):
        assert_answered_as_by_vroom(
            changed("matrices.car.costs", THIRDS, small(costs={"per_km": 50}))
        )


def test_without_distances_no_route_is_too_long():
    with pytest.warns(dant.InputWarning, match="`max_distance` is ignored without `distances`"):
        assert_answered_as_by_vroom(changed("matrices.car.distances", None, small(max_distance=1)))


def test_the_diagonal_is_the_leg_within_a_place():
    problem = small([{"location_index": 0, "setup": 9}, {"location_index": 2, "setup": 5}])
    problem["jobs"][0]["time_windows"] = [[0, 100]]
    problem["matrices"] = {"car": {"durations": [[leg or 7 for leg in row] for row in LEGS]}}
    assert assert_answered_as_by_vroom(problem)["summary"]["duration"] == 7 + 1500 + 1300


def test_planar_locations_are_echoed_and_read_back():
    problem = small([{"location": [500, 701]}, {"location": [500, 702]}], start=[9, 8], end=[9, 8])
    ours = assert_answered_as_by_vroom(problem)
    assert [step["location"] for step in steps_of(ours, "job")] == [[500, 701], [500, 702]]
    assert "matches" in run("check", "day.json", "day.vroom.json", "--strict").stdout


def test_without_matrices_a_location_is_on_the_globe():
    problem = {"vehicles": [{"id": 1, "start": [9, 47]}], "jobs": [{"id": 1, "location": [47, 95]}]}
    with pytest.raises(dant.InputError, match=r"jobs\[0\]: .* \[longitude, latitude\] in degrees"):
        read(problem)


def test_steps_may_be_pasted_from_an_answer():
    problem = changed("vehicles.0.breaks", [], VROOM)
    (route,) = ask_vroom(problem)["routes"]

    again = problem | {"vehicles": [problem["vehicles"][0] | route]}
    assert answer(again, rounds=0)["summary"]["cost"] == route["cost"]


@pytest.mark.parametrize(
    "steps",
    [
        [("job", 1), ("job", 2), ("pickup", 3), ("delivery", 3)],
        [("delivery", 3), ("pickup", 3)],
        [("pickup", 3)],
    ],
)
def test_steps_that_break_a_rule_are_repaired(steps):
    problem = changed("vehicles.0.steps", [{"type": type_, "id": id_} for type_, id_ in steps])
    problem["vehicles"][0]["max_tasks"] = 3
    assert answer(problem, rounds=30)["summary"]["unassigned"] == 1


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({}, {}),
        ({"max_tasks": 0}, {}),
        ({"costs": {"fixed": 50}}, {}),
        ({"start_index": 2, "max_tasks": 1}, {"max_tasks": 1}),
    ],
)
def test_vehicles_may_share_an_id(first, second):
    problem = small()
    problem["vehicles"] = [problem["vehicles"][0] | terms for terms in (first, second)]
    day = read(problem)
    result = dant.solve(day, rounds=3)
    assert result.cost == ask_vroom(problem)["summary"]["cost"]
    assert {route["vehicle"] for route in result.to_dict("vroom")["routes"]} == {1}
    for name in "p.vroom.json", "p.json", "p.csv":
        dant.write(name, result)
        again = dant.read_plan(name, day)
        assert (again.feasible, again.cost) == (True, result.cost)


@pytest.mark.parametrize(
    ("path", "value", "advice"),
    [
        ("jobs.0.time_window", [0, 1], "did you mean `time_windows`"),
        ("jobs.0.timeWindows", [[0, 1]], "did you mean `time_windows`"),
        ("jobs.0.servcie", 9, "did you mean `service`"),
        ("jobs.0.Priority", 9, "did you mean `priority`"),
        ("jobs.0.demand", [9, 9], "did you mean `delivery`"),
        ("jobs.0.service_time", 9, "has no such key"),
        ("vehicles.0.time_windows", [[0, 1]], "did you mean `time_window`"),
        ("vehicles.0.capacty", [1, 1], "did you mean `capacity`"),
        ("vehicles.0.cost", {"fixed": 1}, "did you mean `costs`"),
        ("vehicles.0.per_km", 1, "it belongs in `costs`"),
        ("vehicles.0.max_stops", 1, "has no such key"),
        ("vehicles.0.breaks.0.duration", 1, "has no such key"),
        ("shipments.0.pickup.amount", [9, 9], "it belongs to the shipment itself"),
        ("shipments.0.service", 9, "it belongs in the shipment's `pickup` or `delivery`"),
        ("matrices.car.cost", [[0]], "did you mean `costs`"),
        ("shipment", [], "did you mean `shipments`"),
        ("geometry", True, "give `g` in `options`"),
        ("l", 5, "it belongs in `options`"),
    ],
)
def test_a_key_that_looks_like_a_slip_is_ignored_with_a_warning(path, value, advice):
    key = path.rpartition(".")[2]
    with pytest.warns(dant.InputWarning, match=f"the key '{key}' is ignored; .*{advice}"):
        ours = answer(changed(path, value), rounds=3)
    assert comparable(ours) == comparable(answer(VROOM, rounds=3))


@pytest.mark.parametrize(
    "path",
    [
        *("jobs.0.colour", "jobs.0.name", "jobs.0.type", "jobs.0._id", "jobs.0.service_id"),
        *("shipments.0.id", "shipments.0.description", "shipments.0.pickup.address"),
        *("vehicles.0.plate", "vehicles.0.state", "vehicles.0.cost_center", "$schema", "summary"),
    ],
)
def test_a_foreign_key_is_ignored_in_silence(path):
    assert doubts(changed(path, {"any": [["thing"], None, 1.5]})) == []


def test_no_option_is_ignored_in_silence():
    (doubt,) = doubts(changed("options", {"timeout": 5}))
    assert "'timeout' is ignored; the options are `g`, `l`" in doubt


def test_warnings_do_not_flood():
    jobs = [{"location_index": 1, "servcie": 9} for _ in range(300)]
    assert doubts(small(jobs)) == [
        "jobs[0]: the key 'servcie' is ignored, here and in 299 more; did you mean `service`?"
    ]
    assert len(doubts(small([{f"max_{number}": 1 for number in range(5000)}]))) == 11


def test_null_is_a_key_left_out_and_a_whole_float_is_an_integer():
    problem = small([{"service": 30.0, "delivery": [2.0], "skills": None}, {"setup": None}])
    problem["vehicles"][0] |= {"capacity": [5], "costs": None, "breaks": None}
    problem |= {"shipments": None, "options": None}
    assert comparable(answer(problem, rounds=2)) == comparable(answer(LOADED, rounds=2))


def test_a_mapping_may_have_numpys_values_but_no_nan():
    problem = LOADED | {"matrices": {"car": {"durations": np.array(LEGS, dtype=float)}}}
    problem["jobs"] = ({"id": np.int64(1), "location_index": 1, "service": np.float32(30)},)
    assert dant.read(problem).service_times.tolist() == [0, 30]
    problem["jobs"][0]["service"] = np.nan
    with pytest.raises(dant.InputError, match=r"jobs\[0\].service: expected `int`"):
        dant.read(problem)


def test_overlapping_windows_are_joined():
    ours = answer(small([{"time_windows": [[900, 2000], [800, 1000]]}]), rounds=1)
    assert steps_of(ours, "job")[0]["arrival"] == 800


def test_a_problem_without_tasks_has_no_routes():
    assert answer(small([]), rounds=1)["routes"] == []


def test_openrouteservices_car_takes_the_single_matrix():
    problem = changed("matrices", None, small(profile="driving-car")) | {"matrix": LEGS}
    assert answer(problem, rounds=1)["summary"]["cost"] == 700 + 900 + 1300


@pytest.mark.parametrize(
    ("profile", "kind"),
    [
        ("driving-car", "car"),
        ("driving-hgv", "lorry"),
        *((f"cycling-{style}", "bicycle") for style in ("regular", "road", "mountain", "electric")),
        *((name, "foot") for name in ("foot-walking", "foot-hiking", "wheelchair")),
    ],
)
def test_openrouteservices_profiles_have_their_kinds(profile, kind):
    assert road_kind(Vehicle(id=1, stated_profile=profile)) == kind


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("jobs.0.service", 1.5, r"jobs\[0\].service: expected `int`, got `float`"),
        ("jobs.0.service", "5", r"jobs\[0\].service: expected `int`, got `str`"),
        ("jobs.0.service", 10**400, r"jobs\[0\].service: expected `int` <="),
        ("jobs.0.location", [1e300, 0], r"jobs\[0\].location\[0\]: expected `float` <="),
        ("jobs.0.time_windows", [], r"jobs\[0\].time_windows: expected `array` of length >= 1"),
        ("jobs.0.delivery", [], r"jobs\[0\].delivery: its length is 0"),
        ("vehicles.0.breaks", [rest(1, 0) | {"max_load": [1, 1]}], "max_load: its length is 2"),
        ("vehicles.0.breaks", [rest(1, 0), rest(1, 0)], "the id 1 is repeated"),
        ("vehicles.0.steps", [{"type": "job"}], r"steps\[0\]: there is no `id`"),
        ("vehicles.0.steps", [STEP, STEP], "the id 2 of a job is repeated"),
        ("vehicles", [], "vehicles: expected `array` of length >= 1"),
        ("options", {"x": 6}, "options.x: expected `int` <= 5"),
    ],
)
def test_a_wrong_value_is_refused_with_its_place(path, value, message):
    with pytest.raises(dant.InputError, match=message):
        read(changed(path, value, LOADED))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('// Monday\n{"jobs": []}', "not valid JSON: line 1, column 1: JSON has no comments"),
        ('{"jobs": [],\n "é": [1,]}', "not valid JSON: line 2, column 10: trailing comma"),
        ('{"jobs": [NaN]}', "line 1, column 11: JSON has no NaN"),
        ('```json\n{"jobs": []}\n```', "not valid JSON: line 1, column 1"),
        ('{"jobs": [', "not valid JSON: it ends too early"),
        ('{"jobs": ' + "[" * 100_000, "nested too deeply"),
        ('{"notes": ' + '{"a":' * 100_000 + "1" + "}" * 100_001, "nested too deeply"),
    ],
    ids=["comment", "comma", "NaN", "fence", "cut", "deep", "deep and ignored"],
)
def test_a_fault_of_the_json_is_named(text, message):
    with pytest.raises(dant.InputError, match=message):
        dant.read(save("day.json", text))


@pytest.mark.parametrize(
    "problem",
    [
        small([{"delivery": [10**15]}, {"delivery": [1]}], capacity=[10**15]),
        small([{"service": 10**15 - 2899}, {}], time_window=[0, 10**15]),
        small([{"time_windows": [[10**15 - 9] * 2]}, {"time_windows": [[10**15 - 9] * 2]}]),
        small([{"service": 10**15}], costs={"per_task_hour": 10**15}),
    ],
)
def test_an_answer_that_cannot_be_exact_is_refused(problem):
    with pytest.raises(dant.InputError, match="too large to be exact"):
        dant.solve(read(problem), rounds=2).to_dict("vroom")


def test_a_short_request_cannot_ask_for_a_huge_table():
    jobs = [{"location_index": 1} for _ in range(10_000)]
    windows = [[start, start] for start in range(0, 2000, 2)]
    with pytest.raises(dant.InputError, match="1,000 windows, and with 10,000 tasks the limit is"):
        read(changed("jobs.5.time_windows", windows, small(jobs)))
    problem = changed("jobs.5.service_per_type", {str(n): 1 for n in range(500)}, small(jobs))
    problem["vehicles"] = [{"id": n, "start_index": 0, "type": str(n)} for n in range(500)]
    with pytest.raises(dant.InputError, match="500 types with times of their own"):
        read(problem)
