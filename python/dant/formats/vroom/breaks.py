"""The order of a vehicle's breaks in VROOM's format, which is not that of the file."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from dant.errors import InputError
from dant.formats.vroom.schema import Break, Vehicle
from dant.model.fleet import fitted_breaks

ALWAYS: Any = 0, math.inf


def windows_of(break_: Break) -> list[tuple[float, float]]:
    return list(break_.time_windows or [ALWAYS])


def in_order(vehicle: Vehicle) -> list[Break]:
    """The breaks sorted by their first windows, as VROOM takes them; or as listed, if only that
    order fits the shift."""
    ordered = sorted(vehicle.breaks, key=lambda break_: min(windows_of(break_)))
    if ordered == vehicle.breaks or _fit(ordered, vehicle) or not _fit(vehicle.breaks, vehicle):
        return ordered
    return vehicle.breaks


def _fit(breaks: Iterable[Break], vehicle: Vehicle) -> bool:
    try:
        fitted_breaks(_lengths_and_windows(breaks), vehicle.time_window or ALWAYS)
    except InputError:
        return False
    return True


def _lengths_and_windows(breaks: Iterable[Break]) -> list[tuple[Any, ...]]:
    return [(break_.service, *windows_of(break_)) for break_ in breaks]


def break_terms(breaks: Sequence[Break]) -> dict[str, Any]:
    """The arguments of a `VehicleType`."""
    loads = [break_.max_load or None for break_ in breaks]
    return {"breaks": _lengths_and_windows(breaks), "max_break_loads": loads if any(loads) else ()}
