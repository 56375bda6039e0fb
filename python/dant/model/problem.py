"""An instance in the terms of the core, which reads these fields by their names.

A checkpoint's digest and the paper preset's refusals follow from the fields. Give a new field a
default that means "not used", and a `Feature` if the paper's model lacks it.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from dant import _core
from dant.model.arrays import Floats
from dant.model.fields import Feature
from dant.model.fleet import VehicleType, Window, capacities, ends, merged_windows
from dant.model.instance import Instance, usual_legs
from dant.model.lateness import most_lateness
from dant.model.place_matrix import PlaceMatrix, as_stored

# Indices into the fleet, or None for all.
_Types = frozenset[int] | None
_Need = tuple[frozenset[str], _Types]


class CoreVehicleType(NamedTuple):
    """A vehicle type."""

    # How many vehicles there are, or None for as many as needed.
    number: int | None
    capacity: float
    max_duration: float
    fixed_cost: float
    distance_cost: float
    start: Annotated[int | None, Feature("vehicles' own starts")] = 0
    end: Annotated[int | None, Feature("vehicles' own ends")] = 0
    shift: Annotated[Window, Feature("shifts")] = (0.0, math.inf)
    # The window in which a route must leave. Re-planning narrows it.
    departure: Window = (0.0, math.inf)
    more_capacities: Annotated[tuple[float, ...], Feature("several kinds of load")] = ()
    # Whether it meets each distinct need of `Problem.needs`; empty if it meets all.
    serves: tuple[bool, ...] = ()
    max_stops: Annotated[float, Feature("limit on stops")] = math.inf
    max_distance: Annotated[float, Feature("longest distance")] = math.inf
    max_driving: Annotated[float, Feature("longest driving time")] = math.inf
    duration_cost: Annotated[float, Feature("cost per hour")] = 0.0
    # The factor on travel times: 1 / speed_factor.
    pace: Annotated[float, Feature("speed factors")] = 1.0
    profile: Annotated[int, Feature("matrices by vehicle")] = 0
    breaks: Annotated[tuple[tuple[float, tuple[Window, ...]], ...], Feature("breaks")] = ()
    reloads: Annotated[tuple[int, ...], Feature("reloading")] = ()
    max_reloads: Annotated[float, Feature("reloading")] = math.inf
    reload_time: Annotated[float, Feature("reloading")] = 0.0
    regular_duration: Annotated[float, Feature("overtime")] = math.inf
    overtime_cost: Annotated[float, Feature("overtime")] = 0.0
    rest: Annotated[tuple[float, float] | None, Feature("rests after driving")] = None
    # The driving time since the last rest with which a vehicle under way starts.
    since_rest: float = 0.0
    # Whether each distinct preference of `Problem.preferences` has it; empty if all do.
    preferred: tuple[bool, ...] = ()
    # The number by which `Problem.former_vehicles` names it; 0 for none.
    tag: int = 0
    # Whose times it takes at stops: 0 for the problem's own, and k for `service_profiles[k - 1]`.
    service_profile: Annotated[int, Feature("service times by vehicle")] = 0
    service_cost: Annotated[float, Feature("cost of service time")] = 0.0
    # For each break, the most of each kind of load on board, or nothing. Empty if none has a limit.
    max_break_loads: Annotated[
        tuple[tuple[float, ...], ...], Feature("limit on the load during a break")
    ] = ()


class ServiceProfile(NamedTuple):
    """The times that some vehicles take at each node."""

    service_times: Floats
    setups: Floats | None


class Profile(NamedTuple):
    costs: Floats | None
    times: Floats | None
    distances: Floats | None
    # Whether the matrices of traffic leave its times as they are. Only where there are such.
    keeps_times: bool = False


class CorePeriod(NamedTuple):
    """From its start on, legs take `factor` times as long, or as long as `times` say."""

    start: float
    factor: float
    times: Floats | None
    # As `Problem.matrix_rows`, for `times`.
    rows: NDArray[np.uint32] | None


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A list or an array is left out where it would hold only zeros."""

    coordinates: Floats | None
    metric: str
    rounding: str
    speed: float
    profiles: list[Profile]
    # Each node's row and column in all matrices, if those are between places rather than nodes.
    matrix_rows: NDArray[np.uint32] | None
    depots: int
    open_routes: bool
    fleet: list[CoreVehicleType]
    # These three have a column for each kind of load.
    demands: Floats
    collections: Annotated[Floats | None, Feature("collections")]
    # The change of load at a shipment's stops: positive at the pickup, negative at the delivery.
    shipped: Annotated[Floats | None, Feature("shipments")]
    shipments: list[tuple[int, int]]
    groups: Annotated[Sequence[Sequence[int]], Feature("groups")]
    service_times: Floats
    # Each node's window. For a customer with several, from the first start to the last end.
    windows: Floats
    several_windows: Annotated[list[tuple[Window, ...]], Feature("several windows")]
    releases: Annotated[Floats | None, Feature("release times")]
    setups: Annotated[Floats | None, Feature("set-up times")]
    places: NDArray[np.uint32] | None
    # Each node's index among the distinct needs. A need is a set of skills and of allowed types.
    needs: Annotated[NDArray[np.uint32] | None, Feature("skills or stops tied to vehicles")]
    optional: Annotated[NDArray[np.bool_] | None, Feature("optional stops")]
    prizes: Annotated[Floats | None, Feature("prizes")]
    priorities: Floats | None
    deliveries_first: bool
    eager_breaks: bool
    max_vehicles: Annotated[int | None, Feature("limit on a mixed fleet as a whole")] = None
    traffic: Annotated[Sequence[CorePeriod], Feature("traffic")] = ()
    # These two are both there or both left out. A stop with no permitted lateness has no cost.
    lateness_costs: Annotated[Floats | None, Feature("paid lateness")] = None
    max_lateness: Annotated[Floats | None, Feature("paid lateness")] = None
    # By node, the longest ride time of the shipment that it is part of; else infinity.
    max_ride_times: Annotated[Floats | None, Feature("longest ride times")] = None
    # With `deliveries_first`, if the loads do not say so: whether each node delivers, collects,
    # bars a delivery next, and bars a collection next.
    backhaul_roles: Sequence[Sequence[bool]] = ()
    # What the day has cost before these routes start.
    past_cost: float = 0.0
    # Each node's index among the distinct preferences, which are sets of types, and the cost if
    # another type serves it. These two are both there or both left out.
    preferences: NDArray[np.uint32] | None = None
    preference_costs: Annotated[Floats | None, Feature("usual drivers")] = None
    # By node, the tag of the vehicle that had it; 0 for none. The search pays `stability` for each
    # such stop on a vehicle with another tag. That is no part of a plan's cost.
    former_vehicles: NDArray[np.uint32] | None = None
    stability: Annotated[float, Feature("stability")] = 0.0
    service_profiles: Sequence[ServiceProfile] = ()

    def service_times_of(self, type_: int) -> Floats:
        """By node, the service times of a vehicle type."""
        profile = self.fleet[type_].service_profile
        return self.service_profiles[profile - 1].service_times if profile else self.service_times


