"""The times that tables and VROOM's answers state, and the past of a plan that was planned anew."""

import csv
import json
import pickle
import warnings
from itertools import pairwise
from pathlib import Path

import dant
import pytest
from dant.replanning.recording import record_of
from samples import save
from vroom_days import generate

pytestmark = pytest.mark.filterwarnings("ignore::dant.InputWarning")

ORDERS = """id,lat,lon,kg,m3,service,window,status
depot,47.17,9.51,,,,08:00-18:00,
=A,47.20,9.51,10,1,30,08:00-09:00,done
B,47.21,9.51,10,1,30,09:00-11:00,now
C,47.22,9.51,10,1,30,11:00-12:00,
D,47.10,9.51,10,2,30,08:00-09:00,
E,47.09,9.51,10,2,30,09:00-11:00,
F,47.08,9.51,10,2,30,11:00-14:00,
G,47.07,9.52,5,2,30,11:00-16:00,
"""
FLEET = """name,capacity kg,capacity m3,break,break window
Red,40,9,30,12:00-13:00
Blue,40,9,30,12:00-13:00
Spare,30,9,,
Old,30,9,,
"""
MORNING = "vehicle,id\n1,D\n1,E\n1,F\n1,G\n2,=A\n2,B\n2,C\n"
NEWS = [
    {"id": "D", "status": "failed"},
    {"vehicle": "Blue", "status": "out of service", "time": "9:45"},
    {"vehicle": "Spare", "status": "late", "time": "11:00"},
    {"vehicle": "Old", "status": "out of service"},
]


def day(*cancelled, more=""):
    lines = [line for line in ORDERS.splitlines(True) if line.split(",")[0] not in cancelled]
    return dant.read(save("orders.csv", "".join(lines) + more), fleet=save("fleet.csv", FLEET))


def record(text, instance):
    return record_of(dant.read_plan(save("plan.csv", text), instance, lenient=True))


def table(plan):
    dant.write("plan.csv", plan)
    return list(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))


def edited(rows, instance):
    with Path("plan.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return dant.read_plan("plan.csv", instance, lenient=True)


def row_of(rows, name):
    return next(row for row in rows if name in (row["id"], row["status"]))


@pytest.fixture
def morning():
    return dant.read_plan(save("morning.csv", MORNING), day())


@pytest.fixture
def replanned(morning):
    dant.write("kept.csv", morning)
    instance = day("=A", more="N,47.15,9.5,5,1,10,,\n")
    kept = dant.read_plan("kept.csv", instance, lenient=True)
    return dant.solve(instance, keep=kept, now=600, status=NEWS, rounds=1)


@pytest.mark.parametrize("path", ["plan.csv", "plan.xlsx"])
def test_a_table_keeps_the_times_and_loads_of_a_cancelled_stop(morning, path):
    dant.write(path, morning)
    plan = pickle.loads(pickle.dumps(dant.read_plan(path, day("=A"), lenient=True)))
    route, before = record_of(plan).routes[1], record_of(morning).routes[1]
    assert route.calls[0][:3] == ("=A", None, (47.2, 9.51))
    assert (route.load, route.calls[0].load) == ((30, 3), (20, 2))
    assert [c.start for c in route.calls] == pytest.approx([c.start for c in before.calls])
    assert route.breaks == before.breaks
    assert plan._past is None


@pytest.mark.parametrize("start", ["09:25", "9:25 am", "565", "2030-01-31 09:25"])
def test_a_start_that_is_written_by_hand_holds(start):
    (route,) = record(f"vehicle,id,start\n1,D,{start}\n1,E,\n", day()).routes
    assert [call.start for call in route.calls] == pytest.approx([565, 596.67], abs=0.01)


def test_times_that_are_written_by_hand_go_on_past_midnight():
    (route,) = record("vehicle,id,start\n3,D,23:30\n3,E,00:20\n", day()).routes
    assert [call.start for call in route.calls] == [1410, 1460]


def test_a_time_that_cannot_be_read_is_doubted_only_when_it_is_needed():
    instance = day()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        plan = dant.read_plan(save("plan.csv", "vehicle,id,start\n1,D,soon\n"), instance)
    with pytest.warns(dant.InputWarning, match="'soon' under 'start'"):
        assert record_of(plan).routes[0].calls[0].start == plan.trips[0].visits[0].start


def test_a_row_that_was_moved_by_hand_loses_its_times(morning):
    rows = table(morning)
    row_of(rows, "C")["vehicle"] = "3"
    plan = edited(rows, morning.instance)
    assert record_of(plan).routes[2].calls[0].arrival == plan.trips[2].visits[0].arrival


def test_a_table_tells_the_past(replanned):
    rows = table(replanned)
    assert [(row["vehicle"], row["id"], row["status"]) for row in rows if row["status"]] == [
        ("", "", "now"),
        ("1", "", "left"),
        ("1", "D", "failed"),
        ("1", "E", "done"),
        ("1", "F", "on board"),
        ("1", "G", "on board"),
        ("1", "", "ends"),
        ("2", "", "left"),
        ("2", "'=A", "done"),
        ("2", "B", "done"),
        ("2", "", "out of service"),
        ("3", "", "held"),
        ("3", "", "leaves"),
        ("3", "", "ends"),
        ("4", "", "out of service"),
        ("unserved", "C", "stranded"),
        ("unserved", "D", "failed"),
    ]
    assert (row_of(rows, "C")["goods on"], row_of(rows, "N")["change"]) == ("2", "new")
    assert row_of(rows, "B")["order's status"] == "now"


@pytest.mark.parametrize("path", ["plan.csv", "plan.xlsx"])
def test_a_day_is_planned_anew_again_from_a_table(replanned, path):
    dant.write(path, replanned)
    kept = dant.read_plan(path, replanned.instance)
    assert (kept.violations, kept.stranded) == (replanned.violations, replanned.stranded)
    first, second = (
        dant.solve(replanned.instance, keep=plan, now=630, rounds=1) for plan in (replanned, kept)
    )
    assert record_of(first) == record_of(second)


def test_a_table_that_was_sorted_or_has_lost_its_exact_times_is_the_same_plan(replanned):
    rows = sorted(table(replanned), key=lambda row: row["start"], reverse=True)
    assert record_of(edited(rows, replanned.instance)) == record_of(replanned)
    for row in rows:
        del row["exact times"]
    plan = edited(rows, replanned.instance)
    assert (plan.routes, plan.violations) == (replanned.routes, replanned.violations)


def test_planned_rows_may_be_moved_but_goods_stay_on_their_vehicle(replanned):
    rows, instance = table(replanned), replanned.instance
    rows.insert(rows.index(row_of(rows, "F")), rows.pop(rows.index(row_of(rows, "G"))))
    plan = edited(rows, instance)
    assert [visit.id for visit in plan.trips[0].visits] == ["E", "G", "F"]
    assert plan.violations == replanned.violations
    assert record_of(plan).routes[0] == plan._past.routes[0]
    row_of(rows, "G")["vehicle"] = "3"
    assert len(edited(rows, instance).violations) > len(replanned.violations)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("now", {"status": ""}, "its row with the status 'now' is gone"),
        ("now", {"start": "soon"}, "'now' needs a time in the column 'start'"),
        ("E", {"vehicle": "3"}, "vehicle 3 has no row with the status 'left'"),
        ("E", {"vehicle": "unserved"}, "keeps its vehicle"),
        ("E", {"departure": ""}, "needs its three times and its load"),
        ("F", {"status": "done"}, "report news with --status"),
        ("F", {"status": "eaten"}, "'eaten' is not one of done, failed"),
        ("N", {"vehicle": "2"}, "vehicle 2 is out of service, and takes no further stop"),
    ],
)
def test_a_past_that_was_spoilt_is_refused_with_its_row(replanned, name, changes, message):
    rows = table(replanned)
    row_of(rows, name).update(changes)
    with pytest.raises(dant.InputError, match=f"plan.csv, row .*{message}"):
        edited(rows, replanned.instance)


