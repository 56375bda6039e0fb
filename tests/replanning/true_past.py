"""What has happened by now, from the kept plan and the status; and whether a new plan agrees."""

import math
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
from written_plan import DONE, FAILED, NEXT, OUT_OF_SERVICE, PASSED, PLANNED, Call


class Row(NamedTuple):
    """Of a status table."""

    status: str
    id: str | None = None
    vehicle: int | None = None
    time: float | None = None
    start: float | None = None
    delay: float | None = None
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Past:
    """Of one vehicle."""

    type: str
    # None if it has not left.
    departure: float | None = None
    load: object = None
    # A field of None is one that neither the kept plan nor the status settles.
    calls: tuple = ()
    # Breaks and rests, each as its start and its earliest and latest end.
    breaks: tuple = ()
    rests: tuple = ()
    # The places that the kept plan has still to come, and whether it has set out for the first.
    ahead: tuple = ()
    has_set_out: bool = False
    # The status says nothing of its breaks and rests from then until now.
    unknown_from: float = math.inf
    is_finished: bool = False
    is_broken: bool = False
    # The times that it has lost, as triples of a start, an end and whether the driver was free.
    halts: tuple = ()
    # The ids whose goods it took on, for each trip that has begun.
    loadings: tuple = ()
    # The legs whose length the planner could not know, since an end had left the sheet.
    guessed_legs: frozenset = field(default_factory=frozenset)
    # If it has not left: it cannot before then.
    held_until: float = 0.0

    @property
    def is_there(self):
        """Whether it has already come by the place that it is to serve next."""
        return bool(self.calls and self.ahead and self.calls[-1].place == self.ahead[0])


def advanced(past, route, rows, now, world):
    """The past of a vehicle that followed `route` since the last plan, but for these rows."""
    if past.is_broken:
        return past
    own = {row.status: row for row in rows if row.vehicle == route.vehicle and not row.id}
    own |= {row.status: row for row in rows if row.vehicle == route.vehicle and row.status == "at"}
    late, broken, seen = (own.get(status) for status in ("late", OUT_OF_SERVICE, "at"))
    delay = (late and late.delay) or 0
    # The moment of the kept plan that the vehicle has reached.
    reached = now if not broken or broken.time is None else broken.time
    reached -= delay
    goes_on = max([now, *(row.time for row in (late, seen) if row and row.time)])
    if not route.has_left and route.departure >= reached:
        until = route.departure + delay if delay else goes_on
        return replace(past, is_broken=bool(broken), held_until=max(past.held_until, until))

    calls, reported_until = _calls(past, route, rows, reached)
    ahead = route.calls[len(calls) :]
    # A vehicle that has ended its route is not stopped on it, and has brought its goods back.
    is_back = bool(broken) and not ahead and route.end <= reached
    broken = None if is_back else broken
    free = calls[-1].leaves if calls else route.departure
    # A delay prolongs whatever the vehicle was busy with.
    pauses = route.breaks + route.rests
    busy = max([reached, free, *(end for start, end in pauses if start < reached)])
    halts = [(reached, busy + delay, False)] * bool(delay) + [(now, goes_on, True)]
    if seen:
        calls.append(Call(seen.id or "", *[None] * 4, PASSED, (seen.x, seen.y)))
    # A plan rounds the times of its stops, and not those of its pauses.
    settled = min(reached, reported_until) - 1e-8

    def begun(spans):
        return tuple((a, b, b + delay * (b > reached)) for a, b in spans if a < settled)

    return replace(
        past,
        departure=route.departure,
        load=route.load,
        calls=tuple(calls),
        breaks=begun(route.breaks),
        rests=begun(route.rests),
        ahead=()
        if seen or broken
        else tuple(place for place, _ in groupby(c.place for c in ahead)),
        has_set_out=free < settled,
        unknown_from=reported_until,
        is_finished=past.is_finished or is_back or (not ahead and free < settled and not seen),
        is_broken=bool(broken),
        halts=(*past.halts, *(halt for halt in halts if halt[0] < halt[1])),
        loadings=_loadings(past.loadings, route, len(calls) - bool(seen), world),
    )


def _calls(past, route, rows, reached):
    """Those that have begun, and the time of the kept plan up to which the rows confirm it."""
    of_stops = {row.id: row for row in rows if row.status in (DONE, FAILED, "open")}
    rows = [of_stops.get(call.id) if call.is_to_come else None for call in route.calls]
    count = max(len(past.calls), sum(call.start <= reached + 1e-8 for call in route.calls))
    confirmed = math.inf
    if served := [at for at, row in enumerate(rows) if row and row.status != "open"]:
        count, confirmed = served[-1] + 1, route.calls[served[-1]].start
    if left_open := [at for at, row in enumerate(rows[:count]) if row and row.status == "open"]:
        count, confirmed = left_open[0], route.calls[left_open[0]].start
    calls = []
    for call, row in zip(route.calls[:count], rows, strict=False):
        call = call._replace(state=DONE) if call.is_to_come else call
        if row and row.start is not None:
            call = call._replace(arrival=None, start=row.start)
        if row and row.time is not None:
            call = call._replace(departure=row.time)
        calls.append(call._replace(state=row.status) if row else call)
    # Reported times decide the order.
    timed = [at for at, row in enumerate(rows[:count]) if row and row.start is not None]
    moves = dict(zip(timed, sorted(timed, key=lambda at: calls[at].start), strict=True))
    # Another order changes the loads from there on, and so do the goods of a failed stop.
    changes = [at for at, row in enumerate(rows) if row and row.status == FAILED]
    same = min([count, *changes, *(at for at in moves if moves[at] != at)])
    calls = [calls[moves.get(at, at)] for at in range(count)]
    return calls[:same] + [call._replace(load=None) for call in calls[same:]], confirmed


