"""A routing problem, checked where it is made."""

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dant.errors import InputError, warn
from dant.model import limits, relations
from dant.model.arrays import Floats, Id, NodeArrays
from dant.model.choices import Rounding
from dant.model.fleet import VehicleType, doubts_of_sizes, ends, rest_fault
from dant.model.fleet import labels as type_labels
from dant.model.labels import Labels, by_columns, first_labels, is_frame
from dant.model.original import Original
from dant.model.place_matrix import PlaceMatrix, between_nodes
from dant.model.reading import Reading, minute_of
from dant.model.replacing import arguments_with, unexpanded, unexpanded_service_profiles
from dant.model.traffic import UsualLegs, between_all_nodes, periods
from dant.model.working_days import working_days
from dant.phrasing import Days, counted, number, quoted

Metric = Literal[
    "euclidean", "great_circle", "manhattan", "maximum", "att", "geo", "xray1", "xray2"
]

_WHOLE = int, np.integer

# In km/h. Straight lines are shorter than roads, so this is slower than a van drives.
DEFAULT_ROAD_SPEED = 40.0


class Instance:
    """Depots, customers and a fleet. Every array has one entry for each node, the depots first.

    A frame or a series whose labels are the `ids` is put in their order.

    Parameters
    ----------
    coordinates
        x and y (and z), or latitude and longitude in degrees. Optional if there are `costs`.
    demands
        What is delivered: zero for a depot, and a row for each node if there are several kinds of
        load. All zero if left out.
    fleet
        The vehicle types.
    costs, times
        Square matrices, from the row's node to the column's; infinity forbids a leg. Without
        `costs` a leg costs its distance. Without `times` it takes its cost divided by `speed`.
    service_times
        One for each node, or one number for all customers.
    time_windows
        The earliest and the latest start of service, or a list of such pairs of which any will do.
        A depot's are its opening hours.
    metric
        "euclidean"; "great_circle", with distances in km and times in minutes; or one of
        TSPLIB's "manhattan", "maximum", "att", "geo", "xray1" and "xray2".
    rounding
        Of distances between coordinates: "exact", "nearest", "floor", "ceil", or "dimacs"
        (truncated to one decimal).
    speed
        Distance per unit of time, 1 by default. With "great_circle" in km/h, 40 by default.
    open_routes
        Routes end at their last customer.
    ids
        What the nodes are called in messages and files; by default their indices.
    attributes
        Further columns, by name, that travel through to the outputs.
    clock_times
        Times are minutes after midnight, and are shown as HH:MM, with the day if there are several.
    name
        Shown in summaries and reports.
    reading
        What `read` learnt of the instance's files.
    depots
        How many of the first nodes are depots.
    load_names
        What the kinds of load are called.
    collections
        What is taken to the depot, shaped like `demands`.
    deliveries_first
        A trip starts with a delivery, and makes all its deliveries before it collects.
    shipments
        Each is a pickup's index, its delivery's, and the amount that one vehicle takes along.
    skills
        For each node, those that its vehicle needs.
    allowed_types
        For each node, the indices into `fleet` of the vehicles that may serve it, or None for all.
    release_times
        A trip leaves its depot only once the goods of all its stops are released.
    setup_times, places
        A set-up precedes service, unless the vehicle was just at the same place. Places are
        labels; without them, equal coordinates are one place.
    optional, prizes, priorities
        Optional stops may stay unserved; by default they are those with a prize, which is added
        to the cost if they do. A higher sum of priorities beats any number of stops.
    groups
        Lists of customers of which one is served; or none, if all are optional.
    distances
        A matrix for `max_distance` and the outputs, where `costs` are not distances.
    profiles
        By name, the "costs", "times" and "distances" that some vehicles use in place of these.
    margin
        Service starts at least this long before a window ends, or else when it opens.
    eager_breaks
        The search makes only routes that also work for a driver who decides on breaks stop by
        stop.
    max_vehicles
        The most vehicles that a plan may use, of all types together.
    traffic
        Periods in order, each a start and a factor or a matrix. From its start on, a leg takes
        that many times as long, or as long as the matrix says. A vehicle on its way covers the
        rest of its leg at the new pace. Before the first start, `times` hold.
    lateness_costs, max_lateness
        Service may start that long after a window ends, at that cost for each unit of time. Each
        is one number for all customers, or one for each node. Without `max_lateness`, a stop with
        a cost may be any time late, and a stop without one not at all. An entry of None in
        `max_lateness` is no limit.
    max_ride_times
        The longest time from leaving a shipment's pickup to starting its delivery: one number, or
        one for each shipment, with None for no limit.
    preferred_types, preference_costs
        For each node, the index or the indices into `fleet` of its usual vehicles, or None; and
        the cost if a vehicle of another type serves it, as one number for all customers or one
        for each node. Each needs the other.
    service_profiles
        By name, the "service_times" and "setup_times" that some vehicles take in place of these.
    """

    def __init__(
        self,
        coordinates: ArrayLike | None = None,
        demands: ArrayLike | None = None,
        fleet: Sequence[VehicleType] = (VehicleType(),),
        *,
        costs: ArrayLike | None = None,
        times: ArrayLike | None = None,
        service_times: ArrayLike = 0.0,
        time_windows: ArrayLike | Sequence[ArrayLike] | None = None,
        metric: Metric = "euclidean",
        rounding: Rounding = "exact",
        speed: float | None = None,
        open_routes: bool = False,
        ids: Sequence[Id] | None = None,
        attributes: Mapping[str, Sequence[object]] | None = None,
        clock_times: bool = False,
        name: str = "",
        reading: Reading | None = None,
        depots: int = 1,
        load_names: Sequence[str] | None = None,
        collections: ArrayLike | None = None,
        deliveries_first: bool = False,
        shipments: Iterable[Sequence[Any]] = (),
        skills: Sequence[Collection[str] | None] | None = None,
        allowed_types: Sequence[Collection[int] | None] | None = None,
        release_times: ArrayLike | None = None,
        setup_times: ArrayLike | None = None,
        places: Sequence[Hashable] | None = None,
        optional: ArrayLike | None = None,
        prizes: ArrayLike | None = None,
        priorities: ArrayLike | None = None,
        groups: Iterable[Iterable[int]] = (),
        distances: ArrayLike | None = None,
        profiles: Mapping[str, Mapping[str, ArrayLike]] | None = None,
        margin: float = 0.0,
        eager_breaks: bool = False,
        max_vehicles: int | None = None,
        traffic: Iterable[tuple[float, ArrayLike]] | None = None,
        lateness_costs: ArrayLike | None = None,
        max_lateness: ArrayLike | None = None,
        max_ride_times: ArrayLike | Sequence[float | None] | None = None,
        preferred_types: Sequence[Collection[int] | int | None] | None = None,
        preference_costs: ArrayLike | None = None,
        service_profiles: Mapping[str, Mapping[str, ArrayLike]] | None = None,
    ) -> None:
        self._unexpanded = unexpanded(locals())
        self.name, self.metric, self.rounding = name, metric, rounding
        if not isinstance(reading, Reading | Original | None):
            raise InputError("reading must be that of an instance that dant.read made")
        self.open_routes, self.clock_times = (
            limits.flag("open_routes", open_routes),
            limits.flag("clock_times", clock_times),
        )
        for setting, value, known in ("metric", metric, Metric), ("rounding", rounding, Rounding):
            if value not in get_args(known):
                raise InputError(f"{setting} is {value!r}, not one of {', '.join(get_args(known))}")
        self.speed = speed_in_force(speed, metric)
        limits.require_number("margin", margin)
        self.margin = float(margin)
        self.deliveries_first = limits.flag("deliveries_first", deliveries_first)
        self.eager_breaks = limits.flag("eager_breaks", eager_breaks)
        if max_vehicles is not None:
            limits.require_count("max_vehicles", max_vehicles)
        self.max_vehicles = None if max_vehicles is None else int(max_vehicles)

        doubts: list[str] = []
        if costs is not None and rounding != "exact":
            doubts.append("rounding does not apply to costs, whose values are used as given")
        first: Any = coordinates if coordinates is not None else costs
        count = _count_nodes(ids if ids is not None and is_frame(first) else first)
        by_node = [
            matrix is not None and not isinstance(matrix, PlaceMatrix) for matrix in (costs, times)
        ]
        limits.require_size(count, matrix=any(by_node))
        limits.require_count("depots", depots, high=count)
        self.ids, self.depots = _ids(ids, count), int(depots)
        # Without ids, the labels that put frames in order.
        inherited = reading.row_labels(count) if isinstance(reading, Original) else None
        self._row_labels = (inherited or first_labels(coordinates, costs)) if ids is None else None
        labels = Labels(self._row_labels if ids is None else ids, doubts)
        self._nodes = nodes = NodeArrays(self.ids, self.depots, labels)
        self.attributes = {
            key: list(labels.rows(key, values)) for key, values in (attributes or {}).items()
        }
        if any(len(values) != count for values in self.attributes.values()):
            raise InputError(f"every column of attributes must have {counted(count, 'value')}")

        def amounts(field: str, values: ArrayLike | None, kinds: int = 1) -> Floats | None:
            return None if values is None else nodes.amounts(field, values, kinds)

        geographic = metric == "great_circle"
        self.coordinates = (
            None if coordinates is None else nodes.coordinates(coordinates, geographic=geographic)
        )
        self._costs, self._times = nodes.matrix("costs", costs), nodes.matrix("times", times)
        self._distances = nodes.matrix("distances", distances)
        self._profiles = _profiles(profiles or {}, nodes)
        self._traffic = periods(traffic, nodes, usual_legs(self))

        self.load_names = _load_names(load_names, [demands, collections], fleet)
        kinds = len(self.load_names)
        self.service_profiles = relations.service_profiles(service_profiles, nodes)
        self._unexpanded["service_profiles"] = unexpanded_service_profiles(
            service_profiles, self.service_profiles
        )
        self.fleet = relations.fleet(fleet, nodes, kinds, self._profiles, self.service_profiles)
        demands, collections = (
            by_columns(given, self.load_names) for given in (demands, collections)
        )
        self.demands = nodes.amounts("demands", 0.0 if demands is None else demands, kinds)
        self.collections = amounts("collections", collections, kinds)
        self.shipments = relations.shipments(
            shipments, nodes, [self.demands, self.collections], kinds
        )
        self.max_ride_times = relations.ride_times(max_ride_times, self.shipments)
        self.groups = relations.groups(groups, nodes)
        relations.require_disjoint(
            [*(shipment[:2] for shipment in self.shipments), *self.groups], nodes
        )
        self.skills = relations.skills(skills, nodes)
        self.allowed_types = relations.allowed_types(allowed_types, nodes, len(self.fleet))
        self.preferred_types, self.preference_costs = relations.preferences(
            preferred_types, preference_costs, nodes, len(self.fleet)
        )

        self.service_times = nodes.amounts("service_times", service_times)
        self.time_windows = None if time_windows is None else nodes.windows(time_windows)
        _require_room_for_rests(self)
        self.lateness_costs = amounts("lateness_costs", lateness_costs)
        self.max_lateness = (
            None if max_lateness is None else nodes.bounds("max_lateness", max_lateness)
        )
        self.release_times = amounts("release_times", release_times)
        self.setup_times = amounts("setup_times", setup_times)
        self.places = None if places is None else tuple(map(str, nodes.entries("places", places)))

        self.prizes = amounts("prizes", prizes)
        self.priorities = _priorities(amounts("priorities", priorities), nodes)
        self.optional = _optional(
            self.prizes if optional is None else optional, nodes, self.shipments
        )
        self._doubts = (*doubts, *_doubts_on_time(self), *doubts_of_sizes(self.fleet))
        self.reading, unsaid = _reading_of(self, reading)
        for doubt in unsaid:
            warn(doubt)

    def replace(self, **changes: Any) -> "Instance":
        """A new instance with some arguments changed, which is checked like any other.

        What was left to its default, or given as one number, is worked out anew. Matrices are
        shared. Of the `reading`, the part that is still true is kept.
        """
        if self.speed == speed_in_force(None, self.metric) and "metric" in changes:
            changes.setdefault("speed", None)
        return Instance(**arguments_with(self, changes))

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.ids) - self.depots

    # Matrices between places become matrices between nodes only for a caller who asks for them.
    @cached_property
    def costs(self) -> Floats | None:
        return between_nodes(self._costs)

    @cached_property
    def times(self) -> Floats | None:
        return between_nodes(self._times)

    @cached_property
    def distances(self) -> Floats | None:
        return between_nodes(self._distances)

    @cached_property
    def profiles(self) -> dict[str, dict[str, Any]]:
        return {
            name: {key: between_nodes(matrix) for key, matrix in matrices.items()}
            for name, matrices in self._profiles.items()
        }

    @cached_property
    def traffic(self) -> tuple[tuple[float, float | Floats], ...]:
        return between_all_nodes(self._traffic)

    def __repr__(self) -> str:
        return f"<dant.Instance {self.name!r}: {counted(self.customers, 'customer')}>"

    def __setattr__(self, name: str, value: object) -> None:
        if name in self.__dict__ or hasattr(Instance, name):
            raise AttributeError(f"an Instance cannot change; make a new one with another {name}")
        super().__setattr__(name, value)

    @cached_property
    def _days(self) -> Days:
        first, minute = self.reading._first_day, minute_of(self.reading)
        return working_days(first, self.fleet, self.time_windows, self.release_times, minute)

    def _time(self, time: float) -> str:
        """A moment as this instance's users read it."""
        on_clock = self.clock_times and math.isfinite(time)
        return self._days.moment(time, seconds=True) if on_clock else number(time)


