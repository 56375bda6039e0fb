"""What has changed from one plan to another. Stops are matched by id, and vehicles by number."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.record import Call, Record, State
from dant.replanning.recording import record_of
from dant.report.units import Units
from dant.tables.files.grids import without_gc

# A stop is shifted if its service starts more than this many minutes earlier or later.
_SHIFT_MINUTES = 5
# The same where the unit of time is not known, as a share of the length of the old plan's day.
_SHIFT_SHARE = 0.01


class Change(NamedTuple):
    """A stop's vehicle and start of service in both plans: None and NaN in one that lacks it."""

    id: str
    # Its index in the instance, unless the instance lacks it.
    node: int | None
    old_vehicle: int | None
    old_start: float
    vehicle: int | None = None
    start: float = math.nan


@dataclass(frozen=True, kw_only=True)
class Changes:
    """A stop is in one list at most. Each list is in driving order."""

    # The most by which a start of service may differ and not count as shifted.
    threshold: float
    # How many vehicles have a stop, in the old plan and in the new.
    old_vehicle_count: int
    vehicle_count: int
    added_vehicles: list[int]
    dropped_vehicles: list[int]
    # The vehicles that serve the stops that they keep in another order.
    reordered_vehicles: list[int]
    # On a route of the new plan only.
    new: list[Change] = field(default_factory=list)
    # On a route of the old plan only: no longer in the instance, or still in it.
    cancelled: list[Change] = field(default_factory=list)
    unserved: list[Change] = field(default_factory=list)
    # Tried in vain since the old plan was made.
    failed: list[Change] = field(default_factory=list)
    # On another vehicle, at whatever time.
    moved: list[Change] = field(default_factory=list)
    # On the same vehicle at another time, and not yet done.
    shifted: list[Change] = field(default_factory=list)


# By id, each stop's vehicle and call.
_Stops = dict[str, tuple[int, Call]]


def compare(old: Record, new: Record, instance: Instance) -> Changes:
    """`instance` is that of the new plan."""
    nodes = {str(id_): node for node, id_ in enumerate(instance.ids)}
    depots = {str(id_) for id_ in instance.ids[: instance.depots]}
    before, after = _stops(old, depots), _stops(new, depots)
    used, in_use = ({vehicle for vehicle, _ in stops.values()} for stops in (before, after))
    changes = Changes(
        threshold=_threshold(old, instance),
        old_vehicle_count=len(used),
        vehicle_count=len(in_use),
        added_vehicles=sorted(in_use - used),
        dropped_vehicles=sorted(used - in_use),
        reordered_vehicles=sorted(set(_reordered(before, after))),
    )
    limit = changes.threshold * (1 + 1e-9) + old.rounding + new.rounding
    absent = None, Call("", None)
    for id_, (vehicle, call) in after.items():
        old_vehicle, was = before.get(id_, absent)
        if call.state == State.FAILED:
            if was.state == State.FAILED:
                continue
            kind = changes.failed
        elif old_vehicle is None:
            kind = changes.new
        elif old_vehicle != vehicle:
            kind = changes.moved
        elif call.state != State.DONE and abs(call.start - was.start) > limit:
            kind = changes.shifted
        else:
            continue
        kind.append(Change(id_, nodes.get(id_), old_vehicle, was.start, vehicle, call.start))
    for id_, (vehicle, was) in before.items():
        if id_ not in after:
            kind = changes.unserved if id_ in nodes else changes.cancelled
            kind.append(Change(id_, nodes.get(id_), vehicle, was.start))
    return changes


def changes_of(plan: Plan) -> Changes | None:
    """The changes against the plan that this one was made from, if there is one."""
    if (former := plan._former) is None:
        return None

    def against_former(sealed: Plan) -> Changes:
        with without_gc():
            return compare(former, record_of(sealed), sealed.instance)

    return plan._sealed()._cached("changes", against_former)


def marks(plan: Plan) -> dict[int, str]:
    """By node, a few words on how a stop has changed, such as "new", "from vehicle 3" or
    "was 10:40". An unserved stop may have "was on vehicle 3"."""
    if (changes := changes_of(plan)) is None:
        return {}
    moment = Units(plan.instance).moment
    found = {stop.node: "new" for stop in changes.new}
    found |= {stop.node: f"from vehicle {stop.old_vehicle}" for stop in changes.moved}
    found |= {stop.node: f"was {moment(stop.old_start)}" for stop in changes.shifted}
    found |= {stop.node: f"was on vehicle {stop.old_vehicle}" for stop in changes.unserved}
    return {node: words for node, words in found.items() if node is not None}


def _stops(record: Record, depots: set[str]) -> _Stops:
    return {
        call.id: (route.vehicle, call)
        for route in record.routes
        for call in route.calls
        if call.state != State.PASSED and call.id not in depots
    }


def _reordered(before: _Stops, after: _Stops) -> Iterator[int]:
    """A vehicle for each two stops that it has yet to serve, and whose order is reversed."""
    ranks = {id_: rank for rank, id_ in enumerate(before)}
    kept = (
        (vehicle, ranks[id_])
        for id_, (vehicle, call) in after.items()
        if id_ in before
        and before[id_][0] == vehicle
        and call.state not in (State.DONE, State.FAILED)
    )
    for (vehicle, rank), (next_vehicle, next_rank) in pairwise(kept):
        if vehicle == next_vehicle and next_rank < rank:
            yield vehicle


def _threshold(old: Record, instance: Instance) -> float:
    if minutes := Units(instance).minutes:
        return _SHIFT_MINUTES / minutes
    times = [t for route in old.routes for t in (route.departure, route.end) if math.isfinite(t)]
    return _SHIFT_SHARE * (max(times, default=0) - min(times, default=0))
