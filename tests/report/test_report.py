import csv
import json
import shutil
from pathlib import Path

import dant
import markupsafe
import numpy as np
import openpyxl
import pytest
from dant.model.generator import generate
from playwright.sync_api import expect, sync_playwright
from samples import NAMES, one_stop


def test_no_cell_is_a_formula(result):
    dant.write("plan.xlsx", result)
    cells = [cell for sheet in openpyxl.load_workbook("plan.xlsx") for row in sheet for cell in row]
    assert {cell.value for cell in cells} >= set(NAMES[1:])
    assert "f" not in {cell.data_type for cell in cells}
    dant.write("plan.csv", result)
    rows = list(csv.reader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row)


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


def test_a_reload_is_no_stop_and_an_unserved_one_is_listed_once():
    van = dant.VehicleType(capacity=1, count=1, reload_depots=[0])
    instance = dant.Instance([(0, 0), (1, 0), (0, 1), (1, 1)], demands=[0, 1, 1, 1], fleet=[van])
    plan = dant.check(instance, [[1, 0, 2]])
    dant.write("plan.xlsx", plan)
    header, route = list(openpyxl.load_workbook("plan.xlsx").worksheets[1].values)[:2]
    assert route[header.index("stops")] == 2
    dant.write("plan.html", plan)
    page = Path("plan.html").read_text()
    assert "</span>1</td><td>2</td>" in page
    assert "It leaves out required stops" in page
    assert "<li>3: " in page and "is not served" not in page


def test_tsplibs_degrees_and_minutes_are_mapped_as_degrees():
    plan = dant.check(dant.Instance([(-33.45, 151.12), (-33.30, 150.54)], metric="geo"), [[1]])
    dant.write("plan.geojson", plan)
    line = json.loads(Path("plan.geojson").read_text())["features"][0]["geometry"]
    assert line["coordinates"] == [[151.2, -33.75], [150.9, -33.5], [151.2, -33.75]]


def test_warnings_reach_the_json_the_page_and_the_workbook():
    with pytest.warns(dant.InputWarning) as caught:
        plan = dant.check(one_stop("=<b>Gate</b>", "14:00"), [[1]])
    (warning,) = (str(own.message) for own in caught)
    for extension in "json", "html", "xlsx":
        dant.write(f"plan.{extension}", plan)
    assert json.loads(Path("plan.json").read_text())["warnings"] == [warning]
    assert f"<li>{markupsafe.escape(warning)}</li>" in Path("plan.html").read_text()
    assert openpyxl.load_workbook("plan.xlsx")["Warnings"]["A2"].value == warning
    assert dant.read_plan("plan.xlsx", plan.instance).routes == [[1]]
