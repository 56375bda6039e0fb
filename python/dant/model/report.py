"""Routes on their way into the core's checker, and its report on them."""

from collections.abc import Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dant import _core
from dant.model.arrays import Floats
from dant.model.instance import Instance
from dant.model.problem import native

# All stops in a row, the number of stops of each route, and each route's vehicle type.
PackedRoutes = tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.uint32]]


# The number of stops before it, its start, its end, the driving time until then, and whether it
# lies between the route's departure and its end.
Pause = tuple[int, float, float, float, bool]


class Finding(NamedTuple):
    """A broken rule. Fields that it does not use are zero."""

    rule: str
    # The index of a route, or of a vehicle type.
    route: int
    # With "break_load", a kind of load.
    node: int
    # A second node, a kind of load, or a break.
    other: int
    value: float
    limit: float


class Report(NamedTuple):
    cost: float
    findings: list[Finding]
    unserved: list[int]
    # By route. Loads have a column for each kind.
    costs: Floats
    # The part of that which is paid for the legs.
    leg_costs: Floats
    distances: Floats
    driving: Floats
    loads: Floats
    # When each route leaves, and when it ends.
    leavings: Floats
    ends: Floats
    # The earliest and the latest departure that keep every rule.
    earliest: Floats
    latest: Floats
    breaks: list[list[Pause]]
    # The rests after so much driving.
    rests: list[list[Pause]]
    # By stop, over all routes in a row.
    arrivals: Floats
    starts: Floats
    departures: Floats
    # The end of the window in which service starts.
    deadlines: Floats
    # The lateness that is permitted and paid for.
    lateness: Floats
    setups: Floats
    # The load on board after the stop.
    aboard: Floats
    # The driving time and the distance from the route's start.
    driven: Floats
    covered: Floats


def report_on(instance: Instance, routes: Sequence[Sequence[int]], types: Sequence[int]) -> Report:
    """Runs the checker."""
    packed = pack(routes, types)
    report = core_report(native(instance), packed)
    return report._replace(deadlines=deadlines(instance, packed[0], report.starts))


def core_report(instance: _core.Instance, routes: PackedRoutes) -> Report:
    """The checker's report, without deadlines."""
    fields = instance.check(routes)
    fields["findings"] = list(map(Finding._make, fields["findings"]))
    return Report(**fields, deadlines=np.empty(0))


def deadlines(instance: Instance, stops: NDArray[np.uint32], starts: Floats) -> Floats:
    """The end of the last window that has opened when each stop starts, or else of its first."""
    if instance.time_windows is None:
        return np.full(len(stops), np.inf)
    windows = instance.time_windows.reshape(len(instance.ids), -1, 2)[stops]
    opens, closes = windows[:, :, 0], windows[:, :, 1]
    begun = opens <= starts[:, None]
    ends: Floats = np.where(begun, closes, closes.min(axis=1, keepdims=True)).max(axis=1)
    return ends


def pack(routes: Sequence[Sequence[int]], types: Sequence[int]) -> PackedRoutes:
    return (
        np.fromiter(chain.from_iterable(routes), np.uint32),
        np.fromiter(map(len, routes), np.uint32),
        np.array(types, np.uint32),
    )


def unpack(packed: PackedRoutes) -> tuple[list[list[int]], list[int]]:
    stops, sizes, types = (array.tolist() for array in packed)
    remaining = iter(stops)
    return [list(islice(remaining, size)) for size in sizes], types
