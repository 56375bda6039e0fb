"""What summaries, frames, workbooks and pictures say of costs, lateness and rests."""

from pathlib import Path

import dant
import numpy as np
import openpyxl
import pytest
from dant.cli.display import plan_facts
from dant.report.driver_sheets import driver_sheets
from dant.report.timeline import for_the_page
from dant.report.units import Units
from routers import town
from timed_day import PARTS, SPLIT, timed_plan

FIXED = [dant.VehicleType(fixed_cost=5)]
SLOTS = {
    "id": ["depot", "a", "b"],
    "lat": [47, 47.01, 47.02],
    "lon": [9.5, 9.5, 9.5],
    "window": ["07:00-18:00", "08:00-08:30", "12:00-13:00"],
}


def facts(plan):
    return dict(plan_facts(plan))


def test_the_summary_splits_the_cost_and_names_lateness_overtime_and_rests():
    plan = timed_plan()
    expected = {
        "cost": "410",
        "of which": SPLIT,
        "late": "1 stop, 10 min at bakery",
        "overtime": "1 h 10 min on 1 route",
        "rests": "2 on 1 route, 1 h 30 min in all",
    }
    assert {topic: facts(plan)[topic] for topic in expected} == expected
    manual = (Path(__file__).parents[2] / "docs" / "outputs.md").read_text()
    for topic, words in expected.items():
        assert words in plan._repr_html_()
        assert f"{topic:<10} {words}" in manual


def test_a_cost_that_is_all_distance_is_not_split():
    plan = dant.check(dant.Instance([(0, 0), (3, 4)], prizes=[0, 99]), [[1]])
    assert facts(plan).keys() == {"instance", "cost", "feasible", "vehicles", "load", "rounding"}
    dant.write("plan.xlsx", plan)
    dant.write("plan.html", plan)
    assert openpyxl.load_workbook("plan.xlsx").sheetnames == ["Stops", "Routes", "Drivers"]
    assert 'id="costs"' not in Path("plan.html").read_text()


def test_legs_are_called_distance_only_where_they_cost_their_length(router):
    def first_part(instance):
        return facts(dant.check(instance, [[1]]))["of which"].split()[0]

    assert first_part(dant.Instance(costs=[[0, 1], [1, 0]], fleet=FIXED)) == "travel"
    assert first_part(dant.Instance([(0, 0), (3, 4)], fleet=FIXED)) == "distance"
    assert first_part(dant.read(town(1), fleet=FIXED, roads=router.url)) == "distance"
    np.save("tolls.npy", np.array([[0.0, 1], [1, 0]]))
    assert first_part(dant.read(town(1), fleet=FIXED, costs="tolls.npy")) == "travel"


def test_the_least_slack_is_that_of_the_stops_on_time():
    assert facts(timed_plan())["slack"].startswith("least of the stops on time at farm: 00:55 ")
    both_late = timed_plan(time_windows=[(0, 1440), (480, 500), (480, 600), (0, 1440)])
    assert "slack" not in facts(both_late)
    assert facts(both_late)["late"] == "2 stops, 1 h 15 min in all, and at most 1 h 05 min at farm"


def test_a_few_seconds_late_is_not_shown_as_none():
    plan = timed_plan(time_windows=[(0, 1440), (480, 509.9), (480, 720), (0, 1440)])
    assert facts(plan)["late"] == "1 stop, under 1 min at bakery"


def test_long_unpaid_waiting_names_the_way_to_price_time():
    def waiting(columns=SLOTS, **options):
        return facts(dant.check(dant.read(columns, **options), [[1, 2]])).get("waiting")

    assert waiting().startswith("3 h 28 min, 97% of the time on duty")
    assert "--hourly-cost" in waiting()
    assert "column 'cost per hour'" in waiting(fleet={"name": ["van"], "count": [1]})
    assert waiting(fleet={"name": ["van"], "cost per hour": [20]}) is None
    assert waiting(SLOTS | {"window": ["07:00-18:00", "08:00-08:30", "08:50-13:00"]}) is None
    assert "duration_cost" in dant.check(dant.read(SLOTS), [[1, 2]])._repr_html_()


def test_rests_are_not_waiting():
    assert "waiting" not in facts(timed_plan({"duration_cost": 0}))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames_have_lateness_rests_and_the_parts_of_each_routes_cost(library):
    plan = timed_plan()
    stops, routes = plan.stops_frame(library), plan.routes_frame(library)
    assert list(stops["activity"]) == ["stop", "rest", "stop", "rest", "stop"]
    assert list(stops["start"])[:4] == [510, 590, 665, 745]
    assert [list(stops[name])[0:3:2] for name in ("lateness", "slack")] == [[10, 0], [-10, 55]]
    expected = {"late stops": 1, "lateness": 10, "overtime": 70, "rests": 2}
    expected |= {f"cost: {part}": cost for part, cost in PARTS.items() if part != "prizes"}
    added = list(routes.columns)[list(routes.columns).index("latest departure") + 1 :]
    assert {name: routes[name][0] for name in added} == pytest.approx(expected)


