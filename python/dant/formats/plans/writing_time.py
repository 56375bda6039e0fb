"""Estimates how long writing a plan will take, from its instance and before there is a plan."""

import math
import time
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from dant.model import limits
from dant.model.fleet import capacities
from dant.model.instance import Instance

# The speed test: the quickest of `_TRIALS` runs counts. It takes up to `_TRIAL_SECONDS` on the
# machine on which the rates were measured.
_TRIALS, _TRIAL_CELLS, _TRIAL_SECONDS = 9, 3000, 0.004
# A factor on the estimate: speed drifts, and ending late is worse than searching a little less.
_MARGIN = 1.3
# For a shorter estimate the speed test is skipped, since the machine's speed hardly matters.
_WORTH_A_TRIAL_SECONDS = 0.3
# The columns of every table of stops: vehicle, type, stop, id, three times and a position.
_USUAL_COLUMNS = 9
# The assumed most stops of a route under windows or a shift.
_STOPS_OF_A_TIMED_ROUTE = 15


class Rates(NamedTuple):
    """The microseconds that a format takes for each file, stop, route and so on."""

    once: float = 0
    stop: float = 0
    route: float = 0
    # For a cell in the table of stops: a number of dant's, or the text of a carried column.
    number: float = 0
    text: float = 0
    # For a line on a driver's sheet, and for a navigation link in it.
    line: float = 0
    link: float = 0


# For finding what has changed against an earlier plan, which all outputs and the summary share.
CHANGES = Rates(stop=10, route=30)


def writing_seconds(instance: Instance, formats: Iterable[Rates]) -> float:
    counts = _counts(instance)
    seconds = 1e-6 * sum(float(np.dot(rates, counts)) for rates in formats)
    return _MARGIN * seconds * (_slowness() if seconds > _WORTH_A_TRIAL_SECONDS else 1)


def _counts(instance: Instance) -> Rates:
    """How many there are of each thing that has a rate."""
    stops, routes = instance.customers, _likely_routes(instance)
    windows = 0 if instance.time_windows is None else instance.time_windows[0].size + 1
    columns = _USUAL_COLUMNS + windows + 2 * len(instance.load_names)
    breaks = routes * max(len(vehicle.breaks) for vehicle in instance.fleet)
    lines = stops + breaks + 2 * routes if stops <= limits.SHEET_STOPS else 0
    texts = len(instance.attributes)
    # Without latitudes, a carried column may hold an address.
    has_links = instance.metric in ("great_circle", "geo") or texts > 0
    return Rates(
        1, stops, routes, (stops + breaks) * columns, stops * texts, lines, lines * has_links
    )


def _likely_routes(instance: Instance) -> float:
    fleet, stops, kinds = instance.fleet, instance.customers, len(instance.load_names)
    mean_capacities = np.mean([capacities(vehicle, kinds) for vehicle in fleet], axis=0)
    loads = instance.demands.reshape(-1, kinds).sum(axis=0)
    needed = [
        float(load / capacity)
        for load, capacity in zip(loads, mean_capacities, strict=True)
        if capacity > 0
    ]
    needed.append(stops / max(vehicle.max_stops or stops + 1 for vehicle in fleet))
    if instance.time_windows is not None or any(
        min(vehicle.max_duration, vehicle.shift[1]) < math.inf for vehicle in fleet
    ):
        needed.append(stops / _STOPS_OF_A_TIMED_ROUTE)
    vehicles = sum(stops if vehicle.count is None else vehicle.count for vehicle in fleet)
    return min(max(needed), vehicles, stops)


@cache
def _slowness() -> float:
    """This machine's time for work like a writer's, relative to that of the rates. It is at least
    1, since a moment of speed says little about the end of the run."""

    def trial() -> float:
        started = time.perf_counter()
        for row in range(_TRIAL_CELLS):
            f"<c r='{row}'>{row / 7:.2f}</c>".replace("'", '"').encode()
        return time.perf_counter() - started

    return max(1.0, min(trial() for _ in range(_TRIALS)) / _TRIAL_SECONDS)
