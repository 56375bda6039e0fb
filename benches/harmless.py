"""Each feature of the model, stated so that it never binds on a plain day. The best cost stays
the same, so what the search loses is the price of the feature alone."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from delivery_days import Day
from numpy.typing import NDArray
from town import CLOSING, HOUR

# Too little to matter: as a time, a cost or a share.
_TINY = 1e-9
# Every so many stops have a feature that not all have.
_EVERY = 10


class Feature(NamedTuple):
    # From a day to those of its arguments that change.
    changes: Callable[[Day], Day] = lambda day: {}
    # Further arguments of `dant.solve`. They change the objective, so only the speed compares.
    settings: dict[str, Any] | None = None
    # Whether it is part of "all together".
    combined: bool = True

    def added_to(self, day: Day) -> Day:
        return day | self.changes(day)


def _vans(day: Day, **terms: Any) -> Day:
    return {"fleet": [replace(van, **terms) for van in day["fleet"]]}


def _some(day: Day) -> NDArray[np.bool_]:
    """A mask that picks some of the customers."""
    return np.equal(np.arange(len(day["demands"])) % _EVERY, _EVERY - 1)


def _of_nodes(day: Day, nodes: list[int]) -> Day:
    """A plain day's arrays for these nodes, which may repeat."""
    return {name: day[name][nodes] for name in ("coordinates", "demands", "service_times")} | {
        "costs": None if day["costs"] is None else day["costs"][np.ix_(nodes, nodes)],
        "time_windows": [day["time_windows"][node] for node in nodes],
    }


def _second_depot(day: Day) -> Day:
    """It stands where the first does, and has as many vans."""
    return _of_nodes(day, [0, *range(len(day["demands"]))]) | {
        "depots": 2,
        "fleet": [replace(van, start=depot) for van in day["fleet"] for depot in (0, 1)],
    }


