"""A route as a file states it, completed."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from dant.model.instance import earliest_departure
from dant.model.record import Call, Load, Record, RouteRecord
from dant.replanning.legs import Leg, Legs
from dant.replanning.remaining import windows_of

# JSON plans have nine decimals.
_LEAST_ROUNDING = 1e-8


def _first(times: Iterable[float]) -> float:
    """The first time that is known."""
    return next((time for time in times if not math.isnan(time)), math.nan)


class Completion:
    """Fills in what a file does not state of a route, and restores the digits that it has lost."""

    def __init__(
        self, legs: Legs, file: Record, stated: RouteRecord, checked: RouteRecord | None
    ) -> None:
        """`stated` is one of the `file`'s routes, and `checked` is the checker's timing of it."""
        self._legs, self._stated, self._rounding = legs, stated, max(file.rounding, _LEAST_ROUNDING)
        self._predates_traffic = file.is_without_traffic and bool(legs.problem.traffic)
        # A vehicle that the fleet lacks is timed as the first type.
        self._type, self._kinds = stated.type or 0, len(legs.instance.load_names)
        self._checked = checked or replace(stated, calls=())
        self._calls = [
            call
            for call in stated.calls
            if call.node is not None or not math.isnan(_first(call.times))
        ]

    @property
    def has_estimated_ends(self) -> bool:
        stated, calls = self._stated, self._calls
        ends = (stated.departure, calls[:1]), (stated.end, calls[-1:])
        return any(
            math.isnan(time) and (stated.type is None or not self._legs.knows(call))
            for time, nearest in ends
            for call in nearest
        )

    def route(self) -> RouteRecord:
        stated, checked = self._stated, self._checked
        if self._agrees() and not self._predates_traffic:
            pairs = zip(self._calls, checked.calls, strict=True)
            calls = [
                exact._replace(
                    load=self._load(call.load, exact.load), point=call.point or exact.point
                )
                for call, exact in pairs
            ]
            load = self._load(stated.load, checked.load)
            return replace(
                checked,
                type=stated.type,
                type_label=stated.type_label,
                calls=tuple(calls),
                load=load,
            )
        calls = list(self._completed_calls())
        # The breaks of the first type are not those of a vehicle that the fleet lacks.
        breaks = stated.breaks or (() if stated.type is None else checked.breaks)
        route = replace(stated, calls=tuple(calls), breaks=breaks, load=self._first_load(calls))
        if not calls:
            return route
        return replace(route, departure=self._departure(route), end=self._end(route))

    def _agrees(self) -> bool:
        """Whether the checker's timetable is the one that the file states."""
        stated, checked = self._stated, self._checked
        if not self._calls or [c.id for c in self._calls] != [c.id for c in checked.calls]:
            return False
        pairs = [(stated.departure, checked.departure), (stated.end, checked.end)]
        for call, exact in zip(self._calls, checked.calls, strict=True):
            pairs += zip(call.times, exact.times, strict=True)
        for spans, exact_spans in (stated.breaks, checked.breaks), (stated.rests, checked.rests):
            if spans and len(spans) != len(exact_spans):
                return False
            pairs += [(a[0], b[0]) for a, b in zip(spans, exact_spans, strict=False)]
        return not any(abs(time - exact) > self._rounding for time, exact in pairs)

    def _completed_calls(self) -> Iterator[Call]:
        exact = {call.id: call for call in reversed(self._checked.calls)}
        previous, load = None, self._load(self._stated.load, self._checked.load)
        for call in self._calls:
            known = exact.get(call.id, Call(call.id, call.node))
            load = self._load(call.load, known.load or load)
            point = call.point or (None if call.node is None else self._legs.point_of(call.node))
            call = call._replace(load=load, point=point)
            if not call.state or math.isnan(sum(call.times)):
                call = self._timed(call, previous, known)
            yield (previous := call)

    def _timed(self, call: Call, previous: Call | None, known: Call) -> Call:
        """`known` has the checker's times for the call."""
        service = _first([known.departure - known.start, 0.0])
        stated_start = _first([call.start, call.departure - service])
        if previous is None:
            start = self._exact(stated_start, known.start)
            if not math.isnan(call.arrival) and math.isnan(stated_start):
                start = self._opening(call, call.arrival)
            arrival = self._exact(call.arrival, start, known.arrival)
        else:
            leg = self._leg(previous, call)
            arrival = self._exact(
                call.arrival, leg.drive(previous.departure, 1.0)[0], known.arrival
            )
            start = self._exact(stated_start, self._opening(call, arrival), known.start)
            start = max(start, previous.departure)
            arrival = max(arrival, previous.departure)
        start = _first([start, 0.0])
        departure = max(self._exact(call.departure, start + service), start)
        return call._replace(arrival=min(start, arrival), start=start, departure=departure)

    def _exact(self, stated: float, *worked_out: float) -> float:
        """The first of the times that the stated one may be rounded from."""
        return _first([*(t for t in worked_out if not abs(t - stated) > self._rounding), stated])

    def _opening(self, call: Call, arrival: float) -> float:
        """When service can start after an arrival."""
        windows = () if call.node is None else windows_of(self._legs.problem, call.node)
        in_time = (opens for opens, closes in windows if arrival <= closes + self._rounding)
        return max(arrival, next(in_time, arrival))

    def _leg(self, origin: Call | None, target: Call | None) -> Leg:
        return self._legs.between(self._type, origin, target) or self._legs.taking(0)

    def _known(self, calls: Sequence[Call]) -> Call:
        """The first call whose legs can be timed. It stands in for any before it."""
        return next(filter(self._legs.knows, calls), calls[0])

    def _departure(self, route: RouteRecord) -> float:
        first, start = route.calls[0], self._legs.ends(self._type)[0]
        if route.has_left:
            return route.departure
        leg = self._leg(start, self._known(route.calls))
        departure = (leg._replace(changes=()) if self._predates_traffic else leg).departure_for(
            first.arrival
        )
        for start_of_pause, end in sorted([*route.breaks, *route.rests], reverse=True):
            if departure + self._rounding < end <= first.start + self._rounding:
                departure -= end - start_of_pause
        earliest = earliest_departure(self._legs.instance, self._type)
        departure = self._exact(route.departure, max(departure, earliest))
        return min(departure, first.arrival)

    def _end(self, route: RouteRecord) -> float:
        last = route.calls[-1]
        if not math.isnan(route.end):
            return route.end
        end = self._leg(self._known(route.calls[::-1]), self._legs.ends(self._type)[1]).drive(
            last.departure, 1.0
        )[0]
        for start, until in sorted([*route.breaks, *route.rests]):
            if last.start < start < end - self._rounding:
                end += until - start
        return end

    def _load(self, stated: Load | None, otherwise: Load | None) -> Load:
        for load in stated, otherwise:
            if load is not None and len(load) == self._kinds:
                return load
        return (0.0,) * self._kinds

    def _first_load(self, calls: list[Call]) -> Load:
        """A table states only the load after each stop, so the first stop's change is undone."""
        problem, load = self._legs.problem, self._load(None, calls[0].load if calls else None)
        if calls and (node := calls[0].node) is not None:
            change = -problem.demands[node]
            for amounts in problem.collections, problem.shipped:
                change += 0 if amounts is None else amounts[node]
            load = tuple((load - change).clip(0).tolist())
        return self._load(self._stated.load, load)
