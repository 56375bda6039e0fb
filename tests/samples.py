"""Small inputs that tests of several packages use, and ways to read and solve them."""

from pathlib import Path

import dant
import numpy as np
import pytest
from dant.formats.vrplib.instance import format_vrplib
from dant.model.generator import generate

LINE = [(0, 0), (10, 0), (20, 0)]

TINY = """NAME : tiny
TYPE : CVRP
DIMENSION : 5
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
4 -5 0
5 -5 -5
DEMAND_SECTION
1 0
2 4
3 5
4 6
5 3
DEPOT_SECTION
1
-1
EOF
"""


CLEAN = """id,lat,lon,demand,service,window start,window end,note
depot,47.37,8.54,,,07:00,18:00,
007,47.39,8.51,4.5,10,08:00,12:00,Müller
Café,47.35,8.58,6,5,09:30,15:00,ring twice
"""

# The `facts` of that table.
EXPECTED = (
    ["depot", "007", "Café"],
    [
        [[47.37, 8.54], [47.39, 8.51], [47.35, 8.58]],
        [0, 4.5, 6],
        [0, 10, 5],
        [[420, 1080], [480, 720], [570, 900]],
    ],
    ["", "Müller", "ring twice"],
)

# Text that a page, a spreadsheet or a terminal could take for something else.
NAMES = ["depot", "</script><script>window.hacked=1</script>", "=1+1", "[bold]", "007", "'q", "-5"]

both_presets = pytest.mark.parametrize("preset", ["fast", "paper"])


def save(name, content, encoding="utf-8"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return name


def generated(customers, name="made.vrp"):
    return save(name, format_vrplib(generate(customers, 1, "clustered")))


def read_vrplib(text, **options):
    return dant.read(save("case.vrp", text), **options)


def read_table(content, name="stops.csv", **options):
    return dant.read(save(name, content), **{"capacity": 10} | options)


def one_stop(headings, cells, **options):
    text = f"id,lat,lon,{headings}\ndepot,52,5\na,52.1,5,{cells}\n"
    return dant.read(save("stops.csv", text), **options)


def facts(instance):
    arrays = instance.coordinates, instance.demands, instance.service_times, instance.time_windows
    return list(instance.ids), [a.tolist() for a in arrays], instance.attributes["note"]


def quick(instance, **options):
    return dant.solve(instance, **{"rounds": 3, "sub_iterations": 8} | options)


_LEGS = [[0, 100, 170, 260], [110, 0, 90, 200], [180, 80, 0, 70], [250, 190, 60, 0]]
VROOM = {
    "vehicles": [
        {
            "id": 5,
            "type": "van",
            "start_index": 0,
            "end_index": 0,
            "capacity": [9, 9],
            "skills": [1],
            "time_window": [0, 5000],
            "breaks": [{"id": 1, "service": 60, "time_windows": [[200, 900]]}],
        }
    ],
    "jobs": [
        {"id": 1, "description": "shop", "location_index": 1, "delivery": [3, 1], "skills": [1]},
        {"id": 2, "location_index": 2, "pickup": [2, 2], "setup": 20, "service": 30, "priority": 4},
    ],
    "shipments": [
        {
            "amount": [1, 4],
            "priority": 2,
            "pickup": {"id": 3, "location_index": 3, "time_windows": [[0, 10], [300, 2000]]},
            "delivery": {"id": 3, "location_index": 2, "setup": 15},
        }
    ],
    "matrices": {
        "car": {"durations": _LEGS, "distances": [[9 * leg for leg in row] for row in _LEGS]},
        "bike": {
            "durations": _LEGS[::-1],
            "distances": _LEGS,
            "costs": [[leg // 2 for leg in row] for row in _LEGS],
        },
    },
}

LI_LIM = "2 10 1\n0 0 0 0 0 99 0 0 0\n1 3 4 -6 0 50 2 2 0\n2 6 8 6 0 50 2 0 1\n"
CORDEAU = (
    "2 1 2 2\n0 10\n30 10\n1 1 0 0 4 1 2 1 2\n2 99 0 3 5 1 2 1 2\n3 0 0 0 0 0 0\n4 100 0 0 0 0 0\n"
)
DIALECT = """TYPE: MDVRPTW
DIMENSION: 6
VEHICLES: 2
CAPACITY: 5
VEHICLES_MAX_RELOADS: 1
VEHICLES_MAX_DISTANCE: 50
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 20 0
3 1 0
4 2 0
5 19 0
6 10 30
LINEHAUL_SECTION
1 0
2 0
3 5
4 5
5 0
6 0
BACKHAUL_SECTION
1 0
2 0
3 0
4 0
5 2
6 0
TIME_WINDOW_SECTION
1 0 99
2 0 99
3 0 99
4 0 99
5 0 99
6 0 99
RELEASE_TIME_SECTION
1 0
2 0
3 7
4 0
5 0
6 0
PRIZE_SECTION
1 0
2 0
3 0
4 0
5 0
6 3
VEHICLES_DEPOT_SECTION
1 1
2 2
VEHICLES_RELOAD_DEPOT_SECTION
1 1
2 2
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4 6
2 5 6
MUTUALLY_EXCLUSIVE_GROUP_SECTION
1 3
DEPOT_SECTION
1
2
EOF
"""

DAY = """id,type,x,y,Weight (kg),Volume (m3),Pickup weight,Window,Skills,Vehicle,Shipment,Priority,Optional,Release,Set-up,One of
North,depot,0,0,,,,,,,,,,,,
a,,1,0,400,1,,"08:00-09:00, 14:00-15:00",Fridge,,,high,,,5,
South,depot,100,0,,,,06:00-20:00,,,,,,,,
b,,99,0,100,3,50,,,lorry,,,,09:30,,
c,pickup,3,0,20,1,,,,,S1,,,,,
d,delivery,5,0,,,,,,,S1,,,,,
e,,98,0,10,0,,,,,,,yes,,,locker
f,,50,50,10,0,,,,,,,yes,,,locker
"""
DAY_FLEET = """name,depot,end,Capacity (kg),Max volume,Shift,Skills,Break,Break window,Cost per hour,Max stops,Max km,Speed factor,Reload
van,North,,500,4,08:00-16:00,"fridge, ramp",30,12:00-13:00,6,9,500,1.2,yes
lorry,South,none,900,9,07:00-15:00,,,,,,,,
"""


LONG_FORMS = "tour", "globe", "open", "matrices", "windows", "mixed"


def long_routes(form):
    """700 stops for one vehicle or for a few, whose limits bind."""
    random = np.random.default_rng(1)
    points, demands = random.uniform(0, 100, (701, 2)), [0, *random.integers(1, 9, 700)]
    roads = np.linalg.norm(points[:, None] - points, axis=2) * random.uniform(1, 1.2, (701, 701))
    vans, slots = [dant.VehicleType(800)], 400 * random.integers(0, 2, (701, 1)) + [0, 400]
    options = {
        "tour": {"fleet": [dant.VehicleType(count=1)]},
        "globe": {"coordinates": points / 100, "metric": "great_circle"},
        "open": {"open_routes": True},
        "matrices": {
            "costs": roads,
            "times": roads.T,
            "fleet": [dant.VehicleType(max_duration=800)],
        },
        "windows": {"costs": roads, "time_windows": [(0, 900), *slots[1:]]},
        "mixed": {"fleet": [*vans, dant.VehicleType(1100, count=2, distance_cost=0.9)]},
    }
    common = {"coordinates": points, "demands": demands, "fleet": vans, "service_times": 1}
    return dant.Instance(**common | options[form])
