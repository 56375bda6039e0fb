"""Facts about plan mode's answers. Places lie on a line, 100 s and 700 m apart."""

import math
import random

import msgspec
import polyline
import pytest
from dant import InputError, InputWarning
from dant.errors import RouterError
from dant.formats.vroom.answer_schema import Answer
from dant.formats.vroom.schema import convert
from dant.service.plan_mode import answer, timing
from dant.service.plan_mode.answer import planned_answer
from routers import MockRouter

TYPES = {"s": "start", "e": "end", "j": "job", "p": "pickup", "d": "delivery", "b": "break"}


def line(apart):
    return [[apart * abs(a - b) for a in range(4)] for b in range(4)]


def job(place, **keys):
    return {"id": place, "location_index": place} | keys


def shipment(id_, **keys):
    return {"pickup": job(1, id=id_), "delivery": job(2, id=id_)} | keys


def van(route, bounds=None, **keys):
    """`route` is such as "j1 b1 j2", and `bounds` has further keys for its words."""
    steps = [
        {"type": TYPES[word[0]], "id": int(word[1:]) if word[1:] else None}
        | (bounds or {}).get(word, {})
        for word in route.split()
    ]
    return {"id": 7, "start_index": 0, "end_index": 0, "steps": steps} | keys


def planned(vehicles, jobs=None, roads=None, geometry=False, **keys):
    request = {
        "vehicles": vehicles if isinstance(vehicles, list) else [vehicles],
        "jobs": [job(1), job(2), job(3)] if jobs is None else jobs,
        "matrices": {"car": {"durations": line(100), "distances": line(700)}},
        "options": {"c": True},
    }
    found = planned_answer(convert(request | keys, []), roads, geometry=geometry, seconds=60)
    assert msgspec.convert(found, Answer) == found
    return found


def column(found, key):
    return [step[key] for step in found["routes"][0]["steps"]]


def steps_with(found, cause):
    """The numbers of the first route's steps. The route and the summary have the cause too."""
    for whole in found["routes"][0], found["summary"]:
        assert [v["cause"] for v in whole["violations"]].count(cause) == 1
    return [at for at, its in enumerate(column(found, "violations")) if {"cause": cause} in its]


def test_a_route_keeps_its_order_and_other_tasks_are_unassigned():
    found = planned([van("j3 j1"), van("")])
    assert column(found, "location_index") == [0, 3, 1, 0]
    assert column(found, "arrival") == [0, 300, 500, 600]
    assert column(found, "distance") == [0, 2100, 3500, 4200]
    assert (found["summary"]["routes"], found["summary"]["violations"]) == (1, [])
    assert found["unassigned"] == [{"id": 2, "type": "job", "location_index": 2}]


def test_without_steps_there_is_no_route():
    found = planned(van(""))
    assert (found["routes"], found["summary"]["unassigned"]) == ([], 3)


def test_a_vehicle_leaves_as_late_as_saves_waiting():
    jobs = [job(1, time_windows=[[1000, 2000]]), job(2, time_windows=[[5000, 6000]])]
    found = planned(van("j1 j2"), jobs)
    assert column(found, "arrival") == [1900, 2000, 2100, 5200]
    assert column(found, "waiting_time") == [0, 0, 2900, 0]


def test_one_early_start_is_better_than_two_delays():
    jobs = [job(1, time_windows=[[1000, 1050]]), job(2, time_windows=[[1000, 1150]])]
    found = planned(van("j1 j2", time_window=[1000, 2000]), jobs)
    assert column(found, "violations") == [[{"cause": "lead_time", "duration": 50}], [], [], []]


def test_delays_add_up_over_steps_and_routes():
    jobs = [job(at, time_windows=[[0, 10]]) for at in (1, 2, 3)]
    found = planned([van("j1 j2"), van("j3", time_window=[0, 500])], jobs)
    assert [route["violations"] for route in found["routes"]] == [
        [{"cause": "delay", "duration": 90 + 190}],
        [{"cause": "delay", "duration": 290 + 100}],
    ]
    assert found["summary"]["violations"] == [{"cause": "delay", "duration": 670}]


