"""A morning on which most things go wrong. Each van has a road of its own from the depot.

All leave at 08:00, and a leg and a service take ten minutes each. So stop k of a road is served at
08:10, 08:30, 08:50 and 09:10. The day is planned anew from 08:45.
"""

from dataclasses import replace
from pathlib import Path

import dant
from dant.replanning.recording import record_of

NOW = 8 * 60 + 45
ROADS = {"e": (1, 0), "n": (0, 1), "w": (-1, 0)}
FLEET = {
    "name": ["east van", "north van", "west van", "spare van"],
    "driver": ["Anna Roth", "Ben", "Cleo", "Dan"],
    "count": [1] * 4,
    "capacity": [9] * 4,
    "shift": ["08:00-18:00"] * 4,
}
# e1 began after its window, e2 failed, and the north van broke down with n3 and n4 on board.
STATUS = """id,vehicle,status,time,start
e1,,done,08:26,08:16
e2,,failed,08:40,
,2,out of service,08:42,
"""


def orders(*, cancelled=(), new=(), customer="Customer {}"):
    stops = {
        f"{road}{k}": (10 * k * x, 10 * k * y)
        for road, (x, y) in ROADS.items()
        for k in (1, 2, 3, 4)
    }
    stops = {id_: at for id_, at in stops.items() if id_ not in cancelled}
    stops |= {id_: (0, -10 * k) for k, id_ in enumerate(new, 1)}
    return {
        "id": ["depot", *stops],
        "customer": ["Yard", *map(customer.format, stops)],
        "x": [0, *(x for x, _ in stops.values())],
        "y": [0, *(y for _, y in stops.values())],
        "demand": [0, *[1] * len(stops)],
        "service": [0, *[10] * len(stops)],
        "window": ["08:00-18:00", *("08:00-08:12" if id_ == "e1" else "" for id_ in stops)],
    }


def plan_of(routes, *, former=None, fleet=FLEET, **changes):
    """`routes` has each vehicle's ids, as one text. Changes are marked against `former`."""
    instance = dant.read(orders(**changes), fleet=fleet)
    plan = dant.check(instance, [list(map(instance.ids.index, ids.split())) for ids in routes])
    return plan if former is None else replace(plan, _former=record_of(former))


def first_plan(**changes):
    return plan_of(["e1 e2 e3 e4", "n1 n2 n3 n4", "w1 w2 w3 w4"], **changes)


def replanned(fleet=FLEET, status=STATUS, **names):
    """With the status above, w4 cancelled and s1 new."""
    Path("status.csv").write_text(status)
    instance = dant.read(orders(cancelled=["w4"], new=["s1"], **names), fleet=fleet)
    kept = first_plan(**names)
    return dant.solve(instance, keep=kept, now=NOW, status="status.csv", rounds=3)
