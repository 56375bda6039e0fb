import json
from pathlib import Path

import dant
import openpyxl
import pytest
from dant.model.generator import generate
from samples import TINY, read_vrplib, save


def test_a_route_may_end_at_the_depot_but_not_pass_it():
    instance = read_vrplib(TINY)
    assert dant.read_plan(save("p.sol", "Route #1: 0 1 2 0\n"), instance).routes == [[1, 2]]
    with pytest.raises(dant.InputError, match=r"p\.sol, line 1: .* no vehicle may reload"):
        dant.read_plan(save("p.sol", "Route #1: 0 1 2 0 3 4 0\n"), instance)


@pytest.mark.parametrize("extension", ["sol", "json", "csv", "xlsx"])
def test_a_plan_reads_back_as_it_was_written(result, extension):
    dant.write(f"plan.{extension}", result)
    plan = dant.read_plan(f"plan.{extension}", result.instance)
    assert (plan.routes, plan.vehicle_types, plan.cost) == (
        result.routes,
        result.vehicle_types,
        result.cost,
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


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("plan.csv", "vehicle,stop,id,Kunde\n1,1,2,1\n1,2,1,2\n"),
        ("plan.json", '{"routes": [{"stops": ["2", "1"], "attributes": {"Kunde": ["1", "2"]}}]}'),
    ],
    ids=["csv", "json"],
)
def test_a_plan_from_when_the_ids_heading_was_unknown_opens(name, text):
    """Then the rows were numbered, and the column was carried along."""
    instance = dant.read(save("stops.csv", "Kunde,x,y\nLager,0,0\n2,1,0\n1,2,0\n"))
    assert dant.read_plan(save(name, text), instance).routes == [[2, 1]]
    dant.write(name, dant.check(instance, [[1, 2]]))
    assert dant.read_plan(name, instance).routes == [[1, 2]]


def test_a_carried_column_never_overwrites_a_property_in_geojson():
    columns = {"kind": "frozen", "order's kind": "rush", "stop": "bus", "order's stop": "door"}
    attributes = {heading: [None, cell] for heading, cell in columns.items()}
    instance = dant.Instance([(47, 9), (47.1, 9)], metric="great_circle", attributes=attributes)
    dant.write("plan.geojson", dant.check(instance, [[1]]))
    stop = json.loads(Path("plan.geojson").read_text())["features"][-1]["properties"]
    assert (stop["kind"], stop["stop"]) == ("stop", 1)
    assert (stop["order's kind"], stop["order's order's kind"]) == ("rush", "frozen")
    assert set(columns.values()) <= set(stop.values())


def test_plane_coordinates_in_geojson_draw_a_warning():
    with pytest.warns(dant.InputWarning, match="x and y in a plane"):
        dant.write("plan.geojson", dant.check(dant.Instance([(0, 0), (3, 4)]), [[1]]))
