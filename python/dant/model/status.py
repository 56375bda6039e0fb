"""What a dispatcher reports of a day: which stops are done, and how the vehicles stand."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from dant.model.record import Point


class StopStatus(NamedTuple):
    # An open stop is not done, whatever the plan says.
    state: Literal["done", "failed", "open"]
    # When service began, and when the vehicle was finished there. Neither is after `now`.
    start: float | None = None
    end: float | None = None


class VehicleStatus(NamedTuple):
    out_of_service: bool = False
    # How far it is behind the kept plan.
    delay: float = 0.0
    # When it went out of service. Or else when it can drive on, if that is after `now`.
    time: float | None = None
    # Where it is: at the stop or depot with this id, or at this point.
    at: str | None = None
    point: Point | None = None
    # The index into the fleet, for a vehicle that the kept plan lacks.
    type: int | None = None


@dataclass(frozen=True)
class DayStatus:
    """It agrees with the kept plan: each stop that is done or failed is on one of its routes."""

    # By the ids of the plan's record.
    stops: Mapping[str, StopStatus] = field(default_factory=dict)
    # By the vehicles' numbers.
    vehicles: Mapping[int, VehicleStatus] = field(default_factory=dict)
