"""Every timetable of a route by the rules of docs/model.md and docs/time.md, for the brute force.

It tries every whole time of departure, every window, every leg for each break, every rest that a
driver may choose, and waits before pickups. Where all times are whole, so is the best timetable.
In traffic it need not be, and the least cost is an upper bound. The checker's own departure is
therefore tried too: its cost must then be met, and not beaten.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from days import LAST_OPENING

_TOLERANCE = 1e-7


class _State(NamedTuple):
    """All that the rest of a route depends on."""

    clock: float
    # The number of breaks taken.
    breaks: int
    # The share of the leg that is still to be driven.
    left: float = 0.0
    # Driving since the departure, and since the last rest.
    driving: float = 0.0
    tired: float = 0.0
    lateness_cost: float = 0.0
    # Each delivery on board whose ride is limited, with its latest start.
    rides: frozenset = frozenset()


def _windows(day, node):
    if node is None or day.time_windows is None:
        return [(0, math.inf)]
    windows = sorted(map(tuple, day.time_windows[node].reshape(-1, 2).tolist()))
    merged = [windows[0]]
    for start, end in windows[1:]:
        overlap = start <= merged[-1][1]
        merged[-1:] = (
            [(merged[-1][0], max(end, merged[-1][1]))] if overlap else [merged[-1], (start, end)]
        )
    return [(a, max(a, b - day.margin * (node >= day.depots))) for a, b in merged]


def _after_breaks(breaks, clock):
    for length, *windows in breaks:
        starts = (max(clock, a) for a, b in windows if clock <= b + _TOLERANCE)
        clock = min(starts, default=math.inf) + length
    return clock


class Timetables:
    """`path` has the route's ends, `times` are its legs' usual ones, `releases` its trips', and
    `loads` its legs'."""

    def __init__(self, day, vehicle, path, times, releases, loads):
        self.day, self.vehicle, self.path = day, vehicle, path
        # By leg, the set-up and the service at its end.
        self.services = [self._service(*leg) for leg in pairwise(path)]
        # By leg, the breaks for which too much is on board.
        most = dict(enumerate(vehicle.max_break_loads))
        self.barred = [
            {at for at in most if most[at] and np.any(load > np.array(most[at]))} for load in loads
        ]
        self.windows = {node: _windows(day, node) for node in path}
        self.most_driving, self.rest = vehicle.rest or (math.inf, math.inf)
        self.paces = [self._paces(*leg) for leg in zip(pairwise(path), times, strict=True)]
        # By leg, when its goods are there.
        later = iter(releases[1:])
        self.ready = [releases[0], *(next(later) if s < day.depots else 0 for s in path[1:-1])]
        limits = () if day.max_ride_times is None else day.max_ride_times.tolist()
        self.rides = {
            pickup: (delivery, limit)
            for (pickup, delivery, _), limit in zip(day.shipments, limits, strict=False)
            if limit < math.inf
        }

    def _service(self, before, node):
        day = self.day
        if node is None or node < day.depots:
            return 0.0
        times = {"service_times": day.service_times, "setup_times": day.setup_times}
        times |= day.service_profiles.get(self.vehicle.service_profile, {})
        stays = before is not None and day.places and day.places[before] == day.places[node]
        setup = 0 if stays or times["setup_times"] is None else times["setup_times"][node]
        return float(times["service_times"][node] + setup)

    def _paces(self, leg, usual):
        """The end of each period, and how long the whole leg takes in it."""
        profile = self.day.profiles.get(self.vehicle.profile, {})
        keeps_times = "times" in profile or ("costs" in profile and self.day.times is None)
        times = [usual]
        for _, pace in self.day.traffic:
            if isinstance(pace, float):
                times.append(usual * pace)
            else:
                times.append(usual if keeps_times or None in leg else pace[leg])
        ends = [*(start for start, _ in self.day.traffic), math.inf]
        times = [float(time) / self.vehicle.speed_factor for time in times]
        return list(zip(ends, times, strict=True))

    def least_cost(self, trip=None):
        """Of duration, overtime and lateness; infinite if no timetable keeps the rules."""
        if trip is None:
            cost = self._least([max(self.vehicle.shift[0], self.ready[0])], {})
        else:
            # In traffic it may pay to leave a hair past the time at which a rest falls due.
            hairs = (-3, 0, 3) if self.day.traffic and self.vehicle.rest else (0,)
            departures = [trip.departure + hair * _TOLERANCE for hair in hairs]
            cost = self._least(departures, {visit.customer: visit.start for visit in trip.visits})
        return cost and min(cost, self._least(range(LAST_OPENING + 1), {}))

    def _least(self, departures, starts):
        """`starts` are further times until which a vehicle may wait before a pickup."""
        vehicle = self.vehicle
        # Of the departures that lead to one state, the last is the best.
        states = {state: time for time in departures for state in self._leave(time)}
        for leg, node in enumerate(self.path[1:]):
            reached = {}
            for state, departure in states.items():
                for arrived in self._travel(leg, state._replace(left=1.0)):
                    for served in self._visit(leg, arrived, starts.get(node)):
                        reached[served] = max(departure, reached.get(served, 0))
            states = reached
        costs = [math.inf]
        for state, departure in states.items():
            if any(at >= state.breaks for at in self.barred[-1]):
                continue
            duration, home = (
                state.clock - departure,
                _after_breaks(vehicle.breaks[state.breaks :], state.clock),
            )
            excess = home - vehicle.shift[1], duration - vehicle.max_duration
            if home < math.inf and max(excess) <= _TOLERANCE:
                overtime = vehicle.overtime_cost * max(0, duration - vehicle.regular_duration)
                costs.append(vehicle.duration_cost * duration + overtime + state.lateness_cost)
        return min(costs)

    def _leave(self, time):
        """Any number of breaks may come before the departure."""
        if any(a - _TOLERANCE <= time <= b + _TOLERANCE for a, b in self.windows[self.path[0]]):
            for taken in range(min([len(self.vehicle.breaks), *self.barred[0]]) + 1):
                free = _after_breaks(self.vehicle.breaks[:taken], self.vehicle.shift[0])
                if time >= max(free, self.ready[0]) - _TOLERANCE:
                    yield _State(time, taken)

    def _drive(self, leg, state, until):
        """Until that time, the end of the leg or the end of the driving time."""
        state = self._wait(state, min(until, self.ready[leg]))
        clock, breaks, left, driving, tired, *others = state
        for end, whole in self.paces[leg]:
            if left and clock < end:
                time = max(0, min(min(end, until) - clock, self.most_driving - tired))
                if left * whole <= time + _TOLERANCE:
                    time, left = left * whole, 0.0
                else:
                    left -= time / whole
                clock, driving, tired = (round(t + time, 10) for t in (clock, driving, tired))
                if clock < end - _TOLERANCE:
                    break
        return _State(clock, breaks, left, driving, tired, *others)

    def _rested(self, state):
        return state._replace(clock=state.clock + self.rest, tired=0.0)

    def _wait(self, state, until):
        if until <= state.clock:
            return state
        is_rest = until - state.clock >= self.rest - _TOLERANCE
        return state._replace(clock=until, tired=0.0 if is_rest else state.tired)

    def _travel(self, leg, state):
        """Each way to the end of the leg, with any number of the next breaks on it. A driver who
        waits for goods may rest."""
        if leg and state.tired and self.vehicle.rest and state.clock <= self.ready[leg]:
            yield from self._travel(leg, self._rested(state))
        arrived = self._drive(leg, state, math.inf)
        while arrived.left:
            arrived = self._drive(leg, self._rested(arrived), math.inf)
        if arrived.driving <= self.vehicle.max_driving + _TOLERANCE:
            yield arrived
        if state.breaks in self.barred[leg]:
            return
        for length, *windows in self.vehicle.breaks[state.breaks : state.breaks + 1]:
            for opens, closes in windows:
                ready = self._before_break(leg, state, length, opens, closes)
                if ready.clock <= closes + _TOLERANCE:
                    after = ready._replace(clock=ready.clock + length, breaks=state.breaks + 1)
                    is_rest = length >= self.rest
                    yield from self._travel(leg, after._replace(tired=0.0) if is_rest else after)

    def _before_break(self, leg, state, length, opens, closes):
        """The state in which the next break would start, in this window."""
        is_rest, until = length >= self.rest, opens
        if is_rest:
            next_breaks = self.vehicle.breaks[state.breaks + 1 : state.breaks + 2]
            in_time = [max(end for _, end in windows) - length for _, *windows in next_breaks]
            until = max(opens, min([closes, *in_time]))
        state = self._drive(leg, state, until)
        while state.left and state.clock < opens - _TOLERANCE:
            rested = state.clock + self.rest
            if rested > (opens if is_rest else closes) + _TOLERANCE:
                break
            state = self._drive(leg, self._rested(state), until)
        return self._wait(state, opens)

    def _visit(self, leg, state, stated_start):
        """Each way from the arrival to the departure."""
        day, node, service = self.day, self.path[leg + 1], self.services[leg]
        if node is None or node < day.depots:
            stay = self.vehicle.reload_time if leg < len(self.path) - 2 else 0
            for opens, closes in self.windows[node]:
                if state.clock <= closes + _TOLERANCE:
                    begun = self._wait(state, opens)
                    yield begun._replace(clock=begun.clock + stay)
            return
        price = 0 if day.lateness_costs is None else float(day.lateness_costs[node])
        most = (math.inf if price else 0) if day.max_lateness is None else day.max_lateness[node]
        due = dict(state.rides).get(node, math.inf)
        for opens, closes in self.windows[node]:
            for begun in self._starts(node, state, opens, service, stated_start):
                if begun.clock <= min(closes + most, due) + _TOLERANCE:
                    clock, rides = begun.clock + service, state.rides - {(node, due)}
                    if node in self.rides:
                        delivery, limit = self.rides[node]
                        rides |= {(delivery, clock + limit)}
                    cost = state.lateness_cost + price * max(0, begun.clock - closes)
                    if all(clock <= latest + _TOLERANCE for _, latest in rides):
                        yield begun._replace(clock=clock, lateness_cost=cost, rides=rides)

    def _starts(self, node, state, opens, service, stated_start):
        """The states in which service may start."""
        first = self._wait(state, opens)
        choices = [first]
        may_rest = state.clock <= opens + _TOLERANCE or node in self.rides
        if self.vehicle.rest and first.tired and may_rest:
            choices.append(self._wait(self._rested(state), opens))
        if node in self.rides:
            delivery, limit = self.rides[node]
            if self.day.traffic:
                # A wait for any other time might sit out a rush hour, which no vehicle does.
                waits = [start - limit - service for start, _ in self.windows[delivery]]
            else:
                waits = list(range(LAST_OPENING))
            waits += [] if stated_start is None else [stated_start]
            choices += [self._wait(state, time) for time in waits if time > first.clock]
        return choices
