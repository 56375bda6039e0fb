"""What a worker makes of a request: its options, its warnings and its use of the router."""

import json
import os
from pathlib import Path
from types import SimpleNamespace

import polyline
import pytest
from dant import solve
from dant.errors import InputError, RouterError
from dant.map_sources import connection
from dant.service import answering
from dant.service.answering import Answerer, prepare_roads
from routers import Reply

HOME, SHOP, MILL = [9.5, 47.0], [9.52, 47.01], [9.51, 47.03]
DURATIONS = [[0, 60, 90], [60, 0, 50], [90, 50, 0]]


def request(*, located=True, matrix=False, vehicle=None, **options):
    van, jobs = {"id": 1, **(vehicle or {})}, [{"id": 1}, {"id": 2}]
    if located:
        van |= {"start": HOME, "end": HOME}
        jobs = [job | {"location": place} for job, place in zip(jobs, (SHOP, MILL), strict=True)]
    if matrix:
        van |= {"start_index": 0, "end_index": 0}
        jobs = [job | {"location_index": job["id"]} for job in jobs]
    matrices = {"matrices": {"car": {"durations": DURATIONS}}} if matrix else {}
    return json.dumps({"vehicles": [van], "jobs": jobs, "options": options, **matrices}).encode()


def answer(body, *roads):
    return Answerer(roads, threads=1, most_seconds=300).answer(body)


def services(router):
    return {asked.service for asked in router.requests}


def test_an_answer_without_doubts_has_only_vrooms_keys():
    found = answer(request(matrix=True))
    assert found.keys() == {"code", "summary", "unassigned", "routes"}
    assert found["summary"]["cost"] == 200


def test_every_request_gets_its_own_warnings():
    answerer = Answerer((), threads=1, most_seconds=300)
    slipped = request(matrix=True, vehicle={"capacty": [3]})
    for _ in range(2):
        (warning,) = answerer.answer(slipped)["warnings"]
        assert "capacty" in warning
        assert "warnings" not in answerer.answer(request(matrix=True))


def test_an_error_names_the_ignored_key_that_caused_it():
    slipped = request(located=False, matrix=True).replace(b"durations", b"duration")
    with pytest.raises(InputError, match=r"no matrices.*Warning: .*did you mean `durations`"):
        answer(slipped)


def test_without_roads_or_matrices_the_answer_says_that_its_lines_are_straight():
    found = answer(request(g=True))
    line = [[east, north] for north, east in polyline.decode(found["routes"][0]["geometry"])]
    assert line in ([HOME, SHOP, MILL, HOME], [HOME, MILL, SHOP, HOME])
    assert ["straight lines" in warning for warning in found["warnings"]] == [True, True]


def test_a_request_without_coordinates_is_answered_without_geometry(router):
    found = answer(request(located=False, matrix=True, g=True), router.url)
    assert "geometry" not in found["routes"][0]
    assert "no geometry" in found["warnings"][0]
    assert not router.requests


def test_a_request_with_its_own_matrices_does_not_go_to_the_router(router):
    assert answer(request(matrix=True), router.url)["summary"]["cost"] == 200
    assert not router.requests


def with_a_single_matrix(profile, **options):
    problem = json.loads(request(matrix=True, vehicle={"profile": profile}, **options))
    return json.dumps(problem | {"matrices": {}, "matrix": DURATIONS}).encode()


@pytest.mark.parametrize("geometry", [False, True])
def test_the_matrix_of_an_openrouteservice_client_holds_beside_a_router(router, geometry):
    found = answer(with_a_single_matrix("driving-car", g=geometry), router.url)
    assert (found["summary"]["cost"], bool(router.requests)) == (200, geometry)
    assert "warnings" not in found


def test_a_matrix_that_gives_way_to_the_router_draws_a_warning(router):
    (warning,) = answer(with_a_single_matrix("driving-hgv"), f"lorry={router.url}")["warnings"]
    assert "the matrices are ignored" in warning


def test_a_matrix_opens_no_way_to_a_task_that_the_roads_miss(router):
    router.snap = lambda place: (9.9, 47.5) if list(place) == MILL else place
    found = answer(request(matrix=True, g=True), router.url)
    assert ([task["id"] for task in found["unassigned"]], found["summary"]["cost"]) == ([2], 120)


def test_the_router_gives_the_distances_that_a_request_lacks(router):
    found = answer(request(matrix=True, vehicle={"costs": {"per_km": 1000}}), router.url)
    summary = found["summary"]
    assert summary["duration"] == 200
    assert summary["cost"] == 200 + summary["distance"] > 9000


@pytest.mark.parametrize("plan_mode", [False, True])
@pytest.mark.parametrize("geometry", [False, True])
def test_geometry_is_fetched_only_on_request(router, geometry, plan_mode):
    steps = [{"type": "job", "id": 1}, {"type": "job", "id": 2}]
    found = answer(request(vehicle={"steps": steps}, g=geometry, c=plan_mode), router.url)
    assert ("geometry" in found["routes"][0]) == ("route" in services(router)) == geometry
    assert "warnings" not in found


def test_no_place_of_a_request_is_kept_on_disk(router):
    answer(request(g=True), router.url)
    assert services(router) == {"table", "route"}
    assert not list(Path(os.environ["DANT_CACHE"]).rglob("*"))


def test_a_router_for_other_vehicles_draws_no_warning(router):
    assert "warnings" not in answer(request(), router.url, f"bicycle={router.url}/bikes")


def test_a_vehicle_without_a_profile_is_a_car_whatever_it_is_called(router):
    lorries = f"lorry={router.url}/lorries"
    answer(request(vehicle={"type": "truck", "description": "Truck 7"}), router.url, lorries)
    assert not any("lorries" in asked.path for asked in router.requests)


def test_a_slow_router_leaves_the_search_half_of_its_time(router, monkeypatch):
    now, left = [0], []

    def slowly(_):
        now[0] += 100

    def searched(instance, deadline, threads):
        left.append(deadline - now[0])
        return solve(instance, rounds=0)

    monkeypatch.setattr(answering, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(answering, "timed_plan", searched)
    answer(request(l=8), router.url)
    router.interfere = slowly
    answer(request(l=8), router.url)
    assert left == [8, 4]


def test_plan_mode_says_why_it_has_no_routes():
    found = answer(request(matrix=True, c=True))
    assert found["summary"]["unassigned"] == 2
    assert "no vehicle has `steps`" in found["warnings"][0]


def test_a_failing_router_is_a_routing_error_and_harms_no_later_request(router, monkeypatch):
    monkeypatch.setattr(connection, "_PAUSES", (0.0,))
    answerer = Answerer([router.url], threads=1, most_seconds=300)
    router.interfere = lambda _: Reply(status=502)
    with pytest.raises(RouterError, match=r"status 502, in 2 tries\.$"):
        answerer.answer(request())
    router.interfere = lambda _: None
    assert answerer.answer(request())["summary"]["unassigned"] == 0


def test_a_start_far_from_every_road_is_the_requests_fault(router):
    router.snap = lambda place: (9.9, 47.5) if list(place) == HOME else place
    with pytest.raises(
        InputError, match=r"vehicles\[0\]\.start.* from the nearest road"
    ) as refusal:
        answer(request(), router.url)
    assert not isinstance(refusal.value, RouterError)


def test_roads_that_cannot_be_used_are_refused_at_the_start():
    with pytest.raises(InputError, match="--roads takes a URL"):
        prepare_roads(["localhost:5000"])