_NATIVES: WeakKeyDictionary[Instance, _core.Instance] = WeakKeyDictionary()


def native(instance: Instance) -> _core.Instance:
    """The instance in the core, which is made once."""
    if instance not in _NATIVES:
        _NATIVES[instance] = _core.Instance(problem_of(instance))
    return _NATIVES[instance]


def has_cost_matrix(instance: Instance) -> bool:
    """Whether the instance has a matrix of costs. Reading `instance.costs` might build one for all
    nodes."""
    return instance._costs is not None


def problem_of(instance: Instance) -> Problem:
    nodes, kinds = len(instance.ids), len(instance.load_names)
    needs, distinct = _needs(instance)
    preference_costs = preference_terms(instance)
    preferences, usual = _preferences(instance, preference_costs)
    fleet = [
        _core_vehicle_type(instance, index, distinct, usual) for index in range(len(instance.fleet))
    ]
    shipped = np.zeros((nodes, kinds)) if instance.shipments else None
    for pickup, delivery, amount in instance.shipments:
        assert shipped is not None
        shipped[pickup], shipped[delivery] = amount, np.negative(amount)
    default = Profile(
        as_stored(instance._costs), as_stored(instance._times), as_stored(instance._distances)
    )
    others: list[dict[str, Any]] = [
        {key: as_stored(m) for key, m in p.items()} for p in instance._profiles.values()
    ]
    collections, setups = _unless_zero(instance.collections), _unless_zero(instance.setup_times)
    service_profiles = _service_profiles(instance)
    has_setups = setups is not None or any(p.setups is not None for p in service_profiles)
    windows, several_windows = _windows(instance)
    traffic, (lateness_costs, max_lateness) = _traffic(instance), lateness_terms(instance)
    if any(period.times is not None for period in traffic):
        for name, matrices in zip(instance._profiles, others, strict=True):
            matrices["keeps_times"] = usual_legs(instance).has_own_times(name)
    return Problem(
        coordinates=instance.coordinates,
        metric=instance.metric,
        rounding=instance.rounding,
        speed=instance.speed / 60 if instance.metric == "great_circle" else instance.speed,
        profiles=[default, *(default._replace(**matrices) for matrices in others)],
        matrix_rows=instance._costs.rows if isinstance(instance._costs, PlaceMatrix) else None,
        depots=instance.depots,
        # The core's own flag would also free the legs to a reload.
        open_routes=instance.open_routes and not any(vehicle.reloads for vehicle in fleet),
        fleet=fleet,
        demands=instance.demands.reshape(nodes, kinds),
        collections=None if collections is None else collections.reshape(nodes, kinds),
        shipped=shipped,
        shipments=[(pickup, delivery) for pickup, delivery, _ in instance.shipments],
        groups=instance.groups,
        service_times=instance.service_times,
        windows=windows,
        several_windows=several_windows,
        releases=_unless_zero(instance.release_times),
        setups=setups,
        places=_places(instance) if has_setups else None,
        needs=needs if any(vehicle.serves for vehicle in fleet) else None,
        optional=_unless_zero(instance.optional),
        prizes=_unless_zero(instance.prizes),
        priorities=_unless_zero(instance.priorities),
        deliveries_first=instance.deliveries_first and collections is not None,
        eager_breaks=instance.eager_breaks,
        max_vehicles=instance.max_vehicles,
        traffic=traffic,
        lateness_costs=lateness_costs,
        max_lateness=max_lateness,
        max_ride_times=_ride_times(instance),
        preferences=preferences,
        preference_costs=preference_costs,
        service_profiles=service_profiles,
    )


