"""`Plan.to_dict`, and `read_plan` of what is no file."""

import csv
import io
import json
import warnings
from pathlib import Path

import dant
import morning
import pytest
from samples import CLEAN, TINY, VROOM


def solved(source, **options):
    return dant.solve(dant.read(source, **options), rounds=1)


@pytest.mark.parametrize(
    ("format_", "name"), [("json", "a.json"), ("vroom", "a.vroom.json"), ("geojson", "a.geojson")]
)
def test_a_dict_is_what_the_file_holds(format_, name):
    plan = solved(VROOM) if format_ == "vroom" else solved(CLEAN.encode(), capacity=10)
    dant.write(name, plan)
    found, expected = plan.to_dict(format_), json.loads(Path(name).read_text())
    for fields in found, expected:
        fields.get("summary", {}).pop("computing_times", None)
    assert found == expected


def test_a_dict_has_the_checks_and_warnings_of_the_file():
    plan = solved(TINY.encode())
    with pytest.warns(dant.InputWarning, match="^GeoJSON holds longitudes") as caught:
        plan.to_dict("geojson")
    assert caught[0].filename == __file__
    with pytest.raises(dant.InputError, match=r"^VROOM's format holds only"):
        plan.to_dict("vroom")
    with pytest.raises(dant.InputError, match=r"^GeoJSON needs coordinates"):
        solved(VROOM).to_dict("geojson")
    for name in "csv", ".json", None, []:
        with pytest.raises(dant.InputError, match="one of 'json', 'vroom', 'geojson'"):
            plan.to_dict(name)


def test_a_dict_shows_the_routes_as_they_stand():
    plan = solved(TINY.encode())
    plan.to_dict()["routes"].clear()
    plan.routes[0].pop()
    assert len(plan.to_dict()["unserved"]) == 1 and plan.to_dict()["routes"]


@pytest.mark.parametrize("format_", ["json", "vroom"])
def test_a_dict_is_read_back(format_):
    plan = solved(VROOM)
    assert dant.read_plan(plan.to_dict(format_), plan.instance).routes == plan.routes


@pytest.mark.parametrize("name", ["a.sol", "a.json", "a.csv", "a.xlsx"])
def test_bytes_and_streams_hold_the_plan_that_a_file_does(name):
    plan = morning.first_plan()
    dant.write(name, plan)
    data = Path(name).read_bytes()
    for source in data, io.BytesIO(data):
        assert dant.read_plan(source, plan.instance).routes == plan.routes


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.xlsx"])
def test_a_plan_from_bytes_keeps_its_past(name):
    with warnings.catch_warnings(action="ignore"):
        plan = morning.replanned()
        dant.write(name, plan)
        sources = name, Path(name).read_bytes()
        of_the_file, of_bytes = (dant.read_plan(one, plan.instance).to_dict() for one in sources)
    assert of_bytes == of_the_file and "now" in of_bytes


def test_a_plan_is_not_written_to_a_stream():
    with pytest.raises(dant.InputError, match="not BytesIO; to_dict"):
        dant.write(io.BytesIO(), morning.first_plan())


def test_a_plan_may_be_a_table_of_any_kind():
    plan = morning.first_plan()
    dant.write("a.csv", plan)
    rows = [{"vehicle": trip.vehicle, "id": v.id} for trip in plan.trips for v in trip.visits]
    frame, lines = plan.stops_frame(), Path("a.csv").read_text("utf-8").splitlines()
    for source in rows, frame, frame.to_dict("list"), csv.DictReader(lines):
        assert dant.read_plan(source, plan.instance).routes == plan.routes


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"type": "FeatureCollection", "features": []}, "the plan: GeoJSON is for maps"),
        ({"routes": [{"stops": [object()]}]}, "the plan: this cannot be JSON"),
        ({"routes": [{"stops": ("nobody",)}]}, "'nobody'"),
        (b"stop,id\n1,e1\n", "the vehicle"),
        (b"nothing", "Route #1"),
        ('{"routes": []}', "io.StringIO"),
        (b'```json\n{"routes": []}\n```', "line 1: this is not whole JSON"),
        (7, "not int"),
    ],
)
def test_what_holds_no_plan_is_refused(source, message):
    with pytest.raises(dant.InputError, match=message):
        dant.read_plan(source, morning.first_plan().instance)