@pytest.mark.parametrize(
    ("moment", "violations"),
    [
        (450, []),
        (520, [{"cause": "delay", "duration": 20}]),
        (870, [{"cause": "lead_time", "duration": 30}]),
    ],
)
def test_a_violation_counts_from_the_nearest_window_in_any_order(moment, violations):
    jobs = [job(1, time_windows=[[900, 950], [200, 500], [250, 300]])]
    found = planned(van("j1", {"j1": {"service_at": moment}}), jobs)
    assert column(found, "violations")[1] == violations


def test_hard_bounds_hold_at_every_kind_of_step():
    bounds = {
        "s": {"service_before": 10},
        "j1": {"service_at": 500, "service_after": 400},
        "b1": {"service_after": 700},
        "e": {"service_at": 3000},
    }
    found = planned(van("s j1 b1 e", bounds, breaks=[{"id": 1}], time_window=[0, 2000]))
    assert column(found, "arrival") == [10, 110, 600, 700]
    assert column(found, "waiting_time") == [0, 390, 100, 2300]
    assert found["summary"]["violations"] == [{"cause": "delay", "duration": 1000}]


def test_impossible_bounds_name_the_vehicle_and_the_step():
    vehicle = van("j1 j2", {"j1": {"service_at": 500}, "j2": {"service_before": 550}})
    with pytest.raises(InputError, match=r"steps\[1\]: .*vehicle 7 .*job 2 .*550.*600"):
        planned(vehicle)


def test_a_break_lies_anywhere_on_its_leg():
    breaks = [{"id": at, "service": 50, "time_windows": [[100 * at] * 2]} for at in (1, 2)]
    found = planned(van("b1 b2 j3", breaks=breaks, time_window=[0, 700]))
    assert column(found, "arrival") == [0, 100, 200, 400, 700]
    assert column(found, "duration") == [0, 100, 150, 300, 600]
    assert column(found, "distance") == [0, 700, 1050, 2100, 4200]
    assert found["summary"]["violations"] == []


def test_a_break_outside_the_shift_is_a_violation_and_no_error():
    breaks = [{"id": 1, "time_windows": [[2000, 3000]]}]
    found = planned(van("j1 b1", breaks=breaks, time_window=[0, 1000]))
    assert found["summary"]["violations"] == [{"cause": "lead_time", "duration": 1000}]


def test_an_overload_is_reported_wherever_it_is_on_board():
    jobs = [job(1, delivery=[0, 4]), job(2, pickup=[5, 0])]
    found = planned(van("j1 j2", capacity=[3, 3]), jobs)
    assert column(found, "load") == [[0, 4], [0, 0], [5, 0], [5, 0]]
    assert steps_with(found, "load") == [0, 2, 3]


@pytest.mark.parametrize(
    ("cause", "limit", "steps"),
    [("max_tasks", 1, [2, 3]), ("max_travel_time", 200, [3, 4]), ("max_distance", 2100, [4])],
)
def test_a_limit_is_reported_from_the_step_that_passes_it(cause, limit, steps):
    assert steps_with(planned(van("j1 j2 j3", **{cause: limit})), cause) == steps


def test_a_profile_without_distances_passes_no_limit_on_them():
    matrices = {"car": {"durations": line(1), "distances": line(1)}, "bike": {"durations": line(9)}}
    vehicles = [van("j1", max_distance=1), van("j2", profile="bike", max_distance=1)]
    with pytest.warns(InputWarning, match="max_distance"):
        found = planned(vehicles, matrices=matrices)
    assert [route["violations"] for route in found["routes"]] == [[{"cause": "max_distance"}], []]


def test_a_task_needs_all_its_skills():
    jobs = [job(1, skills=[1]), job(2, skills=[1, 2])]
    assert steps_with(planned(van("j1 j2", skills=[1]), jobs), "skills") == [2]


