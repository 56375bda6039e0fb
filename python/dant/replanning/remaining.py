"""Which customers a record leaves to be served, and in which windows."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dant.model.fleet import Window
from dant.model.problem import Problem
from dant.model.record import Record, State
from dant.replanning.legs import Legs


class Hours(NamedTuple):
    windows: tuple[Window, ...]
    max_lateness: float


def windows_of(problem: Problem, node: int) -> tuple[Window, ...]:
    if problem.several_windows:
        return problem.several_windows[node]
    opens, closes = problem.windows[node].tolist()
    return ((opens, closes),)


class Remaining:
    """Attributes
    ----------
    hours
        By customer that can still be served, its windows from now on.
    barred
        By customer that can no longer be served, the reason.
    failed
        Those of the barred whose visit has failed, with the other stops of their shipments.
    carriers
        By customer, the vehicle that has its goods on board.
    picked_up
        By the delivery of each shipment that is on board, its pickup.
    """

    def __init__(self, legs: Legs, record: Record, deadlines: Mapping[int, float]) -> None:
        """`deadlines` has the latest start of some customers, whatever their windows say."""
        assert record.now is not None
        self._instance, self._problem = instance, problem = legs.instance, legs.problem
        self._now, self._deadlines, self._pickups = record.now, deadlines, legs.pickups
        calls = [call for route in record.routes for call in route.fixed if call.node is not None]
        self._served = {call.node: call for call in calls if call.is_served}
        node_of = {str(id_): node for node, id_ in enumerate(instance.ids)}
        self.carriers = {node_of[id_]: k for id_, k in record.on_board.items() if id_ in node_of}
        self.picked_up = {
            d: pickup for d, pickup in self._pickups.items() if pickup in self._served
        }

        settled = set(self._served)
        settled.update(m for g in problem.groups if self._served.keys() & set(g) for m in g)
        self.hours = {
            node: self._hours(node)
            for node in range(problem.depots, len(instance.ids))
            if node not in settled
        }
        self.barred = {node: self._ended(node) for node, h in self.hours.items() if not h.windows}
        for id_, vehicle in record.stranded.items():
            if (node := node_of.get(id_, -1)) in self.hours:
                self.barred[node] = f"its goods are stranded on vehicle {vehicle}"
        self.failed = set()
        for call in calls:
            if call.state == State.FAILED and call.node in self.hours:
                self.barred[call.node] = f"the visit failed at {instance._time(call.departure)}"
                self.failed.add(call.node)
        self._bar_split_shipments()
        for node in self.barred:
            del self.hours[node]

    def _hours(self, node: int) -> Hours:
        problem, windows = self._problem, windows_of(self._problem, node)
        most = 0.0 if problem.max_lateness is None else float(problem.max_lateness[node])
        deadline = min(self._end_of_ride(node), self._deadlines.get(node, math.inf))
        if deadline < math.inf:
            windows = tuple((a, min(b, deadline)) for a, b in windows if a <= deadline)
            most = min([most, *(deadline - closes for _, closes in windows)])
        return Hours(_windows_from(self._now, windows, most), most)

    def _end_of_ride(self, node: int) -> float:
        """The latest start of a delivery whose shipment is on board."""
        pickup = self._served.get(self._pickups.get(node, -1))
        if pickup is None or self._problem.max_ride_times is None:
            return math.inf
        return pickup.departure + float(self._problem.max_ride_times[node])

    def _ended(self, node: int) -> str:
        if self._end_of_ride(node) < np.max(windows_of(self._problem, node)):
            return f"its longest ride time ends at {self._instance._time(self._end_of_ride(node))}"
        return f"its window ended before {self._instance._time(self._now)}"

    def _bar_split_shipments(self) -> None:
        ids = self._instance.ids
        for delivery, pickup in self._pickups.items():
            if delivery in self._served and pickup in self.hours:
                self.barred.setdefault(pickup, f"its shipment is already at {ids[delivery]}")
            for stop, other in (pickup, delivery), (delivery, pickup):
                if other in self.barred and stop in self.hours and stop not in self.barred:
                    self.barred[stop] = f"it needs {ids[other]}, and {self.barred[other]}"
                    self.failed.update([stop] * (other in self.failed))


def _windows_from(now: float, windows: Sequence[Window], max_lateness: float) -> tuple[Window, ...]:
    """A stop's windows, of which none opens before `now`. The last that has ended stays for as long
    as the stop may be late, and then ends before it opens."""
    ended = [(now, end) for _, end in windows if end < now <= end + max_lateness][-1:]
    ahead = [(max(start, now), end) for start, end in windows if end >= now]
    return tuple(ahead if ahead and ahead[0][0] == now else ended + ahead)
