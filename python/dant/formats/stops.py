"""A table of stops: the planner's list of deliveries."""

import math
import re
from functools import partial
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft, depot_first
from dant.model import limits
from dant.phrasing import quoted
from dant.tables import cells
from dant.tables.grids import Grid
from dant.tables.table import Roles, Table, column_key, load_unit
from dant.tables.windows import read_windows

# Names of columns that may or may not tell the rows apart.
_STAND_IN_IDS = "order name customername stopname customer client stop location node label"
ROLES: Roles = {
    role: names.split()
    for role, names in {
        "id": "id stopid orderid customerid locationid nodeid orderno ordernumber customerno"
        f" customernumber custno ref reference code no nr number {_STAND_IN_IDS}",
        "type": "type kind role category stoptype",
        "x": "x xcoord xcoordinate coordx easting",
        "y": "y ycoord ycoordinate coordy northing",
        "latitude": "latitude lat breitengrad latitud",
        "longitude": "longitude lon lng long langengrad longitud",
        "demand": "demand quantity qty load weight amount volume size units pallets parcels"
        " packages boxes cases kg menge",
        "service": "service servicetime serviceduration duration stoptime dwell dwelltime"
        " unloading unloadingtime",
        "window start": "windowstart timewindowstart twstart windowfrom windowopen twopen earliest"
        " earliesttime earlieststart twearly readytime ready open opens opening opentime"
        " openingtime from timefrom start starttime notbefore deliverfrom deliveryfrom"
        " deliverafter after openfrom availablefrom",
        "window end": "windowend timewindowend twend windowto windowclose twclose latest latesttime"
        " lateststart twlate duetime duedate due close closes closing closetime closingtime to"
        " timeto until end endtime notafter deadline deliverby deliveryto deliverbefore before"
        " deliveruntil deliveryuntil openuntil availableuntil",
        "window": "window timewindow deliverywindow timeslot slot",
    }.items()
}
_FIELDS = {"coordinates": "x", "demands": "demand", "service_times": "service"}
_DEGREES, _PLANE = ("latitude", "longitude"), ("x", "y")
_NUMERIC = *_PLANE, "demand", "service", "window start", "window end"
# Further columns that look like a constraint, by their heading or by their cells.
_SUSPICIOUS = re.compile(r"window|slot|servic|earlie|latest", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d\b")


def read_stops(
    grid: Grid, name: str, depot_id: str | None, doubts: list[str], *, has_costs: bool
) -> Draft:
    table = Table(grid, ROLES, ranked=("id", "type"))
    if not table.rows:
        raise table.header_error("there are no stops below this header")
    limits.require_size(len(table.rows))
    axes = _axes(table, needed=not has_costs)
    table.refuse_totals(*axes)
    table.learn_decimal_mark(_NUMERIC, pasted=_DEGREES)
    ids = _ids(table)
    depot = _depot(table, ids, depot_id)
    order = np.arange(len(ids))[depot_first(len(ids), depot)]

    arguments: dict[str, Any] = {"name": name, "ids": [ids[row] for row in order]}
    if axes == _DEGREES:
        # No latitude or longitude runs into the thousands, so any mark is a decimal one.
        columns = [table.parse(axis, _degrees, None) for axis in axes]
        arguments |= {"coordinates": np.transpose(columns)[order], "metric": "great_circle"}
    elif axes:
        arguments["coordinates"] = np.transpose([table.numbers(axis) for axis in axes])[order]
    if "demand" in table:
        row, column = table.rows[depot], table.columns["demand"]
        row[column] = row[column] or 0
        arguments["demands"] = _without_depot(
            table, "demand", table.numbers("demand"), order, doubts
        )
    service = table.durations("service", 0.0)
    arguments["service_times"] = _without_depot(table, "service", service, order, doubts)
    windows, arguments["clock_times"] = read_windows(table, doubts, geographic=axes == _DEGREES)
    if any(window != (0, math.inf) for window in windows):
        arguments["time_windows"] = np.array(windows)[order]

    used = [r for r in ROLES if r in table and r != "type"]
    used = [role for role in used if role in axes or role not in _DEGREES + _PLANE]
    arguments["attributes"] = _attributes(
        table, {table.columns[role] for role in used}, order, doubts
    )
    notes = [("columns", table.describe(used)), ("depot", f"{ids[depot]} ({table.place(depot)})")]

    def locate(field: str, node: int) -> str | None:
        role = _FIELDS.get(field, field)
        role = "window" if role.startswith("window") and role not in table else role
        return table.place(int(order[node]), role) if role in table else None

    unit = load_unit(table.heading("demand")) if "demand" in table else None
    return Draft(
        arguments, locate, states_capacity=False, depot_position=depot, notes=notes, load_unit=unit
    )


def _axes(table: Table, *, needed: bool) -> tuple[str, ...]:
    pairs = _DEGREES, _PLANE
    for pair in pairs:
        if all(axis in table for axis in pair):
            return pair
    for pair in pairs:
        if any(axis in table for axis in pair):
            raise table.missing(next(axis for axis in pair if axis not in table))
    if needed:
        raise table.missing("x and y, or for latitude and longitude, and no --costs matrix")
    return ()


def _degrees(cell: Any) -> float:
    return cells.number(cell, "," if "," in str(cell) else ".")


def _ids(table: Table) -> list[str]:
    """Without a column for them, the stops are numbered from 0."""
    if "id" not in table:
        return list(map(str, range(len(table.rows))))
    hint = ""
    if column_key(table.heading("id")) in _STAND_IN_IDS.split():
        hint = ". Ids come from this column, unless another is named 'id'"
        table.columns["id"] = min(table.candidates["id"], key=partial(_faults_as_ids, table))
    ids = table.parse("id", cells.text, None)
    first: dict[str, int] = {}
    for row, id_ in enumerate(ids):
        if first.setdefault(id_, row) != row:
            cause = f"the id {quoted(id_)} is repeated; it is also in {table.place(first[id_])}"
            raise table.error(row, "id", cause + hint)
    return ids


def _faults_as_ids(table: Table, column: int) -> tuple[bool, bool]:
    """Whether the column has gaps, and whether it has repeats."""
    texts = table.column_texts(column)
    return "" in texts, len(set(texts)) < len(texts)


def _depot(table: Table, ids: list[str], depot_id: str | None) -> int:
    namings = [ids, *map(table.column_texts, table.candidates["id"])]
    if depot_id is not None:
        for names in namings:
            if names.count(depot_id.strip()) == 1:
                return names.index(depot_id.strip())
        raise InputError(f"no row has the id {quoted(depot_id)}, which is to be the depot")
    labels = zip(*namings, table.texts("type"), strict=True)
    named = [row for row, own in enumerate(labels) if {"depot", "dépôt"} & set(map(str.lower, own))]
    if len(named) > 1:
        cause = f"this is a second depot after {table.place(named[0])}, and only one is supported"
        raise table.error(named[1], None, cause)
    if named:
        return named[0]
    if re.fullmatch(r"[0.,]*", table.texts("demand")[0]):
        return 0
    raise InputError(
        "which row is the depot? Give its id with --depot, name it 'depot', or put it first and"
        " leave its demand empty"
    )


def _without_depot(
    table: Table, role: str, values: list[float], order: Any, doubts: list[str]
) -> Any:
    amounts = np.array(values)[order]
    if amounts[0]:
        doubts.append(
            f"{table.place(int(order[0]), role)}: the depot's {role} of {amounts[0]:g} is ignored"
        )
        amounts[0] = 0
    return amounts


def _attributes(
    table: Table, used: set[int], order: Any, doubts: list[str]
) -> dict[str, list[Any]]:
    attributes: dict[str, list[Any]] = {}
    for column, heading in enumerate(table.header):
        values = [table.rows[row][column] for row in order]
        if column in used or not (heading or any(values)):
            continue
        filled = [cells.text(value) for value in values[:100] if value != ""]
        if _SUSPICIOUS.search(heading) or (filled and all(map(_TIME_OF_DAY.match, filled))):
            doubts.append(
                f"the column {quoted(heading)} is copied to the outputs, but is not a constraint"
            )
        name = heading if heading and heading not in attributes else f"{heading} ({column + 1})"
        attributes[name.strip()] = values
    return attributes
