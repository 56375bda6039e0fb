import csv
import json
import shutil
from pathlib import Path

import dant
import numpy as np
import openpyxl
import pytest
from conftest import run, save
from dant.model.generator import generate
from playwright.sync_api import expect, sync_playwright

NAMES = ["depot", "</script><script>window.hacked=1</script>", "=1+1", "[bold]", "007", "'q", "-5"]


@pytest.fixture
def result():
    columns = {
        "id": NAMES,
        "lat": [0, 0.1, 0.2, -0.1, -0.2, 0.1, 0.15],
        "lon": [179.9, -179.9, 179.8, 179.7, -179.8, 179.95, 179.6],
        "demand": [0, 2, 2, 2, 2, 2, 2],
        "window": ["06:00-20:00", *["08:00-17:00"] * 6],
        "<b>note</b>": ["", "<img src=x onerror='window.hacked=1'>", "@SUM(A1)", *"abcd"],
    }
    fleet = [dant.VehicleType(4, count=2, name="=van"), dant.VehicleType(6, count=1, fixed_cost=9)]
    return dant.solve(dant.read(columns, fleet=fleet))


@pytest.mark.parametrize("extension", ["sol", "json", "csv", "xlsx"])
def test_a_plan_reads_back_as_it_was_written(result, extension):
    dant.write(f"plan.{extension}", result)
    plan = dant.read_plan(f"plan.{extension}", result.instance)
    assert (plan.routes, plan.vehicle_types, plan.cost) == (
        result.routes,
        result.vehicle_types,
        result.cost,
    )


def test_no_cell_is_a_formula(result):
    dant.write("plan.xlsx", result)
    cells = [cell for sheet in openpyxl.load_workbook("plan.xlsx") for row in sheet for cell in row]
    assert {cell.value for cell in cells} >= set(NAMES[1:])
    assert "f" not in {cell.data_type for cell in cells}
    dant.write("plan.csv", result)
    rows = list(csv.reader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row)


def test_the_terminal_shows_text_as_it_is():
    save("stops.csv", "id,x,y,demand\ndepot,0,0,0\n[bold]\x1b[2J,1,1,9\n")
    assert (
        "customer [bold]\\x1b[2J has" in run("solve", "stops.csv", "--capacity", 1, status=1).stderr
    )


def test_a_plan_edited_in_a_spreadsheet_is_priced_anew(result):
    dant.write("plan.xlsx", result)
    book = openpyxl.load_workbook("plan.xlsx")
    book["Stops"]["A2"] = result.trips[-1].vehicle
    book.save("plan.xlsx")
    plan = dant.read_plan("plan.xlsx", result.instance)
    assert [result.routes[0][0], *result.routes[-1]] in plan.routes
    assert plan.cost != result.cost


def test_a_sheet_sorted_by_name_keeps_its_driving_order():
    result = dant.solve(generate(60, 1), rounds=1)
    dant.write("plan.csv", result)
    header, *rows = Path("plan.csv").read_text().splitlines()
    save("plan.csv", "\n".join([header, *sorted(rows, key=lambda row: row.split(",")[3])]))
    assert sorted(dant.read_plan("plan.csv", result.instance).routes) == sorted(result.routes)


def test_a_start_from_yesterdays_plan_says_what_changed():
    orders = "id,x,y,demand\ndepot,0,0,\na,1,0,1\n{},2,0,1\n"
    run("solve", save("old.csv", orders.format("b")), "--capacity", 5, "-o", "plan.csv")
    save("new.csv", orders.format("c"))
    done = run("solve", "new.csv", "--capacity", 5, "--initial", "plan.csv")
    assert "dropped: b" in done.stderr
    assert "added: c" in done.stderr
    refused = run("check", "new.csv", "plan.csv", "--capacity", 5, status=2)
    assert "column 'id': the instance has no customer 'b'" in refused.stderr


@pytest.mark.filterwarnings("ignore:1 stop of the plan")
def test_a_start_that_is_matched_by_position_says_so():
    instance = dant.read({"x": [0, 1, 2], "y": [0, 0, 0]})
    with pytest.warns(dant.InputWarning, match="matched by their positions"):
        dant.read_plan(save("plan.csv", "vehicle,id\n1,1\n1,2\n1,3\n"), instance, lenient=True)


def test_geojson_has_longitude_first_and_is_cut_at_the_180th_meridian(result):
    dant.write("plan.geojson", result)
    features = json.loads(Path("plan.geojson").read_text())["features"]
    points = {
        f["properties"]["id"]: f["geometry"]["coordinates"]
        for f in features
        if "id" in f["properties"]
    }
    assert (list(points["=1+1"]), len(points)) == ([179.8, 0.2], 7)
    assert "MultiLineString" in {feature["geometry"]["type"] for feature in features}


def test_pictures_are_drawn_with_and_without_coordinates(result):
    assert np.ptp(result.plot().axes[0].get_xlim()) < 2
    matrix = dant.solve(dant.Instance(costs=[[0, 3, 4], [3, 0, 5], [4, 5, 0]], name="$^$"))
    for plan in result, matrix, dant.solve(dant.Instance([(0, 0)])):
        for extension, start in ("png", b"\x89PNG"), ("svg", b"<?xml"), ("html", b"<!doctype"):
            dant.write(f"plan.{extension}", plan)
            assert Path(f"plan.{extension}").read_bytes().startswith(start)


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
@pytest.mark.parametrize("size", ["small", "large"])
def test_the_report_works_offline_and_highlights_a_route(result, size):
    plan = result if size == "small" else dant.solve(generate(30_000, 1), rounds=0)
    dant.write("plan.html", plan)
    address, problems = Path("plan.html").absolute().as_uri(), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        page = browser.new_context(offline=True).new_page()
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: request.url != address and problems.append(request.url))
        page.goto(address)
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        before = page.locator("#map").screenshot()
        for index in range(min(len(plan.routes), 3)):
            row = page.locator("#routes tbody tr").nth(index)
            row.click()
            expect(row).to_have_class("selected")
            chosen = page.evaluate(
                "Bokeh.documents[0].get_model_by_name('routes').selected.indices"
            )
            assert chosen == [index]
            shown = page.locator("#stops tbody td:nth-child(2)").all_inner_texts()
            assert shown == [str(visit.id) for visit in plan.trips[index].visits]
        assert page.locator("#map").screenshot() != before
        assert page.evaluate("window.hacked") is None
    assert problems == []
