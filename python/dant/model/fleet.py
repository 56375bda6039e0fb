"""Vehicle types, and the numbering of single vehicles."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence, Set, Sized
from dataclasses import KW_ONLY, dataclass, replace
from itertools import accumulate, count
from typing import Any, Literal, cast

from dant.errors import InputError
from dant.model import limits
from dant.phrasing import counted, listed, number, quoted

Window = tuple[float, float]


@dataclass(frozen=True)
class VehicleType:
    """Vehicles that are alike.

    Parameters
    ----------
    capacity
        The most that one vehicle carries: a number, or one for each kind of load.
    count
        How many there are; None for as many as are needed. Vehicles may stay at home.
    max_duration
        The longest that a route may take: driving, service and waiting.
    fixed_cost
        The cost of using a vehicle at all.
    distance_cost
        The factor on the cost of each leg.
    name
        Shown in the outputs.
    start, end
        Depots, by their indices. None starts a route at its first stop, or ends it at its last.
    shift
        The earliest departure and the latest end.
    skills
        It serves only the stops whose skills are all among these.
    max_stops, max_distance, max_driving
        Limits on a route's customers, distance and driving time.
    duration_cost
        The cost of each unit of a route's duration.
    speed_factor
        Travel times are divided by this.
    profile
        The name of the instance's profile whose matrices it uses.
    breaks
        Each is a length and the window in which it starts, as in `(30, (720, 780))`; further
        windows may follow. They are taken in this order.
    reload_depots, max_reloads, reload_time
        Where it may start a further trip, how often, and how long that takes.
    regular_duration, overtime_cost
        Each unit of a route's duration past the regular one costs this much more.
    rest
        A driving time and a length, as in `(270, 45)`: the driver rests that long before driving
        more than that much. A break that is long enough counts.
    height, weight
        Its outer height in metres, and its gross weight in tonnes. They decide which roads of an
        extract it may take. By default they are typical of its profile.
    service_profile
        The name of the instance's service profile whose service and set-up times it takes.
    service_cost
        The cost of each unit of time of set-up and service at customers.
    max_break_loads
        For each of `breaks`, None or the most that may be on board during it: one number for
        all kinds of load, or one for each.
    """

    capacity: float | Sequence[float] = math.inf
    _: KW_ONLY
    count: int | None = None
    max_duration: float = math.inf
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    name: str = ""
    start: int | None = 0
    end: int | Literal["start"] | None = "start"
    shift: Window = (0.0, math.inf)
    skills: Collection[str] = frozenset()
    max_stops: int | None = None
    max_distance: float = math.inf
    max_driving: float = math.inf
    duration_cost: float = 0.0
    speed_factor: float = 1.0
    profile: str = ""
    breaks: Sequence[Sequence[Any]] = ()
    reload_depots: Sequence[int] = ()
    max_reloads: int | None = None
    reload_time: float = 0.0
    regular_duration: float = math.inf
    overtime_cost: float = 0.0
    rest: tuple[float, float] | None = None
    height: float | None = None
    weight: float | None = None
    service_profile: str = ""
    service_cost: float = 0.0
    max_break_loads: Sequence[Any] = ()

    def __post_init__(self) -> None:
        for name in "max_duration", "max_distance", "max_driving", "regular_duration":
            limits.require_number(name, getattr(self, name), high=math.inf)
        for name in "fixed_cost", "distance_cost", "duration_cost", "overtime_cost", "service_cost":
            limits.require_number(name, getattr(self, name))
        limits.require_number("reload_time", self.reload_time)
        limits.require_number("speed_factor", self.speed_factor, 1e-6, 1e6, positive=True)
        for name in "start", "end", "max_stops", "max_reloads":
            if (value := getattr(self, name)) is not None and (name, value) != ("end", "start"):
                limits.require_count(name, value, 0)
        if self.count is not None:
            limits.require_count("the number of vehicles", self.count, 0, limits.VEHICLES)
        if self.overtime_cost and self.regular_duration == math.inf:
            raise InputError("overtime_cost needs a regular_duration, after which it is paid")
        if not isinstance(self.service_profile, str):
            raise InputError(f"service_profile must be a name, not {quoted(self.service_profile)}")
        shift = _window("the shift", self.shift)
        breaks = _breaks(self.breaks, shift)
        plain = {
            "capacity": _capacity(self.capacity),
            "shift": shift,
            "skills": skill_set(self.skills),
            "breaks": breaks,
            "max_break_loads": _break_loads(self.max_break_loads, len(breaks)),
            "reload_depots": _depots(self.reload_depots),
            "rest": _rest(self.rest, min(shift[1] - shift[0], self.max_duration)),
            "height": _size("height", self.height, "metres"),
            "weight": _size("weight", self.weight, "tonnes"),
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)


def _capacity(given: Any) -> Any:
    amounts = _load_limit("capacity", given)
    return tuple(map(float, amounts)) if len(amounts) > 1 else amounts[0]


def _load_limit(name: str, given: Any) -> list[Any]:
    """The amounts of a limit that is a number, or one for each kind of load."""
    several = isinstance(given, list | tuple) or getattr(given, "ndim", None) == 1
    amounts = list(given) if several else [given]
    for amount in amounts or [given]:
        limits.require_number(name, amount, high=math.inf)
    return amounts


def _break_loads(given: Any, breaks: int) -> tuple[tuple[float, ...] | None, ...]:
    """An unlimited load becomes None, and the whole is empty if no break has a limit."""
    if not isinstance(given, list | tuple) and not getattr(given, "ndim", 0):
        raise InputError(
            f"max_break_loads must be a list with an entry for each break, not {quoted(given)}"
        )
    if len(given) not in (0, breaks):
        raise InputError(
            f"max_break_loads has {counted(len(given), 'value')} for {counted(breaks, 'break')}"
        )
    loads = []
    for index, entry in enumerate(given, 1):
        name = f"the most load during break {index}"
        amounts = tuple(map(float, _load_limit(name, math.inf if entry is None else entry)))
        loads.append(amounts if min(amounts) < math.inf else None)
    return tuple(loads) if any(loads) else ()


def _size(name: str, given: Any, unit: str) -> float | None:
    if given is None:
        return None
    limits.require_number(f"the {name} in {unit}", given, *limits.VEHICLE_SIZES[name])
    return float(given)


def doubts_of_sizes(fleet: Sequence[VehicleType]) -> list[str]:
    """The warning for a fleet that is not put on roads."""
    sized = [
        quoted(label)
        for label, vehicle in zip(labels(fleet), fleet, strict=True)
        if vehicle.height or vehicle.weight
    ]
    doubt = f"the height and weight of {listed(sized)} are ignored without `roads` for dant.read"
    return [doubt] if sized else []


def _window(name: str, given: Any) -> Window:
    if not hasattr(given, "__len__") or len(given) != 2:
        raise InputError(f"{name} must be a pair of times, not {quoted(given)}")
    limits.require_number(f"the start of {name}", given[0])
    limits.require_number(f"the end of {name}", given[1], high=math.inf)
    if given[1] < given[0]:
        raise InputError(f"{name} ends before it starts")
    return float(given[0]), float(given[1])


def _breaks(given: Any, shift: Window) -> tuple[tuple[Any, ...], ...]:
    if not isinstance(given, Sequence) or len(given) > limits.BREAKS:
        raise InputError(f"breaks must be a list of {limits.BREAKS:,} at most")
    return fitted_breaks((_break(f"break {n}", entry) for n, entry in enumerate(given, 1)), shift)


def _break(name: str, given: Any) -> tuple[Any, ...]:
    if not isinstance(given, Sequence) or not 2 <= len(given) <= 1 + limits.WINDOWS:
        raise InputError(f"{name} must be a length and a window, as in (30, (720, 780))")
    limits.require_number(f"the length of {name}", given[0])
    return given[0], *(_window(f"the window of {name}", window) for window in given[1:])


def fitted_breaks(breaks: Iterable[Sequence[Any]], shift: Window) -> tuple[tuple[Any, ...], ...]:
    """The breaks, each a length and its windows. Raises `InputError` unless they can be taken in
    this order within the shift."""
    fitted, clock = [], shift[0]
    for index, (length, *windows) in enumerate(breaks, 1):
        starts = [max(clock, start) for start, end in windows if clock <= end]
        if not starts and any(end >= shift[0] for _, end in windows):
            raise InputError(f"break {index} cannot start in time after the break before it")
        if not starts or (clock := min(starts) + length) > shift[1]:
            raise InputError(f"break {index} lies outside the shift")
        fitted.append((float(length), *windows))
    return tuple(fitted)


def _rest(given: Any, longest_route: float) -> tuple[float, float] | None:
    if given is None:
        return None
    if isinstance(given, str | Mapping | Set) or not isinstance(given, Sized) or len(given) != 2:
        raise InputError(f"rest must be a driving time and a length, not {quoted(given)}")
    driving, length = cast(Sequence[float], given)
    limits.require_number("the driving time before a rest", driving, positive=True)
    limits.require_number("the length of a rest", length, positive=True)
    if fault := rest_fault(length, longest_route):
        raise InputError(fault)
    return float(driving), float(length)


def rest_fault(
    length: float, longest_route: float, bound: str = "the shift and the longest duration"
) -> str:
    """Why a rest does not fit into a route that `bound` limits; empty if it fits."""
    if length < longest_route:
        return ""
    return (
        f"a rest of {number(length)} does not fit into a route, which is limited to"
        f" {number(longest_route)} by {bound}"
    )


def _depots(given: Any) -> tuple[int, ...]:
    if not isinstance(given, Iterable):
        raise InputError("reload_depots must be a list of depots' indices")
    depots = list(given)
    for depot in depots:
        limits.require_count("each of reload_depots", depot, 0)
    return tuple(dict.fromkeys(map(int, depots)))


def skill_set(given: Any) -> frozenset[str]:
    """A set of skills, from None, one skill or several."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return frozenset() if given in (None, "") else frozenset([str(given)])
    return frozenset(map(str, given))