def _reading_of(
    instance: Instance, given: Reading | Original | None
) -> tuple[Reading, Sequence[str]]:
    """The instance's reading, and the doubts to warn of. A reader has raised its own."""
    if isinstance(given, Original):
        return given.reading_for(instance)
    return (given, ()) if given else (Reading(warnings=instance._doubts), instance._doubts)


def route_ends(instance: Instance, vehicle: VehicleType) -> tuple[int | None, int | None]:
    """The depots at which a vehicle's routes start and end; None at an open end."""
    start, end = ends(vehicle)
    return start, None if instance.open_routes else end


def earliest_departure(instance: Instance, type_: int) -> float:
    """When a vehicle type's shift has begun and its depot is open."""
    vehicle = instance.fleet[type_]
    if instance.time_windows is None or vehicle.start is None:
        return vehicle.shift[0]
    return max(vehicle.shift[0], float(instance.time_windows[vehicle.start].min()))


def _require_room_for_rests(instance: Instance) -> None:
    """A rest must fit into the part of the shift in which the depots are open, if there is one."""
    if instance.time_windows is None or not any(vehicle.rest for vehicle in instance.fleet):
        return
    hours = instance.time_windows.reshape(len(instance.ids), -1, 2)[: instance.depots, 0].tolist()
    for label, vehicle in zip(type_labels(instance.fleet), instance.fleet, strict=True):
        (first, last), (start, end) = vehicle.shift, route_ends(instance, vehicle)
        first = first if start is None else max(first, hours[start][0])
        last = last if end is None else min(last, hours[end][1])
        if not (vehicle.rest and vehicle.count != 0 and first < last):
            continue
        if fault := rest_fault(vehicle.rest[1], last - first, "the depot's hours"):
            raise InputError(f"the vehicle type {quoted(label)}: {fault}")


