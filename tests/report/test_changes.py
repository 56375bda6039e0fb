"""What has changed between two plans, and how summaries and drivers' sheets tell it."""

import json
from pathlib import Path

import dant
import openpyxl
import pytest
from dant.cli.display import plan_facts
from dant.model.events import Activity
from dant.model.reading import Reading
from dant.model.record import Call, Record, RouteRecord
from dant.report.changes import changes_of, compare, marks
from dant.report.drawing import paths
from dant.report.driver_news import NO_ROUTE
from dant.report.driver_sheets import driver_sheets
from dant.report.timeline import visible_events
from morning import FLEET, NOW, first_plan, orders, plan_of, replanned
from routers import town
from samples import LINE

pytestmark = pytest.mark.filterwarnings("ignore::dant.InputWarning")


def edited():
    routes = ["e1 e2 e4 e3", "", "w1 w2 w3 n1 n2", "s1"]
    return plan_of(routes, former=first_plan(), cancelled=["w4", "n4"], new=["s1"])


def sheets_of(plan):
    return {sheet.vehicle: sheet for sheet in driver_sheets(plan)}


def test_each_changed_stop_has_a_mark():
    plan = edited()
    assert {plan.instance.ids[node]: words for node, words in marks(plan).items()} == {
        "e3": "was 08:50",
        "e4": "was 09:10",
        "n1": "from vehicle 2",
        "n2": "from vehicle 2",
        "n3": "was on vehicle 2",
        "s1": "new",
    }
    changes = changes_of(plan)
    assert [stop.id for stop in changes.cancelled] == ["n4", "w4"]
    assert (changes.added_vehicles, changes.dropped_vehicles) == ([4], [2])
    assert changes.reordered_vehicles == [1]


def test_a_plan_without_an_earlier_one_has_no_marks_and_no_news():
    plan = first_plan()
    assert marks(plan) == {} and "changes" not in dict(plan_facts(plan))
    assert not any(sheet.notes or sheet.listings for sheet in driver_sheets(plan))


def test_an_unchanged_plan_says_so():
    plan = first_plan(former=first_plan())
    assert dict(plan_facts(plan))["changes"] == "none"
    assert {sheet.notes for sheet in driver_sheets(plan)} == {("Changes: none.",)}


def record(start, *, before=()):
    calls = (*before, Call("1", 1, start=start))
    route = RouteRecord(vehicle=1, type_label="", type=0, calls=calls, departure=0, end=1000)
    return Record(routes=(route,))


@pytest.mark.parametrize(
    ("options", "threshold"),
    [({"clock_times": True}, 5), ({"reading": Reading(in_seconds=True)}, 300), ({}, 10)],
)
def test_a_shift_is_over_five_minutes_or_else_a_hundredth_of_the_day(options, threshold):
    instance = dant.Instance(LINE, **options)
    for shift, count in (threshold, 0), (threshold + 0.1, 1), (-threshold - 0.1, 1):
        assert len(compare(record(500), record(500 + shift), instance).shifted) == count


def test_a_reload_is_no_stop():
    changes = compare(record(5), record(5, before=[Call("0", 0)]), dant.Instance(LINE))
    assert changes.new == []


def test_a_driver_is_told_what_was_taken_away():
    sheets = sheets_of(edited())
    assert sheets[1].notes == (
        "Changes: 2 stops at another time, the stops come in another order.",
    )
    assert [line.status for line in sheets[3].lines[3:6]] == ["", *["from vehicle 2"] * 2]
    assert (sheets[2].title, sheets[2].notes) == ("Vehicle 2: Ben, north van", (NO_ROUTE,))
    assert sheets[2].listings[0].items == [
        "Customer n1 (n1): now on vehicle 3",
        "Customer n2 (n2): now on vehicle 3",
        "n4: cancelled",
        "Customer n3 (n3): not served",
    ]


def test_the_summary_tells_how_far_the_day_has_come():
    plan = replanned()
    facts = dict(plan_facts(plan))
    assert facts["replanned"] == "from 08:45, with 5 stops done"
    assert facts["failed"] == "e2"
    assert facts["done late"] == "e1 (4 min)"
    assert facts["breakdown"] == "vehicle 2 is out of service"
    assert facts["stranded"] == "on vehicle 2: n3, n4"
    assert facts["changes"].startswith("1 stop new, 1 stop cancelled, 2 stops no longer served")
    assert "on vehicle 2: n3, n4" in plan._repr_html_()


def test_a_sheet_has_what_is_done_failed_and_next_in_order():
    sheets = sheets_of(replanned())
    assert [(line.stop, line.name[-3:-1], line.status) for line in sheets[1].lines[1:5]] == [
        ("1", "e1", "done"),
        ("\u2013", "e2", "failed"),
        ("2", "e3", "next"),
        ("3", "e4", ""),
    ]
    assert sheets[1].lines[1].late == "4 min"
    assert sheets[1].listings == (("Goods that stay on board", ["Customer e2 (e2)"]),)
    assert sheets[3].listings == (("Taken away", ["w4: cancelled"]),)


