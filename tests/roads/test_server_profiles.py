"""What a server cannot honour, the options in its URL, and what each request holds."""

from urllib.parse import parse_qs, urlsplit

import dant
import pytest
from routers import MockRouter, assert_on_the_grid, place_of, refusal, town

TOWN = town(5)


def strictly(roads, **vehicle):
    return dant.read(TOWN, fleet=[dant.VehicleType(**vehicle)], roads=roads, strict=True)


@pytest.mark.parametrize(
    ("vehicle", "words"),
    [
        ({"height": 3}, r"cannot be told a height or a weight.* car \(3 m, 2 t\)"),
        ({"profile": "lorry", "weight": 12}, r"limits for lorry \(4 m, 12 t\)"),
        ({"profile": "van"}, "cannot tell a van .* from a car.*--roads van=URL"),
        ({"name": "Truck 7"}, "cannot tell a lorry"),
        ({"profile": "cargo bike"}, "may take stairs.*--roads cargo-bike=URL"),
        ({"profile": "bicycle"}, "does not say which profile it has.*--roads bicycle=URL"),
    ],
)
def test_a_server_says_what_it_cannot_honour(router, vehicle, words):
    with pytest.raises(dant.InputError, match=words):
        strictly(router.url, **vehicle)


@pytest.mark.parametrize(
    ("profile", "roads"),
    [
        ("bicycle", "bicycle={}"),
        ("bicycle", "{}/route/v1/cycling"),
        ("cargo bike", "cargo-bike={}"),
        ("van", "van={}"),
        ("lorry", "{}/route/v1/truck"),
    ],
)
def test_a_server_that_is_named_for_a_kind_is_trusted(router, profile, roads):
    assert_on_the_grid(strictly(roads.format(router.url), profile=profile))


@pytest.mark.parametrize(
    ("mode", "profile", "roads"),
    [("driving", "bicycle", "{}"), ("driving", "foot", "foot={}"), ("cycling", "car", "{}")],
)
def test_a_server_of_another_profile_is_found_out_with_one_request(router, mode, profile, roads):
    router.mode, router.speed = mode, 4
    for _ in range(2):
        with pytest.raises(dant.InputError, match=f"vehicles with the profile {profile} get its"):
            strictly(roads.format(router.url), profile=profile)
    assert [request.service for request in router.requests].count("route") == 1


def test_lorries_may_have_a_server_of_their_own(router):
    fleet = {"name": ["van 1", "lorry 1"]}
    with MockRouter() as heavy:
        heavy.speed = 5
        day = dant.read(
            TOWN, fleet=fleet, roads={"car": router.url, "lorry": heavy.url}, strict=True
        )
        plan = dant.check(day, [[1, 2], [3, 4, 5]], [0, 1])
        dant.write("plan.geojson", plan)
    assert [round(trip.duration / trip.distance, 2) for trip in plan.trips] == [1.67, 3.33]
    assert [len(server.requests[-1].places) for server in (router, heavy)] == [4, 5]


def test_kinds_on_one_server_share_its_matrices(router):
    with pytest.warns(dant.InputWarning, match="cannot tell a lorry"):
        day = dant.read(TOWN, fleet={"name": ["van", "lorry", "car"]}, roads=router.url)
    assert (day.profiles, {vehicle.profile for vehicle in day.fleet}) == ({}, {""})


def test_a_leg_does_not_depend_on_which_places_share_its_request(router):
    """OSRM keeps places on a small, disconnected road only if the request has no others."""
    columns = town(101)
    columns["lat"][-2:], columns["lon"][-2:] = [47.051, 47.052], [9.52, 9.52]
    islet = {place_of(columns, -2), place_of(columns, -1)}
    router.snap = lambda place: (
        (place[0] + 1e-3 * (place[1] > 47.0515), place[1])
        if set(router.requests[-1].places) <= islet
        else place
    )
    assert_on_the_grid(dant.read(columns, roads=router.url))


def test_an_option_for_each_place_is_repeated_for_each(router):
    day = strictly(f"{router.url}?approaches=curb&key=a")
    dant.write("plan.geojson", dant.check(day, [[1, 2]]))
    for request in router.requests:
        query = parse_qs(urlsplit(request.path).query)
        assert query["approaches"] == [";".join(["curb"] * len(request.places))]
        assert query["key"] == ["a"]
    with pytest.raises(dant.InputError, match="`approaches` in the URL has a list"):
        strictly(f"{router.url}?approaches=curb;curb")


def test_an_option_that_the_server_refuses_is_blamed_on_the_query(router):
    router.interfere = lambda _: refusal("InvalidQuery", "Query string malformed")
    with pytest.raises(dant.InputError, match=r"malformed.*the part of the URL after its '\?'"):
        strictly(f"{router.url}?steps=true")
