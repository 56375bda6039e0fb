import json
from dataclasses import replace
from pathlib import Path

import dant
import numpy as np
import pandas as pd
import pytest
from address_maps import two_towns
from dant import Instance, VehicleType
from routers import town
from samples import LINE, save

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

# Jobs 1 and 3 share a place, so the matrix has fewer rows than the instance has nodes.
VROOM = {
    "vehicles": [
        {"id": 7, "description": "Ann", "start_index": 0, "capacity": [2]},
        {"id": 8, "description": "Bob", "start_index": 0, "capacity": [2]},
    ],
    "jobs": [{"id": n, "location_index": at, "delivery": [1]} for n, at in enumerate([2, 1, 2], 1)],
    "matrices": {"car": {"durations": [[0, 10, 20], [10, 0, 15], [20, 15, 0]]}},
}


def vroom_day(steps=()):
    problem = json.loads(json.dumps(VROOM))
    problem["vehicles"][1]["steps"] = [{"type": "job", "id": id_} for id_ in steps]
    return dant.read(save("day.json", json.dumps(problem)))


def answer(day):
    dant.write("plan.vroom.json", dant.solve(day, rounds=1))
    return json.loads(Path("plan.vroom.json").read_text())


def test_the_original_stays_as_it_is():
    day = Instance(LINE, [0, 1, 1], name="Monday")
    small = day.replace(fleet=[VehicleType(1)])
    assert [len(dant.solve(each).routes) for each in (day, small)] == [1, 2]
    assert small.name == "Monday"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"service_time": 1}, "no argument 'service_time'; did you mean 'service_times'"),
        ({"capacity": 1}, "belongs to a VehicleType"),
        ({"demands": [0, -1, 1]}, "demands of customer 1: -1 is negative"),
        ({"coordinates": [*LINE, (9, 9)]}, "shipments holds indices, and the number of nodes"),
    ],
)
def test_a_fault_in_the_changes_is_named(changes, message):
    with pytest.raises(dant.InputError, match=message):
        Instance(LINE, shipments=[(1, 2, 1)]).replace(**changes)


def test_new_prizes_decide_which_stops_are_optional_unless_that_was_stated():
    day = Instance(LINE, prizes=[0, 5, 0])
    assert day.replace(margin=1).replace(prizes=[0, 0, 5]).optional.tolist() == [0, 0, 1]
    assert day.replace(prizes=None).optional is None
    stated = day.replace(optional=[0, 1, 0])
    assert stated.replace(prizes=[0, 0, 5]).optional.tolist() == [0, 1, 0]


def test_the_default_speed_follows_the_metric():
    assert dant.read(town(2)).replace(metric="euclidean").speed == 1
    assert Instance(LINE).replace(metric="great_circle").speed == 40
    assert Instance(LINE, speed=7).replace(metric="great_circle").speed == 7


def test_defaults_and_single_numbers_reach_new_stops_and_kinds_of_load():
    day = Instance(LINE, service_times=5, optional=True).replace(coordinates=[*LINE, (9, 9)])
    assert (list(day.ids), day.service_times.tolist()) == ([0, 1, 2, 3], [0, 5, 5, 5])
    assert day.replace(fleet=[VehicleType((1, 2))]).load_names == ("load 1", "load 2")


def test_a_single_number_in_a_service_profile_reaches_new_stops():
    day = Instance(LINE, service_profiles={"crew": {"service_times": 2}})
    longer = day.replace(margin=1).replace(coordinates=[*LINE, (9, 9)])
    assert longer.service_profiles["crew"]["service_times"].tolist() == [0, 2, 2, 2]


def test_a_series_is_put_in_the_order_of_the_original_frame():
    day = Instance(pd.DataFrame(LINE, ["depot", "a", "b"]))
    demands = pd.Series({"b": 2, "depot": 0, "a": 1})
    assert day.replace(margin=1).replace(demands=demands).demands.tolist() == [0, 1, 2]


def test_a_warning_is_given_once_and_goes_with_its_cause():
    windows = [(0, 99)] * 3
    with pytest.warns(dant.InputWarning, match="no stop has a window"):
        day = Instance(LINE, time_windows=windows, lateness_costs=1).replace(time_windows=None)
    assert len(day.replace(name="again").reading.warnings) == 1
    assert day.replace(time_windows=windows).reading.warnings == ()


def test_a_speed_beside_times_draws_a_warning():
    with pytest.warns(dant.InputWarning, match="speed does not apply"):
        Instance(LINE, times=np.ones((3, 3))).replace(speed=2)


def test_matrices_are_shared():
    ones = np.ones((3, 3))
    day = Instance(costs=ones, profiles={"bike": {"times": ones}}, traffic=[(0, ones)])
    for other in day.replace(margin=1), day.replace(distances=ones):
        assert other.costs is day.costs
        assert other.profiles["bike"]["times"] is day.profiles["bike"]["times"]
        assert other.traffic[0][1] is day.traffic[0][1]


