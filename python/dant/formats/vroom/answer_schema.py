"""The keys of an answer in VROOM's format. Times are in seconds, and distances in metres."""

from typing import Literal, NotRequired, TypedDict

Cause = Literal[
    "delay",
    "lead_time",
    "load",
    "max_tasks",
    "skills",
    "precedence",
    "missing_break",
    "max_travel_time",
    "max_distance",
    "max_load",
]


class Violation(TypedDict):
    """A rule that is broken. A `delay` and a `lead_time` have a duration."""

    cause: Cause
    duration: NotRequired[int]


class Unassigned(TypedDict):
    """A task that no route serves."""

    id: int
    type: Literal["job", "pickup", "delivery"]
    description: NotRequired[str]
    location: NotRequired[list[float]]
    location_index: NotRequired[int]


class RouteStep(TypedDict):
    """A step of a route. Its duration and its distance are those driven since the start."""

    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    arrival: int
    duration: int
    setup: int
    service: int
    waiting_time: int
    violations: list[Violation]
    id: NotRequired[int]
    job: NotRequired[int]
    description: NotRequired[str]
    location: NotRequired[list[float]]
    location_index: NotRequired[int]
    load: NotRequired[list[int]]
    distance: NotRequired[int]


class _Sums(TypedDict):
    cost: int
    setup: int
    service: int
    duration: int
    waiting_time: int
    priority: int
    violations: list[Violation]
    amount: NotRequired[list[int]]
    delivery: NotRequired[list[int]]
    pickup: NotRequired[list[int]]
    distance: NotRequired[int]


class Route(_Sums):
    """What one vehicle does. Its duration is the time that it drives."""

    vehicle: int
    steps: list[RouteStep]
    description: NotRequired[str]
    geometry: NotRequired[str]


class ComputingTimes(TypedDict):
    """The milliseconds spent on reading, on solving and on the routes' geometry."""

    loading: int
    solving: int
    routing: int


class Summary(_Sums):
    """The sums over all routes."""

    routes: int
    unassigned: int
    computing_times: ComputingTimes


class Answer(TypedDict):
    """A solved problem."""

    code: Literal[0]
    summary: Summary
    unassigned: list[Unassigned]
    routes: list[Route]