def _service_profiles(instance: Instance) -> list[ServiceProfile]:
    return [
        ServiceProfile(
            times.get("service_times", instance.service_times),
            _unless_zero(times.get("setup_times", instance.setup_times)),
        )
        for times in instance.service_profiles.values()
    ]


def _traffic(instance: Instance) -> list[CorePeriod]:
    return [
        CorePeriod(start, pace, None, None)
        if isinstance(pace, float)
        else CorePeriod(start, 1.0, as_stored(pace), getattr(pace, "rows", None))
        for start, pace in instance._traffic
    ]


def lateness_terms(instance: Instance) -> tuple[Floats | None, Floats | None]:
    """The cost of lateness at each node and the most lateness, unless no stop may be late."""
    costs = instance.lateness_costs
    most = most_lateness(costs, instance.max_lateness)
    if instance.time_windows is None or not most.any():
        return None, None
    return np.where(most > 0, 0.0 if costs is None else costs, 0.0), most


def preference_terms(instance: Instance) -> Floats | None:
    """By node, the cost of a vehicle that is not a usual one, unless no stop can cost anything."""
    if instance.preferred_types is None or instance.preference_costs is None:
        return None
    types = len(instance.fleet)
    chooses = [usual is not None and len(usual) < types for usual in instance.preferred_types]
    costs = np.where(chooses, instance.preference_costs, 0.0)
    return costs if costs.any() else None


def _preferences(
    instance: Instance, costs: Floats | None
) -> tuple[NDArray[np.uint32] | None, list[_Types]]:
    if costs is None or instance.preferred_types is None:
        return None, []
    terms = zip(instance.preferred_types, costs.tolist(), strict=True)
    return numbered(usual if cost else None for usual, cost in terms)


def _ride_times(instance: Instance) -> Floats | None:
    if instance.max_ride_times is None or np.isinf(instance.max_ride_times).all():
        return None
    by_node = np.full(len(instance.ids), math.inf)
    for shipment, limit in zip(instance.shipments, instance.max_ride_times, strict=True):
        by_node[list(shipment[:2])] = limit
    return by_node


def _unless_zero(values: Any) -> Any:
    return values if values is not None and values.any() else None


def numbered(values: Iterable[Any]) -> tuple[NDArray[np.uint32], list[Any]]:
    """Each value's index among the distinct values, and the distinct values."""
    indices: dict[Any, int] = {}
    column = np.fromiter((indices.setdefault(value, len(indices)) for value in values), np.uint32)
    return column, list(indices)


