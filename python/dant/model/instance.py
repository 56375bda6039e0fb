"""A routing problem, checked where it is made."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dant import _core
from dant.errors import InputError, NodeError
from dant.model import limits
from dant.model.choices import Rounding
from dant.model.fleet import VehicleType, specification
from dant.model.reading import Reading
from dant.phrasing import clock, counted, number, quoted

Floats = NDArray[np.float64]
Id = int | str
Metric = Literal[
    "euclidean", "great_circle", "manhattan", "maximum", "att", "geo", "xray1", "xray2"
]

# In km/h. Straight lines are shorter than roads, so this is slower than a van drives.
DEFAULT_ROAD_SPEED = 40.0


class Instance:
    """A depot, customers and a fleet. Every array has one entry for each node, the depot first.

    Parameters
    ----------
    coordinates
        x and y (and z), or latitude and longitude in degrees. Optional if there are `costs`.
    demands
        Zero for the depot. All zero if left out.
    fleet
        The vehicle types.
    costs, times
        Square matrices, from the row's node to the column's; infinity forbids a leg. Without
        `costs` a leg costs its distance. Without `times` it takes its cost divided by `speed`.
    service_times
        One for each node, or one number for all customers.
    time_windows
        The earliest and the latest start of service. The depot's bounds every route.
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
        Times are minutes after midnight, and are shown as HH:MM.
    name
        Shown in summaries and reports.
    reading
        What `read` learnt of the instance's files.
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
        time_windows: ArrayLike | None = None,
        metric: Metric = "euclidean",
        rounding: Rounding = "exact",
        speed: float | None = None,
        open_routes: bool = False,
        ids: Sequence[Id] | None = None,
        attributes: Mapping[str, Sequence[object]] | None = None,
        clock_times: bool = False,
        name: str = "",
        reading: Reading | None = None,
    ) -> None:
        self.name, self.metric, self.rounding = name, metric, rounding
        if not isinstance(reading, Reading | None):
            raise InputError("reading must be that of an instance that dant.read made")
        self.reading = reading or Reading()
        self.open_routes, self.clock_times = bool(open_routes), bool(clock_times)
        for setting, value, known in ("metric", metric, Metric), ("rounding", rounding, Rounding):
            if value not in get_args(known):
                raise InputError(f"{setting} is {value!r}, not one of {', '.join(get_args(known))}")
        self.speed = speed_in_force(speed, metric)

        nodes = _count_nodes(coordinates if coordinates is not None else costs)
        limits.require_size(nodes, matrix=costs is not None or times is not None)
        self.ids = _ids(ids, nodes)
        self.fleet = _fleet(fleet)
        self.attributes = {key: list(values) for key, values in (attributes or {}).items()}
        if any(len(values) != nodes for values in self.attributes.values()):
            raise InputError(f"every column of attributes must have {counted(nodes, 'value')}")

        self.coordinates = None if coordinates is None else self._coordinates(coordinates)
        self.costs = None if costs is None else self._matrix("costs", costs)
        self.times = None if times is None else self._matrix("times", times)
        self.demands = self._amounts("demands", 0.0 if demands is None else demands)
        self.service_times = self._amounts("service_times", service_times)
        self.time_windows = None if time_windows is None else self._windows(time_windows)
        for array in self.coordinates, self.costs, self.times, self.time_windows:
            if array is not None:
                array.setflags(write=False)

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.ids) - 1

    def __repr__(self) -> str:
        return f"<dant.Instance {self.name!r}: {counted(self.customers, 'customer')}>"

    def __setattr__(self, name: str, value: object) -> None:
        if name in self.__dict__:
            raise AttributeError(f"an Instance cannot change; make a new one with another {name}")
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key != "_native"}

    def _time(self, time: float) -> str:
        """A moment as this instance's users write it."""
        return clock(time, seconds=True) if self.clock_times else number(time)

    @cached_property
    def _native(self) -> _core.Instance:
        if self.costs is not None:
            distances = _core.Metric.from_matrix(self.costs)
        else:
            assert self.coordinates is not None
            distances = _core.Metric.from_points(self.coordinates, self.metric, self.rounding)
        nodes = np.full((len(self.ids), 4), (0, 0, 0, math.inf))
        nodes[:, 0], nodes[:, 1] = self.demands, self.service_times
        if self.time_windows is not None:
            nodes[:, 2:] = self.time_windows
        return _core.Instance(
            distances,
            None if self.times is None else _core.Metric.from_matrix(self.times),
            self.speed / 60 if self.metric == "great_circle" else self.speed,
            nodes,
            [specification(vehicle) for vehicle in self.fleet],
            self.open_routes,
        )

    def _array(self, field: str, values: ArrayLike, *shapes: tuple[int, ...]) -> Floats:
        try:
            array = np.array(values, dtype=np.float64, order="C")
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"{field} must be an array of numbers: {error}") from None
        if array.shape not in shapes:
            raise InputError(
                f"{field} has the shape {array.shape}, but {counted(len(self.ids), 'node')}"
                f" (the depot first) need {shapes[0]}"
            )
        return array

    def _refuse(self, field: str, values: Floats, wrong: NDArray[np.bool_], cause: str) -> None:
        """Raises for the first `wrong` value. `cause` is a format with a place for the value."""
        if wrong.any():
            place = np.unravel_index(wrong.argmax(), wrong.shape)
            node, cause = int(place[0]), cause.format(f"{values[place]:g}")
            if field in ("costs", "times"):
                cause += f" (to {self.ids[int(place[1])]})"
            who = "the depot" if node == 0 else f"customer {self.ids[node]}"
            raise NodeError(f"{field} of {who}: {cause}", field, node, cause)

    def _refuse_absurd(self, field: str, values: Floats, *, infinity: bool = False) -> None:
        self._refuse(field, values, np.isnan(values), "{} is not a number")
        self._refuse(field, values, values < 0, "{} is negative")
        huge = values > limits.MAGNITUDE
        if infinity:
            huge &= np.isfinite(values)
        self._refuse(field, values, huge, f"{{}} is above the limit of {limits.MAGNITUDE:g}")

    def _coordinates(self, values: ArrayLike) -> Floats:
        nodes = len(self.ids)
        points = self._array("coordinates", values, (nodes, 2), (nodes, 3))
        size = np.abs(points)
        if self.metric == "great_circle":
            self._refuse_absurd("latitude", size[:, 0])
            self._refuse_absurd("longitude", size[:, 1])
            cause = "{} is past 90 degrees; are latitude and longitude swapped?"
            self._refuse("latitude", points[:, 0], size[:, 0] > 90, cause)
            self._refuse("longitude", points[:, 1], size[:, 1] > 360, "{} is past 360 degrees")
        self._refuse_absurd("coordinates", size)
        return points

    def _matrix(self, field: str, values: ArrayLike) -> Floats:
        matrix = self._array(field, values, (len(self.ids),) * 2)
        np.fill_diagonal(matrix, 0)
        self._refuse_absurd(field, matrix, infinity=True)
        return matrix

    def _amounts(self, field: str, values: ArrayLike) -> Floats:
        amounts = self._array(field, values, (len(self.ids),), ())
        if amounts.ndim == 0:
            amounts = np.concatenate(([0.0], np.full(self.customers, amounts)))
        self._refuse_absurd(field, amounts)
        self._refuse(field, amounts, amounts[:1] != 0, "it is {}, but the depot's must be 0")
        amounts.setflags(write=False)
        return amounts

    def _windows(self, values: ArrayLike) -> Floats:
        windows = self._array("time_windows", values, (len(self.ids), 2))
        earliest, latest = windows.T
        self._refuse_absurd("window start", earliest)
        self._refuse_absurd("window end", latest, infinity=True)
        self._refuse("window end", latest, latest < earliest, "the window ends before it starts")
        return windows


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
    plain = tuple(int(id_) if isinstance(id_, int | np.integer) else str(id_) for id_ in ids)
    seen: set[str] = set()
    for id_ in map(str, plain):
        if id_ in seen:
            raise InputError(f"the id {quoted(id_)} is repeated")
        seen.add(id_)
    return plain


def _fleet(fleet: Sequence[VehicleType]) -> tuple[VehicleType, ...]:
    if not isinstance(fleet, Sequence) or not all(isinstance(v, VehicleType) for v in fleet):
        raise InputError("fleet must be a list of dant.VehicleType")
    if all(vehicle.count == 0 for vehicle in fleet):
        raise InputError("the fleet has no vehicle")
    return tuple(fleet)
