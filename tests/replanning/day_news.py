"""Draws what happens during a simulated day: changes to the sheet, and the rows of a status.

Every event is physically possible. No vehicle is reported ahead of its plan or out of its reach,
and none contradicts what an earlier status has settled.
"""

import math
from dataclasses import replace
from functools import partial

from true_past import Past, Row
from written_plan import DONE, FAILED, OUT_OF_SERVICE, PLANNED, routes_of


def next_moment(draw, plan, last):
    """A time after the last, mostly while much remains to do. Whole ones meet the plan's times."""
    ends = [route.end for route in routes_of(plan).values() if last < route.end < math.inf]
    now = last + 1 + draw.uniform(0, 0.45) * (max(ends, default=last + 20) - last)
    return float(math.floor(now)) if draw.random() < 0.25 else math.floor(now) + 0.375


def changed_book(draw, book, plan, now):
    """With new and cancelled orders, other windows, other traffic from now on, and fewer vans."""
    for _ in range(draw.choice([0, 1, 2, 3])):
        order = book.order_of(book.to_come[0]) if book.to_come else ()
        listed = list(book.listed)
        for stop in order:
            listed.insert(draw.randint(0, len(listed)), stop)
        to_come = tuple(stop for stop in book.to_come if stop not in order)
        book = replace(book, listed=tuple(listed), to_come=to_come)
    for stops in _stops_by_progress(book, plan, now):
        if stops and len(book.listed) > 4 and draw.random() < 0.3:
            order = book.order_of(draw.choice(stops))
            book = replace(book, listed=tuple(stop for stop in book.listed if stop not in order))
    if book.arguments["time_windows"] and draw.random() < 0.4:
        windows = list(book.arguments["time_windows"])
        for stops in filter(None, _stops_by_progress(book, plan, now)):
            opens = max(0, math.floor(now) + draw.randint(-20, 20))
            windows[draw.choice(stops)] = [(opens, opens + draw.choice([5, 15, 40]))]
        book = book.changed(time_windows=windows)
    if draw.random() < 0.3:
        behind = [period for period in book.arguments["traffic"] if period[0] < now]
        ahead = (now + draw.choice([0, 0, 4]), draw.choice([0.5, 1.5, 2.0, 3.0]))
        book = book.changed(traffic=[*behind, ahead])
        book = (
            book if draw.random() < 0.5 else book.changed(traffic=[*behind, ahead, (now + 15, 1)])
        )
    if book.types > 1 and draw.random() < 0.05:
        book = replace(book, types=1)
    return book


def _stops_by_progress(book, plan, now):
    """Those on the sheet that have begun, that are driven to, and that lie further ahead."""
    nodes = {book.arguments["ids"][stop]: stop for stop in book.listed}
    begun, driven_to, ahead = [], [], []
    for route in routes_of(plan).values():
        free = route.departure
        for call in route.calls:
            stops = begun if call.start <= now else driven_to if free < now else ahead
            stops += [nodes[call.id]] if call.id in nodes else []
            free = call.leaves
    return begun, driven_to, ahead


def status_rows(draw, truth, plan, now, sheet):
    """`truth` is the state for which `plan` was made, and `sheet` the instance of now."""
    rows, share = [], draw.choice([0, 0.3, 0.6, 1])
    types = {van.name for van in sheet.fleet}
    for vehicle, route in routes_of(plan).items():
        past = truth.pasts.get(vehicle, Past(route.type))
        if past.is_broken or route.end <= now or draw.random() >= share:
            continue
        # All before this time is settled.
        since = max([truth.now, past.held_until, *(end for _, end, _ in past.halts)])
        events = [_delay, _delay, _reports, _reports, _swap, _open_stop, _breakdown]
        events += [partial(_position, listed=sheet.ids)] * 2
        if since < now and route.type in types:
            rows += draw.choice(events)(draw, truth.world, route, since, now)
    return rows


def _delay(draw, world, route, since, now):
    if draw.random() < 0.3:
        return [Row("late", vehicle=route.vehicle, time=now + draw.randint(1, 15))]
    delay = min(draw.randint(1, 15), math.floor(now - since))
    return [Row("late", vehicle=route.vehicle, delay=delay)] if delay else []


