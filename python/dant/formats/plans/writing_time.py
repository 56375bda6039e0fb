"""How long writing a plan will take, told from its instance before there is a plan."""

import math
import time
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from dant.model import limits
from dant.model.fleet import capacities
from dant.model.instance import Instance

# The quickest of some trials counts. On the machine of the rates, it takes up to this long.
_TRIALS, _TRIAL_CELLS, _TRIAL_SECONDS = 9, 3000, 0.004
# A machine's speed drifts, and ending late is worse than searching a little less.
_MARGIN = 1.3
# Where writing takes less, the machine's speed hardly matters.
_WORTH_A_TRIAL_SECONDS = 0.3
# The columns of every table of stops: vehicle, type, stop, id, three times and a position.
_USUAL_COLUMNS = 9
# What windows or a shift leave of a route, if its capacity does not say fewer.
_STOPS_OF_A_TIMED_ROUTE = 15


class Rates(NamedTuple):
    """A format's microseconds for each of these."""

    once: float = 0
    stop: float = 0
    route: float = 0
    # A cell in the table of stops: one of dant's own, or of a column that is carried along.
    number: float = 0
    text: float = 0
    # A line on a driver's sheet, and a link for navigation in it.
    line: float = 0
    link: float = 0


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
    rooms = np.mean([capacities(vehicle, kinds) for vehicle in fleet], axis=0)
    loads = instance.demands.reshape(-1, kinds).sum(axis=0)
    needed = [float(load / room) for load, room in zip(loads, rooms, strict=True) if room > 0]
    needed.append(stops / max(own.max_stops or stops + 1 for own in fleet))
    if instance.time_windows is not None or any(
        min(own.max_duration, own.shift[1]) < math.inf for own in fleet
    ):
        needed.append(stops / _STOPS_OF_A_TIMED_ROUTE)
    vehicles = sum(stops if own.count is None else own.count for own in fleet)
    return min(max(needed), vehicles, stops)


@cache
def _slowness() -> float:
    """How many times as long this machine takes for work like a writer's. It is at least 1, since
    a moment of speed says little about the end of the run."""

    def trial() -> float:
        started = time.perf_counter()
        for row in range(_TRIAL_CELLS):
            f"<c r='{row}'>{row / 7:.2f}</c>".replace("'", '"').encode()
        return time.perf_counter() - started

    return max(1.0, min(trial() for _ in range(_TRIALS)) / _TRIAL_SECONDS)
