"""What a status says of one route's stops, and the route as it then was."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from dant.model.record import Call, RouteRecord, State
from dant.model.status import StopStatus
from dant.replanning.legs import Legs
from dant.replanning.retiming import as_reported, retimed, shifted_rests


class StopNews:
    """Attributes
    ----------
    route
        With the reported order, times and failures, and without the `skipped` calls.
    skipped
        The open stops that the vehicle is past.
    reached
        The number of the route's calls up to the last one that is reported as visited.
    is_complete
        Whether the news tell how far the vehicle has come.
    """

    def __init__(
        self,
        legs: Legs,
        kept: RouteRecord,
        stops: Mapping[str, StopStatus],
        now: float,
        *,
        is_on_time: bool,
    ) -> None:
        """A vehicle that `is_on_time` has followed its plan past its last row."""
        self._kept, self._depots = kept, legs.instance.depots
        calls = {at: call for at, call in enumerate(kept.calls) if call.state != State.PASSED}
        self._rows = rows = {at: stops[call.id] for at, call in calls.items() if call.id in stops}
        self._visited = [at for at, row in rows.items() if row.state != "open"]
        self.is_complete = not is_on_time and any(row.state == "done" for row in rows.values())

        # A shipment that is not picked up is not delivered either.
        states = {calls[at].node: row.state for at, row in rows.items()}
        pickups = {
            at: legs.pickups.get(call.node or 0) for at, call in calls.items() if at not in rows
        }
        of_pickups = {at: states.get(pickup) for at, pickup in pickups.items() if pickup}
        self._in_vain = {at for at, state in of_pickups.items() if state == "failed"}
        self._open = sorted({*rows, *(at for at in of_pickups if of_pickups[at] == "open")})
        self._open = [at for at in self._open if at not in self._visited]

        on_time = [at for at, call in calls.items() if call.start <= now and at not in self._open]
        last = max([-1, *self._visited, *([] if self.is_complete else on_time)])
        self._skipped = [at for at in self._open if at < last or calls[at].state == State.DONE]
        self._order = [at for at in range(len(kept.calls)) if at not in self._skipped]
        self.skipped = [calls[at] for at in self._skipped]
        self.reached = self._order.index(max(self._visited)) + 1 if self._visited else 0
        self.route = self._route(now) if rows else kept

    @property
    def most_reached(self) -> int:
        """The most calls that may be taken as done. None is from an open stop on that the vehicle
        has yet to reach, or from a reload on that follows any open stop."""
        first, calls = min(self._open, default=len(self._kept.calls)), self._kept.calls
        for position, at in enumerate(self._order):
            if at in self._open or (at > first and calls[at].is_at_depot(self._depots)):
                return position
        return len(self._order)

    @property
    def lag(self) -> float:
        """How far behind the plan the news leave the vehicle."""
        if not self._visited:
            return 0.0
        planned = self._kept.calls[max(self._visited)].departure
        return max(self.route.calls[self.reached - 1].departure - planned, 0.0)

    def _route(self, now: float) -> RouteRecord:
        kept = self._kept
        reported = {at: as_reported(kept.calls[at], self._rows[at]) for at in self._visited}
        timed = {at: call for at, call in reported.items() if call}
        in_order = dict(zip(timed, sorted(timed, key=lambda at: timed[at].start), strict=True))
        order = [in_order.get(at, at) for at in self._order]
        calls, departure = retimed(kept, order, timed, self.reached, now)
        lag = (calls[-1].departure if calls else departure) - kept.calls[-1].departure
        with_loads = self._with_states_and_loads(order, calls)
        rests = shifted_rests(kept, dict(zip(order, calls, strict=True)))
        return replace(kept, calls=with_loads, rests=rests, departure=departure, end=kept.end + lag)

    def _with_states_and_loads(self, order: list[int], calls: list[Call]) -> tuple[Call, ...]:
        """A stop that is not served leaves the load as it was. A reload takes failed goods off, but
        not those of skipped stops."""
        loads = np.array([self._kept.load, *(call.load for call in self._kept.calls)])
        changes, load, found = np.diff(loads, axis=0), loads[0], []
        for at, call in zip(order, calls, strict=True):
            state = State(self._rows[at].state) if at in self._visited else call.state
            state = State.PASSED if at in self._in_vain else state
            if state != State.PASSED and call.is_at_depot(self._depots):
                undelivered = changes[[k for k in self._skipped if k < at]].clip(max=0)
                load = loads[at + 1] - undelivered.sum(axis=0)
            elif state not in (State.FAILED, State.PASSED):
                load = (load + changes[at]).clip(0)
            found.append(call._replace(load=tuple(load.tolist()), state=state))
        return tuple(found)
