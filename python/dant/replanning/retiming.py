"""The times of a route's calls and pauses, where a status gives some of them."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from dant.model.record import TIME_NOISE, Call, RouteRecord, Span, State
from dant.model.status import StopStatus


def as_reported(call: Call, row: StopStatus) -> Call | None:
    """A call with the times that its row gives, if it gives any."""
    (_, start, end), service = row, call.departure - call.start
    if start is None:
        if end is None:
            return None
        began_as_planned = call.start <= end and (end <= call.departure or call.state == State.DONE)
        start = call.start if began_as_planned else max(end - service, 0.0)
    end = start + service if end is None else end
    if abs(start - call.start) <= TIME_NOISE:
        return call if abs(end - call.departure) <= TIME_NOISE else call._replace(departure=end)
    return call._replace(arrival=start, start=start, departure=end)


def retimed(
    kept: RouteRecord, order: list[int], timed: Mapping[int, Call], reached: int, now: float
) -> tuple[list[Call], float]:
    """Some of a route's calls in an `order`, and its departure. A call that is not `timed` keeps
    its planned times, as far as its neighbours allow. The first `reached` are over by `now`."""
    planned, calls, lag = kept.calls, [], 0.0
    for at in order:
        call = timed.get(at) or _delayed(planned[at], lag)
        lag = max(call.departure - planned[at].departure, 0.0)
        calls.append(call)

    left, latest = [kept.departure, *(call.departure for call in planned)], now
    for position in reversed(range(reached)):
        at, call = order[position], calls[position]
        is_assumed = at not in timed and call.state in (State.PLANNED, State.NEXT)
        if is_assumed and call.departure > latest + TIME_NOISE:
            call = _shifted(call, latest - call.departure)
        calls[position] = call._replace(departure=min(call.departure, max(now, call.start)))
        follows_plan = at == (order[position - 1] + 1 if position else 0)
        latest = call.arrival - (planned[at].arrival - left[at] if follows_plan else 0.0)
    departure = kept.departure
    if reached and latest < departure - TIME_NOISE:
        # A departure that is on record gives way only if it must.
        departure = min(departure, calls[0].arrival) if kept.has_left else max(latest, 0)
    return _in_sequence(calls, [at in timed for at in order], departure), departure


def shifted_rests(kept: RouteRecord, calls: Mapping[int, Call]) -> tuple[Span, ...]:
    """A rest falls due that much later as the vehicle leaves the call before it. `calls` are by
    their indices in the kept route."""

    def lag(start: float) -> float:
        before = sum(call.start < start for call in kept.calls) - 1
        late = calls[before].departure - kept.calls[before].departure if before in calls else 0.0
        return late if late > TIME_NOISE else 0.0

    return tuple((start + lag(start), end + lag(start)) for start, end in kept.rests)


def _shifted(call: Call, time: float) -> Call:
    times = {name: getattr(call, name) + time for name in ("arrival", "start", "departure")}
    return call._replace(**times)


def _delayed(call: Call, lag: float) -> Call:
    """A call that is reached later. A wait takes up the delay."""
    later = _shifted(call, max(call.arrival + lag - call.start, 0.0))
    return later._replace(arrival=call.arrival + lag) if lag > TIME_NOISE else call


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
    pauses: Sequence[Span],
    calls: list[Call],
    depots: int,
    before: float,
    windows: Sequence[Sequence[Span]] = (),
) -> tuple[Span, ...]:
    """The pauses that were taken `before` some time. One that a call overlaps follows that call if
    there is time for it, and within its `windows` if it has any. If not, neither it nor any later
    one was taken."""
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
            if max(earliest, opens) + end - start <= closes + TIME_NOISE
        )
        begins, allowed = next(room), windows[len(taken) : len(taken) + 1]
        is_moved = begins > start + TIME_NOISE
        is_closed = is_moved and allowed and not any(a <= begins <= b for a, b in allowed[0])
        if is_closed or begins >= before - TIME_NOISE:
            break
        taken.append((begins, begins + end - start) if is_moved else (start, end))
    return tuple(taken)
