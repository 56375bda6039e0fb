"""Delivery days in a generated town. Each is a mapping of the arguments of `dant.Instance`, and
its fleet can serve all of its stops."""

from dataclasses import replace
from itertools import cycle
from typing import Any

import dant
import numpy as np
from town import CAPACITY, CLOSING, HOUR, LUNCH, MINUTE, SLOTS, Town

Day = dict[str, Any]

# They cover the first slot and the last.
_SHOP_HOURS = (HOUR, 4 * HOUR), (6 * HOUR, 9 * HOUR)
# Of the stops in those two slots, which makes it a tenth of all.
_STOPS_PER_SHOP = 5
# The cost of a second of a driver's time, where a second of driving costs 1 besides.
_WAGE = 0.5
_TOUR_DAYS = 10


def plain_day(town: Town, *, slots: bool = True) -> Day:
    """One kind of van and of load. A stop has a slot of two hours, or else most of the day."""
    # A wide window differs from stop to stop, and covers every slot.
    shorter = np.arange(town.nodes) % HOUR
    wide = np.column_stack([shorter, CLOSING - shorter])
    windows = np.array(SLOTS)[town.slots] if slots else wide
    windows[0] = 0, CLOSING
    return _places(town) | {
        "demands": town.loads[:, 0],
        "service_times": town.service_times,
        "time_windows": [[tuple(window)] for window in windows.tolist()],
        "fleet": [dant.VehicleType(CAPACITY[0], count=len(town.drivers))],
    }


def whole_day(town: Town, *, slots: bool = True) -> Day:
    """A row for each driver with a shift, a lunch break, a wage and a fixed cost; weight and
    volume; chilled goods that need a fridge; and shops that close at midday."""
    day = plain_day(town, slots=slots)
    first_or_last = np.flatnonzero(np.isin(town.slots[1:], (0, len(SLOTS) - 1))) + 1
    for shop in first_or_last[::_STOPS_PER_SHOP]:
        day["time_windows"][shop] = list(_SHOP_HOURS)
    fleet = [
        dant.VehicleType(
            CAPACITY,
            count=1,
            name=f"driver {number}",
            shift=driver.shift,
            breaks=[LUNCH],
            skills=["fridge"] * driver.has_fridge,
            fixed_cost=HOUR + 10 * MINUTE * driver.has_fridge,
            duration_cost=_WAGE,
        )
        for number, driver in enumerate(town.drivers, 1)
    ]
    skills = [["fridge"] if chilled else [] for chilled in town.chilled]
    return day | {"demands": town.loads, "skills": skills, "fleet": fleet}


def with_kinds_of_van(day: Day, kinds: int) -> Day:
    """A whole day with at least this many vans, no two alike in capacity, cost or shift. Each can
    do all that the van it is made from can."""
    rows = max(kinds, len(day["fleet"]))
    fleet = [
        replace(
            van,
            name=f"van {row + 1}",
            capacity=[(1 + row / rows / 2) * capacity for capacity in van.capacity],
            fixed_cost=(1 + row / rows) * van.fixed_cost,
            distance_cost=1 + row / rows / 4,
            shift=(van.shift[0], van.shift[1] + MINUTE * row / rows),
        )
        for row, van in zip(range(rows), cycle(day["fleet"]))
    ]
    return day | {"fleet": fleet}


def ten_days(town: Town) -> Day:
    """One vehicle that is paid by the hour, with a lunch each day. Every shop opens twice a day.
    There is time for 200 shops."""
    midnights = 24 * HOUR * np.arange(_TOUR_DAYS)
    hours = HOUR * np.array([(8, 12), (14, 18)])
    periods = (midnights[:, None, None] + hours).reshape(-1, 2)
    windows = [periods + np.array([15 * MINUTE * slot, 0]) for slot in town.slots[1:]]
    lunches = [(HOUR, (start + 12 * HOUR, start + 13 * HOUR)) for start in midnights.tolist()]
    return _places(town) | {
        "service_times": 4 * town.service_times,
        "time_windows": [[(0, _TOUR_DAYS * 24 * HOUR)], *windows],
        "fleet": [dant.VehicleType(count=1, breaks=lunches, duration_cost=_WAGE)],
    }


def shipments_on_one_route(town: Town) -> Day:
    """Every stop is a pickup or its delivery. The one vehicle holds about 80 shipments."""
    shipments = [(stop, stop + 1, town.loads[stop, 0]) for stop in range(1, town.nodes - 1, 2)]
    fleet = [dant.VehicleType(CAPACITY[0], count=1)]
    return _places(town) | {"shipments": shipments, "fleet": fleet}


def _places(town: Town) -> Day:
    return {"coordinates": town.points, "costs": town.matrix}