def usual_legs(instance: Instance) -> UsualLegs:
    return UsualLegs(instance._costs, instance._times, instance._profiles)


def _doubts_on_time(instance: Instance) -> Iterator[str]:
    is_soft = instance.lateness_costs is not None or instance.max_lateness is not None
    if is_soft and instance.time_windows is None:
        yield "no stop has a window, so none can be late"
    if not all(isinstance(pace, float) for _, pace in instance._traffic):
        yield from usual_legs(instance).doubt_own_times(instance.fleet)


def speed_in_force(speed: float | None, metric: Metric) -> float:
    if speed is None:
        return DEFAULT_ROAD_SPEED if metric == "great_circle" else 1.0
    limits.require_number("speed", speed, 1 / limits.MAGNITUDE, positive=True)
    return float(speed)


def _count_nodes(rows: Any) -> int:
    if not hasattr(rows, "__len__") or getattr(rows, "ndim", 1) == 0 or len(rows) == 0:
        raise InputError("an instance needs coordinates or costs, with a row for the depot first")
    return len(rows)


def _ids(ids: Sequence[Id] | None, nodes: int) -> Sequence[Id]:
    if ids is None:
        return range(nodes)
    if len(ids) != nodes:
        raise InputError(f"there are {counted(len(ids), 'id')} for {counted(nodes, 'node')}")
    if isinstance(ids, range):
        return ids
    plain = tuple(int(id_) if isinstance(id_, _WHOLE) else str(id_) for id_ in ids)
    if len(set(map(str, plain))) < nodes:
        repeated = next(id_ for id_, count in Counter(map(str, plain)).items() if count > 1)
        raise InputError(f"the id {quoted(repeated)} is repeated")
    return plain