def test_the_workbook_has_the_costs_and_shades_late_stops():
    dant.write("plan.xlsx", timed_plan())
    book = openpyxl.load_workbook("plan.xlsx")
    _, *parts, total = book["Costs"].values
    assert [row[2] for row in parts] == pytest.approx(list(PARTS.values()))
    assert total == ("total", None, pytest.approx(410), 1)
    stops = book["Stops"]
    (column,) = (cell.column_letter for cell in stops[1] if cell.value == "lateness")
    assert stops[f"{column}2"].value.total_seconds() == 600
    (shading,) = stops.conditional_formatting
    assert shading.rules[0].formula == [f"${column}2>0"]
    assert [page_break.id for page_break in stops.row_breaks.brk] == [5]


def test_a_drivers_sheet_has_rests_and_breaks_in_order_and_says_how_late():
    (sheet,) = driver_sheets(timed_plan({"breaks": [(5, (650, 655))]}))
    assert [(line.stop, line.time, line.late) for line in sheet.lines][:5] == [
        ("leave", "08:00", ""),
        ("1", "08:30", "10 min"),
        ("rest", "09:50", ""),
        ("break", "10:50", ""),
        ("2", "11:10", ""),
    ]
    assert sheet.lines[2].name == "until 10:35"


def test_the_timeline_has_rests_lateness_and_the_traffic_of_its_hours():
    plan = timed_plan(traffic=[(60, 3), (120, 1), (840, 1.5)])
    day = for_the_page(plan, Units(plan.instance))
    assert day["key"][-4:] == ["rest", "window", "late", "traffic"]
    assert [period[3] for period in day["traffic"]] == ["from 14:00: legs take 1.5 times as long"]
    assert day["routes"][0]["totals"].endswith("rest 1 h 30 min")
    plain = dant.check(dant.Instance([(0, 0), (3, 4)]), [[1]])
    assert not {"rest", "late", "traffic"} & {*for_the_page(plain, Units(plain.instance))["key"]}


def test_a_picture_marks_late_stops_and_where_rests_fall():
    figure = timed_plan().plot()
    marks = {dots.get_label(): dots.get_offsets().tolist() for dots in figure.axes[0].collections}
    assert marks["late: 1 stop"] == [[30, 0]]
    assert np.allclose(marks["rest"], [[100, 0], [60, 0]])
    assert " ".join(figure.legends[0].get_title().get_text().split()) == f"cost: {SPLIT}"


@pytest.mark.parametrize("extension", ["json", "xlsx", "html", "png", "geojson"])
@pytest.mark.parametrize("case", ["no routes", "a forbidden leg"])
def test_a_plan_without_routes_or_with_a_forbidden_leg_is_written(case, extension):
    costs = np.full((4, 4), 70.0) - 70 * np.eye(4)
    costs[1, 2] = np.inf
    instance = timed_plan(costs=costs).instance
    plan = dant.check(instance, [] if case == "no routes" else [[1, 2]])
    dant.write(f"plan.{extension}", plan)
    assert "nan" not in str(plan_facts(plan))


def test_a_cost_of_lateness_that_no_stop_may_use_adds_no_column():
    assert "lateness" not in timed_plan(max_lateness=0).stops_frame().columns


def test_waiting_that_is_paid_as_overtime_has_a_price():
    def waiting(regular):
        fleet = [dant.VehicleType(regular_duration=regular, overtime_cost=1)]
        windows = [(0, 999), (0, 10), (300, 400)]
        day = dant.Instance([(0, 0), (10, 0), (20, 0)], fleet=fleet, time_windows=windows)
        return facts(dant.check(day, [[1, 2]])).get("waiting")

    assert waiting(30) is None
    assert "time has no price" in waiting(500)


def test_lateness_past_what_is_permitted_counts_in_full():
    windows = [(0, 1440), (480, 500), (480, 600), (0, 1440)]
    for most in 6, [0, 6, 0, 0], [0, 0, 6, 0]:
        plan = timed_plan(time_windows=windows, max_lateness=most)
        assert facts(plan)["late"] == "2 stops, 1 h 15 min in all, and at most 1 h 05 min at farm"
