"""Which roads of an extract a vehicle takes, and where it stops.

Each map is a street with side roads. A side road leads north to a stop over a short cut that has
the tags under test, and a detour goes round that short cut.
"""

import json
import random
from pathlib import Path
from xml.sax.saxutils import quoteattr

import pytest
from commands import ROADS_PYTHON, needs_osrm, run, run_json
from samples import save
from test_osrm import with_extra

pytestmark = needs_osrm
STREET = {"highway": "residential"}
# In km. From the street to a stop, the short cut is shorter than this and the detour longer.
SHORT = 1.5


def osm(ways, tagged_nodes=(), name="my map.osm"):
    """`ways` are pairs of tags and points, and `tagged_nodes` has tags by point."""

    def tags(given):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in given.items())

    points = dict.fromkeys(point for _, line in ways for point in line)
    ids = {point: id_ for id_, point in enumerate(points, 1)}
    parts = [
        f'<node id="{id_}" lat="{p[0]}" lon="{p[1]}">{tags(dict(tagged_nodes).get(p, {}))}</node>'
        for p, id_ in ids.items()
    ]
    for id_, (given, line) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids[point]}"/>' for point in line)
        parts.append(f'<way id="{id_}">{refs}{tags(given)}</way>')
    return save(name, f'<osm version="0.6">{"".join(parts)}</osm>')


def east(side_road):
    return round(8 + 0.02 * side_road, 2)


def side_roads(*short_cuts, on_nodes=False):
    """Writes the map, and day.csv with the depot and a stop on each side road."""
    easts = [east(at) for at in range(len(short_cuts) + 1)]
    ways, nodes = [(STREET, [(50, x) for x in easts])], {}
    for x, tags in zip(easts[1:], short_cuts, strict=True):
        south, middle, north = (50.001, x), (50.0015, x), (50.002, x)
        ways += [
            (STREET, [(50, x), south]),
            (STREET | ({} if on_nodes else tags), [south, middle, north]),
            (STREET, [south, (50.001, x + 0.015), (50.002, x + 0.015), north]),
            (STREET, [north, (50.004, x)]),
        ]
        nodes[middle] = tags if on_nodes else {}
    rows = [f"s{at},50.003,{x}\n" for at, x in enumerate(easts[1:])]
    save("day.csv", "".join([f"id,lat,lon\ndepot,50,{easts[0]}\n", *rows]))
    return osm(ways, nodes)


def short_cuts_taken(extract, fleet):
    """For each of these arguments of `VehicleType`, whether it takes each side road's short cut."""
    code = """
import dant, json, sys
fleet = [dant.VehicleType(**given) for given in json.loads(sys.argv[2])]
day = dant.read("day.csv", fleet=fleet, roads=sys.argv[1], strict=True)
km = [day.profiles[v.profile]["costs"] if v.profile else day.costs for v in day.fleet]
print(json.dumps([matrix[0, 1:].tolist() for matrix in km]))"""
    along_the_street = 0.02 * 71.6
    return [
        [km - at * along_the_street < SHORT for at, km in enumerate(row, 1)]
        for row in json.loads(with_extra(code, extract, json.dumps(fleet)))
    ]


def test_each_motor_vehicle_keeps_to_the_limits_for_its_size():
    extract = side_roads(
        {"maxheight": "2.2"},
        {"maxheight:physical": "4.5", "maxheight": "11'6\""},
        {"maxweight": "3.5"},
        {"hgv": "no"},
    )
    fleet = [
        {},
        {"name": "Van 3"},
        {"profile": "truck"},
        {"profile": "van", "height": 2.2},
        {"profile": "lorry", "height": 3.5},
        {"name": "van", "profile": "car"},
    ]
    assert short_cuts_taken(extract, fleet) == [
        [True, True, True, True],
        [False, True, True, True],
        [False, False, False, False],
        [True, True, True, True],
        [False, True, False, False],
        [True, True, True, True],
    ]


def test_a_limit_at_a_point_counts_too():
    extract = side_roads({"maxheight": "2.4"}, {"barrier": "stile"}, on_nodes=True)
    fleet = [{"profile": kind} for kind in ("car", "van", "cargo bike")]
    assert short_cuts_taken(extract, fleet) == [[True, False], [False, False], [True, False]]


def test_a_cargo_bike_takes_no_stairs_and_a_bicycle_is_carried():
    extract = side_roads({"highway": "steps"}, {"highway": "steps", "bicycle": "yes"}, {})
    fleet = [{"profile": kind} for kind in ("cargo bike", "bicycle", "foot")]
    assert short_cuts_taken(extract, fleet) == [[False, False, True], [True] * 3, [True] * 3]


@pytest.mark.parametrize("seed", range(3))
def test_in_a_random_fleet_each_vehicle_passes_exactly_the_limits_that_it_keeps(seed):
    draw = random.Random(seed)
    heights, weights = [1.9, 2.3, 2.55, 3.1, 3.8], [1.8, 2.8, 3.5, 7.5, 12]
    limits = [(draw.choice(heights), draw.choice(weights)) for _ in range(5)]
    extract = side_roads(*({"maxheight": f"{h} m", "maxweight": str(w)} for h, w in limits))
    sizes = [
        tuple(draw.choice(values) + draw.choice([-0.01, 0, 0.01]) for values in (heights, weights))
        for _ in range(8)
    ]
    assert short_cuts_taken(extract, [{"height": h, "weight": w} for h, w in sizes]) == [
        [height <= h and weight <= w for h, w in limits] for height, weight in sizes
    ]