def merged_windows(windows: Iterable[Sequence[float]]) -> tuple[Window, ...]:
    """The windows sorted, with overlapping ones merged."""
    merged: list[Window] = []
    for start, end in sorted(map(tuple, windows)):
        if merged and start <= merged[-1][1]:
            start, end = merged[-1][0], max(merged.pop()[1], end)
        merged.append((start, end))
    return tuple(merged)


def capacities(vehicle: VehicleType, kinds: int) -> list[float]:
    """The vehicle's capacity for each kind of load. An unlimited capacity holds for all kinds."""
    if isinstance(vehicle.capacity, Sequence):
        return list(vehicle.capacity)
    return [float(vehicle.capacity)] * (kinds if vehicle.capacity == math.inf else 1)


def ends(vehicle: VehicleType) -> tuple[int | None, int | None]:
    end = vehicle.start if vehicle.end == "start" else vehicle.end
    return (None if vehicle.start is None else int(vehicle.start)), (
        None if end is None else int(end)
    )


def labels(fleet: Sequence[VehicleType]) -> list[str]:
    return [vehicle.name or f"type {index}" for index, vehicle in enumerate(fleet, 1)]


def matching_types(old: Sequence[VehicleType], new: Sequence[VehicleType]) -> list[int]:
    """Each old type's index among the new: by name, else by its values, else by its place."""
    if old == new:
        return list(range(len(old)))
    named = {vehicle.name: index for index, vehicle in enumerate(new) if vehicle.name}
    alike = {replace(vehicle, count=None, name=""): index for index, vehicle in enumerate(new)}
    return [
        named.get(
            vehicle.name,
            alike.get(replace(vehicle, count=None, name=""), index if index < len(new) else 0),
        )
        for index, vehicle in enumerate(old)
    ]


