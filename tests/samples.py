"""Small inputs that tests of several packages use, and ways to read and solve them."""

from pathlib import Path

import dant
import pytest
from dant.formats.vrplib import format_vrplib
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