def test_a_new_matrix_is_between_nodes_even_if_the_file_had_one_between_places():
    day = vroom_day()
    plan = dant.check(day.replace(times=np.ones((4, 4))), [[1, 2]])
    assert (plan.cost, plan.trips[0].duration) == (35, 2)


def test_stops_that_are_tied_to_a_type_do_not_pass_to_another():
    van, lorry = VehicleType(name="van"), VehicleType(name="lorry")
    day = Instance(LINE, fleet=[van, lorry], allowed_types=[None, [1], None])
    assert day.replace(fleet=[replace(van, capacity=5), lorry]).allowed_types == day.allowed_types
    with pytest.raises(dant.InputError, match="changed places; replace allowed_types too"):
        day.replace(fleet=[lorry])


def test_a_vroom_problem_with_larger_vehicles_is_still_answered():
    day = vroom_day()
    larger = [replace(vehicle, capacity=3) for vehicle in day.fleet]
    assert answer(day.replace(fleet=larger, margin=5, eager_breaks=False))["summary"]["routes"] == 1


def test_a_vroom_answer_has_the_changed_loads_and_service():
    summary = answer(vroom_day().replace(demands=[0, 2, 0, 0], service_times=5))["summary"]
    assert (summary["delivery"], summary["service"]) == ([2], 15)


def test_drivers_starts_and_vroom_ids_follow_their_vehicles():
    day = vroom_day(steps=[1, 3])
    alone = day.replace(fleet=day.fleet[1:])
    assert alone.reading.routes == ((1, 3),)
    assert [(r["vehicle"], r["description"]) for r in answer(alone)["routes"]] == [(8, "Bob")]
    dant.write("{vehicle}.html", dant.read_plan("plan.vroom.json", alone))
    (page,) = Path().glob("*.html")
    assert "Bob" in page.read_text()
    assert day.replace(fleet=day.fleet[:1]).reading.routes == ()


def test_a_start_that_no_longer_fits_is_repaired():
    day = vroom_day(steps=[1, 3])
    plan = dant.solve(day.replace(demands=[0, 2, 0, 2]), rounds=1)
    assert (plan.feasible, plan.unserved) == (True, [])


@pytest.mark.parametrize(
    "changes",
    [
        {"ids": ["depot", "a", "b", "c"]},
        {"priorities": 3},
        {"groups": [[1, 2]]},
        {"time_windows": [(0, 99)] * 4},
        {"fleet": [VehicleType(9)]},
    ],
)
def test_no_vroom_answer_repeats_what_has_changed(changes):
    day = vroom_day(steps=[2]).replace(**changes)
    dant.write("plan.html", dant.solve(day, rounds=1))
    with pytest.raises(dant.InputError, match="VROOM's format holds only"):
        answer(day)


def test_other_stops_do_not_inherit_their_places_in_the_file():
    day = dant.read({"id": ["a", "b", "depot"], "x": [1, 2, 0], "y": [0, 0, 0]})
    assert day.replace(ids=["home", "c", "d"]).reading.depot_position == 2
    fewer = day.replace(coordinates=LINE[:2], ids=None, service_times=0)
    dant.write("plan.sol", dant.solve(fewer))
    assert dant.read_plan("plan.sol", fewer).routes == [[1]]


def test_a_note_goes_with_what_it_tells_of():
    day = dant.read(town(2), speed=50)
    assert "50" in dict(day.replace(margin=1).reading.notes)["units"]
    assert "units" not in dict(day.replace(speed=20).reading.notes)


def test_routes_follow_the_roads_as_long_as_the_legs_do(router):
    with pytest.warns(dant.InputWarning, match="cannot be told a height"):
        day = dant.read(town(3), roads=router.url, fleet=[VehicleType(height=2)])

    def is_on_roads(instance):
        dant.write("plan.geojson", dant.solve(instance, rounds=1))
        return "OpenStreetMap" in Path("plan.geojson").read_text()

    assert is_on_roads(day.replace(fleet=[replace(day.fleet[0], max_stops=2)]))
    assert is_on_roads(day.replace(costs=2 * day.costs))
    assert not is_on_roads(day.replace(costs=None, times=None, fleet=[VehicleType()]))
    with pytest.raises(dant.InputError, match="roads between the former coordinates"):
        day.replace(coordinates=day.coordinates[::-1])
    with pytest.warns(dant.InputWarning, match="do not change the roads"):
        day.replace(fleet=[VehicleType(height=4)])


def test_a_stop_that_is_moved_is_no_longer_in_doubt():
    stops = {"id": ["depot", "a"], "address": ["Mühlegasse 7", "Feldweg 3"]}
    with pytest.warns(dant.InputWarning, match="is placed at"):
        day = dant.read(stops, addresses=two_towns())

    def cautions(instance):
        dant.write("{vehicle}.html", dant.solve(instance))
        return "position approximate" in next(Path().glob("*.html")).read_text()

    assert cautions(day.replace(margin=1))
    moved = day.replace(coordinates=day.coordinates + np.array([(0, 0), (0.001, 0)]))
    assert not cautions(moved)
    assert moved.reading.warnings == ()
