"""Cuts a record at `now`: what has happened becomes fixed, and the rest stays planned."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from dant.errors import InputError
from dant.model.fleet import Numbering, labels
from dant.model.instance import Instance
from dant.model.record import Call, Ending, Hold, Load, Record, RouteRecord, State
from dant.model.status import Status, VehicleStatus
from dant.phrasing import counted, listed
from dant.replanning.legs import Legs
from dant.replanning.positions import reported_position
from dant.replanning.remaining import is_served, loaded_at_depot
from dant.replanning.reported import Reports, fitted


class Drive(NamedTuple):
    """A vehicle that is between two places."""

    # Where it is going; None for the end of its route.
    target: Call | None
    # The plan holds up to this time, and the vehicle then loses the `delay`.
    seen: float
    delay: float


class Cut:
    """Attributes
    ----------
    record
        The planned calls keep their earlier times.
    drives
        By vehicle, the legs in progress, which are still to be timed.
    doubts
        Warnings for the dispatcher.
    """

    def __init__(self, legs: Legs, earlier: Record, now: float, status: Status) -> None:
        self._legs, self._instance, self._now, self._status = legs, legs.instance, now, status
        self._earlier_now = -math.inf if earlier.now is None else earlier.now
        if now < self._earlier_now:
            raise InputError(
                f"the kept plan was made at {self._instance._time(self._earlier_now)}, so now"
                f" cannot be {self._instance._time(now)}"
            )
        self.drives: dict[int, Drive] = {}
        self.doubts: list[str] = []
        self._to_fetch = loaded_at_depot(legs.problem)
        self._on_board, self._holds = dict(earlier.on_board), dict(earlier.holds)
        routes = tuple(map(self._route, earlier.routes))
        self._hold_idle_vehicles({route.vehicle for route in routes})
        _require_vehicles(self._instance, routes)
        holds = {k: hold for k, hold in self._holds.items() if hold.until > now}
        record = Record(routes=routes, now=now, on_board=self._on_board, holds=holds)
        self.record = with_goods_on_board(self._instance, record)

    def _route(self, route: RouteRecord) -> RouteRecord:
        number, depots = route.vehicle, self._instance.depots
        news = self._news(route)
        reports = Reports(route, self._status.stops, depots)
        planned, route = route, reports.route(self._now)
        is_broken = planned.ending == Ending.OUT_OF_SERVICE
        seen = planned.end if is_broken else self._now - news.delay
        if news.out_of_service and not is_broken and news.time is not None:
            seen = news.time

        count = self._begun(route, reports, seen)
        fixed = [_as_fixed(call) for call in route.calls[:count]]
        ahead = [*reports.open_calls, *route.calls[count:]]
        is_placed = news.at is not None or news.point is not None
        if not (fixed or is_placed or planned.has_left or route.departure < seen):
            self._hold(route, news)
            return replace(route, calls=_as_planned(ahead), ending=Ending.OPEN)

        self._holds.pop(number, None)
        self._note_goods(planned, count, reports.open_calls, route.calls[count:])
        self._doubt_unreported(number, fixed[: reports.reached], reports)
        # A vehicle has left before now, if only just.
        departure = min(route.departure, math.nextafter(self._now, 0))
        busy = max([departure, *(call.departure for call in fixed[-1:])])
        rests = tuple(r for r in route.rests if not ahead or r[0] < ahead[0].start)
        route = replace(
            route,
            calls=(*fixed, *_as_planned(ahead)),
            departure=departure,
            breaks=tuple(fitted(route.breaks, fixed, depots, max(seen, busy))),
            rests=tuple(fitted(rests, fixed, depots, max(seen, busy))),
            ending=Ending.OPEN,
        )
        if not (ahead or is_placed or is_broken) and route.end <= seen:
            later = planned.breaks[len(route.breaks) :]
            breaks = (*route.breaks, *(span for span in later if span[0] >= route.end))
            return replace(route, breaks=breaks, ending=Ending.FINISHED)
        if is_broken or news.out_of_service:
            return replace(
                route, calls=tuple(fixed), end=max(seen, busy), ending=Ending.OUT_OF_SERVICE
            )
        return self._going_on(route, planned, ahead, news, (seen, busy))

    def _going_on(
        self,
        route: RouteRecord,
        planned: RouteRecord,
        ahead: list[Call],
        news: VehicleStatus,
        times: tuple[float, float],
    ) -> RouteRecord:
        """A route whose vehicle is at a reported place, at its last fixed call, or on a leg. The
        plan holds up to the first of the `times`, and that call ends at the second."""
        (seen, busy), fixed = times, list(route.fixed)
        paused = max([busy, *(end for _, end in (*route.breaks, *route.rests))])
        resumes = max(max(seen, paused) + news.delay, news.time or 0.0)
        load = fixed[-1].load if fixed else route.load
        if news.at is not None or news.point is not None:
            place, way = reported_position(self._legs, route, news)
            arrival = max(self._now, paused) + way
            fixed.append(_passing(place, load, arrival, (news.time or 0.0) + way))
        elif fixed and seen <= busy and self._legs.knows(fixed[-1]):
            if resumes > busy:
                fixed.append(_passing(fixed[-1], load, paused, resumes))
        else:
            delay = resumes - max(seen, paused)
            self.drives[route.vehicle] = Drive(ahead[0] if ahead else None, max(seen, busy), delay)
            return self._to_known_place(route, planned, ahead)
        return replace(route, calls=(*fixed, *route.planned))

    def _to_known_place(
        self, route: RouteRecord, planned: RouteRecord, ahead: list[Call]
    ) -> RouteRecord:
        """A leg to or from a place that the instance lacks cannot be timed. The vehicle then
        follows its plan to the next place that is known."""
        fixed, knows = list(route.fixed), self._legs.knows
        if all(map(knows, [*fixed[-1:], *ahead[:1]])):
            return route
        delay, load = self.drives.pop(route.vehicle).delay, fixed[-1].load if fixed else route.load
        clock = max([route.departure, *(call.departure for call in fixed[-1:])])
        for call in ahead:
            clock = max(call.arrival + delay, clock)
            fixed.append(_passing(call, load, clock, self._now))
            if knows(call):
                break
        is_finished = not knows(fixed[-1])
        end = max(route.end + delay, fixed[-1].departure)
        before = math.inf if is_finished else clock
        return replace(
            route,
            calls=(*fixed, *(call for call in route.planned if not is_finished)),
            breaks=tuple(fitted(planned.breaks, fixed, self._instance.depots, before)),
            rests=tuple(fitted(planned.rests, fixed, self._instance.depots, before)),
            end=end,
            ending=Ending.FINISHED if is_finished else Ending.OPEN,
        )

    def _news(self, route: RouteRecord) -> VehicleStatus:
        news = self._status.vehicles.get(route.vehicle, VehicleStatus())
        if route.type is not None and self._instance.fleet[route.type].count != 0:
            return news
        is_on_the_road = route.departure < self._now < route.end
        if is_on_the_road and not news.out_of_service and route.ending != Ending.OUT_OF_SERVICE:
            self.doubts.append(
                f"vehicle {route.vehicle} ({route.type_label}) has left, but the fleet no longer"
                " has it; it is taken to be out of service"
            )
        return news._replace(out_of_service=True, time=news.time if news.out_of_service else None)

    def _begun(self, route: RouteRecord, reports: Reports, seen: float) -> int:
        """The number of calls that are begun. An earlier plan's past stays so."""
        settled = 0
        for count, call in enumerate(route.calls, 1):
            if call.state in (State.DONE, State.FAILED) or (
                call.state == State.PASSED and call.start <= self._earlier_now
            ):
                settled = count
        if reports.are_complete:
            return max(settled, reports.reached)
        on_time = sum(call.start <= seen for call in route.calls) if route.departure < seen else 0
        return max(settled, reports.reached, on_time)

    def _hold(self, route: RouteRecord, news: VehicleStatus) -> None:
        """Holds up a vehicle that has not left, if its news say so."""
        until = max(route.departure + news.delay if news.delay else 0.0, news.time or 0.0)
        if news.out_of_service or until:
            until = math.inf if news.out_of_service else until
            self._holds[route.vehicle] = Hold(route.type_label, route.type, until)

    def _hold_idle_vehicles(self, with_routes: set[int]) -> None:
        fleet = self._instance.fleet
        numbering = Numbering(fleet, self._instance.customers)
        for number, news in self._status.vehicles.items():
            if number not in with_routes:
                known = self._holds.get(number)
                type_ = known.type if known else numbering.type_of(number)
                label = known.type_label if known else labels(fleet)[type_ or 0]
                idle = RouteRecord(
                    vehicle=number, type_label=label, type=type_, calls=(), departure=self._now
                )
                self._hold(idle, news)

    def _note_goods(
        self, planned: RouteRecord, count: int, skipped: list[Call], ahead: tuple[Call, ...]
    ) -> None:
        """Notes the goods of the trip in progress, which lasts until the next reload."""
        depots = self._instance.depots

        def is_no_reload(call: Call) -> bool:
            return not (is_served(call) and (call.node or 0) < depots)

        reload = next((call for call in ahead if not is_no_reload(call)), None)
        skipped = [call for call in skipped if reload is None or call.start < reload.start]
        for call in *skipped, *takewhile(is_no_reload, ahead):
            if call.node is not None and call.state != State.PASSED and self._to_fetch[call.node]:
                self._on_board[call.id] = planned.vehicle
        if grown := [
            id_ for id_ in _grown_orders(self._legs, planned, count) if id_ in self._on_board
        ]:
            self.doubts.append(
                f"vehicle {planned.vehicle} has left with less than is now ordered for"
                f" {listed(grown)}; give the rest an order of its own"
            )

    def _doubt_unreported(self, vehicle: int, calls: list[Call], reports: Reports) -> None:
        ids = [
            call.id
            for call in calls
            if call.state == State.DONE
            and call.start > self._earlier_now
            and (call.node is None or call.node >= self._instance.depots)
            and call.id not in self._status.stops
        ]
        if ids and reports.are_complete:
            self.doubts.append(
                f"{counted(len(ids), 'stop')} of vehicle {vehicle} not in the status, but taken as"
                f" done, since a later one is: {listed(ids)}"
            )


