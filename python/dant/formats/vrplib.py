"""VRPLIB instances: TSPLIB's format with demands, limits, windows and fleets."""

import math
import re
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft, depot_first
from dant.formats.sections import Section
from dant.formats.vrplib_syntax import Document, parse
from dant.model import limits
from dant.model.choices import Rounding
from dant.model.fleet import VehicleType
from dant.model.instance import Floats, Instance, Metric
from dant.phrasing import quoted

_EDGE_WEIGHT_TYPES: dict[str, tuple[Metric, Rounding, int]] = {
    "EUC_2D": ("euclidean", "nearest", 2),
    "EUC_3D": ("euclidean", "nearest", 3),
    "EXACT_2D": ("euclidean", "exact", 2),
    "EXACT_3D": ("euclidean", "exact", 3),
    "FLOOR_2D": ("euclidean", "floor", 2),
    "FLOOR_3D": ("euclidean", "floor", 3),
    "CEIL_2D": ("euclidean", "ceil", 2),
    "CEIL_3D": ("euclidean", "ceil", 3),
    "MAN_2D": ("manhattan", "nearest", 2),
    "MAN_3D": ("manhattan", "nearest", 3),
    "MAX_2D": ("maximum", "nearest", 2),
    "MAX_3D": ("maximum", "nearest", 3),
    "ATT": ("att", "ceil", 2),
    "GEO": ("geo", "floor", 2),
    "XRAY1": ("xray1", "nearest", 3),
    "XRAY2": ("xray2", "nearest", 3),
}
# Whether the values fill the lower triangle row by row, and whether they include the diagonal.
_TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}
_FROM_ZERO = re.compile(r"[\s;,]*0[\s;,]")
_TOURS = "TSP", "ATSP"
_TYPES = (
    "VRP",
    "CVRP",
    "DCVRP",
    "DVRP",
    "ACVRP",
    "OVRP",
    "VRPTW",
    "CVRPTW",
    "HFVRP",
    "HVRP",
    *_TOURS,
)
# A key for all vehicles, or a section with a row for each.
_VEHICLE_FIELDS = {
    "CAPACITY": "capacity",
    "DISTANCE": "max_duration",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
}


def read_vrplib(text: str, path: Path, depot_id: str | None, doubts: list[str]) -> Draft:
    document = parse(text, path, doubts)
    kind = (document.word("TYPE").split() or ["CVRP"])[0]
    if kind not in _TYPES:
        raise document.error("TYPE", f"{quoted(kind)} is not supported; {', '.join(_TYPES)} are")
    nodes = _Nodes(document, depot_id)
    arguments: dict[str, Any] = {
        "name": document.keys.get("NAME", ("",))[0] or path.stem,
        "ids": nodes.ids(),
        "open_routes": kind == "OVRP",
        "service_times": document.number("SERVICE_TIME") or 0.0,
        **_geometry(document, nodes),
    }
    if "DEMAND" in document.sections:
        arguments["demands"] = nodes.read("DEMAND", ["demands"], 1)[:, 0]
    elif kind not in _TOURS:
        raise InputError("there is no DEMAND_SECTION; is the file truncated?")
    if "SERVICE_TIME" in document.sections:
        arguments["service_times"] = nodes.read("SERVICE_TIME", ["service_times"], 1)[:, 0]
    if "TIME_WINDOW" in document.sections:
        arguments["time_windows"] = nodes.read("TIME_WINDOW", ["window start", "window end"], 2)
    elif kind.endswith("TW"):
        raise InputError(f"the TYPE is {kind}, but there is no TIME_WINDOW_SECTION")
    fleet = _fleet(document, 1 if kind in _TOURS else None)
    stated = "CAPACITY" in document.keys or "CAPACITY" in document.sections
    return Draft(arguments, nodes.locate, fleet, stated, nodes.depot)


