"""A vehicle that has left, as a vehicle type with what remains of its limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from dant.model.fleet import Window
from dant.model.problem import CoreVehicleType, Problem
from dant.model.record import Call, Load, RouteRecord, State
from dant.replanning.legs import Legs
from dant.replanning.odometer import Odometer

Break = tuple[float, tuple[Window, ...]]

# A limit less what is used of it must not fall short by rounding.
_LENIENCE = 1 + 1e-12


@dataclass(frozen=True, kw_only=True)
class UnderWay:
    """The state from which a vehicle goes on."""

    route: RouteRecord
    place: Call
    # When the vehicle leaves that place.
    ready: float
    # No further break starts before this time.
    free: float
    driving: float
    distance: float
    since_rest: float
    breaks_taken: int
    # So many of its next breaks with a limit on the load may be taken with what is on board now.
    excused_breaks: int = 0
    # A place that the vehicle must come by first, without serving anybody.
    waypoint: Call | None = None
    # By node, the latest start of the stop that the vehicle is driving to.
    deadline: Mapping[int, float] = field(default_factory=dict)

    @classmethod
    def after(cls, route: RouteRecord, odometer: Odometer, place: Call | None = None) -> "UnderWay":
        """A vehicle that goes on from its last fixed call. `place` stands in for an open start."""
        place = odometer.place or place
        assert place is not None
        return cls(
            route=route,
            place=place if odometer.place else place._replace(state=State.PASSED),
            ready=odometer.clock,
            free=odometer.clock,
            driving=odometer.driving,
            distance=odometer.distance,
            since_rest=odometer.since_rest,
            breaks_taken=sum(pause.kind == "break" for pause in odometer.pauses),
        )

    @property
    def type(self) -> int:
        return self.route.known_type

    @property
    def load(self) -> Load:
        fixed = self.route.fixed
        return (fixed[-1].load if fixed else self.route.load) or ()

    def stops_and_reloads(self, depots: int) -> tuple[int, int]:
        calls = [call for call in self.route.fixed if call.state != State.PASSED]
        reloads = sum(call.is_at_depot(depots) for call in calls)
        return len(calls) - reloads, reloads

    def vehicle_type(self, problem: Problem, load: Load) -> CoreVehicleType:
        """Its routes start at its anchor, with `load` on board, at its true departure."""
        vehicle, departure = problem.fleet[self.type], self.route.departure
        stops, reloads = self.stops_and_reloads(problem.depots)
        capacity, *more = map(max, (vehicle.capacity, *vehicle.more_capacities), load)
        return vehicle._replace(
            number=1,
            start=None,
            departure=(departure, departure),
            shift=(0.0, vehicle.shift[1]),
            fixed_cost=0.0,
            capacity=capacity,
            more_capacities=tuple(more),
            max_stops=max(vehicle.max_stops - stops, 0) + 1 + (self.waypoint is not None),
            max_reloads=max(vehicle.max_reloads - reloads, 0),
            max_distance=vehicle.max_distance * _LENIENCE - self.distance,
            max_driving=vehicle.max_driving * _LENIENCE - self.driving,
            breaks=tuple(pause for pause, _ in self.breaks_left(problem)),
            max_break_loads=self._break_loads_left(vehicle, load),
            since_rest=min(self.since_rest, vehicle.rest[0]) if vehicle.rest else 0.0,
        )

    def _break_loads_left(self, vehicle: CoreVehicleType, load: Load) -> tuple[Load, ...]:
        left = list(vehicle.max_break_loads[self.breaks_taken :])
        for at in [at for at, most in enumerate(left) if most][: self.excused_breaks]:
            left[at] = tuple(map(max, left[at], load))
        return tuple(left) if any(left) else ()

    def breaks_left(self, problem: Problem) -> list[tuple[Break, bool]]:
        """Each with the windows that it has left, and whether it has missed them all. It is then
        due at once."""
        left, clock = [], self.free
        for length, windows in problem.fleet[self.type].breaks[self.breaks_taken :]:
            ahead = tuple((max(a, self.free), max(b, clock)) for a, b in windows if _by(clock, b))
            left.append(((length, ahead or ((clock, clock),)), not ahead))
            clock = max(clock, ahead[0][0] if ahead else clock) + length
        return left


def vehicles_under_way(legs: Legs, routes: tuple[RouteRecord, ...]) -> list[UnderWay]:
    """Those that have left, and may take further stops."""
    open_routes = (route for route in routes if route.has_left and not route.ending)
    return [UnderWay.after(route, Odometer(legs, route)) for route in open_routes]


def without_limits(vehicle: CoreVehicleType) -> CoreVehicleType:
    """For the way that a vehicle must drive, whatever its limits say. Its routes have no end."""
    return vehicle._replace(
        end=None,
        shift=(0.0, math.inf),
        max_duration=math.inf,
        max_distance=math.inf,
        max_driving=math.inf,
        max_break_loads=(),
    )


def _by(time: float, limit: float) -> bool:
    return time <= limit * _LENIENCE
