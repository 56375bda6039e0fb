"""VRPLIB instances: TSPLIB's format with demands, limits, windows and fleets."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.vrplib import shipment_rows
from dant.formats.vrplib.fleet import read_fleet
from dant.formats.vrplib.nodes import Nodes
from dant.formats.vrplib.syntax import Document, parse
from dant.model.arrays import Floats
from dant.model.choices import Rounding
from dant.model.instance import Instance, Metric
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
_TOURS = "TSP", "ATSP"
_TYPES = (
    *("VRP", "CVRP", "DCVRP", "DVRP", "ACVRP", "OVRP", "VRPTW", "CVRPTW", "HFVRP", "HVRP", *_TOURS),
    *("MDVRP", "MDVRPTW", "VRPB", "VRPSPD", "PCVRP", "PCVRPTW", "TOP", "SDVRP", "SDVRPTW", "GVRP"),
    *("GTSP", "MTVRP", "MTVRPTW", "MTVRPTWR", "PDP", "PDPTW", "HFVRPTW", "MDMTVRPTWR"),
    *("PTP", "CPTP"),
)
# Sections with one value for each node, and the arguments that they give.
_COLUMNS = {"SERVICE_TIME": "service_times", "RELEASE_TIME": "release_times", "PRIZE": "prizes"}
# Sections with a value for each node and kind of load.
_LOADS = {"DEMAND": "demands", "LINEHAUL": "demands", "BACKHAUL": "collections"}


def read_vrplib(text: str, label: str, depots: Sequence[str], doubts: list[str]) -> Draft:
    document = parse(text, label, doubts)
    kind = (document.word("TYPE").split() or ["CVRP"])[0]
    if kind not in _TYPES:
        raise document.error("TYPE", f"{quoted(kind)} is not supported; {', '.join(_TYPES)} are")
    nodes, sections = Nodes(document, depots), document.sections
    arguments: dict[str, Any] = {
        "name": document.keys.get("NAME", ("",))[0] or Path(label).stem,
        "ids": nodes.ids(),
        "open_routes": kind == "OVRP",
        "deliveries_first": kind == "VRPB",
        "service_times": document.number("SERVICE_TIME") or 0.0,
        **_geometry(document, nodes),
    }
    stated = "CAPACITY" in document.keys or "CAPACITY" in sections
    if "DEMAND" in sections and "LINEHAUL" in sections:
        raise sections["LINEHAUL"].error("DEMAND_SECTION gives the same amounts; keep one")
    if "PICKUP_AND_DELIVERY" in sections:
        rows = nodes.read("PICKUP_AND_DELIVERY", shipment_rows.FIELDS, 6)
        arguments |= shipment_rows.arguments(rows, nodes.ids(), nodes.locate, len(nodes.depots))
    elif not (_LOADS.keys() & sections.keys() or kind in (*_TOURS, "GTSP", "TOP")):
        if not document.whole and (stated or "CVRP" in kind):
            raise InputError("there is no DEMAND_SECTION and no EOF; is the file truncated?")
        if stated:
            doubts.append(f"{label} has a CAPACITY but no DEMAND_SECTION, so every demand is 0")
    for name, argument in (_LOADS | _COLUMNS).items():
        if name in sections:
            width = sections[name].width(nodes.count) if name in _LOADS else 2
            values = nodes.read(name, [argument], width - 1)
            arguments[argument] = values if width > 2 else values[:, 0]
    if kind.endswith("PTP") and "PRIZE" not in sections:
        raise InputError(f"the TYPE is {kind}, but there is no PRIZE_SECTION")
    if "TIME_WINDOW" in sections:
        arguments["time_windows"] = nodes.read("TIME_WINDOW", ["window start", "window end"], 2)
    elif kind.endswith(("TW", "TWR")) and "time_windows" not in arguments:
        raise InputError(f"the TYPE is {kind}, but there is no TIME_WINDOW_SECTION")
    if section := sections.get("MUTUALLY_EXCLUSIVE_GROUP"):
        groups = (nodes.customers(section, *row) for row in section.lists())
        arguments |= {"groups": [group for group in groups if len(group) > 1]}
    fleet, arguments["allowed_types"] = read_fleet(
        document, nodes, 1 if kind.endswith("TSP") else None
    )
    return Draft(arguments, nodes.locate, fleet, stated, nodes.depots)


def _geometry(document: Document, nodes: Nodes) -> dict[str, Any]:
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


def _matrix(document: Document, nodes: Nodes) -> Floats:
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


def format_vrplib(instance: Instance) -> str:
    """A capacitated instance in the plane, such as `dant generate` makes."""
    capacity, points = instance.fleet[0].capacity, instance.coordinates
    assert points is not None and isinstance(capacity, int | float) and math.isfinite(capacity)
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
