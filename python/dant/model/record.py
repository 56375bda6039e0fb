"""A plan as a record of what each vehicle does when, which stays true if the instance changes.

Stops are named by their ids, so a record may hold stops that an instance no longer has.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

Point = tuple[float, ...]
# An amount for each kind of load.
Load = tuple[float, ...]
# The start and the end of a break, a rest or a delay.
Span = tuple[float, float]

# Times that differ by less than this do so by rounding alone.
TIME_NOISE = 1e-6


class State(StrEnum):
    """How far a call is settled. Any but a planned one is fixed, and no search changes it."""

    PLANNED = ""
    # Service had begun when the day was planned anew.
    DONE = "done"
    # The vehicle was there, but could not serve the stop.
    FAILED = "failed"
    # The vehicle was driving to the stop when the day was planned anew.
    NEXT = "next"
    # The vehicle comes by and serves nobody: a reported position, or a stop that it was driving to
    # and that is cancelled or can no longer be served.
    PASSED = "passed"


class Ending(StrEnum):
    """Why a route takes no further stop."""

    OPEN = ""
    # The vehicle has left its last stop.
    FINISHED = "finished"
    OUT_OF_SERVICE = "out of service"


class Call(NamedTuple):
    """A vehicle's stay at one place. A time that a file does not state is NaN."""

    # Of a customer, or of a depot for a reload. Empty for a reported position.
    id: str
    # Its index in the instance, unless the instance lacks it.
    node: int | None
    point: Point | None = None
    arrival: float = math.nan
    start: float = math.nan
    departure: float = math.nan
    # What is on board afterwards.
    load: Load | None = None
    state: State = State.PLANNED

    @property
    def is_served(self) -> bool:
        """Whether it serves a node of the instance, or will. A reload counts."""
        return self.node is not None and self.state not in (State.FAILED, State.PASSED)

    @property
    def times(self) -> tuple[float, float, float]:
        return self.arrival, self.start, self.departure

    @property
    def place(self) -> "Call":
        """The same place, without times or a load."""
        return Call(self.id, self.node, self.point)

    def is_at_depot(self, depots: int) -> bool:
        return self.node is not None and self.node < depots


@dataclass(frozen=True, kw_only=True)
class RouteRecord:
    vehicle: int
    type_label: str
    # The index into the instance's fleet, unless the fleet lacks the type.
    type: int | None
    # The fixed calls come first.
    calls: tuple[Call, ...]
    departure: float = math.nan
    # What is on board at the departure.
    load: Load | None = None
    # In the order of the vehicle's breaks, with those before the departure and after the end.
    breaks: tuple[Span, ...] = ()
    rests: tuple[Span, ...] = ()
    # The reported delays on its legs, in which it neither drives nor rests.
    delays: tuple[Span, ...] = ()
    end: float = math.nan
    ending: Ending = Ending.OPEN

    @property
    def known_type(self) -> int:
        """The type, once the fleet has been given any that it lacked."""
        assert self.type is not None
        return self.type

    @cached_property
    def fixed(self) -> tuple[Call, ...]:
        return tuple(call for call in self.calls if call.state)

    @cached_property
    def planned(self) -> tuple[Call, ...]:
        return tuple(call for call in self.calls if not call.state)

    @property
    def has_left(self) -> bool:
        """Whether the vehicle had left when the day was planned anew."""
        return bool(self.ending or (self.calls and self.calls[0].state))


class Hold(NamedTuple):
    """A vehicle that has not left, and cannot before some time."""

    type_label: str
    type: int | None
    # Infinite if it is out of service.
    until: float


@dataclass(frozen=True, kw_only=True)
class Record:
    routes: tuple[RouteRecord, ...]
    # The time from which the day was planned anew, if it was. The next two fields describe it.
    now: float | None = None
    # By id, the vehicle that has a stop's goods on board. The stop may be unserved.
    on_board: Mapping[str, int] = field(default_factory=dict)
    # By vehicle.
    holds: Mapping[int, Hold] = field(default_factory=dict)
    # How far its times may be from the true ones, since a file has rounded them.
    rounding: float = 0.0
    # Whether its file is known to have been planned without traffic.
    is_without_traffic: bool = False
    # The vehicles whose departure or end is only estimated, since their file does not state it.
    estimated: tuple[int, ...] = ()

    @property
    def calls(self) -> Iterator[Call]:
        return (call for route in self.routes for call in route.calls)

    @property
    def stranded(self) -> dict[str, int]:
        """The part of `on_board` that is on vehicles out of service."""
        broken = {route.vehicle for route in self.routes if route.ending == Ending.OUT_OF_SERVICE}
        return {id_: vehicle for id_, vehicle in self.on_board.items() if vehicle in broken}