def _shipments(day: Day) -> Day:
    """Some orders are picked up at stops of their own, which lie at the depot and take no time.
    `_some` picks none of these orders."""
    count = len(day["demands"])
    orders = list(range(_EVERY // 2, count, _EVERY))
    nodes = [*range(count), *[0] * len(orders)]
    arrays = _of_nodes(day, nodes)
    arrays["demands"][orders] = 0
    shipments = [(count + at, stop, day["demands"][stop]) for at, stop in enumerate(orders)]
    return arrays | {"shipments": shipments}


def _skill(day: Day) -> Day:
    """dant drops a skill that every type has, so a type without vehicles lacks this one."""
    skills = [["fridge"] if chosen else [] for chosen in _some(day)]
    fleet = _vans(day, skills=["fridge"])["fleet"]
    return {"skills": skills, "fleet": [*fleet, replace(fleet[0], count=0, skills=(), name="")]}


def _usual_driver(day: Day) -> Day:
    """Some stops prefer the types that have vans. dant drops a preference for every type, so there
    is a further one without vehicles."""
    fleet = day["fleet"]
    usual = [index for index, van in enumerate(fleet) if van.count != 0]
    return {
        "preferred_types": [usual if chosen else None for chosen in _some(day)],
        "preference_costs": CLOSING,
        "fleet": [*fleet, replace(fleet[0], count=0, name="")],
    }


def _second_load(day: Day) -> Day:
    """A count of the orders, of which no van can hold more than its capacity."""
    demands, capacity = day["demands"], day["fleet"][0].capacity
    loads = np.column_stack([demands, demands > 0])
    shipments = [(*stops, (amount, 1)) for *stops, amount in day.get("shipments", ())]
    return {"demands": loads, "shipments": shipments} | _vans(day, capacity=(capacity, capacity))


def _second_window(day: Day) -> Day:
    """It opens after the depot has closed."""
    depots, windows = day.get("depots", 1), day["time_windows"]
    later = [[*first, (2 * CLOSING, 3 * CLOSING)] for first in windows[depots:]]
    return {"time_windows": windows[:depots] + later}


def _service_profile(day: Day) -> Day:
    """The vans take a hair less than the usual times, which a type without vehicles keeps."""
    fleet = _vans(day, service_profile="van")["fleet"]
    return {
        "service_profiles": {"van": {"service_times": day["service_times"] * (1 - _TINY)}},
        "fleet": [*fleet, replace(fleet[0], count=0, service_profile="", name="")],
    }


def _break_load(day: Day) -> Day:
    """The limit is a hair below the capacity. The break fits anywhere, even after the end."""
    most = np.multiply(day["fleet"][0].capacity, 1 - _TINY).tolist()
    return _vans(day, breaks=[(_TINY, (0, CLOSING))], max_break_loads=[most])


def _traffic(day: Day, hours: list[int], usual: Any) -> Day:
    """Adds periods that start at these hours. Each is faster than `usual` by another hair."""
    periods = [(hour * HOUR, usual * (1 - hour * _TINY)) for hour in hours]
    return {"traffic": sorted([*day.get("traffic", ()), *periods], key=lambda period: period[0])}


def _traffic_matrices(day: Day) -> Day:
    """They would pass over a profile that takes its times from its own costs."""
    times = {"times": day["costs"]} if "profiles" in day else {}
    return times | _traffic(day, [2, 4, 6, 8], day["costs"])


def _rows(day: Day, rows: int) -> Day:
    """The shifts all differ, but end after the depot has closed. A row is one van, unless the day
    has more vans than rows."""
    count = math.ceil(day["fleet"][0].count / rows)
    fleet = [
        replace(van, count=count, name=f"driver {row + 1}", shift=(0, CLOSING + row))
        for row, van in zip(range(rows), cycle(van for van in day["fleet"] if van.count))
    ]
    return {"fleet": fleet + [van for van in day["fleet"] if not van.count]}


def _all_together(day: Day) -> Day:
    for feature in FEATURES.values():
        if feature.combined:
            day = feature.added_to(day)
    return day


# They are combined in this order. The second depot and shipments add nodes, so they come first.
FEATURES = {
    "none": Feature(),
    "second depot": Feature(_second_depot),
    "shipments": Feature(_shipments, combined=False),
    "shipments with ride times": Feature(lambda day: _shipments(day) | {"max_ride_times": CLOSING}),
    "break": Feature(lambda day: _vans(day, breaks=[(_TINY, (0, CLOSING))])),
    "skill": Feature(_skill),
    "second load": Feature(_second_load),
    "second window": Feature(_second_window),
    "set-up": Feature(lambda day: {"setup_times": _TINY}),
    "service profile": Feature(_service_profile),
    "cost of service": Feature(lambda day: _vans(day, service_cost=_TINY)),
    "load during a break": Feature(_break_load),
    "optional stop": Feature(lambda day: {"optional": _some(day)}),
    # A prize exceeds the cost of any route.
    "prize": Feature(lambda day: {"prizes": CLOSING * _some(day)}),
    "priority": Feature(lambda day: {"priorities": 1 * _some(day)}),
    "cost per hour": Feature(lambda day: _vans(day, duration_cost=_TINY)),
    "most stops": Feature(lambda day: _vans(day, max_stops=len(day["demands"]))),
    "longest distance": Feature(lambda day: _vans(day, max_distance=CLOSING)),
    "longest driving": Feature(lambda day: _vans(day, max_driving=CLOSING)),
    "longest duration": Feature(lambda day: _vans(day, max_duration=CLOSING)),
    "release time": Feature(lambda day: {"release_times": _TINY * _some(day)}),
    # A stop hands back as much as it gets.
    "collections": Feature(lambda day: {"collections": (day["demands"].T * _some(day)).T}),
    # Vans are free and plenty, so a second trip costs what a second van does.
    "reloads": Feature(lambda day: _vans(day, reload_depots=[0])),
    "speed factor": Feature(lambda day: _vans(day, speed_factor=1 + _TINY)),
    "profile": Feature(
        lambda day: {"profiles": {"van": {"costs": day["costs"]}}} | _vans(day, profile="van")
    ),
    "traffic factors": Feature(lambda day: _traffic(day, [1, 3, 7, 9], 1.0)),
    "traffic matrices": Feature(_traffic_matrices),
    # A second of lateness costs more than any route.
    "paid lateness": Feature(lambda day: {"lateness_costs": CLOSING, "max_lateness": HOUR}),
    "overtime": Feature(lambda day: _vans(day, regular_duration=4 * HOUR, overtime_cost=_TINY)),
    "rest": Feature(lambda day: _vans(day, rest=(HOUR, _TINY))),
    "40 rows of drivers": Feature(lambda day: _rows(day, 40)),
    "1,000 rows of drivers": Feature(lambda day: _rows(day, 1000), combined=False),
    "usual driver": Feature(_usual_driver),
    "most vehicles": Feature(lambda day: {"max_vehicles": len(day["demands"])}),
    "fewest vehicles": Feature(settings={"fewest_vehicles": True}, combined=False),
    "balance": Feature(settings={"balance": 1}, combined=False),
    "balance-idle": Feature(settings={"balance": 1, "balance_idle": True}, combined=False),
    "all together": Feature(_all_together, combined=False),
}
