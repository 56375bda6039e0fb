"""The sizes and values of instances that dant accepts. docs/formats.md states them."""

import math
from numbers import Integral, Real
from typing import Any

from dant.errors import InputError

CUSTOMERS = 10_000_000
# A matrix this wide takes 3.2 GB.
MATRIX_NODES = 20_000
# The most nodes with --roads: a router gives a time and a distance for every pair.
ROAD_NODES = 10_000
# The paper preset keeps about 60 bytes for every pair of customers.
PAPER_CUSTOMERS = 5_000
# Beyond this many stops, a plan gets neither drivers' sheets nor timelines.
SHEET_STOPS = 100_000
VEHICLES = 100_000_000
LOAD_KINDS = 32
# The most windows of one stop or break, and the most breaks of one vehicle type.
WINDOWS = 1_000
BREAKS = 1_000
TRAFFIC_PERIODS = 1_000
# The least and the most that a vehicle measures: its height in metres, its gross weight in tonnes.
VEHICLE_SIZES = {"height": (0.5, 6.0), "weight": (0.02, 200.0)}
# The highest priority. Up to it, sums of priorities times the number of stops stay exact.
PRIORITY = 10_000
# Squares and sums of values up to this size stay finite.
MAGNITUDE = 1e50


def require_size(nodes: int, *, matrix: bool = False) -> None:
    if nodes - 1 > CUSTOMERS:
        raise InputError(f"{nodes - 1:,} customers are more than the limit of {CUSTOMERS:,}")
    if matrix and nodes > MATRIX_NODES:
        raise InputError(
            f"a matrix of {nodes:,} nodes is larger than the limit of {MATRIX_NODES:,};"
            " give coordinates instead"
        )


def require_number(
    name: str, value: object, low: float = 0, high: float = MAGNITUDE, *, positive: bool = False
) -> None:
    """Refuses all but a number from `low` to `high`. An infinite `high` admits infinity."""
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"{name} must be a number, not {value!r}")
    if positive and value <= 0:
        raise InputError(f"{name} must be above 0, not {value}")
    if value < low:
        raise InputError(f"{name} must be at least {low:g}, not {value}")
    # As a float32, the limits themselves would overflow.
    plain = value if isinstance(value, Integral) else float(value)
    if not plain <= high or (not plain <= MAGNITUDE and plain != math.inf):
        raise InputError(f"{name} must be at most {min(high, MAGNITUDE):g}, not {value}")


def require_count(name: str, value: object, low: int = 1, high: int = 10**9) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not low <= int(value) <= high:
        raise InputError(f"{name} must be from {low} to {high:,}, not {value}")


def flag(name: str, value: Any) -> bool:
    """Accepts a truth value, a number or None. Python's `bool` would take "no" and NaN for true."""
    # numpy's truth values are no numbers, and this module must load without numpy.
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if value is None or (isinstance(value, int | Real) and value == value):
        return bool(value)
    raise InputError(f"{name} must be True or False, not {value!r}")
