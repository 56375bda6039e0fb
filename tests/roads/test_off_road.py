"""Stops and legs that the roads miss, and input that roads cannot serve."""

import dant
import numpy as np
import pytest
from commands import run_json
from routers import place_of, setting, town, town_file

TOWN = town(6)
DEPOT, FIRST, SECOND = (place_of(TOWN, node) for node in range(3))


def moved(place, degrees):
    return lambda point: (point[0], point[1] + degrees) if point == place else point


def left_out(router, words):
    with pytest.warns(dant.InputWarning, match=words):
        instance = dant.read(TOWN, roads=router.url)
    result = dant.solve(instance, partial=True)
    assert len(result.routes[0]) + len(result.unserved) == 6
    return result.reasons


def test_a_stop_some_way_from_its_road_is_named_and_served(router):
    router.snap = moved(FIRST, 0.004)
    assert left_out(router, r"'s1' \(row 2\) is 445 m from the nearest road") == {}


def test_a_stop_far_from_any_road_is_named_and_left_out(router):
    router.snap = moved(FIRST, 0.05)
    why = "is 5.6 km from the nearest road"
    assert left_out(router, f"1 stop will be left out: 's1' .* {why}") == {1: why}
    router.snap = lambda place: place
    assert dant.solve(dant.read(TOWN, roads=router.url)).feasible


def test_a_stop_that_the_server_refuses_is_found_among_the_others(router):
    router.snap = lambda place: None if place == SECOND else place
    assert left_out(router, "'s2'") == {2: "is near no road that the router knows"}


def test_stops_on_an_island_are_named(router):
    router.edit = setting(None, lambda a, b: (a in (FIRST, SECOND)) != (b in (FIRST, SECOND)))
    why = "cannot be reached by road from the depot"
    assert left_out(router, "2 stops will be left out: 's1' .*, 's2'") == {1: why, 2: why}


def test_a_dead_end_matters_only_to_routes_that_return(router):
    router.edit = setting(None, lambda start, _: start == FIRST)
    assert left_out(router, "'s1'") == {1: "has no road back to the depot"}
    instance = dant.read(TOWN, roads=router.url, open_routes=True, strict=True)
    assert 1 in [route[-1] for route in dant.solve(instance).routes]


def test_the_command_writes_the_rest_of_the_plan(router):
    router.snap = moved(FIRST, 0.05)
    options = "--capacity", 9, "--roads", router.url, "-o", "plan.html", "-o", "plan.png"
    plan = run_json("solve", town_file(6), *options, status=1)
    assert plan["reasons"] == {"s1": "is 5.6 km from the nearest road"}
    assert "'s1' (row 3)" in plan["warnings"][0]


def test_a_null_forbids_only_its_leg(router):
    router.edit = setting(None, lambda *leg: leg == (DEPOT, FIRST))
    instance = dant.read(TOWN, roads=router.url, strict=True)
    assert np.argwhere(np.isinf(instance.times)).tolist() == [[0, 1]]
    assert dant.solve(instance).feasible


def test_a_negative_leg_is_zero_next_door_and_no_short_cut_elsewhere(router):
    columns = {name: [*column, column[1]] for name, column in TOWN.items()} | {"id": range(8)}
    columns["lat"][-1] = round(columns["lat"][-1] + 1e-5, 6)
    router.edit = setting(-3.1, lambda a, b: a == FIRST and b in (place_of(columns, -1), SECOND))
    with pytest.warns(dant.InputWarning, match="negative for 1 leg between places far apart"):
        instance = dant.read(columns, depot=0, roads=router.url)
    assert instance.costs[1, [7, 2]].tolist() == [0, np.inf]
    assert dant.solve(instance).feasible


def test_a_depot_off_the_map_is_refused_before_any_customer_is_sent(router):
    router.snap = moved(DEPOT, 3)
    with pytest.raises(dant.InputError, match=r"the depot 'depot' \(row 1\) is 334 km from"):
        dant.read(TOWN, roads=router.url)
    assert {place for request in router.requests for place in request.places} == {DEPOT}


def test_a_depot_on_an_isolated_road_is_judged_among_its_stops(router):
    """OSRM leaves it there only as long as a request has no other place."""
    router.snap = lambda place: moved(DEPOT, 0.01 * (len({*router.requests[-1].places}) > 1))(place)
    assert left_out(router, r"'depot' \(row 1\) is 1.1 km from the nearest road") == {}


def test_a_router_that_finds_no_way_at_all_is_an_error(router):
    router.edit = setting(None, lambda *_: True)
    with pytest.raises(dant.InputError, match="the roads lead to none of the stops"):
        dant.read(TOWN, roads=router.url)


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        (town(10_000), {}, "10,001 stops and depots are more than the limit of 10,000"),
        ({"id": ["depot", "a"], "x": [0, 100], "y": [0, 200]}, {}, "needs the latitude"),
        (TOWN, {"speed": 30}, "--speed does not apply to --roads"),
        (TOWN | {"demand": [0, *[1] * 6]}, {}, "capacity is unknown"),
    ],
)
def test_what_is_refused_costs_no_request(router, columns, options, words):
    with pytest.raises(dant.InputError, match=words):
        dant.read(columns, roads=router.url, **options)
    assert router.requests == []