class _Nodes:
    """Reads the sections that have a numbered row for each node, and puts the depot first."""

    def __init__(self, document: Document, depot_id: str | None) -> None:
        self._sections = document.sections
        count = document.count("DIMENSION")
        if count is None and "DEMAND" in self._sections:
            count = len(self._sections["DEMAND"].rows(None, 2))
        if not count:
            raise InputError("there is no DIMENSION; is this a VRPLIB, Solomon, CSV or xlsx file?")
        try:
            limits.require_size(count, matrix="EDGE_WEIGHT" in self._sections)
        except InputError as error:
            raise InputError(f"DIMENSION: {error}") from None
        self.count = count
        listed = next((s for n in ("DEMAND", "NODE_COORD") if (s := self._sections.get(n))), None)
        self._first = 0 if listed and _FROM_ZERO.match(listed.text, listed.start) else 1
        self.depot = self._depot(depot_id)
        self.order = depot_first(count, self.depot)
        self._origins: dict[str, tuple[Section, int, Any]] = {}

    def ids(self) -> range | list[int]:
        ids = range(self._first, self._first + self.count)
        return ids if isinstance(self.order, slice) else [ids[index] for index in self.order]

    def read(self, name: str, fields: list[str], *widths: int) -> Floats:
        section = self._sections[name]
        rows = section.rows(self.count, *(width + 1 for width in widths))
        order = _row_order(section, rows, self._first)[self.order]
        self._origins |= dict.fromkeys(fields, (section, rows.shape[1], order))
        return rows[order, 1:]

    def locate(self, field: str, node: int) -> str | None:
        if field not in self._origins:
            return None
        section, width, order = self._origins[field]
        return str(section.error(f"node {self.ids()[node]}", int(order[node]) * width))

    def _depot(self, depot_id: str | None) -> int:
        known = range(self._first, self._first + self.count)
        if depot_id is not None:
            if not (depot_id.isdecimal() and len(depot_id) < 12 and int(depot_id) in known):
                raise InputError(f"there is no node {quoted(depot_id)} to be the depot")
            return int(depot_id) - self._first
        section = self._sections.get("DEPOT")
        depots = [value for value in section.values().tolist() if value != -1] if section else []
        if section is None or not depots:
            return 0
        if len(depots) > 1:
            raise section.error(f"there are {len(depots)} depots, and only one is supported")
        if not (depots[0].is_integer() and int(depots[0]) in known):
            raise section.error(f"there is no node {depots[0]:g}", 0)
        return int(depots[0]) - self._first


def _row_order(section: Section, rows: Floats, first: int) -> Any:
    """Sorts rows by their numbers, which must run from `first` without a gap or a repeat."""
    numbers, last = rows[:, 0], first + len(rows) - 1
    wrong = ~((numbers >= first) & (numbers <= last) & (numbers == np.floor(numbers)))
    if wrong.any():
        cause = f"{numbers[wrong.argmax()]:g} is not a number from {first} to {last}"
        raise section.error(cause, int(wrong.argmax()) * rows.shape[1])
    order = np.argsort(numbers, kind="stable")
    repeated = np.diff(numbers[order]) == 0
    if repeated.any():
        row = int(order[repeated.argmax() + 1])
        raise section.error(f"{numbers[row]:g} is listed twice", row * rows.shape[1])
    return order


def _geometry(document: Document, nodes: _Nodes) -> dict[str, Any]:
    kind, sections = document.word("EDGE_WEIGHT_TYPE"), document.sections
    if kind == "EXPLICIT" or (not kind and "EDGE_WEIGHT" in sections):
        found: dict[str, Any] = {"costs": _matrix(document, nodes)}
        for name in "DISPLAY_DATA", "NODE_COORD":
            if name in sections:
                found["coordinates"] = nodes.read(name, ["coordinates"], 2, 3)
        return found
    if not kind:
        raise InputError("there is no EDGE_WEIGHT_TYPE")
    if kind not in _EDGE_WEIGHT_TYPES:
        cause = f"{quoted(kind)} is not supported; EXPLICIT, {', '.join(_EDGE_WEIGHT_TYPES)} are"
        raise document.error("EDGE_WEIGHT_TYPE", cause)
    if "EDGE_WEIGHT" in sections:
        raise sections["EDGE_WEIGHT"].error(f"it needs EDGE_WEIGHT_TYPE : EXPLICIT, not {kind}")
    if "NODE_COORD" not in sections:
        raise InputError("there is no NODE_COORD_SECTION; is the file truncated?")
    metric, rounding, dimensions = _EDGE_WEIGHT_TYPES[kind]
    points = nodes.read("NODE_COORD", ["coordinates"], dimensions)
    return {"coordinates": points, "metric": metric, "rounding": rounding}


