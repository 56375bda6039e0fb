"""Cuts a whole record at `now`, with the dispatcher's status."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from dant.errors import InputError
from dant.model.fleet import Numbering, labels
from dant.model.instance import Instance
from dant.model.record import Hold, Record, RouteRecord
from dant.model.status import DayStatus, VehicleStatus
from dant.phrasing import listed
from dant.replanning.goods import (
    doubts_on_growth,
    loaded_at_depot,
    trip_in_progress,
    with_goods_on_board,
)
from dant.replanning.legs import Legs
from dant.replanning.route_cut import Drive, RouteCut
from dant.replanning.route_doubts import route_doubts
from dant.replanning.stop_news import StopNews


class Cut:
    """Attributes
    ----------
    record
        What has happened is fixed. The planned calls keep their earlier times.
    drives
        By vehicle, the legs in progress, which are still to be timed.
    doubts
        Warnings for the dispatcher.
    """

    def __init__(self, legs: Legs, kept: Record, now: float, status: DayStatus) -> None:
        self._legs, self._instance, self._now, self._status = legs, legs.instance, now, status
        self._earlier_now = -math.inf if kept.now is None else kept.now
        if now < self._earlier_now:
            earlier, later = map(self._instance._time, (self._earlier_now, now))
            raise InputError(f"the kept plan was made at {earlier}, so now cannot be {later}")
        self.drives: dict[int, Drive] = {}
        self.doubts: list[str] = []
        if kept.estimated:
            self.doubts.append(
                "the kept plan does not say when its routes start and end, so that is estimated for"
                f" vehicle {listed(kept.estimated)}; a .json or .xlsx plan says it"
            )
        self._to_fetch = loaded_at_depot(legs.problem)
        self._on_board, self._holds = dict(kept.on_board), dict(kept.holds)
        routes = tuple(_without_repeats(list(map(self._route, kept.routes)), legs.problem.depots))
        self._hold_idle_vehicles({route.vehicle for route in routes})
        left = [route for route in routes if route.has_left or route.vehicle in self.drives]
        _require_vehicles(self._instance, left)
        holds = {k: hold for k, hold in self._holds.items() if hold.until > now}
        record = Record(routes=routes, now=now, on_board=self._on_board, holds=holds)
        self.record = with_goods_on_board(self._instance, record)
        self.doubts += doubts_on_growth(legs.problem, kept.routes, self._on_board)

    def _route(self, kept: RouteRecord) -> RouteRecord:
        number, news = kept.vehicle, self._news(kept)
        is_on_time = self._status.vehicles.get(number) == VehicleStatus()
        stops = StopNews(self._legs, kept, self._status.stops, self._now, is_on_time=is_on_time)
        cut = RouteCut(self._legs, kept, stops, news, now=self._now, earlier_now=self._earlier_now)
        route, drive = cut.result()
        if drive:
            self.drives[number] = drive
        if not cut.has_left:
            self._hold(number, Hold(kept.type_label, kept.type, kept.departure), news)
            if (news.at or news.point) and not cut.is_at_start:
                self.doubts.append(
                    f"vehicle {number} is not due to have left, so its position is not used; if it"
                    " has left, report a stop as done"
                )
            return route
        self._holds.pop(number, None)
        trip = trip_in_progress(cut.ahead, self._instance.depots)
        for call in (call for call in trip if self._to_fetch[call.node or 0]):
            if (carrier := self._on_board.setdefault(call.id, number)) != number:
                self.doubts.append(
                    f"the kept plan has {call.id} on vehicle {number}, but its goods are on vehicle"
                    f" {carrier}, and stay there"
                )
        self.doubts += route_doubts(
            self._legs, self._status, stops, cut, self._now, self._earlier_now
        )
        return route

    def _news(self, route: RouteRecord) -> VehicleStatus:
        """A vehicle that the fleet no longer has is out of service."""
        news = self._status.vehicles.get(route.vehicle, VehicleStatus())
        if news.out_of_service or self._instance.fleet[route.known_type].count != 0:
            return news
        if route.departure < self._now < route.end:
            self.doubts.append(
                f"vehicle {route.vehicle} ({route.type_label}) has left, but the fleet no longer"
                " has it; it is taken to be out of service"
            )
        return VehicleStatus(out_of_service=True)

    def _hold(self, vehicle: int, as_planned: Hold, news: VehicleStatus) -> None:
        """Holds up a vehicle that has not left, if its news say so."""
        if as_planned.type is None or self._instance.fleet[as_planned.type].count == 0:
            return
        until = max(as_planned.until + news.delay if news.delay else 0.0, news.time or 0.0)
        if news.out_of_service or until:
            until = math.inf if news.out_of_service else until
            self._holds[vehicle] = as_planned._replace(until=until)

    def _hold_idle_vehicles(self, with_routes: set[int]) -> None:
        fleet = self._instance.fleet
        numbering = Numbering(fleet, self._instance.customers)
        for number, news in self._status.vehicles.items():
            if number not in with_routes:
                type_ = numbering.type_of(number) if news.type is None else news.type
                idle = Hold(labels(fleet)[type_ or 0], type_, self._now)
                self._hold(number, self._holds.get(number, idle), news)


def _without_repeats(routes: list[RouteRecord], depots: int) -> Iterator[RouteRecord]:
    """A plan that was edited by hand may list a stop twice."""
    seen: set[str] = set()
    for route in routes:
        calls = []
        for call in route.calls:
            if call.state or call.is_at_depot(depots) or call.id not in seen:
                calls.append(call)
            seen.update([call.id] * (not call.state))
        yield replace(route, calls=tuple(calls))


def _require_vehicles(instance: Instance, left: list[RouteRecord]) -> None:
    """The fleet must have the vehicles that have `left`."""
    if instance.max_vehicles is not None and len(left) > instance.max_vehicles:
        raise InputError(
            f"what is done by now cannot be kept: {len(left)} vehicles are used in all, but only"
            f" {instance.max_vehicles} are allowed"
        )
    for index, count in Counter(route.known_type for route in left if not route.ending).items():
        if (size := instance.fleet[index].count) is not None and count > size:
            raise InputError(
                f"{count} vehicles of {labels(instance.fleet)[index]} are on the road, but the"
                f" fleet has only {size}; a status can say which are out of service"
            )