def test_a_mixed_fleet_is_planned_drawn_checked_and_replanned_on_its_own_roads(monkeypatch):
    monkeypatch.setenv("DANT_CACHE", 'a "spaced" cache')
    extract = side_roads({"maxheight": "3"})
    rows = "".join(f"{name},50.003,8.02,{name}\n" for name in "abc")
    day = save("day.csv", f"id,lat,lon,vehicle\ndepot,50,8,\n{rows}")
    fleet = save("fleet.csv", "name,height (cm),GVW\na,250,3.5\nb,290,5\nc,320,5\n")
    options = "--fleet", fleet, "--roads", extract, "--strict"
    done = run("solve", day, *options, "-o", "p.json", "-o", "p.geojson", python=ROADS_PYTHON)
    assert done.stderr.count("once: car") == 2
    plan = json.loads(Path("p.json").read_text())
    a, b, c = (route["distance"] for route in plan["routes"])
    assert a == b < c - 4
    lines = json.loads(Path("p.geojson").read_text())["features"][:3]
    detours = [[8.035, 50.001] in line["geometry"]["coordinates"] for line in lines]
    assert detours == [False, False, True]
    for command in ("check", day, "p.json"), ("solve", day, "--keep", "p.json", "--now", "0:01"):
        again = run_json(*command, *options, python=ROADS_PYTHON)
        assert again["cost"] == pytest.approx(plan["cost"])


def test_in_vrooms_format_a_profile_or_a_type_tells_the_kind():
    extract = side_roads({"maxweight": "3"})
    vehicles = [{}, {"profile": "van"}, {"type": "truck"}, {"profile": "car", "type": "truck"}]
    problem = {
        "vehicles": [
            {"id": at, "start": [8, 50], "skills": [at]} | its for at, its in enumerate(vehicles)
        ],
        "jobs": [{"id": at, "location": [8.02, 50.003], "skills": [at]} for at in range(4)],
    }
    day = save("day.json", json.dumps(problem))
    run("solve", day, "--roads", extract, "-o", "a.vroom.json", python=ROADS_PYTHON)
    routes = json.loads(Path("a.vroom.json").read_text())["routes"]
    assert [route["distance"] > 3000 for route in routes] == [False, True, True, False]


def dead_end(tags):
    """A stop at the end of a long road that has these tags."""
    save("day.csv", "id,lat,lon\ndepot,50,8\nfarm,50.01,8.01\nshop,50,8.005\n")
    return osm([(STREET, [(50, 8), (50, 8.01)]), (STREET | tags, [(50, 8.01), (50.01, 8.01)])])


def test_a_stop_behind_a_limit_is_left_to_the_vehicles_that_get_there():
    fleet = save("fleet.csv", "name,fixed cost\nlorry,0\nvan,50\n")
    options = "--fleet", fleet, "--roads", dead_end({"maxweight": "7.5"})
    plan = run_json("solve", "day.csv", *options, python=ROADS_PYTHON)
    assert plan["cost"] > 50
    assert "'farm' (row 3) is 1.1 km from the nearest road, and is left to" in plan["warnings"][0]


def test_a_lorry_may_deliver_where_a_limit_spares_deliveries():
    extract = dead_end({"maxweight": "7.5", "maxweight:conditional": "none @ destination"})
    options = "--fleet", save("fleet.csv", "name\nlorry\n"), "--roads", extract, "--strict"
    assert run_json("solve", "day.csv", *options, python=ROADS_PYTHON)["cost"] > 3.5


@pytest.mark.parametrize(
    ("profile", "tags", "may_stop"),
    [
        ("car", {"highway": "motorway", "oneway": "no"}, False),
        ("car", {"tunnel": "yes"}, False),
        ("car", {"bridge": "viaduct"}, False),
        ("car", {"highway": "trunk", "motorroad": "yes"}, False),
        ("car", {"highway": "trunk", "oneway": "yes", "maxspeed": "60 mph"}, False),
        ("car", {"highway": "trunk", "oneway": "yes", "maxspeed": "50"}, True),
        ("car", {"tunnel": "no"}, True),
        ("bicycle", {"tunnel": "yes"}, False),
        ("foot", {"tunnel": "yes"}, False),
    ],
)
def test_a_stop_is_served_from_a_road_where_the_vehicle_can_stop(profile, tags, may_stop):
    west, far_east = (50, 8.001), (50, 8.02)
    street = [(50, 8), west, (50.001, 8.001), (50.001, 8.02), far_east]
    extract = osm([(STREET, street), (STREET | tags, [west, far_east])])
    day = save("day.csv", "id,lat,lon\ndepot,50,8\na,50.0001,8.01\n")
    options = "--fleet", save("fleet.csv", f"name,profile\na,{profile}\n"), "--roads", extract
    run("solve", day, *options, "--open-routes", "-o", "p.geojson", python=ROADS_PYTHON)
    line = json.loads(Path("p.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert round(line[-1][1], 4) == (50 if may_stop else 50.001)
