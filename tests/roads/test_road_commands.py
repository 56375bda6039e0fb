"""The commands and the formats on roads."""

import json
import os
import pty
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import dant
import numpy as np
import polyline
import pytest
from commands import DANT, run, run_json
from routers import Reply, metres, place_of, town, town_file
from samples import save

MPIEXEC = Path(sys.executable).with_name("mpiexec")


def test_check_and_report_price_on_roads_and_follow_the_streets(router):
    options = "--capacity", 4, "--roads", router.url
    solved = run_json("solve", town_file(9), *options, "-o", "plan.xlsx")
    assert run_json("check", "town.csv", "plan.xlsx", *options)["cost"] == solved["cost"]
    assert run_json("check", "town.csv", "plan.xlsx", *options[:2])["cost"] < solved["cost"]
    run("report", "town.csv", "plan.xlsx", *options, "-o", "plan.geojson")
    document = json.loads(Path("plan.geojson").read_text())
    assert document["attribution"] == "© OpenStreetMap contributors"
    for route, feature in zip(solved["routes"], document["features"], strict=False):
        line = feature["geometry"]["coordinates"]
        assert (np.diff(line, axis=0) == 0).any(axis=1).all()
        assert metres(line[:-1], line[1:]).trace() == pytest.approx(1000 * route["distance"], abs=2)


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_a_plan_from_roads_draws_a_warning_without_them(router, name):
    on_roads = dant.read(town(3), roads=router.url)
    dant.write(name, dant.check(on_roads, [[1, 2, 3]]))
    with warnings.catch_warnings(action="error"):
        dant.read_plan(name, on_roads)
    with pytest.warns(dant.InputWarning, match="made on roads, .* add --roads"):
        dant.read_plan(name, dant.read(town(3)))


def test_a_router_that_fails_after_the_search_costs_only_the_maps(router):
    router.interfere = lambda request: (
        Reply(body=b'{"code": "Ok"}') if request.service == "route" else None
    )
    options = "--capacity", 4, "--roads", router.url, "-o", "plan.geojson", "-o", "plan.csv"
    done = run("solve", town_file(5), *options, status=3, env=os.environ | {"TMPDIR": os.getcwd()})
    assert "plan.geojson could not be written: the router at" in done.stderr
    assert (Path("plan.csv").exists(), Path("plan.geojson").exists()) == (True, False)


def test_a_signal_ends_the_wait_for_the_streets_and_the_plan_is_safe(router):
    busy = Reply(429, headers=[("Retry-After", "100")])
    router.interfere = lambda request: busy if request.service == "route" else None
    command = [*DANT, "solve", town_file(5), "--capacity=9", "--roads", router.url]
    command += ["-o", "plan.geojson", "-o", "plan.xlsx"]
    environment = os.environ | {"TMPDIR": os.getcwd()}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        assert any("asks for a pause of 100 s" in line for line in process.stderr)
        assert Path("plan.xlsx").exists()
        process.terminate()
        assert process.wait(20) == 143
        assert "the plan is saved in" in process.stderr.read()


def test_fetching_shows_its_progress_and_is_no_part_of_the_time_limit(router):
    answer = router._answer
    router.interfere = lambda request: answer(request)._replace(
        seconds=6 * (len(router.requests) == 3)
    )
    options = "--capacity", 9, "--roads", router.url, "--time-limit", 6, "--rounds", 1, "--json"
    done = run("solve", town_file(40), *options)
    assert "asking for road times: 100%" in done.stderr
    assert json.loads(done.stdout)["stopped_by"] == "rounds"


@pytest.mark.parametrize("quiet", [[], ["--quiet"]])
def test_a_terminal_gets_a_bar_unless_it_is_to_be_quiet(router, quiet):
    ours, theirs = pty.openpty()
    command = [*DANT, "solve", town_file(3), "--capacity=9", "--roads", router.url, *quiet]
    subprocess.run(command, stderr=theirs, check=True, env=os.environ | {"TERM": "xterm"})
    os.write(theirs, b".")
    assert (b"asking for road times" in os.read(ours, 1 << 16)) == (not quiet)


@pytest.mark.skipif(not MPIEXEC.exists(), reason="the mpich extra is missing")
def test_only_rank_0_talks_to_the_router(router):
    command = "solve", town_file(40), "--capacity=9", "--roads", router.url, "--rounds=2"
    alone = run_json(*command, "-o", "plan.geojson")
    asked = sorted(request.path for request in router.requests)
    router.requests.clear()
    shutil.rmtree("cache")
    together = run_json(*command, "-o", "plan.geojson", prefix=[MPIEXEC, "-n", "3"])
    assert (together["ranks"], together["cost"]) == (3, alone["cost"])
    assert sorted(request.path for request in router.requests) == asked


def vroom(router, matrices=None, **vehicle):
    places = [place_of(town(3), node) for node in range(4)]
    jobs = [{"id": node, "location": places[node]} for node in (1, 2, 3)]
    problem = {
        "vehicles": [{"id": 7, "start": places[0], "end": places[0]} | vehicle],
        "jobs": jobs,
    }
    if matrices:
        problem["matrices"] = matrices
        problem["vehicles"][0] |= {"start_index": 0, "end_index": 0}
        problem["jobs"] = [job | {"location_index": job["id"]} for job in jobs]
    instance = dant.read(save("day.json", json.dumps(problem)), roads=router.url, strict=True)
    dant.write("day.vroom.json", dant.solve(instance))
    (route,) = json.loads(Path("day.vroom.json").read_text())["routes"]
    stops = [step["location"] for step in route["steps"]]
    line = polyline.decode(route["geometry"], geojson=True)
    np.testing.assert_allclose(line[::2], stops, atol=1e-5)
    return route, metres(stops[:-1], stops[1:]).trace()


def test_vrooms_format_gets_seconds_metres_and_geometry(router):
    router.mode = "cycling"
    route, length = vroom(router, profile="cycling-regular", costs={"per_hour": 0, "per_km": 2000})
    assert route["distance"] == pytest.approx(length, abs=2)
    assert route["duration"] == pytest.approx(length / 10, abs=2)
    assert route["cost"] == 2 * route["distance"]
    assert "/v1/bike/" in router.requests[0].path


@pytest.mark.parametrize("keys", [["durations"], ["durations", "distances"]])
def test_vrooms_own_matrices_stay_and_the_roads_add_what_they_lack(router, keys):
    route, length = vroom(router, {"car": dict.fromkeys(keys, [[50] * 4] * 4)})
    assert route["duration"] == 200
    assert route["distance"] == pytest.approx(200 if "distances" in keys else length, abs=2)
    assert bool(router.legs_asked()) == ("distances" not in keys)


def test_vrooms_unknown_profile_is_named(router):
    with pytest.raises(dant.InputError, match=r"day.json: vehicles\[0\].profile: 'drone' is not"):
        vroom(router, profile="drone")


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="this Python is new enough")
def test_an_extract_says_that_it_needs_a_newer_python():
    with pytest.raises(dant.InputError, match=r"a.osm.pbf: an extract needs Python 3\.12 or later"):
        dant.read(town(2), roads=save("a.osm.pbf", b""))


def test_an_absent_extract_is_named():
    with pytest.raises(dant.InputError, match=r"absent\.osm\.pbf: No such file"):
        dant.read(town(2), roads="absent.osm.pbf")