def _load_names(names: Sequence[str] | None, amounts: list[Any], fleet: Any) -> tuple[str, ...]:
    """Without names, the kinds are counted in the first row of amounts or in the capacities."""
    if names is None:
        rows = [given[0] for given in amounts if isinstance(given, Sequence) and given]
        rows += [
            np.asarray(given)[0]
            for given in amounts
            if getattr(given, "ndim", 0) == 2 and len(given)
        ]
        rows += (
            [getattr(vehicle, "capacity", 0) for vehicle in fleet]
            if isinstance(fleet, Sequence)
            else []
        )
        kinds = len(rows[0]) if rows and isinstance(rows[0], Sequence | np.ndarray) else 1
        names = ["load"] if kinds == 1 else [f"load {kind}" for kind in range(1, kinds + 1)]
    if isinstance(names, str) or not 1 <= len(set(names)) == len(names) <= limits.LOAD_KINDS:
        raise InputError(
            f"there must be 1 to {limits.LOAD_KINDS} kinds of load, with distinct names"
        )
    return tuple(map(str, names))


def _profiles(given: Any, nodes: NodeArrays) -> dict[str, dict[str, Any]]:
    known = {"costs", "times", "distances"}
    maps = given.values() if isinstance(given, Mapping) else [None]
    if not all(isinstance(matrices, Mapping) and known >= matrices.keys() for matrices in maps):
        raise InputError("profiles must map each name to its 'costs', 'times' or 'distances'")
    return {
        name: {key: nodes.matrix(f"{name}'s {key}", matrix) for key, matrix in matrices.items()}
        for name, matrices in given.items()
    }


def _priorities(priorities: Floats | None, nodes: NodeArrays) -> Floats | None:
    if priorities is not None:
        wrong = (priorities > limits.PRIORITY) | (priorities != np.floor(priorities))
        if wrong.any():
            node = int(wrong.argmax())
            cause = f"{priorities[node]:g} is not a whole number from 0 to {limits.PRIORITY:,}"
            raise nodes.error("priorities", node, cause)
    return priorities


def _optional(
    given: Any, nodes: NodeArrays, shipments: Sequence[relations.Shipment]
) -> NDArray[np.bool_] | None:
    """A shipment is optional as a whole, if either of its stops is."""
    if given is None:
        return None
    optional = nodes.flags("optional", given)
    optional[: nodes.depots] = False
    for pickup, delivery, _ in shipments:
        optional[[pickup, delivery]] = optional[pickup] | optional[delivery]
    optional.setflags(write=False)
    return optional
