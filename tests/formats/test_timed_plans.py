"""Plans with lateness, overtime and rests in files, and back."""

import csv
import json
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import dant
import numpy as np
import openpyxl
import pytest
from commands import run, run_json, stops_of
from dant.replanning.recording import record_of
from routers import town
from timed_day import ALL_PARTS, timed_plan


def written(name, plan):
    dant.write(name, plan)
    return json.loads(Path(name).read_text())


def test_json_has_the_parts_of_the_cost_lateness_overtime_and_rests():
    document = written("plan.json", timed_plan())
    (route,) = document["routes"]
    assert document["cost_parts"] == pytest.approx(ALL_PARTS)
    assert route["cost_parts"] | {"prizes": 8} == pytest.approx(ALL_PARTS)
    assert (route["lateness"], route["slacks"], route["overtime"]) == ([10, 0], [-10, 55], 70)
    assert route["rests"] == [
        {"after": 1, "start": 590, "end": 635},
        {"after": 2, "start": 745, "end": 790},
    ]
    assert route["breaks"] == []


def test_a_plain_plan_has_none_of_those_keys():
    document = written("plan.json", dant.check(dant.Instance([(0, 0), (3, 4)]), [[1]]))
    assert not {"cost_parts", "lateness", "overtime", "rests"} & {*document, *document["routes"][0]}


@pytest.mark.filterwarnings("ignore:.*does not show")
@pytest.mark.parametrize("extension", ["sol", "json", "csv", "xlsx"])
@pytest.mark.parametrize("driving", [100, 20], ids=["rests later", "rests before any stop"])
def test_a_plan_is_read_back_whole(extension, driving):
    plan = timed_plan({"rest": (driving, 15)}, ids=["depot", "rest", "break", "=late"])
    dant.write(f"plan.{extension}", plan)
    again = dant.read_plan(f"plan.{extension}", plan.instance)
    for name in "routes", "cost_parts", "rests", "lateness":
        assert getattr(again, name) == getattr(plan, name)
    if extension != "sol":
        first = record_of(again).routes[0].calls[0]
        assert first.start == pytest.approx(plan.trips[0].visits[0].start)


def test_a_workbook_that_was_saved_on_its_costs_is_read_back():
    plan = timed_plan()
    dant.write("plan.xlsx", plan)
    book = openpyxl.load_workbook("plan.xlsx")
    book.active = book["Costs"]
    book.save("plan.xlsx")
    assert dant.read_plan("plan.xlsx", plan.instance).routes == plan.routes


def test_an_orders_own_column_of_lateness_stays_its_own():
    def first_row(**changes):
        plain = {"overtime_cost": 0, "regular_duration": np.inf}
        dant.write("plan.csv", timed_plan(plain, attributes={"lateness": [1.5] * 4}, **changes))
        return next(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))

    assert first_row(lateness_costs=None)["lateness"] == "1.5"
    row = first_row()
    assert (row["order's lateness"], row["lateness"], row["slack"]) == ("1.5", "00:10", "-00:10")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("plan.sol", "when to leave in this traffic, the 1 late stop, the overtime or the 2 rests"),
        ("plan.csv", "the overtime"),
    ],
)
def test_a_format_says_what_it_cannot_show(name, words):
    with pytest.warns(dant.InputWarning, match=f"{name}: .* does not show {words};"):
        dant.write(name, timed_plan(traffic=[(1000, 2)]))
    assert Path(name).exists()


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_the_commands_take_a_plan_with_rests_and_late_stops(name):
    Path("day.csv").write_text(
        "id,x,y,service,window\ndepot,0,0,0,08:00-20:00\n"
        "bakery,30,0,10,08:00-08:20\nfarm,130,0,10,08:00-12:00\n"
    )
    Path("fleet.csv").write_text("name,count,driving before rest,driving rest\nvan,1,100,45\n")
    Path("given.sol").write_text("Route #1: 1 2\n")
    options = "--fleet", "fleet.csv", "--late-cost", 120, "--strict"
    done = run("report", "day.csv", "given.sol", *options, "-o", name, "-o", "plan.sol")
    assert done.stderr.count("warning") == 1
    assert "does not show the 1 late stop or the 2 rests" in done.stderr
    summary = run("check", "day.csv", name, *options).stdout
    assert "late       1 stop, 10 min at bakery\nrests      2 on 1 route" in summary
    for start in ("--initial", name), ("--keep", name, "--now", "10:00"):
        document = run_json("solve", "day.csv", *options, *start, "--rounds", 1)
        assert stops_of(document) == [["bakery", "farm"]]
        (route,) = document["routes"]
        assert (route["starts"], len(route["rests"])) == ([510, 665], 2)
        assert route["lateness"] == [10, 0]


def features(document, kind):
    return [feature for feature in document["features"] if feature["properties"]["kind"] == kind]


