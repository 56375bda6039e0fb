"""What a vehicle has driven, from the times in its record."""

import math
from typing import Literal, NamedTuple

from dant.model.record import TIME_NOISE, Call, Ending, RouteRecord
from dant.replanning.legs import Leg, Legs


class Reading(NamedTuple):
    """The driving time and the distance from a route's start."""

    driving: float
    distance: float


class TakenPause(NamedTuple):
    kind: Literal["break", "rest", "delay"]
    start: float
    end: float
    # The number of calls before it, and the driving time until then.
    after: int = 0
    driving: float = 0.0


class Odometer:
    """Follows a route through its fixed calls, and to its end if it is finished.

    The record's times are taken as true. If a leg took longer than it should, the time that is
    left over counts neither as driving nor as a rest.
    """

    def __init__(self, legs: Legs, route: RouteRecord) -> None:
        self._legs, self._type = legs, route.known_type
        vehicle = legs.problem.fleet[self._type]
        self._may_drive, self._rest_length = vehicle.rest or (math.inf, math.inf)
        pauses = [TakenPause("break", *span) for span in route.breaks]
        pauses += [TakenPause("rest", *span) for span in route.rests]
        pauses += [TakenPause("delay", *span) for span in route.delays]
        self._pauses_ahead = sorted(pauses, key=lambda pause: pause.start)
        self.place, home = legs.ends(self._type)
        self.clock = route.departure
        self.driving = self.distance = self.leg_cost = self.since_rest = 0.0
        # One for each fixed call.
        self.readings: list[Reading] = []
        self.pauses: list[TakenPause] = []
        self._take_pauses(route.departure)
        for call in route.fixed:
            self._reach(call, call.arrival)
            self._wait(call.arrival, call.start)
            self._take_pauses(call.start)
            self.readings.append(Reading(self.driving, self.distance))
            if call.is_served and call.is_at_depot(legs.instance.depots):
                self._stay(call.start + vehicle.reload_time, call.departure)
            self._take_pauses(call.departure)
            self.place, self.clock = call, max(self.clock, call.departure)
        if route.ending == Ending.FINISHED:
            self._reach(home, route.end)
        if route.ending:
            self._take_pauses(math.inf)

    def drive(self, leg: Leg, until: float, *, stops_for_rest: bool = False) -> float:
        """Drives a leg up to some time, with the pauses that start before then. Returns the share
        that is left. The clock then shows when the vehicle last moved or paused. It may stop
        sooner, where a rest falls due that the record lacks."""
        share = 1.0
        while self._pauses_ahead and (pause := self._pauses_ahead[0]).start < until:
            share = self._drive(leg, share, min(pause.start, self._rest_is_due))
            self._wait(self.clock, pause.start)
            self._take_pause()
        return self._drive(leg, share, min(until, self._rest_is_due) if stops_for_rest else until)

    @property
    def _rest_is_due(self) -> float:
        return self.clock + max(self._may_drive - self.since_rest, 0)

    def _reach(self, place: Call | None, arrival: float) -> None:
        paused = sum(p.end - p.start for p in self._pauses_ahead if p.start < arrival - TIME_NOISE)
        leg = self._legs.between(self._type, self.place, place)
        leg = leg or self._legs.taking(max(arrival - self.clock - paused, 0))
        self.drive(leg, arrival)
        self.distance += leg.length
        self.leg_cost += leg.cost

    def _drive(self, leg: Leg, share: float, until: float) -> float:
        stopped, share = leg.drive(self.clock, share, until)
        self.driving += stopped - self.clock
        self.since_rest += stopped - self.clock
        self.clock = stopped
        return share

    def _stay(self, start: float, end: float) -> None:
        """Waits at a depot for the goods, with any pauses in between."""
        while self._pauses_ahead and (pause := self._pauses_ahead[0]).start < end - TIME_NOISE:
            self._wait(start, pause.start)
            self._take_pause()
            start = pause.end
        self._wait(start, end)

    def _wait(self, start: float, end: float) -> None:
        if end - start >= self._rest_length - TIME_NOISE:
            self.since_rest = 0.0

    def _take_pauses(self, before: float) -> None:
        while self._pauses_ahead and self._pauses_ahead[0].start < before - TIME_NOISE:
            self._take_pause()

    def _take_pause(self) -> None:
        pause = self._pauses_ahead.pop(0)
        self.pauses.append(pause._replace(after=len(self.readings), driving=self.driving))
        if pause.kind == "rest":
            self.since_rest = 0.0
        elif pause.kind == "break":
            self._wait(pause.start, pause.end)
        self.clock = max(self.clock, pause.end)