def _loadings(known, route, begun, world):
    trips = [set()]
    for at, call in enumerate(route.calls):
        if world.is_depot(call.id) and call.state != PASSED:
            if at >= begun:
                break
            trips.append(set())
        elif call.serves and not any(call.id in ids for ids in known):
            trips[-1].add(call.id)
    return (*known, *map(frozenset, trips[len(known) :]))


def faults(past, route, now, lost, cut_off, tolerance):
    """Of the new plan's route for a vehicle, which is None if it has none. `lost` are the places
    whose legs the sheet no longer tells, and `cut_off` those whose leg home is forbidden."""
    if route and route.type != past.type:
        yield "past", f"it was of {past.type}, and is now of {route.type}"
    if past.departure is None:
        if route and past.is_broken:
            yield "breakdown", "it leaves though it is out of service"
        elif route and (route.has_left or route.departure < max(now, past.held_until) - tolerance):
            yield "now", f"it leaves at {route.departure}, before {max(now, past.held_until)}"
    elif not (route and route.has_left):
        yield "past", "it had left, and the plan does not know it"
    else:
        yield from _changed_calls(past, route, tolerance)
        yield from _wrong_sequel(past, route, now, lost, cut_off, tolerance)
        for name in "breaks", "rests":
            yield from _changed_pauses(past, route, name, now, tolerance)


def differ(first, second, tolerance):
    return bool(np.any(np.abs(np.subtract(first, second)) > tolerance))


def _changed_calls(past, route, tolerance):
    for name in "departure", "load":
        if differ(getattr(past, name), getattr(route, name), tolerance):
            yield "past", f"its {name} was {getattr(past, name)}, and is {getattr(route, name)}"
    was, stated = ([(c.id, c.state) for c in calls] for calls in (past.calls, route.calls))
    if stated[: len(was)] != was:
        yield "past", f"it has been at {was}, and the plan has {stated}"
        return
    for true, call in zip(past.calls, route.calls, strict=False):
        for name in "arrival", "start", "departure", "load", *["position"] * (not true.id):
            old, new = getattr(true, name), getattr(call, name)
            if old is not None and differ(old, new, tolerance):
                yield "past", f"the {name} at {true.place} was {old}, and is {new}"


def _wrong_sequel(past, route, now, lost, cut_off, tolerance):
    sequel = route.calls[len(past.calls) :]
    if past.is_broken != (route.ending == OUT_OF_SERVICE) and not past.is_finished:
        yield "breakdown", f"its ending is {route.ending!r}"
    if sequel and (past.is_broken or past.is_finished):
        yield "breakdown" if past.is_broken else "past", f"it goes on to {sequel[0].place}"
    fixed = [call for call in route.calls if call.state != PLANNED]
    # From a place that is cut off, a vehicle may come by any other on a way around.
    bound = len(past.calls) + bool(past.has_set_out and past.ahead and not past.is_there)
    while len(fixed) > max(bound, 1) and fixed[-1].state == PASSED and fixed[-2].place in cut_off:
        fixed.pop()
    fixed = fixed[len(past.calls) :]
    places = tuple(call.place for call in fixed)
    # From a lost place, it follows the kept plan to one that is known.
    ways = past.ahead[: len(places)], past.ahead[past.is_there :][: len(places)]
    is_bound = places in ways and set(places[:-1]) <= lost
    is_bound &= all(call.state in (NEXT, PASSED) for call in fixed)
    if not is_bound or (past.ahead and past.has_set_out and not (past.is_there or fixed)):
        stated = [(call.place, call.state) for call in fixed]
        yield "heading", f"it was bound for {past.ahead[:1]}, and the plan fixes {stated}"
    for call in sequel:
        if (call.start if call.serves else call.leaves) < now - tolerance:
            yield "now", f"{call.place} starts at {call.start}"


def _changed_pauses(past, route, name, now, tolerance):
    taken, stated = getattr(past, name), sorted(getattr(route, name))
    for at, (start, earliest, latest) in enumerate(taken):
        a, b = stated[at] if at < len(stated) else (math.inf, math.inf)
        if differ(a, start, tolerance) or not earliest - tolerance <= b <= latest + tolerance:
            yield "past", f"its {name} had ({start}, {earliest}), and are {stated}"
    for start, _ in stated[len(taken) :]:
        if start < min(now, past.unknown_from) - tolerance:
            yield "now", f"one of its {name} is new, and starts at {start}"
