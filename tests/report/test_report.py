import csv
import json
from pathlib import Path

import dant
import markupsafe
import numpy as np
import openpyxl
import pytest
from routers import town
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


def test_the_picture_names_its_routes_and_credits_the_roads(router):
    fleet = [dant.VehicleType(name="$^$", count=20)]
    instance = dant.read(town(18), fleet=fleet, roads=router.url)
    plan = dant.check(instance, [[node] for node in range(1, 18)])
    figure = plan.plot()
    figure.savefig("plan.png")
    first, *_, more, unserved, depot = (text.get_text() for text in figure.legends[0].get_texts())
    assert first == f"1 ($^$): 1 stop, {plan.trips[0].distance:.1f} km"
    assert (more, unserved, depot) == ("and 2 more routes", "unserved", "depot")
    assert [text.get_text() for text in figure.axes[0].texts] == ["© OpenStreetMap contributors"]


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
    (warning,) = (str(record.message) for record in caught)
    for extension in "json", "html", "xlsx":
        dant.write(f"plan.{extension}", plan)
    assert json.loads(Path("plan.json").read_text())["warnings"] == [warning]
    assert f"<li>{markupsafe.escape(warning)}</li>" in Path("plan.html").read_text()
    assert openpyxl.load_workbook("plan.xlsx")["Warnings"]["A2"].value == warning
    assert dant.read_plan("plan.xlsx", plan.instance).routes == [[1]]