def test_a_shipment_needs_both_its_steps_in_order():
    shipments = [shipment(at, amount=[at]) for at in (1, 2, 3, 4)]
    found = planned(van("d1 p1 p2 d3 p4 d4", capacity=[9]), [], shipments=shipments)
    assert steps_with(found, "precedence") == [1, 2, 3, 4]
    assert column(found, "load") == [[0], [-1], [0], [2], [-1], [3], [-1], [-1]]
    assert (found["summary"]["pickup"], found["summary"]["delivery"]) == ([7], [8])


def test_a_break_that_is_left_out_belongs_to_no_step():
    found = planned(van("b1 j1 b1", breaks=[{"id": 1}, {"id": 2}]))
    assert steps_with(found, "missing_break") == []


def test_a_break_may_limit_the_load():
    breaks = [{"id": at, "max_load": [1]} for at in (1, 2)]
    found = planned(van("b1 j1 b2", breaks=breaks, capacity=[5]), [job(1, delivery=[2])])
    assert steps_with(found, "max_load") == [1]


def test_set_up_is_done_once_at_a_place_and_work_goes_by_type():
    jobs = [
        job(1, setup=5, setup_per_type={"van": 7}, service=10),
        job(2, location_index=1, setup=8, service=1, service_per_type={"van": 20}),
    ]
    costs = {"fixed": 1000, "per_hour": 1800, "per_km": 10, "per_task_hour": 7200}
    vehicle = van("j1 b1 j2", type="van", breaks=[{"id": 1, "service": 3}], costs=costs)
    found = planned(vehicle, jobs)
    assert column(found, "setup") == [0, 7, 0, 0, 0]
    assert column(found, "service") == [0, 10, 3, 20, 0]
    assert found["summary"]["cost"] == 1000 + 100 + 14 + 2 * 40


def test_a_matrix_of_costs_prices_the_legs():
    matrices = {"car": {"durations": line(100), "costs": line(3)}}
    found = planned(van("j2", speed_factor=0.5), matrices=matrices)
    assert (found["summary"]["cost"], found["summary"]["duration"]) == (12, 800)


@pytest.mark.parametrize(
    ("route", "open_end", "places"),
    [
        ("b1 j1 j2", "start_index", [1, 0]),
        ("j1 j2 b1", "end_index", [0, 2]),
        ("b1", "start_index", [0, 0]),
        ("s e", "end_index", [0, 0]),
    ],
)
def test_an_open_end_has_the_nearest_place(route, open_end, places):
    steps = planned(van(route, breaks=[{"id": 1}], **{open_end: None}))["routes"][0]["steps"]
    assert [(steps[at]["type"], steps[at]["location_index"]) for at in (0, -1)] == list(
        zip(["start", "end"], places, strict=True)
    )


@pytest.mark.parametrize(
    ("vehicles", "message"),
    [
        (van("j9"), r"steps\[0\]: there is no job with the id 9"),
        (van("b1"), "there is no break with the id 1"),
        (van("j"), "there is no `id`"),
        (van("j1 s"), "the start can only be the first step"),
        (van("e j1"), "the end can only be the last step"),
        ([van("j1"), van("j1")], r"vehicles\[1\].steps\[0\]: .* repeated"),
        (van("b1 " * 1001, breaks=[{"id": 1}]), "more breaks than the limit"),
        (van("j1", breaks=[{"id": 1}, {"id": 1}]), r"breaks\[1\]: .* repeated"),
        (van("j1", breaks=[{"id": 1, "max_load": [1]}]), "max_load: its length"),
        (van("j1", breaks=[{"id": 1, "time_windows": [[2, 1]]}]), "closes before it opens"),
    ],
)
def test_a_fault_is_refused_by_its_place(vehicles, message):
    with pytest.raises(InputError, match=message):
        planned(vehicles)


