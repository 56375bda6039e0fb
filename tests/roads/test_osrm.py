"""OSRM itself: `osrm-routed` on loopback with its default limits, and extracts."""

import json
import os
import socket
import subprocess
from pathlib import Path

import dant
import numpy as np
import pytest
import requests
from commands import ROADS_PYTHON, needs_osrm, run, run_json, wait_for
from samples import save

pytestmark = needs_osrm
DELIVERIES = Path(__file__).parents[2] / "benches" / "building_deliveries.py"


def with_extra(code, *arguments):
    command = [ROADS_PYTHON, "-c", code, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


@pytest.fixture
def routed(instances):
    """The URL of a server for Liechtenstein, prepared as docs/roads.md has it."""
    home = Path(with_extra("import osrm; print(osrm.__path__[0])"))
    Path("li.osm.pbf").symlink_to(instances / "roads" / "liechtenstein.osm.pbf")
    rules = Path(dant.__file__).with_name("roads") / "rules" / "by_car.lua"
    settings = os.environ | {"LUA_PATH": f"{home}/share/profiles/?.lua"}
    for step in ["extract", "-p", rules, "li.osm.pbf"], ["contract", "li.osrm"]:
        command = [ROADS_PYTHON, "-m", "osrm", *step]
        subprocess.run(command, check=True, capture_output=True, env=settings)
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [home / "bin/osrm-routed", "-i", "127.0.0.1", "-p", str(port), "li.osrm"]
    with open("log", "w") as log, subprocess.Popen(command, stdout=log, stderr=log) as server:
        try:
            wait_for(lambda: "waiting for requests" in Path("log").read_text())
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


@pytest.mark.filterwarnings("ignore:.*from the nearest road")
def test_260_stops_take_the_servers_own_time_and_the_extract_agrees(routed):
    subprocess.run([ROADS_PYTHON, DELIVERIES, "li.osm.pbf", "260", "day.csv"], check=True)
    instance = dant.read("day.csv", capacity=150, roads=routed)
    result = dant.solve(instance, rounds=5)
    assert result.feasible and len(result.routes) > 3
    dant.write("server.geojson", result)
    lines = json.loads(Path("server.geojson").read_text())["features"]
    metres = 0
    for trip, route, line in zip(result.trips, result.routes, lines, strict=False):
        places = ";".join(f"{e},{n}" for n, e in instance.coordinates[[0, *route, 0]])
        options = {"continue_straight": "false", "overview": "full", "geometries": "geojson"}
        (expected,) = requests.get(f"{routed}/route/v1/driving/{places}", options).json()["routes"]
        driving = trip.duration - instance.service_times[route].sum()
        assert 60 * driving == pytest.approx(expected["duration"], rel=0.01)
        assert line["geometry"] == expected["geometry"]
        metres += expected["distance"]
    # OSRM's table is short of its own route by some metres on a few legs.
    assert 1000 * result.cost == pytest.approx(metres, rel=0.01)

    dant.write("plan.json", result)
    code = """
import dant, numpy
instance = dant.read("day.csv", capacity=150, roads="li.osm.pbf")
numpy.save("extract.npy", [instance.costs, instance.times])
dant.write("extract.geojson", dant.read_plan("plan.json", instance))"""
    with_extra(code)
    np.testing.assert_array_equal(np.load("extract.npy"), [instance.costs, instance.times])
    assert Path("extract.geojson").read_text() == Path("server.geojson").read_text()


def village():
    """A road round three sides of a park, a cycleway through it, and a street on an island."""
    corners = [(47, 9.5), (47.02, 9.5), (47.02, 9.52), (47, 9.52), (47, 9.56), (47.01, 9.56)]
    nodes = [f'<node id="{n}" lat="{a}" lon="{b}"/>' for n, (a, b) in enumerate(corners, 1)]
    nodes.append(
        '<node id="9" lat="47.01" lon="9.51"><tag k="place" v="village"/>'
        '<tag k="name" v="&lt;/script&gt;Parkdorf"/></node>'
    )
    kinds = [("residential", [1, 2, 3, 4]), ("cycleway", [1, 4]), ("residential", [5, 6])]
    ways = [
        f'<way id="{n}">{"".join(f"<nd ref={str(ref)!r}/>" for ref in refs)}'
        f'<tag k="highway" v="{kind}"/><tag k="foot" v="yes"/></way>'
        for n, (kind, refs) in enumerate(kinds, 1)
    ]
    return save("village.osm", f'<osm version="0.6">{"".join(nodes + ways)}</osm>')


def test_each_profile_takes_its_own_ways_and_is_prepared_once():
    stops = (
        "id,lat,lon,vehicle\ndepot,47.001,9.5,\na,47.001,9.52,a\nb,47.001,9.52,b\nc,47.001,9.52,c"
    )
    fleet = save("fleet.csv", "name,profile\na,car\nb,bicycle\nc,foot\n")
    command = (
        "solve",
        save("day.csv", stops + "\n"),
        "--fleet",
        fleet,
        "--roads",
        village(),
        "--json",
    )
    first = run(*command, "-o", "plan.geojson", python=ROADS_PYTHON)
    car, bicycle, foot = json.loads(first.stdout)["routes"]
    assert [round(route["distance"], 1) for route in (car, bicycle, foot)] == [11.5, 3.5, 3.5]
    assert foot["duration"] > 2 * bicycle["duration"]
    lines = json.loads(Path("plan.geojson").read_text())["features"][:3]
    assert [[9.5, 47.02] in line["geometry"]["coordinates"] for line in lines] == [
        True,
        False,
        False,
    ]
    assert first.stderr.count("preparing village.osm") == 4
    assert "preparing" not in run(*command, python=ROADS_PYTHON).stderr


def test_stops_beyond_the_extract_are_named_and_its_streets_are_drawn():
    stops = "id,lat,lon\ndepot,47.001,9.5\na,47.02,9.51\nisland,47.005,9.56\nRome,41.9,12.5\n"
    command = "solve", save("day.csv", stops), "--roads", village(), "-o", "plan.html"
    assert run_json(*command, python=ROADS_PYTHON, status=1)["reasons"] == {
        "island": "cannot be reached by road from the depot",
        "Rome": "lies outside the extract",
    }
    page = Path("plan.html").read_text()
    assert '"name":"street"' in page and '"name":"lane"' in page
    assert "Parkdorf" in page and "</script>Parkdorf" not in page

    for damaged in *Path("cache").rglob("*.hsgr"), *Path("cache").rglob("*.npy"):
        damaged.write_bytes(damaged.read_bytes()[:50])
    save("day.csv", stops + "b,47.01,9.5\n")
    assert run(*command, python=ROADS_PYTHON, status=1).stderr.count("preparing") == 2


def test_the_wrong_extract_is_noticed_by_its_depot():
    day = save("day.csv", "id,lat,lon\ndepot,9.5,47\na,9.51,47.02\n")
    done = run("inspect", day, "--roads", village(), python=ROADS_PYTHON, status=2)
    assert "the depot 'depot' (row 2) lies outside the extract" in done.stderr


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.osm.pbf", b"\0\0\0\x0d\x0a\x09OSMHea", "a.osm.pbf: this is not a whole OpenStreetMap"),
        ("a.osm", b'<osm version="0.6"></osm>', "a.osm: there are no roads in this extract"),
    ],
)
def test_a_bad_extract_is_explained(name, content, words):
    day = save("day.csv", "id,lat,lon\ndepot,47,9.5\na,47.02,9.51\n")
    done = run("solve", day, "--roads", save(name, content), python=ROADS_PYTHON, status=2)
    assert words in done.stderr