def test_geojson_has_a_point_where_each_rest_falls():
    document = written("plan.geojson", timed_plan())
    rests = features(document, "rest")
    assert np.allclose([rest["geometry"]["coordinates"] for rest in rests], [[100, 0], [60, 0]])
    assert list(rests[0]["properties"].values()) == ["rest", 1, 1, 590, 635]
    assert features(document, "stop")[0]["properties"]["lateness"] == 10
    assert features(document, "route")[0]["properties"]["cost: overtime"] == 35
    assert document["cost_parts"] == pytest.approx(ALL_PARTS)


def test_a_rest_across_the_antimeridian_stays_on_its_leg():
    fleet = [dant.VehicleType(rest=(125, 10))]
    instance = dant.Instance(
        [(0, 179.5), (0, -179.5)], None, fleet, metric="great_circle", open_routes=True
    )
    (rest,) = features(written("plan.geojson", dant.check(instance, [[1]])), "rest")
    assert rest["geometry"]["coordinates"] == pytest.approx([-179.75, 0], abs=0.01)


def test_a_rest_on_roads_lies_on_the_routes_streets(router):
    instance = dant.read(town(3), fleet=[dant.VehicleType(rest=(1, 5))], roads=router.url)
    document = written("plan.geojson", dant.check(instance, [[1, 2, 3]]))
    line = np.array(features(document, "route")[0]["geometry"]["coordinates"])
    assert features(document, "rest")
    for rest in features(document, "rest"):
        away = np.hypot(*(line - rest["geometry"]["coordinates"]).T)
        detours = away[:-1] + away[1:] - np.hypot(*np.diff(line, axis=0).T)
        assert detours.min() < 1e-5


def vroom_day(van=None, lunchtime=(700, 800), opens=0, **changes):
    lunch = {"id": 1, "service": 60, "time_windows": [lunchtime]}
    vehicle = {"id": 7, "start_index": 0, "end_index": 0, "time_window": [0, 20000]}
    problem = {
        "vehicles": [vehicle | {"breaks": [lunch]}],
        "jobs": [
            {"id": 1, "location_index": 1, "service": 100, "time_windows": [[opens, opens + 500]]},
            {"id": 2, "location_index": 2, "time_windows": [[0, 50], [900, opens + 1000]]},
        ],
        "matrices": {"car": {"durations": [[0, 600, 900], [600, 0, 600], [900, 600, 0]]}},
    }
    Path("day.json").write_text(json.dumps(problem))
    instance = dant.read("day.json")
    return instance.replace(fleet=[replace(instance.fleet[0], **van or {})], **changes)


def assert_times_add_up(steps):
    for step, following in pairwise(steps):
        free = step["arrival"] + step["waiting_time"] + step["setup"] + step["service"]
        assert following["arrival"] - free == following["duration"] - step["duration"] >= 0


def test_vrooms_answer_has_a_delay_for_each_late_stop():
    instance = vroom_day(lateness_costs=0.5, max_lateness=600)
    plan = dant.check(instance, [[1, 2]])
    with pytest.warns(dant.InputWarning, match="`cost` includes 230 for lateness"):
        answer = written("plan.vroom.json", plan)
    (route,) = answer["routes"]
    delays = [[delay["duration"] for delay in step["violations"]] for step in route["steps"]]
    assert delays == [[], [100], [], [360], []]
    total = [{"cause": "delay", "duration": 460}]
    assert route["violations"] == answer["summary"]["violations"] == total
    assert answer["summary"]["cost"] == plan.cost
    assert_times_add_up(route["steps"])
    assert dant.read_plan("plan.vroom.json", instance).lateness == plan.lateness


def test_vrooms_answer_has_rests_as_breaks_and_the_times_of_traffic():
    instance = vroom_day({"rest": (1000, 300)}, max_lateness=2000, traffic=[(900, 1.37)])
    plan = dant.check(instance, [[1, 2]])
    with pytest.warns(dant.InputWarning, match="has no traffic.* has no rests"):
        (route,) = written("plan.vroom.json", plan)["routes"]
    breaks = [(step["id"], step["service"]) for step in route["steps"] if step["type"] == "break"]
    assert breaks == [(1, 60), (2, 300), (3, 300)]
    assert route["steps"][-1]["arrival"] == int(plan.trips[0].end)
    assert_times_add_up(route["steps"])
    assert dant.read_plan("plan.vroom.json", instance).rests == plan.rests


@pytest.mark.parametrize("lunchtime", [(0, 10), (15000, 15100)], ids=["before", "after"])
def test_vrooms_answer_keeps_the_times_of_traffic_beside_a_break_off_the_route(lunchtime):
    plan = dant.check(vroom_day(None, lunchtime, 7000, traffic=[(6800, 1.5)]), [[1, 2]])
    with pytest.warns(dant.InputWarning, match="has no traffic"):
        (route,) = written("plan.vroom.json", plan)["routes"]
    steps = [(step["type"], step["arrival"] + step["waiting_time"]) for step in route["steps"]]
    starts = [int(visit.start) for visit in plan.trips[0].visits]
    assert [start for kind, start in steps if kind == "job"] == starts
    assert lunchtime[0] <= dict(steps)["break"] <= lunchtime[1]
    assert route["duration"] == pytest.approx(plan._report.driving[0], abs=2)
    assert_times_add_up(route["steps"])
