"""A route's calls as they happened, by the dispatcher's reports on its stops."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from dant.model.record import Call, RouteRecord, Span, State
from dant.model.status import StopStatus

# A reported time that is this close to the planned one changes nothing.
_NOISE = 1e-6


class Reports:
    """What the status says of one route's stops."""

    def __init__(self, route: RouteRecord, stops: Mapping[str, StopStatus], depots: int) -> None:
        self._route, self._depots = route, depots
        self._of_call = {
            at: stops[call.id]
            for at, call in enumerate(route.calls)
            if call.id in stops and call.state != State.PASSED
        }
        states = {at: report.state for at, report in self._of_call.items()}
        self._visited = [at for at, state in states.items() if state != "open"]
        self._open = [at for at, state in states.items() if state == "open"]
        # Whether the reports tell how far the vehicle has come.
        self.are_complete = "done" in states.values()

    @property
    def open_calls(self) -> list[Call]:
        return [self._route.calls[at] for at in self._open]

    @property
    def reached(self) -> int:
        """The number of calls of `route` up to the last one that is reported."""
        last = max(self._visited, default=-1)
        return last + 1 - sum(at < last for at in self._open)

    def route(self, now: float) -> RouteRecord:
        """The route with the reported order, times and failures, and without its open stops."""
        route = self._route
        if not self._of_call:
            return route
        timed = {at: c for at in self._visited if (c := self._reported(at)) is not None}
        in_order = dict(zip(timed, sorted(timed, key=lambda at: timed[at].start), strict=True))
        order = [in_order.get(at, at) for at in range(len(route.calls)) if at not in self._open]
        calls, departure = self._retimed(order, timed, now)
        calls = self._with_loads(order, calls)
        last = route.calls[-1].departure
        lag = (calls[-1].departure if calls else departure) - last
        return replace(route, calls=tuple(calls), departure=departure, end=route.end + lag)

    def most_reached(self, route: RouteRecord) -> int:
        """The most calls of `route` that may be taken as done. A vehicle with an open stop is not
        taken to have reloaded."""
        first = min(self._open, default=len(route.calls))
        reloads = (at for at, call in enumerate(route.calls) if call.is_at_depot(self._depots))
        return next((at for at in reloads if at >= first), len(route.calls))

    def lag(self, route: RouteRecord) -> float:
        """How far behind the plan the reports leave the vehicle, given `route`."""
        if not self._visited:
            return 0.0
        planned = self._route.calls[max(self._visited)].departure
        return max(route.calls[self.reached - 1].departure - planned, 0.0)

    def _reported(self, at: int) -> Call | None:
        """A call with the times that its report gives, if it gives any."""
        call, (_, start, end) = self._route.calls[at], self._of_call[at]
        service = call.departure - call.start
        if start is None and end is None:
            return None
        if start is None and end is not None:
            is_as_planned = call.start <= end and (
                end <= call.departure or call.state == State.DONE
            )
            start = call.start if is_as_planned else max(end - service, 0.0)
        assert start is not None
        end = start + service if end is None else end
        if abs(start - call.start) <= _NOISE:
            return call if abs(end - call.departure) <= _NOISE else call._replace(departure=end)
        return call._replace(arrival=start, start=start, departure=end)

    def _retimed(
        self, order: list[int], timed: Mapping[int, Call], now: float
    ) -> tuple[list[Call], float]:
        """A call without a reported time keeps its planned one, as far as its neighbours allow.
        Returns the calls and the departure."""
        planned, calls, lag = self._route.calls, [], 0.0
        for at in order:
            call = timed.get(at) or _delayed(planned[at], lag)
            lag = max(call.departure - planned[at].departure, 0.0)
            calls.append(call)

        left = [self._route.departure, *(call.departure for call in planned)]
        latest = now
        for position in reversed(range(self.reached)):
            at, call = order[position], calls[position]
            is_assumed = at not in timed and call.state in (State.PLANNED, State.NEXT)
            if is_assumed and call.departure > latest + _NOISE:
                call = _shifted(call, latest - call.departure)
            calls[position] = call._replace(departure=min(call.departure, max(now, call.start)))
            latest = call.arrival - (planned[at].arrival - left[at])
        departure = self._route.departure
        if self.reached and latest < departure - _NOISE:
            # A departure that is on record gives way only if it must.
            departure = min(departure, calls[0].arrival) if self._route.has_left else max(latest, 0)
        return _in_sequence(calls, [at in timed for at in order], departure), departure

    def _with_loads(self, order: list[int], calls: list[Call]) -> list[Call]:
        """A failed or open stop leaves the load as it was. A reload takes failed goods off."""
        route = self._route
        loads = np.array([route.load, *(call.load for call in route.calls)])
        changes, load, found = np.diff(loads, axis=0), loads[0], []
        for at, call in zip(order, calls, strict=True):
            report = self._of_call.get(at)
            state = call.state if report is None else State(report.state)
            if state != State.PASSED and call.is_at_depot(self._depots):
                load = loads[at + 1] - changes[[k for k in self._open if k < at]].clip(max=0).sum(0)
            elif state != State.FAILED:
                load = (load + changes[at]).clip(0)
            found.append(call._replace(load=tuple(load.tolist()), state=state))
        return found


def _shifted(call: Call, time: float) -> Call:
    times = {name: getattr(call, name) + time for name in ("arrival", "start", "departure")}
    return call._replace(**times)


def _delayed(call: Call, lag: float) -> Call:
    """A call that is reached later. A wait takes up the delay."""
    later = _shifted(call, max(call.arrival + lag - call.start, 0.0))
    return later._replace(arrival=call.arrival + lag) if lag > _NOISE else call


def _in_sequence(calls: list[Call], is_timed: list[bool], departure: float) -> list[Call]:
    """No call overlaps another. Those with reported times give way last."""
    ends = (
        call.departure if timed else math.inf for call, timed in zip(calls, is_timed, strict=True)
    )
    limits = np.minimum.accumulate(list(ends)[::-1])[::-1].tolist()
    found = []
    for call, limit in zip(calls, limits, strict=True):
        arrival, start, departure = (
            max(departure, min(time, limit)) for time in (call.arrival, call.start, call.departure)
        )
        found.append(call._replace(arrival=arrival, start=start, departure=departure))
    return found


def pauses_taken(
    pauses: Sequence[Span], calls: list[Call], depots: int, before: float
) -> tuple[Span, ...]:
    """The pauses that were taken `before` some time. One that a call overlaps follows that call if
    there is time for it. If not, neither it nor any later one was taken."""
    # A pause may lie within the stay at a depot, or at a place without service.
    stays = [
        (c.start, c.departure)
        for c in calls
        if c.state != State.PASSED and not c.is_at_depot(depots)
    ]
    gaps = list(pairwise([(0.0, 0.0), *stays, (math.inf, math.inf)]))
    taken: list[Span] = []
    for start, end in pauses:
        earliest = max([start, *(span[1] for span in taken[-1:])])
        room = (
            max(earliest, opens)
            for (_, opens), (closes, _) in gaps
            if max(earliest, opens) + end - start <= closes + _NOISE
        )
        if (begins := next(room)) >= before:
            break
        taken.append((start, end) if begins <= start + _NOISE else (begins, begins + end - start))
    return tuple(taken)
