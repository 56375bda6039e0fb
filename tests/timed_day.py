"""A day with most parts of a cost, whose times can be worked out in the head.

The van leaves at 08:00 and is at the bakery at 08:30, ten minutes late. It rests from 09:50 at
x = 100, serves the farm at 11:05, rests from 12:25 at x = 60, and is back at 14:10.
"""

import dant

PARTS = {"distance": 260, "time": 37, "vehicles": 50, "overtime": 35, "lateness": 20, "prizes": 8}
# As `Plan.cost_parts` has them, with the one that has no price here.
ALL_PARTS = PARTS | {"preferences": 0}
SPLIT = (
    "distance 260 (63%), time 37 (9%), vehicles 50 (12%), overtime 35 (9%), lateness 20 (5%),"
    " forgone prizes 8 (2%)"
)
VAN = {
    **{"shift": (480, 1200), "fixed_cost": 50, "duration_cost": 0.1},
    **{"regular_duration": 300, "overtime_cost": 0.5, "rest": (100, 45)},
}


def timed_plan(van=None, **changes):
    arguments = {
        "coordinates": [(0, 0), (30, 0), (130, 0), (50, 40)],
        "ids": ["depot", "bakery", "farm", "kiosk"],
        "fleet": [dant.VehicleType(**VAN | (van or {}))],
        "time_windows": [(0, 1440), (480, 500), (480, 720), (0, 1440)],
        "service_times": 10,
        "lateness_costs": 2,
        "prizes": [0, 0, 0, 8],
        "clock_times": True,
    }
    return dant.check(dant.Instance(**arguments | changes), [[1, 2]])
