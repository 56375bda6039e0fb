"""Times the legs that vehicles have begun, and the way home of those that can do no more."""

from collections.abc import Mapping
from dataclasses import replace

from dant.model.findings import describe
from dant.model.record import TIME_NOISE, Call, Ending, Record, RouteRecord, State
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
        self._doubt_missed_breaks(driving)
        self._finish({k: vehicle for k, vehicle in driving.items() if not drives[k].target})
        unserved = self._serve_targets({k: v for k, v in driving.items() if drives[k].target})
        self._pass({k: replace(v, waypoint=drives[k].target) for k, v in unserved.items()})
        self._doubt_missed_breaks(self._standing())
        while stuck := self._stuck():
            detours = {k: v for k, v in stuck.items() if self._has_no_leg_home(v)}
            self._finish({k: vehicle for k, vehicle in stuck.items() if k not in detours})
            self._pass({k: self._by_next_stop(vehicle) for k, vehicle in detours.items()})

    def _standing(self) -> dict[int, UnderWay]:
        return {v.route.vehicle: v for v in vehicles_under_way(self._legs, self.record.routes)}

    def _stuck(self) -> dict[int, UnderWay]:
        """The vehicles that cannot end their routes within their limits."""
        standing = self._standing()
        _, tried = self._trimmed(standing)
        return {k: vehicle for k, vehicle in standing.items() if tried[k].findings}

    def _has_no_leg_home(self, vehicle: UnderWay) -> bool:
        """Whether that leg is forbidden, and its kept route offers a way round."""
        home = self._legs.ends(vehicle.type)[1]
        way_round = any(map(self._legs.knows, vehicle.route.planned))
        return way_round and self._legs.between(vehicle.type, vehicle.place, home) is None

    def _by_next_stop(self, vehicle: UnderWay) -> UnderWay:
        route = vehicle.route
        waypoint, *later = filter(self._legs.knows, route.planned)
        return replace(
            vehicle, waypoint=waypoint, route=replace(route, calls=(*route.fixed, *later))
        )

    def _on_leg(self, route: RouteRecord, drive: Drive) -> UnderWay:
        """A vehicle on a leg stands for one that left the leg's start so much later that, without
        a pause, it is now just as far."""
        odometer, type_ = Odometer(self._legs, route), route.known_type
        vehicle = UnderWay.after(route, odometer, drive.target)
        target = drive.target or self._legs.ends(type_)[1]
        leg = self._legs.between(type_, odometer.place, target) or self._legs.taking(0)
        pauses, share = len(odometer.pauses), 1 - odometer.drive(leg, drive.until)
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
        if not driving:
            return {}
        future, tried = self._trimmed(driving)
        unserved, routes = {}, []
        for number, trial in tried.items():
            vehicle, (target, _, delay) = driving[number], self._drives[number]
            assert target is not None
            stop = future.node_of.get(-1 if target.node is None else target.node, -1)
            if (
                target.state == State.PASSED
                or self._legs.is_off_sheet(target)
                or stop < future.whole.depots
                or trial.stops[1:2] != [stop]
            ):
                unserved[number] = vehicle
                continue
            call = timed(target, trial.report, trial.row + 1)._replace(state=State.NEXT)
            if call.start > max(call.arrival, target.start + delay, vehicle.free) + TIME_NOISE:
                unserved[number] = vehicle
                continue
            routes.append(_up_to(vehicle.route, trial, call, vehicle.route.planned[1:]))
        self._update(routes)
        return unserved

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

    def _trimmed(self, vehicles: dict[int, UnderWay]) -> tuple[Future, dict[int, Trial]]:
        future = Future(self._legs, self.record, list(vehicles.values()))
        return future, trimmed(future, {k: vehicle.route for k, vehicle in vehicles.items()})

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