def test_a_route_beyond_the_limits_of_time_or_memory_is_refused(monkeypatch):
    monkeypatch.setattr(answer, "_LEAST_SECONDS", -math.inf)
    problem = convert({"vehicles": [van("j1")], "jobs": [job(1)], "matrix": line(1)}, [])
    with pytest.raises(InputError, match=r"vehicles\[0\].steps: the limit of"):
        planned_answer(problem, None, geometry=False, seconds=-1)
    monkeypatch.setattr(timing, "_MOST_CHOICES", 1)
    with pytest.raises(InputError, match=r"vehicles\[0\].steps: there are too many"):
        planned(van("j1"))


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
def test_extreme_values_give_an_answer_that_keeps_the_bounds_or_a_refusal():
    draw = random.Random(0)

    def value():
        return draw.choice([0, 1, 77, 1_800_000_000, 2**32 - 1, 10**15 - 1, 10**15])

    def work():
        windows = [sorted([value(), value()]) for _ in range(draw.randint(0, 3))]
        return {"service": value(), "time_windows": windows or None}

    for _ in range(150):
        words = draw.sample(["j1", "j2", "j3", "b1", "b2", "b3"], draw.randint(1, 6))
        key, moment = draw.choice(["service_at", "service_after", "service_before"]), value()
        vehicle = van(
            " ".join(words),
            {words[-1]: {key: moment}},
            breaks=[{"id": at} | work() for at in (1, 2, 3)],
            time_window=sorted([value(), value()]),
            speed_factor=draw.choice([1e-6, 0.73, 1, 5]),
            costs={"per_hour": value(), "per_km": value(), "per_task_hour": value()},
            max_distance=value(),
            max_travel_time=value(),
        )
        matrix = [[value() for _ in range(4)] for _ in range(4)]
        jobs = [job(at, **work()) for at in (1, 2, 3)]
        try:
            found = planned(
                vehicle, jobs, matrices={"car": {"durations": matrix, "distances": matrix}}
            )
        except InputError as error:
            assert "infeasible" in str(error)
            continue
        start = column(found, "arrival")[-2] + column(found, "waiting_time")[-2]
        assert key == "service_before" or start >= moment
        assert key == "service_after" or start <= moment
        assert min(column(found, "waiting_time")) >= 0


def on_the_map(route, **keys):
    jobs = [{"id": at, "location": [9.5 + at / 100, 47.1]} for at in (1, 2)]
    vehicle = van(route, start_index=None, end_index=None, start=[9.5, 47.1], breaks=[{"id": 1}])
    return planned(vehicle, jobs, matrices={}, **keys)


def test_without_matrices_or_roads_legs_are_straight_lines():
    with pytest.warns(InputWarning, match="straight lines"):
        found = on_the_map("j2 b1 j1")
    assert column(found, "distance") == pytest.approx([0, 1514, 1514, 2271, 2271], abs=2)


def test_a_router_gives_the_legs_and_on_request_the_line():
    with MockRouter() as router:
        assert "geometry" not in on_the_map("j2 b1 j1", roads=router.url)["routes"][0]
        assert {request.service for request in router.requests} == {"table"}
        route = on_the_map("j2 b1 j1", roads=router.url, geometry=True)["routes"][0]
        assert on_the_map("b1", roads=router.url, geometry=True)["routes"][0]["geometry"]
    points = polyline.decode(route["geometry"])
    assert (points[0], points[-1]) == ((47.1, 9.5), (47.1, 9.51)) and (47.1, 9.52) in points
    assert route["duration"] == pytest.approx(route["distance"] / router.speed, abs=2)


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
def test_a_step_that_no_road_reaches_is_the_routers_error():
    with MockRouter() as router, pytest.raises(RouterError, match=r"steps\[1\]: no road"):
        router.snap = lambda place: (place[0], 48.1) if place[0] > 9.515 else place
        on_the_map("j1 j2", roads=router.url)