def _breakdown(draw, world, route, since, now):
    time = draw.choice([None, draw.randint(math.ceil(since), math.ceil(now)) + 0.125])
    return [Row(OUT_OF_SERVICE, vehicle=route.vehicle, time=time if time and time < now else None)]


def _begun(world, route, now):
    """The customers whose service has begun since the route was planned."""
    calls = [call for call in route.calls if call.is_to_come and call.start < now]
    return [call for call in calls if not world.is_depot(call.id)]


def _last_begun(route, now):
    return next((call for call in reversed(route.calls) if call.start <= now), None)


def _reports(draw, world, route, since, now):
    """Stops that went as planned, and a last one that may have been late, slow or quick."""
    finished = [call for call in _begun(world, route, now) if call.departure <= now]
    if not finished:
        return []
    *before, last = finished[: draw.randint(1, len(finished))]
    rows = []
    for call in before:
        times = draw.choice([{}, {"time": call.departure}, {"start": call.start}])
        rows += [Row(DONE, call.id, **times)] * (draw.random() < 0.8)
    start = last.start + draw.choice([0, 0.5, 1]) * math.floor(now - last.departure) / 2
    end = min(now, start + draw.choice([0.5, 1, 2]) * (last.departure - last.start))
    times = draw.choice([{}, {"start": start, "time": end}, {"start": start, "time": end}])
    vehicle = draw.choice([None, route.vehicle])
    # Only a stop that is done says that the later ones are not.
    may_fail = rows or last == _last_begun(route, now)
    rows.append(Row(draw.choice([DONE, FAILED if may_fail else DONE]), last.id, vehicle, **times))
    return draw.sample(rows, len(rows))


def _swap(draw, world, route, since, now):
    """Two neighbouring stops that were served in the other order, with no pause near them."""
    van, begun = world.vans[route.type], _begun(world, route, now)
    swappable = [c for c in begun if c.id not in (*world.shipments, *world.delivery_of)]
    for before, first, second in zip(route.calls, route.calls[1:], route.calls[2:], strict=False):
        if first not in swappable or second not in swappable or before.leaves < since:
            continue
        rows, here, time = [], before.place, before.leaves
        for call in second, first:
            start, _ = world.drive(van, here, call.id, 1.0, time)
            here, time = call.id, start + 1 + call.departure - call.start
            rows.append(Row(DONE, call.id, start=start, time=time))
        until, pauses = max(time, second.departure), route.breaks + route.rests
        if time <= now and not any(end > before.leaves and at < until for at, end in pauses):
            return rows
    return []


def _open_stop(draw, world, route, since, now):
    last = _last_begun(route, now)
    return [Row("open", last.id)] if last in _begun(world, route, now) else []


def _position(draw, world, route, since, now, listed):
    """A vehicle on its way has driven no further than planned, but to another place."""
    begun = [call for call in route.calls if call.start <= now]
    van, ahead = world.vans[route.type], route.calls[len(begun) :]
    here, free = (begun[-1].place, begun[-1].leaves) if begun else (world.ends(van)[0], 0)
    free = max(free, route.departure)
    pauses = [start for start, end in route.breaks + route.rests if end > free]
    if here is None or not ahead or not since <= free < now:
        return []
    # A position alone may say that the vehicle has not got as far as the plan assumes.
    confirmed = [Row(DONE, call.id) for call in begun[-1:] if call.is_to_come]
    if confirmed and world.is_depot(here):
        return []
    driven_until = min(now, ahead[0].arrival, *pauses)
    places = [id_ for id_ in listed if id_ not in (here, ahead[0].id)]
    if world.day.coordinates is not None:
        x, y = map(float, world.point(here))
        places = [(x + draw.randint(-24, 24) / 8, y + draw.randint(1, 24) / 8) for _ in range(9)]
    elif here not in listed or ahead[0].state != PLANNED:
        return []
    longest = world.leg(van, "distances", here, ahead[0].place)
    for place in draw.sample(places, len(places)):
        is_near = world.leg(van, "distances", here, place) <= longest
        if is_near and world.drive(van, here, place, 1.0, free)[0] <= driven_until:
            where = {"id": place} if isinstance(place, str) else dict(zip("xy", place, strict=True))
            time = draw.choice([None, now + draw.randint(1, 8)])
            return [*confirmed, Row("at", vehicle=route.vehicle, time=time, **where)]
    return []
