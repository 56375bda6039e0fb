"""Where the stops are."""

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from dant.formats.sheets.stops.positions.addresses import has_address_columns
from dant.formats.sheets.stops.positions.position_columns import assign_only_pair
from dant.formats.sheets.stops.roles import DEGREES, PLANE
from dant.model.arrays import Floats
from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts
from dant.tables.headings.table import Table
from dant.tables.values import cells
from dant.tables.values.positions import Compass

POSITION = ("position",)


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

    whole = [roles for roles in (DEGREES, PLANE, POSITION) if all(axis in table for axis in roles)]
    if not whole:
        table.take("position", partial(compass.pair, longitude_first=False))
        whole = [POSITION] * ("position" in table and bool(table.sample(table.columns["position"])))
    unknown = needed and not any(map(is_sure, (*DEGREES, *PLANE)))
    if not whole and unknown and assign_only_pair(table):
        whole = [DEGREES]
    if not whole and unknown:
        free = [at for at in table.free_columns() if table.sample(at)]
        if len(found := [at for at in free if table.fits(at, is_position)]) == 1:
            table.columns["position"], whole = found[0], [POSITION]
            doubts.append(
                f"the column {quoted(table.heading('position'))} is taken for latitudes and"
                f" longitudes; confirm that with {table.option('position', found[0])}"
            )
    chosen = table.chosen.headings.keys()
    axes = max(
        whole, key=lambda roles: (bool(chosen & roles), all(map(is_sure, roles))), default=()
    )
    for pair in () if axes else (DEGREES, PLANE):
        if any(map(is_sure, pair)) or (needed and any(axis in table for axis in pair)):
            axis = next(axis for axis in pair if axis not in table)
            raise table.missing(axis, axis)
    if needed and not axes and not has_address_columns(table):
        what = "x and y, for latitude and longitude or for an address, and no --costs matrix"
        raise table.missing(what, "latitude")
    for axis in {*DEGREES, *PLANE, *POSITION}.difference(axes).intersection(table.columns):
        # A heading that is not sure may be something else, such as a parcel's length.
        table.pass_over(axis) if is_sure(axis) else table.columns.pop(axis)
    return axes


def is_geographic(table: Table, axes: tuple[str, ...]) -> bool:
    return axes == DEGREES or (axes == POSITION and not _is_plane(table))


def _is_plane(table: Table) -> bool:
    return vocabulary.joined(table.label("position")).endswith("xy")


def has_longitude_first(table: Table, role: str = "position") -> bool:
    return re.search("(lon|lng).*lat", table.label(role).lower()) is not None


def read_points(
    table: Table, axes: tuple[str, ...], doubts: list[str], gaps: Sequence[int] = ()
) -> Floats:
    """Each row's position. Only the rows among the `gaps` may lack one, which is then NaN."""
    compass = Compass(table.header)
    for axis in axes:
        table.require_filled(axis, but=gaps)
    if axes == PLANE:
        return np.column_stack([amounts.numbers(table, axis) for axis in axes])
    if axes == DEGREES:
        marks = (
            "," if "," in cells.figures(table.sample(table.columns[axis])) else "." for axis in axes
        )
        columns = [
            amounts.floats(table, axis, partial(compass.degrees, axis=axis), mark)
            for axis, mark in zip(axes, marks, strict=True)
        ]
        points = np.column_stack(columns)
    else:
        in_brackets = any(
            cells.text(cell)[0] == "[" for cell in table.sample(table.columns["position"])
        )
        if in_brackets and "lat" not in table.label("position").lower() and not _is_plane(table):
            ways = (
                table.option(f"position ({form})", table.columns["position"])
                for form in ("lat, lon", "lon, lat")
            )
            doubts.append(
                f"the column {quoted(table.heading('position'))} is read with the latitude first,"
                f" though GeoJSON has it last; settle it with {' or '.join(ways)}"
            )
        parse = partial(compass.pair, longitude_first=has_longitude_first(table))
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