def test_frames_and_geojson_show_the_status_of_each_stop(replanned):
    frame = replanned.stops_frame()
    assert set(frame["status"].dropna()) == {"done", "failed", "on board", "stranded"}
    assert "exact times" not in frame
    dant.write("plan.geojson", replanned)
    features = json.loads(Path("plan.geojson").read_text())["features"]
    stops = [one["properties"] for one in features if one["properties"]["kind"] == "stop"]
    assert sorted(stop["id"] for stop in stops) == list("BCDEFGN")


def test_a_sol_file_warns_that_it_holds_no_past(replanned):
    with pytest.warns(dant.InputWarning, match="does not show the past"):
        dant.write("plan.sol", replanned)


def starts_in(path):
    return {
        (route["vehicle"], step["type"], step["id"]): step["arrival"] + step["waiting_time"]
        for route in json.loads(Path(path).read_text())["routes"]
        for step in route["steps"]
        if step["type"] not in ("start", "break", "end")
    }


@pytest.mark.parametrize("seed", range(4))
def test_vrooms_answer_keeps_the_times_of_the_past(seed):
    problem = generate(seed)
    first = dant.solve(dant.read(save("day.json", json.dumps(problem))), rounds=1)
    dant.write("first.vroom.json", first)
    before = starts_in("first.vroom.json")
    now = sorted(before.values())[len(before) // 2] + 2
    gone = next(iter(before))[0]
    if seed % 2 and len(problem["vehicles"]) > 1:
        problem["vehicles"] = [one for one in problem["vehicles"] if one["id"] != gone]
    instance = dant.read(save("day.json", json.dumps(problem)))
    kept = dant.read_plan("first.vroom.json", instance, lenient=True)
    plan = dant.solve(instance, keep=kept, now=now, rounds=1)
    with pytest.warns(dant.InputWarning, match="holds no past"):
        dant.write("second.vroom.json", plan)
    after = starts_in("second.vroom.json")
    done = {stop: start for stop, start in before.items() if start < now - 1}
    assert {stop: after[stop] for stop in done} == pytest.approx(done, abs=1)
    starts = [visit.start for trip in plan.trips for visit in trip.visits]
    assert list(after.values()) == pytest.approx(starts, abs=1)
    for route in json.loads(Path("second.vroom.json").read_text())["routes"]:
        for step, following in pairwise(route["steps"]):
            assert step["waiting_time"] >= 0
            assert following["duration"] >= step["duration"] - 1
