"""Where the stops are, and whether that makes sense."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from dant.formats.stops.roles import DEGREES, PLANE
from dant.formats.stops.rows import named
from dant.model.arrays import Floats
from dant.phrasing import quoted
from dant.tables import amounts, cells, vocabulary
from dant.tables.positions import Compass
from dant.tables.table import Table

POSITION = ("position",)

_EARTH_KM = 6371.0
# A stop is astray if it is so many times as far out as the next, and on the globe at least so many
# km. A depot is often well outside the town that it serves.
_GAP, _GAP_IN_THE_PLANE = 5, 100
_ASTRAY_KM, _DEPOT_ASTRAY_KM = 50, 200
# More stops than these are another town, unless they are as far away as this.
_FEW, _ABROAD_KM = 3, 1000


def assign_axes(table: Table, doubts: list[str], *, needed: bool) -> tuple[str, ...]:
    """The roles that give the positions, if any do."""
    compass = Compass(table.header)
    for axis in DEGREES:
        table.take(axis, partial(compass.degrees, axis=axis), firm=True)
    for axis in PLANE:
        table.take(axis, partial(cells.number, mark="."), firm=True)

    def is_position(cell: Any) -> bool:
        pair = compass.pair(cell, longitude_first=False)
        return _is_plane(table) or not all(map(float.is_integer, pair))

    def is_sure(axis: str) -> bool:
        return axis in table and (
            axis in table.chosen.headings or table.is_preferred(table.columns[axis], axis)
        )

    whole = [own for own in (DEGREES, PLANE, POSITION) if all(axis in table for axis in own)]
    if not whole:
        table.take("position", partial(compass.pair, longitude_first=False))
        whole = [POSITION] * ("position" in table and bool(table.sample(table.columns["position"])))
    if not whole and needed and not any(map(is_sure, (*DEGREES, *PLANE))):
        free = [at for at in range(len(table.header)) if table.is_free(at) and table.sample(at)]
        if len(found := [at for at in free if table.fits(at, is_position)]) == 1:
            table.columns["position"], whole = found[0], [POSITION]
            doubts.append(
                f"the column {quoted(table.heading('position'))} is taken for latitudes and"
                f" longitudes; confirm that with {table.option('position', found[0])}"
            )
    chosen = table.chosen.headings.keys()
    axes = max(whole, key=lambda own: (bool(chosen & own), all(map(is_sure, own))), default=())
    for pair in () if axes else (DEGREES, PLANE):
        if any(map(is_sure, pair)) or (needed and any(axis in table for axis in pair)):
            axis = next(axis for axis in pair if axis not in table)
            raise table.missing(axis, axis)
    if needed and not axes:
        what = "x and y, or for latitude and longitude, and no --costs matrix"
        raise table.missing(what, "latitude")
    for axis in {*DEGREES, *PLANE, *POSITION}.difference(axes).intersection(table.columns):
        # A heading that is not sure may be something else, such as a parcel's length.
        table.pass_over(axis) if is_sure(axis) else table.columns.pop(axis)
    return axes


def is_geographic(table: Table, axes: tuple[str, ...]) -> bool:
    return axes == DEGREES or (axes == POSITION and not _is_plane(table))


def _is_plane(table: Table) -> bool:
    return vocabulary.joined(table.label("position")).endswith("xy")


def read_points(table: Table, axes: tuple[str, ...]) -> Floats:
    compass = Compass(table.header)
    for axis in axes:
        table.require_filled(axis)
    if axes == PLANE:
        return np.column_stack([amounts.numbers(table, axis) for axis in axes])
    if axes == DEGREES:
        marks = (
            "," if "," in cells.figures(table.sample(table.columns[own])) else "." for own in axes
        )
        columns = [
            amounts.floats(table, axis, partial(compass.degrees, axis=axis), mark)
            for axis, mark in zip(axes, marks, strict=True)
        ]
        points = np.column_stack(columns)
    else:
        backwards = re.search("(lon|lng).*lat", table.label("position").lower()) is not None
        parse = partial(compass.pair, longitude_first=backwards)
        points = np.array(table.parse("position", parse, (math.nan, math.nan)))
    if is_geographic(table, axes):
        north, east = points.T
        swapped = "degrees; are latitude and longitude swapped?"
        table.faults.add(
            abs(north) > 90, axes[0], lambda row: f"{north[row]:g} is past 90 {swapped}"
        )
        table.faults.add(
            abs(east) > 360, axes[-1], lambda row: f"{east[row]:g} is past 360 degrees"
        )
    return points


def doubt_points(
    table: Table, axes: tuple[str, ...], points: Floats, depots: Sequence[int]
) -> Iterator[str]:
    if not np.isfinite(points).all() or abs(points).max() > 1e100:
        return
    if is_geographic(table, axes):
        yield from _doubt_globe(table, points, depots)
        return
    if not {"x", "position"} & table.chosen.headings.keys() and _are_degrees(points):
        north = int(abs(points[:, 1]).max() <= 90)
        ways = (
            [
                table.option(
                    "position (lat, lon)" if not north else "position (lon, lat)",
                    table.columns["position"],
                )
            ]
            if axes == POSITION
            else [
                table.option(role, table.columns[PLANE[at]])
                for role, at in zip(DEGREES, (north, 1 - north), strict=True)
            ]
        )
        keep = table.option(axes[0], table.columns[axes[0]])
        yield (
            "x and y look like degrees, but are read as plain units, which makes distances and"
            f" times wrong; if they are degrees, add {' '.join(ways)}; if not, {keep}"
        )
    elif len(points) > 3:
        for rows, distance in _astray(points, depots, _GAP_IN_THE_PLANE, (0, 0)):
            yield (
                f"{named(table, rows)}: the position is {distance:,.6g} from the other stops;"
                " correct it, or delete the row"
            )


def _are_degrees(points: Floats) -> bool:
    """Such points have decimals, and lie close together far from 0, 0."""
    size = abs(points).max(axis=0)
    within = size.max() <= 180 and size.min() <= 90
    fine = (points != points.round()).mean() > 0.5
    return bool(
        within and fine and len(points) > 1 and np.ptp(points, axis=0).max() < size.max() / 4
    )


def _in_space(points: Floats) -> Floats:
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
            " as when an address was not found; correct it, or delete the row"
        )
    if len(rest) < 2:
        return
    spots, homes = _in_space(points[rest]), np.flatnonzero(np.isin(rest, depots)).tolist()
    for found, chord in _astray(spots, homes, _GAP, (_ASTRAY_KM, _DEPOT_ASTRAY_KM)):
        centre = np.median(np.delete(spots, found, axis=0), axis=0)
        turned = np.linalg.norm(_in_space(points[rest[found], ::-1]) - centre, axis=1)
        km = 2 * _EARTH_KM * math.asin(min(1, chord / 2 / _EARTH_KM))
        hint = (
            "latitude and longitude seem swapped" if turned.max() < chord / _GAP else "is it right?"
        )
        yield (
            f"{named(table, rest[found].tolist())}: the position is {km:,.0f} km from the other"
            f" stops; {hint}{'' if hint.endswith('?') else '.'} Correct it, or delete the row"
        )


def _astray(
    spots: Floats, depots: Sequence[int], gap: float, least: tuple[float, float]
) -> Iterator[tuple[list[int], float]]:
    """Groups of spots beyond a wide gap, each with its distance. `least` is the smallest distance
    that counts, for stops and for depots."""
    stops = np.delete(np.arange(len(spots)), depots)
    if not len(stops):
        return
    homes = list(depots[:100])
    # With one depot, that helps to tell which of two stops is the odd one.
    crowd = spots[[*stops, *homes[: len(homes) == 1]]] if len(stops) < 3 else spots[stops]
    far = np.linalg.norm(spots[stops] - np.median(crowd, axis=0), axis=1)
    if len(spots) == 2:
        far *= 2 * (least[0] > 0 and 2 * far[0] > _ABROAD_KM)
    lonely = []
    for depot in homes:
        to_depot = np.linalg.norm(spots[stops] - spots[depot], axis=1)
        lonely.append((depot, float(to_depot.min())))
        if len(homes) > 1:
            far = np.minimum(far, to_depot)
    order = np.argsort(far)
    ranked = np.concatenate([[0], far[order]])
    beyond = len(stops) - np.arange(len(stops))
    few = (beyond <= max(_FEW, len(stops) // 50)) | ((ranked[1:] > _ABROAD_KM) & (least[0] > 0))
    wide = (ranked[1:] > np.maximum(gap * ranked[:-1], least[0])) & (2 * beyond <= len(spots))
    # In the plane, a crowd at one spot gives no scale.
    wide &= (ranked[:-1] > 0) | (least[0] > 0)
    first = next(iter(np.flatnonzero(few & wide).tolist()), len(stops))
    if first < len(stops):
        yield sorted(stops[order[first:]].tolist()), float(ranked[first + 1])
    for depot, distance in lonely if len(spots) > 2 else ():
        if distance > max(gap * ranked[first], least[1]) and (ranked[first] or least[1]):
            yield [depot], distance
