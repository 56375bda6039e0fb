"""The vehicles of a VRPLIB file: keys for all of them, and sections with a row for each."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from dant.errors import InputError
from dant.formats.vrplib.nodes import Nodes, row_order
from dant.formats.vrplib.sections import Section
from dant.formats.vrplib.syntax import Document
from dant.model import limits
from dant.model.fleet import VehicleType

_AMOUNTS = {
    "CAPACITY": "capacity",
    "DISTANCE": "max_duration",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_RELOADS": "max_reloads",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
}


def read_fleet(
    document: Document, nodes: Nodes, default_count: int | None
) -> tuple[list[VehicleType], list[set[int]] | None]:
    """The vehicle types, and for each node the types that may serve it, or None if all may."""
    common = _common(document, document.count("VEHICLES") or default_count)
    count, columns = common.count, {}
    for key, field in _AMOUNTS.items():
        if section := document.sections.get(key):
            columns[field] = _amounts(section, field, count)
            count = len(columns[field])
    readers = {
        "VEHICLES_DEPOT": ("start", lambda *row: _depots(nodes, *row, one=True)[0]),
        "VEHICLES_RELOAD_DEPOT": ("reload_depots", lambda *row: _depots(nodes, *row, one=False)),
        "VEHICLES_ALLOWED_CLIENTS": ("clients", lambda *row: frozenset(nodes.customers(*row))),
    }
    for key, (field, read) in readers.items():
        if section := document.sections.get(key):
            columns[field] = [read(section, *row) for row in _lists(section, count)]  # type: ignore[no-untyped-call]
            count = len(columns[field])
    if not columns:
        return [common], None
    fleet, clients = [], []
    for values, same in groupby(zip(*columns.values(), strict=True)):
        fields = dict(zip(columns, values, strict=True))
        clients.append(fields.pop("clients", None))
        fleet.append(replace(common, count=len(list(same)), **fields))
    if "clients" not in columns:
        return fleet, None
    return fleet, [
        {k for k, allowed in enumerate(clients) if node in allowed} for node in range(nodes.count)
    ]


def _whole(field: str, value: Any) -> Any:
    return (
        int(value) if field == "max_reloads" and value is not None and value.is_integer() else value
    )


def _common(document: Document, count: int | None) -> VehicleType:
    if document.number("DISTANCE") and "VEHICLES_MAX_DURATION" in document.keys | document.sections:
        raise document.error("DISTANCE", "VEHICLES_MAX_DURATION sets the same limit; keep one")
    common = VehicleType()
    for key, field in {"VEHICLES": "count", **_AMOUNTS}.items():
        value: Any = count if field == "count" else _whole(field, document.number(key))
        # Some collections write DISTANCE : 0 for no limit.
        if value is not None and (key, value) != ("DISTANCE", 0):
            try:
                common = replace(common, **{field: value})
            except InputError as error:
                raise document.error(key, str(error)) from None
    return common


def _amounts(section: Section, field: str, count: int | None) -> list[Any]:
    rows = section.rows(count, section.width(count) if field == "capacity" else 2)
    wrong = ~((rows[:, 1:] >= 0) & (rows[:, 1:] <= limits.MAGNITUDE)).all(axis=1)
    if wrong.any():
        raise section.error(
            "this is not an amount of at least 0", int(wrong.argmax()) * rows.shape[1]
        )
    rows = rows[row_order(section, rows, 1), 1:]
    return [tuple(row) if len(row) > 1 else _whole(field, row[0]) for row in rows.tolist()]


def _lists(section: Section, count: int | None) -> list[tuple[int, list[int]]]:
    rows = sorted(section.lists(), key=lambda row: row[1][0])
    if [row[0] for _, row in rows] != list(range(1, len(rows) + 1)) or count not in (
        None,
        len(rows),
    ):
        raise section.error(f"there must be a line for each vehicle from 1 to {count or len(rows)}")
    return rows


def _depots(
    nodes: Nodes, section: Section, index: int, row: list[int], *, one: bool
) -> tuple[int, ...]:
    depots = tuple(nodes.node(section, index, number) for number in row[1:])
    for number, depot in zip(row[1:], depots, strict=True):
        if depot >= len(nodes.depots):
            raise section.error(f"node {number} is not a depot in DEPOT_SECTION", index)
    if one and len(depots) != 1:
        raise section.error("a vehicle has one depot", index)
    return depots
