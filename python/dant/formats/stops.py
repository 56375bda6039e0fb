"""A table of stops: the planner's list of deliveries."""

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats import stop_terms
from dant.formats.draft import Draft, depots_first
from dant.formats.stop_loads import assign_columns, read_loads, without_depots
from dant.model import limits
from dant.phrasing import listed, quoted
from dant.tables import cells
from dant.tables.grids import Grid
from dant.tables.table import Roles, Table, column_key, load_unit
from dant.tables.windows import FURTHER, read_windows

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
        "shipment": "shipment shipmentid shipmentno pair pairid",
    }.items()
}
_WINDOWS = "window start", "window end", "window"
# A first window may be numbered too, and further ones must be.
ROLES = {
    **ROLES,
    **{role: [*ROLES[role], *(f"{name}1" for name in ROLES[role])] for role in _WINDOWS},
    **{
        role + suffix: [name + suffix.strip() for name in ROLES[role]]
        for role in _WINDOWS
        for suffix in FURTHER
    },
    **stop_terms.ROLES,
}
# The roles of the arguments of `Instance`.
_FIELDS = {
    **{"coordinates": "x", "service_times": "service", "groups": "one of", "prizes": "prize"},
    **{"release_times": "release time", "setup_times": "set-up"},
}
_DEPOT = re.compile(r"d[eé]p[oô]t")
_NUMBERED_DEPOT = re.compile(r"d[eé]p[oô]t([ _-]?\d+|[ _-]\w)")
_NAMED_DEPOT = re.compile(r"d[eé]p[oô]t[ _-]\w+")
_DEGREES, _PLANE = ("latitude", "longitude"), ("x", "y")
_NUMERIC = *_PLANE, "demand", "service", "window start", "window end"
# Further columns that look like a constraint, by their heading or by their cells.
_SUSPICIOUS = re.compile(r"window|slot|servic|earlie|latest", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d\b")


class StopTable:
    """`kinds` are the names of the loads that vehicles limit; `named` if the user gave them."""

    def __init__(
        self,
        grid: Grid,
        depot_ids: Sequence[str],
        kinds: Sequence[str],
        doubts: list[str],
        *,
        named: bool,
        has_costs: bool,
    ) -> None:
        repeatable = *stop_terms.ROLES, "shipment", *["demand"] * bool(kinds)
        try:
            table = Table(grid, ROLES, ranked=("id", "type"), repeatable=repeatable)
        except InputError as error:
            hint = ", or limit both, as in --capacity weight=1000 --capacity volume=8"
            raise InputError(f"{error}{hint * ('be the demand' in str(error))}") from None
        if not table.rows:
            raise table.header_error("there are no stops below this header")
        limits.require_size(len(table.rows))
        self._table, self._doubts, self._axes = table, doubts, _axes(table, needed=not has_costs)
        table.refuse_totals(*self._axes)
        self._loads = assign_columns(table, kinds, named=named, doubts=doubts)
        table.learn_decimal_mark((*_NUMERIC, *self._loads), pasted=_DEGREES)
        self._ids = _ids(table)
        self._depots = _depots(table, self._ids, depot_ids, self._loads)
        self._order = np.arange(len(self._ids))[depots_first(len(self._ids), self._depots)]

    def draft(self, name: str) -> Draft:
        """All that does not depend on the fleet."""
        table, order, depots, doubts = self._table, self._order, self._depots, self._doubts
        arguments: dict[str, Any] = {"name": name, "ids": [self._ids[row] for row in order]}
        if self._axes == _DEGREES:
            # No latitude or longitude runs into the thousands, so any mark is a decimal one.
            columns = [table.parse(axis, _degrees, None) for axis in self._axes]
            arguments |= {"coordinates": np.transpose(columns)[order], "metric": "great_circle"}
        elif self._axes:
            arguments["coordinates"] = np.transpose(list(map(table.numbers, self._axes)))[order]
        arguments |= read_loads(table, self._loads, order, len(depots), doubts)
        service = without_depots(table, "service", table.durations("service", 0.0), depots, doubts)
        arguments["service_times"] = service[order]
        windows, arguments["clock_times"] = read_windows(
            table, doubts, geographic=self._axes == _DEGREES
        )
        if any(len(own) > 1 for own in windows):
            arguments["time_windows"] = [windows[row] for row in order]
        elif any(own != [(0, math.inf)] for own in windows):
            arguments["time_windows"] = np.array(windows)[order, 0]
        arguments |= stop_terms.read_terms(table, order, len(depots), doubts)
        arguments["clock_times"] |= any(map(cells.shows_clock, table.cells("release time")))
        units = [load_unit(table.heading(role)) if role in table else None for role in self._loads]
        return Draft(
            arguments, self._locate, states_capacity=False, depot_positions=depots, load_units=units
        )

    def finish(self, draft: Draft, names: Sequence[str]) -> None:
        """Adds the rest, once the draft has its fleet. `names` are those of its types."""
        table, order = self._table, self._order
        draft.arguments |= stop_terms.read_ties(table, order, draft.fleet, names, self._doubts)
        unused = {*_DEGREES, *_PLANE, "type"}.difference(self._axes)
        used = [role for role in table.columns if role not in unused]
        shown = {
            table.columns[role] for role in used if role not in (*stop_terms.ROLES, "shipment")
        }
        draft.arguments["attributes"] = _attributes(table, shown, order, self._doubts)
        depots = [f"{self._ids[row]} ({table.place(row)})" for row in self._depots]
        draft.notes[:0] = [("columns", table.describe(used)), ("depot", listed(depots))]

    def _locate(self, field: str, node: int) -> str | None:
        table, loads = (
            self._table,
            {"demands": self._loads[0], "collections": f"{self._loads[0]} to collect"},
        )
        role = (_FIELDS | loads).get(field, field)
        role = "window" if role.startswith("window") and role not in table else role
        several = field in loads and len(self._loads) > 1
        return table.place(int(self._order[node]), None if several else role)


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


def _depots(
    table: Table, ids: list[str], depot_ids: Sequence[str], loads: Sequence[str]
) -> list[int]:
    namings = [ids, *map(table.column_texts, table.candidates["id"])]

    def row_of(depot_id: str) -> int:
        for names in namings:
            if names.count(depot_id.strip()) == 1:
                return names.index(depot_id.strip())
        raise InputError(f"no row has the id {quoted(depot_id)}, which is to be the depot")

    def is_unloaded(row: int) -> bool:
        own = (cells.text(table.rows[row][table.columns[role]]) for role in loads if role in table)
        return all(re.fullmatch(r"[0.,]*", text) for text in own)

    def is_depot(row: int, label: str) -> bool:
        """A shop may be called Depot Road too, but then it has a load."""
        further = _NAMED_DEPOT if loads[0] in table else _NUMBERED_DEPOT
        named = further.fullmatch(label) or _NUMBERED_DEPOT.fullmatch(label)
        return bool(_DEPOT.fullmatch(label) or (named and is_unloaded(row)))

    if depot_ids:
        return list(dict.fromkeys(map(row_of, depot_ids)))
    labels = (
        (row, text.lower())
        for own in (*namings, table.texts("type"))
        for row, text in enumerate(own)
    )
    if named := {row for row, label in labels if label[:1] == "d" and is_depot(row, label)}:
        return sorted(named)
    if is_unloaded(0):
        return [0]
    raise InputError(
        "which row is the depot? Give its id with --depot, name it 'depot', or put it first and"
        " leave its demand empty"
    )


def _attributes(
    table: Table, used: set[int], order: Any, doubts: list[str]
) -> dict[str, list[Any]]:
    attributes: dict[str, list[Any]] = {}
    for column, heading in enumerate(table.header):
        values = [table.rows[row][column] for row in order]
        if column in used or not (heading or any(values)):
            continue
        filled = [cells.text(value) for value in values[:100] if value != ""]
        timed = filled and all(map(_TIME_OF_DAY.match, filled))
        if column not in table.columns.values() and (_SUSPICIOUS.search(heading) or timed):
            doubts.append(
                f"the column {quoted(heading)} is copied to the outputs, but is not a constraint"
            )
        name = heading if heading and heading not in attributes else f"{heading} ({column + 1})"
        attributes[name.strip()] = values
    return attributes
