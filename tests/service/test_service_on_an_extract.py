"""openrouteservice's own client against a server that has nothing but an extract."""

import openrouteservice
import pytest
from commands import ROADS_PYTHON, needs_osrm
from local_server import LocalServer
from openrouteservice.convert import decode_polyline
from openrouteservice.optimization import Job, Vehicle

pytestmark = needs_osrm
VADUZ, ZURICH = [9.5215, 47.1393], [8.54, 47.37]
TOWNS = [[9.5097, 47.1655], [9.5280, 47.1075], [9.5220, 47.2110], [9.5030, 47.0665]]


def test_the_openrouteservice_client_gets_routes_along_the_streets(instances):
    extract = instances / "roads" / "liechtenstein.osm.pbf"
    jobs = [Job(id_, place, amount=[1]) for id_, place in enumerate([*TOWNS, ZURICH])]
    speeds = {}
    with LocalServer("--roads", extract, dant=[ROADS_PYTHON, "-m", "dant"]) as server:
        client = openrouteservice.Client(base_url=server.url)
        for profile in "driving-car", "cycling-regular":
            vans = [Vehicle(id_, profile, VADUZ, end=VADUZ, capacity=[2]) for id_ in range(3)]
            answer = client.optimization(jobs=jobs, vehicles=vans, geometry=True)
            assert [task["location"] for task in answer["unassigned"]] == [ZURICH]
            assert "outside the extract" in answer["warnings"][0]
            for route in answer["routes"]:
                line = decode_polyline(route["geometry"])["coordinates"]
                assert len(line) > 100
                assert line[0] == line[-1] == pytest.approx(VADUZ, abs=1e-3)
            speeds[profile] = answer["summary"]["distance"] / answer["summary"]["duration"]
    assert 3 < speeds["cycling-regular"] < 6 < speeds["driving-car"] < 20
