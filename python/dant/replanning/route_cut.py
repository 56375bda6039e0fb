"""Cuts one route at `now`: what has happened becomes fixed, and the rest stays planned."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from dant.model.record import TIME_NOISE, Call, Ending, RouteRecord, Span, State
from dant.model.status import VehicleStatus
from dant.replanning.legs import Legs
from dant.replanning.lost_legs import followed
from dant.replanning.positions import calls_before_position, reported_position, straight_times
from dant.replanning.retiming import pauses_taken
from dant.replanning.stop_news import StopNews


class Drive(NamedTuple):
    """A vehicle that is between two places."""

    # Where the vehicle is going; None for the end of its route.
    target: Call | None
    # The record tells how the vehicle has driven up to this time.
    until: float
    # By how much the vehicle has newly fallen behind.
    delay: float


class RouteCut:
    """`earlier_now` is the time at which the kept plan was itself planned anew, or -infinity.

    Attributes
    ----------
    begun, ahead
        The calls that are begun, and those that are not.
    missed
        The calls that the vehicle should have begun, but that lie past its reported position.
    has_left
        Whether the vehicle has left. If not, the whole route is still planned.
    is_at_start
        Whether the vehicle is reported at the depot where its route starts.
    """

    def __init__(
        self,
        legs: Legs,
        kept: RouteRecord,
        stops: StopNews,
        news: VehicleStatus,
        *,
        now: float,
        earlier_now: float,
    ) -> None:
        self._legs, self._kept, self._news, self._now = legs, kept, news, now
        self._reported = route = stops.route
        # The news of its stops may already show a part of the delay.
        self._delay = max(news.delay - stops.lag, 0.0)
        self._is_placed = news.at is not None or news.point is not None
        self._stays_broken = kept.ending == Ending.OUT_OF_SERVICE and not self._is_placed

        on_plan_until = self._time_on_plan(earlier_now)
        has_set_out = route.departure < on_plan_until or kept.has_left
        count = known = max(_settled(route, earlier_now, broken_at=self._broken_at), stops.reached)
        if has_set_out and not stops.is_complete:
            on_time = sum(call.start <= on_plan_until + TIME_NOISE for call in route.calls)
            count = max(known, min(on_time, stops.most_reached))
        self.missed: Sequence[Call] = ()
        if self._is_placed:
            reached = calls_before_position(legs, route, news, known, count)
            self.missed = [
                call for call in route.calls[reached:count] if call.state != State.PASSED
            ]
            count = reached if self.missed else count
        self.begun = [_as_fixed(call) for call in route.calls[: _with_stays(route, count)]]
        self._has_new_time = self._is_placed or news.time is not None
        if self._has_new_time and self.begun and (last := self.begun[-1]).state == State.PASSED:
            self.begun[-1] = last._replace(departure=min(last.departure, max(last.start, now)))
        self.ahead = [*stops.skipped, *route.calls[len(self.begun) :]]
        start = legs.ends(kept.known_type)[0]
        self.is_at_start = start is not None and news.at == start.id
        is_still_there = self.is_at_start and not kept.has_left
        self.has_left = bool(self.begun) or (has_set_out and not is_still_there)

        # A vehicle that has left has done so before now, if only just.
        self._departure = min(route.departure, math.nextafter(now, 0))
        # When the vehicle is finished at its last begun call.
        self._busy = self.begun[-1].departure if self.begun else self._departure
        self._on_plan_until = max(on_plan_until, self._busy)
        self._is_home = route.end <= on_plan_until and not (self.ahead or self._is_placed)

    @property
    def _break_windows(self) -> list[tuple[Span, ...]]:
        return [windows for _, windows in self._legs.problem.fleet[self._kept.known_type].breaks]

    @property
    def _broken_at(self) -> float:
        news = self._news
        return news.time if news.out_of_service and news.time is not None else math.inf

    def _time_on_plan(self, earlier_now: float) -> float:
        """The time up to which the vehicle has followed its plan."""
        if self._stays_broken:
            return self._kept.end
        if self._broken_at < math.inf:
            return self._broken_at
        return max(self._now - self._delay, earlier_now if self._kept.has_left else -math.inf)

    def result(self) -> tuple[RouteRecord, Drive | None]:
        """The route, and the leg in progress if that is still to be timed. The planned calls keep
        their earlier times."""
        if not self.has_left:
            return replace(self._reported, calls=_as_planned(self.ahead)), None
        until = self._on_plan_until
        route = self._with_calls(self._reported, self.begun, until)
        route = replace(route, delays=tuple(self._delays()))
        if self._is_home and not self._stays_broken:
            return self._finished(route, route.end), None
        if self._stays_broken or self._news.out_of_service:
            return replace(route, calls=route.fixed, end=until, ending=Ending.OUT_OF_SERVICE), None

        paused = max([until, *(end for _, end in (*route.breaks, *route.rests, *route.delays))])
        resumes = max(paused + self._delay, self._news.time or 0.0)
        if self._is_placed:
            place, way = reported_position(self._legs, route, self._news)
            leaving = max(self._now, paused, self._news.time or 0.0) + way
            stay = self._passing(place, max(self._now, self._busy), leaving)
            return self._after(route, stay), None
        if self.begun and until == self._busy and self._legs.knows(self.begun[-1]):
            stay = self._passing(self.begun[-1], self._busy, resumes)
            return self._after(route, stay) if resumes > self._busy else route, None
        start, end = self._legs.ends(route.known_type)
        origin, target = [start, *self.begun][-1], [*self.ahead, end][0]
        are_known = self._legs.knows(origin) and self._legs.knows(target)
        if origin and are_known and not self._legs.between(route.known_type, origin, target):
            # The news have put a forbidden leg next, so the vehicle cannot be on it.
            return self._after(route, self._passing(origin, self._busy, resumes)), None
        if resumes > paused:
            route = replace(route, delays=(*route.delays, (paused, resumes)))
        if are_known:
            return route, Drive(self.ahead[0] if self.ahead else None, resumes, resumes - paused)
        return self._to_known_place(route, (paused, resumes)), None

    def _with_calls(self, route: RouteRecord, fixed: list[Call], until: float) -> RouteRecord:
        """A route with these fixed calls, and the pauses that start before some time."""
        depots, ahead = self._legs.instance.depots, self.ahead[len(fixed) - len(self.begun) :]
        left = fixed[-1].departure if fixed else 0.0
        # A rest that was planned for a later leg is not taken early.
        rests = [span for span in route.rests if not ahead or span[0] < max(ahead[0].start, left)]
        return replace(
            route,
            calls=(*fixed, *_as_planned(self.ahead)),
            departure=self._departure,
            breaks=pauses_taken(route.breaks, fixed, depots, until, self._break_windows),
            rests=pauses_taken(rests, fixed, depots, until),
            ending=Ending.OPEN,
        )

    def _delays(self) -> Iterator[Span]:
        """The delays that have begun. Each ends by the next call, or by now if there is news."""
        for start, end in self._kept.delays:
            limits = [call.start for call in self.begun if call.departure > start]
            end = min([end, *limits, *[self._now] * self._has_new_time])
            if start <= self._on_plan_until and start < end:
                yield start, end

    def _finished(self, route: RouteRecord, end: float) -> RouteRecord:
        """The route up to its end, with the breaks that follow that."""
        breaks = list(route.breaks)
        for start, until in self._kept.breaks[len(breaks) :]:
            begins = max([start, end, *(span[1] for span in breaks)])
            breaks.append((start, until) if begins == start else (begins, begins + until - start))
        return replace(
            route, calls=route.fixed, breaks=tuple(breaks), end=end, ending=Ending.FINISHED
        )

    def _to_known_place(self, route: RouteRecord, held: Span) -> RouteRecord:
        """A leg to or from a place that the instance lacks cannot be timed. After it is `held` up,
        the vehicle then follows its plan to the next stop that is still ordered."""
        plan = self._reported
        ordered = (call.node is not None or self._legs.knows(call) for call in self.ahead)
        count = next((count for count, is_ordered in enumerate(ordered, 1) if is_ordered), None)
        home = [] if count else [Call("", None, arrival=plan.end, departure=plan.end)]
        places = self.ahead[:count] + home
        arrivals, breaks, rests = followed(plan, places, route.breaks, self._break_windows, held)
        route = replace(route, breaks=breaks, rests=rests)
        fixed, clock = list(self.begun), self._busy
        for call, arrival in zip(self.ahead[:count], arrivals, strict=False):
            fixed.append(self._passing(call, max(arrival, clock), held[1]))
            clock = fixed[-1].departure
        if not count:
            end = max(arrivals[-1], clock)
            return self._finished(self._with_calls(route, fixed, end), end)
        route, last = self._with_calls(route, fixed, clock), fixed[-1]
        if last.node is None or last.point is None or self._legs.knows(last):
            return route
        # The stop has moved, so the vehicle goes on to where it now is.
        there = clock + straight_times(self._legs, route, last.point, [last.node])[0]
        return self._after(route, self._passing(self._legs.place_of(last.node), there, there))

    def _passing(self, place: Call, arrival: float, until: float) -> Call:
        """A stay at a place without service."""
        load = self.begun[-1].load if self.begun else self._kept.load
        return place._replace(
            arrival=arrival,
            start=arrival,
            departure=max(arrival, until),
            load=load,
            state=State.PASSED,
        )

    def _after(self, route: RouteRecord, call: Call) -> RouteRecord:
        return replace(route, calls=(*route.fixed, call, *route.planned))


def _settled(route: RouteRecord, earlier_now: float, *, broken_at: float) -> int:
    """The number of calls that the kept plan already has as past, but for those that it took as
    done after the vehicle broke down."""

    def is_past(call: Call) -> bool:
        was_passed = call.state == State.PASSED and call.start <= earlier_now
        is_assumed = was_passed or call.state == State.DONE
        return call.state == State.FAILED or (is_assumed and call.start <= broken_at)

    return max((count for count, call in enumerate(route.calls, 1) if is_past(call)), default=0)


def _with_stays(route: RouteRecord, count: int) -> int:
    """A number of calls, with those after them that only prolong the last one's stay."""
    for before, call in pairwise(route.calls[count - 1 :] if count else ()):
        if call.state != State.PASSED or call.arrival > before.departure:
            break
        count += 1
    return count


def _as_fixed(call: Call) -> Call:
    return call if call.state in (State.FAILED, State.PASSED) else call._replace(state=State.DONE)


def _as_planned(calls: list[Call]) -> tuple[Call, ...]:
    return tuple(call._replace(state=State.PLANNED) for call in calls if call.state != State.PASSED)