def _needs(instance: Instance) -> tuple[NDArray[np.uint32] | None, list[_Need]]:
    if instance.skills is None and instance.allowed_types is None:
        return None, []
    skills: Sequence[frozenset[str]] = instance.skills or [frozenset()] * len(instance.ids)
    return numbered(zip(skills, instance.allowed_types or [None] * len(skills), strict=True))


def _places(instance: Instance) -> NDArray[np.uint32]:
    if instance.places is None and instance.coordinates is not None:
        return numbered(map(tuple, instance.coordinates.tolist()))[0]
    return numbered(instance.places or range(len(instance.ids)))[0]


def _windows(instance: Instance) -> tuple[Floats, list[tuple[Window, ...]]]:
    if instance.time_windows is None:
        return np.full((len(instance.ids), 2), (0, math.inf)), []
    windows = instance.time_windows.reshape(len(instance.ids), -1, 2)
    lists = _window_lists(windows) if windows.shape[1] > 1 else []
    spans = np.column_stack([windows[:, :, 0].min(axis=1), windows[:, :, 1].max(axis=1)])
    if margin := instance.margin:
        # A window that is shorter than the margin is met at its start.
        for node in range(instance.depots, len(lists)):
            lists[node] = tuple((start, max(start, end - margin)) for start, end in lists[node])
        last_starts = [several[-1][0] for several in lists] if lists else spans[:, 0]
        spans[instance.depots :, 1] = np.maximum(spans[:, 1] - margin, last_starts)[
            instance.depots :
        ]
    return spans, lists if any(len(several) > 1 for several in lists) else []


def _window_lists(windows: Floats) -> list[tuple[Window, ...]]:
    """Each node's windows, without the repeats that pad its row to the length of the longest."""
    is_new = np.ones(windows.shape[:2], bool)
    is_new[:, 1:] = (windows[:, 1:] != windows[:, :-1]).any(axis=2)
    distinct = iter(windows[is_new].tolist())
    return [merged_windows(islice(distinct, count)) for count in is_new.sum(axis=1).tolist()]


def _core_vehicle_type(
    instance: Instance, index: int, needs: list[_Need], preferences: list[_Types]
) -> CoreVehicleType:
    vehicle: VehicleType = instance.fleet[index]
    capacity, *more = capacities(vehicle, len(instance.load_names))
    start, end = ends(vehicle)
    reloading = (
        any(other.reload_depots for other in instance.fleet) if instance.open_routes else False
    )
    serves = tuple(
        skills.issubset(vehicle.skills) and (types is None or index in types)
        for skills, types in needs
    )
    preferred = tuple(types is None or index in types for types in preferences)
    return CoreVehicleType(
        None if vehicle.count is None else int(vehicle.count),
        capacity,
        float(vehicle.max_duration),
        float(vehicle.fixed_cost),
        float(vehicle.distance_cost),
        start=start,
        end=None if reloading else end,
        shift=vehicle.shift,
        more_capacities=tuple(more),
        serves=() if all(serves) else serves,
        max_stops=math.inf if vehicle.max_stops is None else float(vehicle.max_stops),
        max_distance=float(vehicle.max_distance),
        max_driving=float(vehicle.max_driving),
        duration_cost=float(vehicle.duration_cost),
        pace=1 / vehicle.speed_factor,
        profile=1 + list(instance._profiles).index(vehicle.profile) if vehicle.profile else 0,
        breaks=tuple((length, merged_windows(windows)) for length, *windows in vehicle.breaks),
        reloads=tuple(vehicle.reload_depots),
        max_reloads=math.inf if vehicle.max_reloads is None else float(vehicle.max_reloads),
        reload_time=float(vehicle.reload_time),
        regular_duration=float(vehicle.regular_duration) if vehicle.overtime_cost else math.inf,
        overtime_cost=float(vehicle.overtime_cost),
        rest=vehicle.rest,
        preferred=() if all(preferred) else preferred,
        service_profile=["", *instance.service_profiles].index(vehicle.service_profile),
        service_cost=float(vehicle.service_cost),
        max_break_loads=_max_break_loads(vehicle, len(instance.load_names)),
    )


def _max_break_loads(vehicle: VehicleType, kinds: int) -> tuple[tuple[float, ...], ...]:
    """A single number holds for every kind of load."""
    return tuple(
        () if most is None else most * kinds if len(most) == 1 else most
        for most in vehicle.max_break_loads
    )
