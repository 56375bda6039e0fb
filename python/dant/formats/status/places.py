"""The stops and the positions that a status may name."""

import math
import re
from typing import Any

import numpy as np

from dant.formats.sheets.stops.roles import DEGREES, PLANE
from dant.model import limits
from dant.model.instance import Instance
from dant.model.record import Call, Point, Record, State
from dant.phrasing import quoted
from dant.tables.columns import amounts
from dant.tables.headings.table import Table
from dant.tables.values import cells
from dant.tables.values.ids import IdIndex
from dant.tables.values.positions import Compass

# Coordinates that differ by less than this are the same, though written with other digits.
_SAME = 1e-4


class Stops:
    """The instance's stops and depots, and those that only the plan still has."""

    def __init__(self, instance: Instance, record: Record) -> None:
        self._nodes = {str(id_): node for node, id_ in enumerate(instance.ids)}
        self._instance = instance
        calls = [(route.vehicle, call) for route in record.routes for call in route.calls]
        # By id, the vehicle that serves a customer in the plan, and its call there.
        self.planned: dict[str, tuple[int, Call]] = {
            call.id: (vehicle, call)
            for vehicle, call in calls
            if call.state != State.PASSED and not self.is_depot(call.id)
        }
        self._ids = list(dict.fromkeys([*self._nodes, *(call.id for _, call in calls if call.id)]))
        self._index = IdIndex(self._ids, escaped=True)

    def find(self, cell: Any) -> str | None:
        found = self._index.find(cells.text(cell))
        if found is None and self._instance.depots == 1 and cells.says(cell, "depot"):
            found = 0
        return None if found is None else self._ids[found]

    def require(self, cell: Any) -> str:
        if (found := self.find(cell)) is None:
            raise cells.CellError(
                f"neither the plan nor the orders have a stop {quoted(cells.text(cell))}"
            )
        return found

    def is_depot(self, id_: str) -> bool:
        return self._nodes.get(id_, math.inf) < self._instance.depots

    def lies_at(self, id_: str, point: Point) -> bool:
        coordinates, node = self._instance.coordinates, self._nodes.get(id_)
        if coordinates is not None and node is not None:
            known = tuple(coordinates[node].tolist())
        else:
            known = (self.planned[id_][1].point or ()) if id_ in self.planned else ()
        return len(known) == len(point) and math.dist(known, point) < _SAME


class Positions:
    """The columns of coordinates. They are parsed row by row, since few rows need them."""

    def __init__(self, table: Table, instance: Instance) -> None:
        self._table, self._coordinates = table, instance.coordinates
        self._axes = DEGREES if instance.metric == "great_circle" else PLANE
        self._compass = Compass(table.header)
        self._roles = [role for role in (*DEGREES, *PLANE, "position") if role in table]
        self._marks = {axis: amounts.mark(table, axis) for axis in PLANE}

    def filled(self, row: int) -> list[str]:
        """The roles of the row's cells that are not empty."""
        return [role for role in self._roles if self._table.cells(role)[row] != ""]

    def used(self, row: int) -> list[str]:
        """The roles from which the row's position is taken."""
        filled = self.filled(row)
        return [axis for axis in self._axes if axis in filled] or filled[-1:]

    def point(self, row: int) -> Point:
        given = {role: self._table.cells(role)[row] for role in self.used(row)}
        if self._coordinates is None or self._coordinates.shape[1] != len(self._axes):
            lack = "no coordinates" if self._coordinates is None else "three coordinates"
            raise cells.CellError(f"the instance has {lack}; give the id of a stop or a depot")
        if "position" in given:
            heading = self._table.label("position").lower()
            backwards = re.search("(lon|lng).*lat", heading) is not None
            point = self._compass.pair(given["position"], longitude_first=backwards)
        elif given.keys().isdisjoint(self._axes):
            raise cells.CellError(f"the instance's positions are {' and '.join(self._axes)}")
        elif lacking := [axis for axis in self._axes if axis not in given]:
            raise cells.CellError(f"the {lacking[0]} is missing")
        else:
            first, second = (self._coordinate(given[axis], axis) for axis in self._axes)
            point = first, second
        bounds = (90, 360) if self._axes == DEGREES else (limits.MAGNITUDE,) * 2
        for axis, value, bound in zip(self._axes, point, bounds, strict=True):
            if not abs(value) <= bound:
                raise cells.CellError(f"the {axis} {value:g} is past {bound:g}")
        return point

    def is_far(self, point: Point) -> bool:
        """Whether it lies outside the stops' area by more than that area's size, and by more than
        one degree or unit."""
        if self._coordinates is None:
            return False
        low, high = self._coordinates.min(axis=0), self._coordinates.max(axis=0)
        outside = np.maximum(low - point, point - high).max()
        return bool(outside > max((high - low).max(), 1.0))

    def _coordinate(self, cell: Any, axis: str) -> float:
        if axis in DEGREES:
            return self._compass.degrees(cell, axis)
        return cells.number(cell, self._marks[axis])