def test_a_broken_van_does_not_return_and_its_goods_are_listed():
    plan = replanned()
    sheet = sheets_of(plan)[2]
    assert "out of service" in sheet.notes[0] and sheet.lines[-1].name == "out of service"
    assert sheet.listings == (("Stranded goods", ["Customer n3 (n3)", "Customer n4 (n4)"]),)
    assert [plan.instance.ids[node] for node in paths(plan)[1]] == ["depot", "n1", "n2"]


def test_a_vehicle_with_only_a_record_or_held_at_the_depot_has_a_sheet():
    Path("status.csv").write_text("vehicle,status\n4,out of service\n")
    instance = dant.read(orders(cancelled=["w1", "w2", "w3", "w4"]), fleet=FLEET)
    plan = dant.solve(instance, keep=first_plan(), now=NOW, status="status.csv", rounds=1)
    sheets = sheets_of(plan)
    assert [trip.vehicle for trip in plan.trips] == [1, 2]
    assert sheets[3].notes[0] == "This vehicle has no further stop to serve."
    assert [(line.name, line.status) for line in sheets[3].lines] == [
        ("w1", "done"),
        ("w2", "done"),
        ("w3", "no service here"),
        ("Yard (depot)", ""),
    ]
    assert "out of service" in sheets[4].notes[0] and sheets[4].lines == []


def test_the_workbook_has_the_marks_and_the_news_as_text():
    dant.write("plan.xlsx", replanned(customer="=1+{}"))
    cells = [cell for row in openpyxl.load_workbook("plan.xlsx")["Drivers"] for cell in row]
    texts = {cell.value for cell in cells}
    assert {"status", "done", "failed", "next", "new", "Stranded goods:"} <= texts
    assert "\u2022 =1+n3 (n3)" in texts and "f" not in {cell.data_type for cell in cells}


def test_a_timeline_has_no_gaps_and_ends_with_its_route():
    plan = replanned()
    for trip, events in zip(plan.trips, visible_events(plan), strict=True):
        assert [event.start for event in events] == pytest.approx(
            [trip.departure, *(event.end for event in events[:-1])]
        )
        assert events[-1].end == pytest.approx(trip.end)


@pytest.mark.parametrize("types", [4, 2], ids=["the whole fleet", "without a van that has left"])
@pytest.mark.parametrize("read_back", [False, True])
def test_every_output_takes_a_day_that_was_planned_anew(types, read_back):
    plan = replanned({heading: cells[:types] for heading, cells in FLEET.items()})
    if read_back:
        dant.write("plan.json", plan)
        plan = dant.read_plan("plan.json", plan.instance)
    for name in "plan.html", "plan.png", "plan.xlsx", "plan.geojson", "{vehicle}.xlsx":
        dant.write(name, plan)
    assert "Replanned" in plan._repr_html_() and len(plan.routes_frame()) == len(plan.routes)
    assert json.loads(Path("plan.geojson").read_text())["features"]
    assert sheets_of(plan)[3].title == f"Vehicle 3: {'Cleo, ' * (types == 4)}west van"


def test_routes_that_are_changed_in_place_are_compared_anew():
    plan = first_plan(former=first_plan())
    assert marks(plan) == {}
    plan.routes[0].append(stop := plan.routes[1].pop())
    assert marks(plan) == {stop: "from vehicle 2"}


def test_a_failed_visit_is_on_the_timeline_where_it_fell():
    events = next(visible_events(replanned()))
    assert [(e.activity, e.start, e.end) for e in events if e.stops_done == 1] == [
        (Activity.DRIVE, 506, 510),
        (Activity.SERVE, 510, 520),
        (Activity.DRIVE, 520, 530),
        (Activity.SERVE, 530, 540),
    ]


def test_a_vehicle_that_is_gone_from_the_fleet_is_counted_apart():
    plan = replanned({heading: cells[:2] for heading, cells in FLEET.items()})
    assert dict(plan_facts(plan))["vehicles"] == "2 of 2, and 1 that the fleet no longer has"


def test_a_day_on_roads_is_drawn_without_the_type_of_a_van_that_has_left(router):
    columns = town(4) | {"service": [0, *[30] * 4], "window": ["08:00-18:00", *[""] * 4]}
    vans = {"name": ["red", "blue"], "driver": ["Anna", "Ben"], "count": [1, 1]}
    kept = dant.check(dant.read(columns, fleet=vans, roads=router.url), [[1, 2], [3, 4]])
    fleet = {heading: cells[:1] for heading, cells in vans.items()}
    plan = dant.solve(
        dant.read(columns, fleet=fleet, roads=router.url), keep=kept, now=500, rounds=1
    )
    for name in "plan.html", "plan.svg", "plan.xlsx", "plan.geojson", "{vehicle}.html":
        dant.write(name, plan)
    assert "out of service" in Path("2-blue.html").read_text()