def with_goods_on_board(instance: Instance, record: Record) -> Record:
    """Adds the shipments that are picked up to the goods on board, and drops what is delivered."""
    visits = {
        call.id: (call, route.vehicle)
        for route in record.routes
        for call in route.fixed
        if call.state != State.PASSED
    }
    on_board = dict(record.on_board)
    for pickup, delivery, _ in instance.shipments:
        call, vehicle = visits.get(str(instance.ids[pickup]), (None, 0))
        on_board.pop(str(instance.ids[delivery]), None)
        if call is not None and is_served(call):
            on_board[str(instance.ids[delivery])] = vehicle
    return replace(record, on_board={id_: k for id_, k in on_board.items() if id_ not in visits})


def _passing(place: Call, load: Load | None, arrival: float, until: float) -> Call:
    """A stay at a place without service."""
    return Call(*place[:3], arrival, arrival, max(arrival, until), load, State.PASSED)


def _as_fixed(call: Call) -> Call:
    return call if call.state in (State.FAILED, State.PASSED) else call._replace(state=State.DONE)


def _as_planned(calls: list[Call]) -> tuple[Call, ...]:
    return tuple(call._replace(state=State.PLANNED) for call in calls if call.state != State.PASSED)


def _grown_orders(legs: Legs, route: RouteRecord, first: int) -> Iterator[str]:
    """The stops from some call on that now get more than the plan loaded for them."""
    problem = legs.problem
    loads = np.array([route.load, *(call.load for call in route.calls)])
    for at, call in list(enumerate(route.calls))[max(first, 1) :]:
        if is_served(call) and (node := call.node or 0) >= problem.depots:
            ordered = problem.demands[node]
            collected = 0 if problem.collections is None else problem.collections[node]
            loaded = loads[at] - loads[at + 1] + collected
            if ordered.any() and (ordered > loaded + 1e-6 * (1 + loads[at])).any():
                yield call.id


def _require_vehicles(instance: Instance, routes: tuple[RouteRecord, ...]) -> None:
    on_the_road = Counter(route.type for route in routes if route.has_left and not route.ending)
    for index, count in on_the_road.items():
        if (size := instance.fleet[index or 0].count) is not None and count > size:
            raise InputError(
                f"{count} vehicles of {labels(instance.fleet)[index or 0]} are on the road, but the"
                f" fleet has only {size}; a status can say which are out of service"
            )