class Numbering:
    """Numbers vehicles from 1, type by type. An unlimited type has one for each customer."""

    def __init__(self, fleet: Sequence[VehicleType], customers: int) -> None:
        counts = (customers if vehicle.count is None else vehicle.count for vehicle in fleet)
        self._before = [0, *accumulate(counts)]

    @property
    def total(self) -> int:
        return self._before[-1]

    def numbers(self, types: Sequence[int]) -> list[int]:
        """The vehicle of each route, given its type."""
        used: Counter[int] = Counter()
        numbers = []
        for index in types:
            used[index] += 1
            numbers.append(self._before[index] + used[index])
        return numbers

    def type_of(self, vehicle: int) -> int | None:
        if len(self._before) == 2:
            return 0
        return bisect_left(self._before, vehicle) - 1 if 1 <= vehicle <= self.total else None


def distinct(vehicles: Sequence[int]) -> list[int]:
    """The same numbers, but one that is repeated is replaced by a new one."""
    seen: set[int] = set()
    unused, numbers = count(max(vehicles, default=0) + 1), []
    for vehicle in vehicles:
        numbers.append(next(unused) if vehicle in seen else vehicle)
        seen.add(vehicle)
    return numbers


def fleet_size(fleet: Sequence[VehicleType], max_vehicles: int | None) -> int | None:
    """The most vehicles that a plan may use, or None if there is no limit."""
    counts = [vehicle.count for vehicle in fleet]
    total = None if None in counts else sum(filter(None, counts))
    return min((size for size in (total, max_vehicles) if size is not None), default=None)