def _matrix(document: Document, nodes: _Nodes) -> Floats:
    section, size = document.sections.get("EDGE_WEIGHT"), nodes.count
    if section is None:
        raise InputError("there is no EDGE_WEIGHT_SECTION; is the file truncated?")
    layout = document.word("EDGE_WEIGHT_FORMAT") or "FULL_MATRIX"
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        cause = f"{quoted(layout)} is not one of FULL_MATRIX, {', '.join(_TRIANGLES)}"
        raise document.error("EDGE_WEIGHT_FORMAT", cause)
    lower, diagonal = _TRIANGLES.get(layout, (None, True))
    values = section.values()
    needed = size * size if lower is None else size * (size + (1 if diagonal else -1)) // 2
    if len(values) != needed:
        raise section.error(f"{layout} of {size} nodes has {needed:,} values, not {len(values):,}")
    if lower is None:
        matrix = values.reshape(size, size)
    else:
        triangle = np.tri(size, k=0 if diagonal else -1, dtype=bool)
        triangle = triangle if lower else triangle.T
        matrix = np.zeros((size, size))
        matrix[triangle] = matrix.T[triangle] = values
    return matrix[nodes.order][:, nodes.order]


def _fleet(document: Document, default_count: int | None) -> list[VehicleType]:
    count = document.count("VEHICLES") or default_count
    common, columns = VehicleType(), {}
    if document.number("DISTANCE") and "VEHICLES_MAX_DURATION" in document.keys | document.sections:
        raise document.error("DISTANCE", "VEHICLES_MAX_DURATION sets the same limit; keep one")
    for key, field in {"VEHICLES": "count", **_VEHICLE_FIELDS}.items():
        value: Any = count if field == "count" else document.number(key)
        # Some collections write DISTANCE : 0 for no limit.
        if value is not None and (key, value) != ("DISTANCE", 0):
            try:
                common = replace(common, **{field: value})
            except InputError as error:
                raise document.error(key, str(error)) from None
    for key, field in _VEHICLE_FIELDS.items():
        if section := document.sections.get(key):
            rows = section.rows(count, 2)
            wrong = ~((rows[:, 1] >= 0) & (rows[:, 1] <= limits.MAGNITUDE))
            if wrong.any():
                raise section.error("this is not an amount of at least 0", int(wrong.argmax()) * 2)
            columns[field], count = rows[_row_order(section, rows, 1), 1].tolist(), len(rows)
    if not columns:
        return [common]
    return [
        replace(common, count=len(list(same)), **dict(zip(columns, values, strict=True)))
        for values, same in groupby(zip(*columns.values(), strict=True))
    ]


def format_vrplib(instance: Instance) -> str:
    """A capacitated instance in the plane, such as `dant generate` makes."""
    capacity, points = instance.fleet[0].capacity, instance.coordinates
    assert points is not None and math.isfinite(capacity)
    return "\n".join(
        [
            f"NAME : {instance.name}",
            "TYPE : CVRP",
            f"DIMENSION : {len(points)}",
            "EDGE_WEIGHT_TYPE : EUC_2D",
            f"CAPACITY : {capacity:.15g}",
            "NODE_COORD_SECTION",
            *(f"{n} {x:.15g} {y:.15g}" for n, (x, y) in enumerate(points.tolist(), 1)),
            "DEMAND_SECTION",
            *(f"{n} {demand:.15g}" for n, demand in enumerate(instance.demands.tolist(), 1)),
            "DEPOT_SECTION\n1\n-1\nEOF\n",
        ]
    )
