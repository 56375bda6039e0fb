"""Every key of VROOM's docs/API.md, in the reader and in the writer."""

import msgspec
import pytest
from dant.formats.vroom import answer_schema, schema
from vroom_days import violations
from vroom_problems import answer, assert_answered_as_by_vroom, changed, comparable, rest, steps_of

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

LEGS = [[0, 700, 1500, 410], [800, 0, 900, 1230], [1300, 1100, 0, 650], [520, 990, 1740, 0]]


def scaled(factor):
    return [[round(factor * leg) for leg in row] for row in LEGS]


BASE = {
    "vehicles": [
        {
            "id": 1,
            "type": "van",
            "start_index": 0,
            "end_index": 0,
            "capacity": [9],
            "skills": [1],
            "time_window": [0, 20_000],
            "breaks": [rest(1, 60, 0, 0)],
            "costs": {},
        }
    ],
    "jobs": [{"id": 1, "location_index": 1, "service": 10, "skills": [1]}],
    "shipments": [
        {
            "pickup": {"id": 2, "location_index": 2},
            "delivery": {"id": 3, "location_index": 3},
            "amount": [1],
        }
    ],
    "matrices": {
        "car": {"durations": LEGS, "distances": scaled(11)},
        "bike": {"durations": scaled(2), "distances": scaled(9)},
    },
}
OF_A_STOP = {
    "id": 77,
    "description": "back door",
    "location": [9.5, 47.1],
    "location_index": 0,
    "setup": 31,
    "service": 32,
    "setup_per_type": {"van": 33, "lorry": 1},
    "service_per_type": {"van": 34, "lorry": 1},
    "time_windows": [[900, 1000]],
}
# For each kind of object: its type, its path, and for each key a value that changes the answer.
INPUT = [
    (
        schema.Problem,
        "",
        {
            "jobs": [],
            "shipments": [],
            "vehicles": [{"id": 4, "start_index": 1, "capacity": [1]}],
            "matrices": {"car": {"durations": scaled(3)}},
        },
    ),
    (
        schema.Job,
        "jobs.0.",
        OF_A_STOP
        | {"location_index": 2, "amount": [2], "delivery": [3], "pickup": [4]}
        | {"skills": [2], "priority": 5},
    ),
    (
        schema.Shipment,
        "shipments.0.",
        {
            "pickup": {"id": 8, "location_index": 2},
            "delivery": {"id": 9, "location_index": 3},
            "amount": [5],
            "skills": [2],
            "priority": 5,
        },
    ),
    (schema.Stop, "shipments.0.delivery.", OF_A_STOP),
    (
        schema.Vehicle,
        "vehicles.0.",
        {
            "id": 2,
            "profile": "bike",
            "description": "Ann",
            "start": [9.5, 47.1],
            "start_index": 1,
            "end": [9.6, 47.2],
            "end_index": 3,
            "capacity": [0],
            "costs": {"fixed": 1},
            "skills": [],
            "time_window": [0, 2000],
            "breaks": [],
            "speed_factor": 1.25,
            "max_tasks": 1,
            "max_travel_time": 2000,
            "max_distance": 20_000,
        },
    ),
    (
        schema.Costs,
        "vehicles.0.costs.",
        {"fixed": 11, "per_hour": 1234, "per_task_hour": 7000, "per_km": 17},
    ),
    (
        schema.Break,
        "vehicles.0.breaks.0.",
        {"id": 6, "time_windows": [[2820, 2820]], "service": 61, "description": "tea"},
    ),
    (schema.Matrices, "matrices.car.", {"durations": scaled(1.5), "costs": scaled(0.3)}),
]
# These keys change an answer only together with others, or only in the service.
TESTED_APART = {
    schema.Problem: {"matrix", "options"},
    schema.Vehicle: {"type", "steps"},
    schema.Break: {"max_load"},
    schema.Matrices: {"distances"},
}
SUMS = (
    "cost setup service duration waiting_time priority violations amount delivery pickup distance"
)
OUTPUT = {
    "answer": "code summary unassigned routes",
    "summary": f"{SUMS} routes unassigned computing_times",
    "unassigned": "id type description location location_index",
    "route": f"{SUMS} vehicle steps description",
    "step": "type arrival duration setup service waiting_time violations description location"
    " location_index id job load distance",
}


