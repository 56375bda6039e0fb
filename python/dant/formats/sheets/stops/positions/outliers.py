"""Warnings about positions that are probably wrong: outliers, 0, 0, and degrees read as x and y."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dant.formats.sheets.stops.positions.places import POSITION, is_geographic
from dant.formats.sheets.stops.roles import DEGREES, PLANE
from dant.formats.sheets.stops.rows import named
from dant.model.arrays import Floats
from dant.tables.headings.table import Table


class _Scale(NamedTuple):
    """The thresholds for outliers. Distances are km on the globe."""

    # An outlier is `gap` times as far out as the next stop inward, and at least `least` far out.
    gap: float
    least: float
    # The least distance for a depot, which is often well outside the town that it serves.
    least_for_a_depot: float
    # Within this distance, more than a few positions together are another town and no outliers.
    abroad: float


_GLOBE, _PLANE = _Scale(5, 50, 200, 1000), _Scale(100, 0, 0, math.inf)
_FEW, _MOST_DEPOTS = 3, 100
_EARTH_KM = 6371.0


def doubt_points(
    table: Table, axes: tuple[str, ...], points: Floats, depots: Sequence[int]
) -> Iterator[str]:
    if not np.isfinite(points).all() or abs(points).max() > 1e100:
        return
    # Without axes, the positions come from addresses.
    if not axes or is_geographic(table, axes):
        yield from _doubt_globe(table, points, depots)
    elif axes[0] not in table.chosen.headings and _are_degrees(points):
        yield _doubt_degrees(table, axes, y_is_north=bool(abs(points[:, 1]).max() <= 90))
    elif len(points) > 3:
        for rows, distance in _outliers(points, depots, _PLANE):
            cause = f"the position is {distance:,.6g} from the others"
            yield f"{named(table, rows)}: {cause}; {_advice(table, rows)}"


def _advice(table: Table, rows: Iterable[int]) -> str:
    return "correct it" + ", or delete the row" * any(row not in table.added for row in rows)


def _doubt_degrees(table: Table, axes: tuple[str, ...], *, y_is_north: bool) -> str:
    if axes == POSITION:
        form = "lon, lat" if y_is_north else "lat, lon"
        way = table.option(f"position ({form})", table.columns["position"])
    else:
        pairs = zip(DEGREES, PLANE[::-1] if y_is_north else PLANE, strict=True)
        way = " ".join(table.option(role, table.columns[axis]) for role, axis in pairs)
    return (
        "x and y look like degrees, but are read as plain units, which makes distances and times"
        f" wrong; if they are degrees, add {way}; if not,"
        f" {table.option(axes[0], table.columns[axes[0]])}"
    )


def _are_degrees(points: Floats) -> bool:
    """Whether points look like degrees: they have decimals, and lie close together far from 0,
    0."""
    size = abs(points).max(axis=0)
    within = size.max() <= 180 and size.min() <= 90
    fine = (points != points.round()).mean() > 0.5
    return bool(
        within and fine and len(points) > 1 and np.ptp(points, axis=0).max() < size.max() / 4
    )


def _cartesian(points: Floats) -> Floats:
    north, east = np.radians(points).T
    level = np.cos(north)
    spots: Floats = np.column_stack([level * np.cos(east), level * np.sin(east), np.sin(north)])
    return _EARTH_KM * spots


def _doubt_globe(table: Table, points: Floats, depots: Sequence[int]) -> Iterator[str]:
    zero = (abs(points) < 1e-6).all(axis=1)
    rest = np.flatnonzero(~zero)
    if zero.any() and (not len(rest) or np.median(abs(points[rest]).max(axis=1)) > 1):
        yield (
            f"{named(table, np.flatnonzero(zero).tolist())}: the position is 0, 0, in the Atlantic,"
            f" as when an address was not found; {_advice(table, np.flatnonzero(zero))}"
        )
    spots, depot_rows = _cartesian(points[rest]), np.flatnonzero(np.isin(rest, depots)).tolist()
    for found, chord in _outliers(spots, depot_rows, _GLOBE):
        centre = np.median(np.delete(spots, found, axis=0), axis=0)
        turned = np.linalg.norm(_cartesian(points[rest[found], ::-1]) - centre, axis=1)
        swapped = ", and latitude and longitude seem swapped" * bool(
            turned.max() < chord / _GLOBE.gap
        )
        km = 2 * _EARTH_KM * math.asin(min(1, chord / 2 / _EARTH_KM))
        yield (
            f"{named(table, rest[found].tolist())}: the position is {km:,.0f} km from the"
            f" others{swapped}; {_advice(table, rest[found])}"
        )


def _outliers(
    spots: Floats, depots: Sequence[int], scale: _Scale
) -> Iterator[tuple[list[int], float]]:
    """The groups of points that lie beyond a wide gap, each with its distance."""
    stops, first_depots = np.delete(np.arange(len(spots)), depots), list(depots[:_MOST_DEPOTS])
    if len(spots) == 2 and (distance := float(np.linalg.norm(spots[1] - spots[0]))) > scale.abroad:
        yield [int(stops[0]) if len(stops) else 1], distance
    if len(spots) < 3 or not len(stops):
        return
    # A single depot counts towards the centre. With several, a stop may be near any of them.
    cloud = spots if len(first_depots) == 1 else spots[stops]
    far, depot_gaps = np.linalg.norm(spots[stops] - np.median(cloud, axis=0), axis=1), {}
    for depot in first_depots:
        to_depot = np.linalg.norm(spots[stops] - spots[depot], axis=1)
        far, depot_gaps[depot] = (
            np.minimum(far, to_depot) if len(first_depots) > 1 else far,
            to_depot.min(),
        )
    order = np.argsort(far)
    first = _first_beyond_a_gap(far[order], scale)
    if first < len(stops):
        yield sorted(stops[order[first:]].tolist()), float(far[order[first]])
    radius = far[order[first - 1]] if first else 0
    for depot, distance in depot_gaps.items():
        if distance > max(scale.gap * radius, scale.least_for_a_depot) > 0:
            yield [depot], distance


def _first_beyond_a_gap(far: Floats, scale: _Scale) -> int:
    """The index of the first outlier among ascending distances, or their number if there is
    none."""
    before = np.concatenate([[0], far[:-1]])
    # Addresses that were not found often share one position.
    positions = np.cumsum((far != before)[::-1])[::-1]
    few = (positions <= max(_FEW, len(far) // 50)) | (far > scale.abroad)
    minority = 2 * np.arange(len(far)) >= len(far) - 1
    threshold = np.maximum(scale.gap * before, scale.least)
    return int(
        next(iter(np.flatnonzero(few & minority & (far > threshold) & (threshold > 0))), len(far))
    )
