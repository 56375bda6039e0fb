"""Drives one vehicle's whole day, and tells which of its times cannot be kept or break a rule."""

import math

from written_plan import DONE, FAILED, PLANNED


class Driver:
    """Drives whenever no stop, break, rest or delay holds the vehicle."""

    def __init__(self, world, van, route, past, now, lost, tolerance):
        self.world, self.van, self.route, self.past = world, van, route, past
        # No plan states the length of a leg, so that of one with a `lost` end does not count.
        self.now, self.lost, self.tolerance = now, lost, tolerance
        self.may_drive, self.rest_length = van.rest or (math.inf, math.inf)
        self.pauses = sorted(route.breaks + route.rests)
        self.driving = self.since_rest = self.distance = 0.0
        self.stands_since = route.departure

    def faults(self):
        route, (here, home) = self.route, self.world.ends(self.van)
        free, left = route.departure, {}
        for at, call in enumerate(route.calls):
            yield from self._travel(here, call.place, free, call.arrival, call.start)
            if not (self._by(call.arrival, call.start) and self._by(call.start, call.departure)):
                yield "leg", f"the times at {call.place} run backwards"
            if call.is_to_come:
                before = [here, *(other.id for other in route.calls[:at] if other.serves)]
                yield from self._stop(call, {here, before[-1]}, left)
            if self.world.is_depot(call.id) and call.serves:
                self._wait(call.start + self.van.reload_time, call.departure)
            elif call.state not in (DONE, FAILED) and not call.serves:
                self._wait(call.start, call.departure)
            if call.serves:
                left[call.id] = call.departure
            here, free = call.place, call.leaves
        if self.past.is_broken or not route.lists_all_breaks:
            return
        yield from self._travel(here, home, free, route.end, route.end)
        yield from self._pauses()
        # A vehicle that can no longer keep its limits goes straight home.
        if any(call.state == PLANNED for call in route.calls):
            yield from self._limits(home)

    def _by(self, time, limit):
        return time <= limit + self.tolerance

    def _travel(self, origin, target, departure, arrival, start):
        if (origin, target) in self.past.guessed_legs:
            reached = arrival
        else:
            before = self.driving, self.since_rest, self.stands_since
            reached = self._drive(origin, target, departure, math.inf)
            rule = "rest" if self._by(reached, arrival) else "leg"
            self.driving, self.since_rest, self.stands_since = before
            reached = self._drive(origin, target, departure, self.may_drive)
            if not self.lost.intersection((origin, target)):
                self.distance += self.world.leg(self.van, "distances", origin, target)
            if not self._by(reached, arrival):
                yield rule, f"from {origin} it reaches {target} at {reached}, not at {arrival}"
        if not self._by(departure, arrival):
            yield "leg", f"it reaches {target} before it leaves {origin}"
        self._wait(reached, start)

    def _drive(self, origin, target, time, may_drive):
        """Returns the time of arrival, which is infinite if a rest is lacking."""
        holds = sorted([*((a, b, True) for a, b in self.pauses), *self.past.halts])
        share = 1.0
        for start, end, is_free in [*holds, (math.inf, math.inf, False)]:
            if end > time + self.tolerance:
                # What was driven before now is a fact, whatever the rule.
                due = max(self.now, time + may_drive - self.since_rest + self.tolerance)
                until = min(start, due)
                stopped, share = self.world.drive(self.van, origin, target, share, time, until)
                if stopped == math.inf:
                    return stopped
                self.driving += stopped - time
                self.since_rest += stopped - time
                if stopped > time + self.tolerance:
                    self.stands_since = stopped
                if share < self.tolerance:
                    return stopped
                time = max(stopped, end)
            if is_free and self._by(self.stands_since, start):
                self._wait(start, end)
        return math.inf

    def _wait(self, start, end):
        """One unbroken wait, break or rest that is long enough counts as a rest."""
        edges = sorted({t for pause in self.pauses for t in pause if start < t < end})
        parts = zip([start, *edges], [*edges, end], strict=True)
        if any(self._by(self.rest_length, b - a) for a, b in parts):
            self.since_rest = 0.0

    def _stop(self, call, before, left):
        world, id_ = self.world, call.id
        ends = [closes for opens, closes in world.hours(id_) if self._by(opens, call.start)]
        if not ends or not self._by(call.start - ends[-1], world.may_be_late(id_)):
            yield "window", f"{id_} starts at {call.start}, and is open {world.hours(id_)}"
        if world.is_depot(id_):
            work = self.van.reload_time
        else:
            has_moved = not any(world.share_a_set_up(place, id_) for place in before)
            work = world.time_at(self.van, "service_times", id_)
            work += has_moved * world.time_at(self.van, "setup_times", id_)
        if not self._by(call.start + work, call.departure):
            yield "service", f"{id_} takes {work}, from {call.start} to {call.departure}"
        for start, end, *_ in [*self.pauses, *self.past.halts]:
            if not (self._by(end, call.start) or self._by(call.start + work, start)):
                yield "service", f"{id_} is served while it stands from {start} to {end}"
        pickup, _, longest = world.shipments.get(id_, (None, 0, math.inf))
        if pickup in left and not self._by(call.start - left[pickup], longest):
            yield "ride", f"{pickup} is left at {left[pickup]}, and {id_} starts at {call.start}"

    def _pauses(self):
        route, past = self.route, self.past
        for (_, end), (start, _) in zip(self.pauses, self.pauses[1:], strict=False):
            if not self._by(end, start):
                yield "break", f"two of its breaks and rests overlap at {start}"
        for start, end in route.rests:
            if not self._by(start + self.rest_length, end):
                yield "rest", f"the rest at {start} ends at {end}"
        if len(route.breaks) != len(self.van.breaks):
            yield "break", f"it takes {len(route.breaks)} of {len(self.van.breaks)} breaks"
        begun = route.calls[: len(past.calls)]
        halts = [end for _, end, _ in past.halts]
        free = max([self.now, *halts, *(call.leaves for call in begun)])
        planned = min([math.inf, *(call.start for call in route.calls if call.state == PLANNED)])
        pairs = zip(route.breaks, self.van.breaks, strict=False)
        for at, ((start, end), (length, *windows)) in enumerate(pairs):
            if not self._by(start + length, end):
                yield "break", f"the break at {start} ends at {end}"
            is_in_time = any(self._by(a, start) and self._by(start, b) for a, b in windows)
            # One whose window has passed is taken at once.
            free = max([free, *(b for a, b in route.rests if a < self.now)])
            is_overdue = route.has_left and windows[-1][1] < free and self._by(start, planned)
            if not (is_in_time or is_overdue or at < len(past.breaks)):
                yield "break", f"a break starts at {start}, outside {windows}"
            free = max(free, end)

    def _limits(self, home):
        van, route, world = self.van, self.route, self.world
        served = [call.id for call in route.calls if call.serves]
        reloads = sum(map(world.is_depot, served))
        start, _ = world.ends(van)
        amounts = {
            "duration": (route.end - route.departure, van.max_duration),
            "driving": (self.driving, van.max_driving),
            "distance": (self.distance, van.max_distance),
            "stops": (len(served) - reloads, van.max_stops),
            "reloads": (reloads, van.max_reloads),
            "end": (route.end, min(van.shift[1], world.hours(home)[-1][1])),
            "wait for the shift": (max(van.shift[0], world.hours(start)[0][0]), route.departure),
        }
        for name, (amount, limit) in amounts.items():
            if limit is not None and not self._by(amount, limit):
                yield "limit", f"its {name} comes to {amount}, above {limit}"
