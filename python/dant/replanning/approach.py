"""Times the legs that vehicles have begun, and the way home of those that can do no more."""

from collections.abc import Mapping
from dataclasses import replace

from dant.model.findings import describe
from dant.model.record import TIME_NOISE, Call, Ending, Record, RouteRecord, State
from dant.replanning.break_loads import doubts_on_excuses, excused
from dant.replanning.future import Future
from dant.replanning.goods import with_goods_on_board
from dant.replanning.legs import Legs
from dant.replanning.odometer import Odometer
from dant.replanning.recording import timed
from dant.replanning.route_cut import Drive
from dant.replanning.trimming import Trial, trimmed
from dant.replanning.under_way import UnderWay, vehicles_under_way
from dant.replanning.verdict import of_vehicle


class Approach:
    """Changes a record until each vehicle that may go on is at a fixed call, from which it can at
    least end its route. `doubts` are warnings for the dispatcher."""

    def __init__(self, legs: Legs, record: Record, drives: Mapping[int, Drive]) -> None:
        self._legs, self.record, self._drives = legs, record, drives
        self.doubts: list[str] = []
        routes = {route.vehicle: route for route in record.routes}
        driving = {k: self._on_leg(routes[k], drive) for k, drive in drives.items()}
        driving = self._excused(driving)
        self._doubt_missed_breaks(driving)
        self._finish({k: vehicle for k, vehicle in driving.items() if not drives[k].target})
        unserved = self._serve_targets({k: v for k, v in driving.items() if drives[k].target})
        self._pass({k: replace(v, waypoint=drives[k].target) for k, v in unserved.items()})
        self._doubt_missed_breaks(self._standing())
        while stuck := self._stuck():
            detours = {
                k: replace(v, waypoint=way) for k, v in stuck.items() if (way := self._via(v))
            }
            self._finish({k: vehicle for k, vehicle in stuck.items() if k not in detours})
            self._pass(detours)

    def _standing(self) -> dict[int, UnderWay]:
        vehicles = vehicles_under_way(self._legs, self.record.routes)
        return self._excused({vehicle.route.vehicle: vehicle for vehicle in vehicles})

    def _excused(self, vehicles: dict[int, UnderWay]) -> dict[int, UnderWay]:
        vehicles = excused(self._legs, self.record, vehicles, may_drop_stops=True)
        self.doubts += doubts_on_excuses(vehicles.values())
        return vehicles

    def _stuck(self) -> dict[int, UnderWay]:
        """The vehicles that cannot end their routes within their limits."""
        standing = self._standing()
        _, tried = self._trimmed(standing)
        return {k: vehicle for k, vehicle in standing.items() if tried[k].findings}

    def _via(self, vehicle: UnderWay) -> Call | None:
        """The place on a vehicle's quickest way home, if the direct leg is forbidden."""
        legs, type_ = self._legs, vehicle.type
        home, times = legs.ends(type_)[1], {}
        if legs.between(type_, vehicle.place, home):
            return None
        for place in map(legs.place_of, range(len(legs.instance.ids))):
            there, onward = (
                legs.between(type_, vehicle.place, place),
                legs.between(type_, place, home),
            )
            if there and onward:
                times[place] = there.times[0] + onward.times[0]
        return min(times, key=times.__getitem__, default=None)

    def _on_leg(self, route: RouteRecord, drive: Drive) -> UnderWay:
        """A vehicle on a leg stands for one that left the leg's start so much later that, without
        a pause, it is now just as far."""
        odometer, type_ = Odometer(self._legs, route), route.known_type
        vehicle = UnderWay.after(route, odometer, drive.target)
        target = drive.target or self._legs.ends(type_)[1]
        leg = self._legs.between(type_, odometer.place, target) or self._legs.taking(0)
        pauses, share = (
            len(odometer.pauses),
            1 - odometer.drive(leg, drive.until, stops_for_rest=True),
        )
        goes_on, ready = odometer.clock, vehicle.ready
        if len(odometer.pauses) > pauses:
            ready = max(leg.departure_for(goes_on, share), ready)
        return replace(
            vehicle,
            ready=ready,
            free=max(goes_on, drive.until),
            driving=odometer.driving - (goes_on - ready),
            since_rest=odometer.since_rest - (goes_on - ready),
            breaks_taken=len(route.breaks),
        )

    def _serve_targets(self, driving: dict[int, UnderWay]) -> dict[int, UnderWay]:
        """Fixes the stop that each vehicle drives to. Returns the vehicles that cannot serve
        theirs, or would have to wait longer than planned."""
        found = self._as_next_stops(driving)
        due = {
            k: max(self._target(k).start + self._drives[k].delay, driving[k].free) for k in found
        }
        # The cheapest timetable may take a pause first. One that is on time is better, unless it
        # loses a stop.
        behind = {
            k: replace(driving[k], deadline={call.node or 0: due[k] + TIME_NOISE})
            for k, (call, _) in found.items()
            if call.start > due[k] + TIME_NOISE
        }
        for number, on_time in self._as_next_stops(behind).items():
            if len(on_time[1].stops) >= len(found[number][1].stops):
                found[number] = on_time
        routes = [
            _with_next_stop(driving[k], trial, call)
            for k, (call, trial) in found.items()
            if call.start <= max(call.arrival, due[k]) + TIME_NOISE
        ]
        self._update(routes)
        served = {route.vehicle for route in routes}
        return {k: vehicle for k, vehicle in driving.items() if k not in served}

    def _as_next_stops(self, driving: dict[int, UnderWay]) -> dict[int, tuple[Call, Trial]]:
        """By vehicle that can serve the customer that it drives to, that call and its route."""
        targets = {k: self._target(k) for k in driving}
        depots, legs = self._legs.problem.depots, self._legs
        customers = {
            k: call
            for k, call in targets.items()
            if call.is_served and not (call.is_at_depot(depots) or legs.is_off_sheet(call))
        }
        if not customers:
            return {}
        future, tried = self._trimmed({k: driving[k] for k in customers}, is_bound=True)
        return {
            k: (timed(customers[k], trial.report, trial.row + 1)._replace(state=State.NEXT), trial)
            for k, trial in tried.items()
            if [future.nodes[stop] for stop in trial.stops[1:2]] == [customers[k].node]
        }

    def _target(self, vehicle: int) -> Call:
        target = self._drives[vehicle].target
        assert target is not None
        return target

    def _pass(self, passing: dict[int, UnderWay]) -> None:
        """The vehicles drive on to their waypoints, and are free to go anywhere from there."""
        if not passing:
            return
        _, tried = self._trimmed(passing)
        tried |= self._without_limits({k: v for k, v in passing.items() if tried[k].findings})
        routes = []
        for number, trial in tried.items():
            vehicle = passing[number]
            assert vehicle.waypoint is not None
            call = timed(vehicle.waypoint, trial.report, trial.row + 1)
            departure = max(call.departure, vehicle.free)
            call = call._replace(departure=departure, load=vehicle.load, state=State.PASSED)
            routes.append(_up_to(vehicle.route, trial, call, vehicle.route.planned))
        self._update(routes)

    def _finish(self, vehicles: dict[int, UnderWay]) -> None:
        """The vehicles go straight to the end of their routes, even if that breaks a limit."""
        if not vehicles:
            return
        vehicles = {
            k: replace(v, route=replace(v.route, calls=v.route.fixed)) for k, v in vehicles.items()
        }
        future, tried = self._trimmed(vehicles)
        late = {}
        for number, trial in tried.items():
            if trial.findings:
                home = self._legs.ends(vehicles[number].type)[1]
                late[number] = replace(vehicles[number], waypoint=home)
                finding = of_vehicle(future, number, trial.findings[0])._replace(route=0)
                fault = describe(self._legs.instance, finding, [f"vehicle {number}"])
                self.doubts.append(f"even with no further stop, {fault}")
        routes = []
        for number, (_, _, report, index, _) in (tried | self._without_limits(late)).items():
            route = vehicles[number].route
            breaks = (*route.breaks, *(pause[1:3] for pause in report.breaks[index]))
            rests = (*route.rests, *(pause[1:3] for pause in report.rests[index]))
            end = float(report.ends[index])
            routes.append(
                replace(route, breaks=breaks, rests=rests, end=end, ending=Ending.FINISHED)
            )
        self._update(routes)

    def _trimmed(
        self, vehicles: dict[int, UnderWay], *, is_bound: bool = False
    ) -> tuple[Future, dict[int, Trial]]:
        future = Future(self._legs, self.record, list(vehicles.values()))
        return future, trimmed(
            future, {k: vehicle.route for k, vehicle in vehicles.items()}, is_bound=is_bound
        )

    def _without_limits(self, vehicles: dict[int, UnderWay]) -> dict[int, Trial]:
        if not vehicles:
            return {}
        future = Future(self._legs, self.record, list(vehicles.values()), has_limits=False)
        return trimmed(future, {k: replace(v.route, calls=()) for k, v in vehicles.items()})

    def _update(self, routes: list[RouteRecord]) -> None:
        new = {route.vehicle: route for route in routes}
        updated = tuple(new.get(route.vehicle, route) for route in self.record.routes)
        self.record = with_goods_on_board(self._legs.instance, replace(self.record, routes=updated))

    def _doubt_missed_breaks(self, vehicles: dict[int, UnderWay]) -> None:
        for number, vehicle in vehicles.items():
            left = enumerate(vehicle.breaks_left(self._legs.problem), vehicle.breaks_taken + 1)
            self.doubts += [
                f"vehicle {number} has missed the window of break {index}, and takes it at once"
                for index, (_, is_missed) in left
                if is_missed
            ]


def _with_next_stop(vehicle: UnderWay, trial: Trial, call: Call) -> RouteRecord:
    """A vehicle that has been waiting at the stop may count that as a rest, but has taken none."""
    route = _up_to(vehicle.route, trial, call, vehicle.route.planned[1:])
    report = trial.report
    for after, start, _, driving, _ in report.rests[trial.route]:
        is_on_arrival = after == 1 and driving >= report.driven[trial.row + 1] - TIME_NOISE
        if is_on_arrival and start < vehicle.free - TIME_NOISE:
            calls = *vehicle.route.fixed, call._replace(arrival=start), *route.planned
            return replace(route, calls=calls, rests=route.rests[:-1])
    return route


def _up_to(route: RouteRecord, trial: Trial, call: Call, planned: tuple[Call, ...]) -> RouteRecord:
    """The route with a further fixed call, which is the trial's first after the anchor, and with
    the pauses on the way there."""
    breaks, rests = (
        [pause[1:3] for pause in pauses[trial.route] if pause[0] <= 1]
        for pauses in (trial.report.breaks, trial.report.rests)
    )
    return replace(
        route,
        calls=(*route.fixed, call, *planned),
        breaks=(*route.breaks, *breaks),
        rests=(*route.rests, *rests),
    )