@pytest.mark.parametrize(
    ("path", "value"), [(at + key, value) for _, at, keys in INPUT for key, value in keys.items()]
)
def test_each_key_changes_the_answer_as_it_does_vrooms(path, value):
    ours = assert_answered_as_by_vroom(changed(path, value, BASE))
    assert comparable(ours) != comparable(answer(BASE, rounds=3))


def test_the_table_has_every_key():
    for type_, _, keys in INPUT:
        assert {*keys, *TESTED_APART.get(type_, ())} == set(type_.__struct_encode_fields__)


def test_a_single_matrix_has_the_durations():
    assert_answered_as_by_vroom(changed("matrices", None, BASE) | {"matrix": scaled(3)})


def test_distances_are_summed_along_the_route():
    (route,) = answer(BASE, rounds=3)["routes"]
    assert all(step["distance"] == 11 * step["duration"] for step in route["steps"])


def test_the_type_decides_which_vehicle_is_quick_enough():
    problem = changed("jobs.0.service_per_type", {"van": 30_000, "lorry": 5}, BASE)
    problem["vehicles"] += [BASE["vehicles"][0] | {"id": 2, "type": "lorry"}]
    assert [route["vehicle"] for route in assert_answered_as_by_vroom(problem)["routes"]] == [2]


def test_the_cost_of_task_hours_decides_between_vehicles():
    problem = changed("vehicles.0.costs", {"per_task_hour": 3600}, BASE)
    problem["vehicles"] += [BASE["vehicles"][0] | {"id": 2, "costs": {"fixed": 69}}]
    # The first vehicle would cost 10 for the job and 60 for its break.
    assert [route["vehicle"] for route in answer(problem, rounds=3)["routes"]] == [2]


def test_a_break_is_not_taken_with_more_than_its_max_load():
    problem = changed("vehicles.0.breaks.0.max_load", [2], changed("jobs.0.delivery", [3], BASE))
    assert [task["id"] for task in assert_answered_as_by_vroom(problem)["unassigned"]] == [1]


def test_a_month_has_a_break_for_each_night():
    nights = [rest(day, 57_600, *[86_400 * day + 57_600] * 2) for day in range(30)]
    problem = changed("vehicles.0.breaks", nights, changed("jobs.0.service", 25_000, BASE))
    problem["vehicles"][0]["time_window"] = [28_800, 31 * 86_400]
    ours = answer(problem, rounds=3)
    assert (ours["unassigned"], violations(problem, ours)) == ([], [])
    assert [step["id"] for step in steps_of(ours, "break")] == list(range(30))


def test_the_keys_of_plan_mode_and_the_options_are_parsed():
    step = {"type": "job", "id": 1, "service_at": 2, "service_after": 1, "service_before": 3}
    options = {"g": True, "l": 1.5, "t": "2", "x": 3, "c": True}
    doubts = []
    problem = schema.convert(
        changed("vehicles.0.steps", [step], BASE) | {"options": options}, doubts
    )
    assert msgspec.to_builtins(problem.vehicles[0].steps) == [step]
    assert (msgspec.to_builtins(problem.options), doubts) == (options | {"t": 2}, [])


def test_an_answer_has_every_key_and_no_other():
    labels = {"description": "shop", "location": [9.5, 47.1]}
    problem = changed("vehicles.0.description", "Ann", BASE)
    problem["jobs"] = [BASE["jobs"][0] | labels | {"id": id_, "skills": [id_]} for id_ in (1, 2)]
    ours = answer(problem, rounds=3)
    (route,), (unassigned,), (job,) = ours["routes"], ours["unassigned"], steps_of(ours, "job")
    found = dict(zip(OUTPUT, [ours, ours["summary"], unassigned, route, job], strict=True))
    assert {kind: set(keys) for kind, keys in found.items()} == {
        kind: set(keys.split()) for kind, keys in OUTPUT.items()
    }
    assert msgspec.convert(ours, answer_schema.Answer) == ours
