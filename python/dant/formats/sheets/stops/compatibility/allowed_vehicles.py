"""The columns that say which vehicles may serve a stop: by skill, by name or by driver."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from dant.formats.sheets.stops.compatibility.names import loosely, names_in, types_by_name
from dant.formats.sheets.stops.passing_over import pass_over, without_rows
from dant.formats.sheets.stops.roles import NEEDS, SKILLS
from dant.model.fleet import VehicleType
from dant.phrasing import listed, quoted
from dant.tables.headings.table import Table
from dant.tables.values import cells


def read_compatibility(
    table: Table,
    order: Any,
    depots: int,
    fleet: Sequence[VehicleType],
    names: Mapping[str, list[list[str]]],
    doubts: list[str],
) -> dict[str, Any]:
    """The arguments of `Instance` that say which vehicles may serve a stop. `names` has each
    vehicle type's names under "vehicle" and "driver"."""
    found: dict[str, Any] = {}

    def lists(role: str, known: Collection[str]) -> list[list[str]]:
        empty: list[str] = []
        if role not in table:
            return []
        with without_rows(table, table.columns[role], order[:depots]):
            return table.parse(role, lambda cell: names_in(cell, known), empty)

    # A sheet's skills match whatever their case and spacing.
    known = {loosely(skill): skill for vehicle in fleet for skill in vehicle.skills}
    columns = [
        [[role.removeprefix(NEEDS)] * needs for needs in table.parse(role, cells.is_yes, False)]
        for role in table.columns
        if role.startswith(NEEDS)
    ]
    for role in SKILLS:
        if any(skills := lists(role, known)):
            if known:
                columns.append(skills)
            else:
                pass_over(table, role, "no vehicle has any skill (--fleet)", doubts)
    if columns:
        found["skills"] = [[]] * depots + [
            [known.get(loosely(name), name.casefold()) for cell in columns for name in cell[row]]
            for row in order[depots:].tolist()
        ]
    for role, aliases in names.items():
        if any(wanted := lists(role, set(types_by_name(aliases)))) and (
            allowed := _allowed(table, role, wanted, aliases, doubts)
        ):
            before = found.get("allowed_types", [None] * len(allowed))
            found["allowed_types"] = [
                a if b is None else b if a is None else a & b
                for a, b in zip((allowed[row] for row in order.tolist()), before, strict=True)
            ]
    return found


def _allowed(
    table: Table, role: str, wanted: list[list[str]], names: list[list[str]], doubts: list[str]
) -> list[set[int] | None]:
    """For each row, the types with one of the `wanted` names."""
    types = types_by_name(names)
    unknown = {
        row: n for row, row_names in enumerate(wanted) for n in row_names if loosely(n) not in types
    }
    if not any(loosely(name) in types for row_names in wanted for name in row_names):
        pass_over(table, role, f"it names no {role} of the fleet (--fleet)", doubts)
        return []
    known = listed(list(dict.fromkeys(name for aliases in names for name in aliases if name)))
    table.faults.add(
        list(unknown),
        role,
        lambda row: f"there is no {role} {quoted(unknown[row])}; there are {known}",
    )
    return [
        {index for name in row_names for index in types[loosely(name)]} or None
        for row_names in wanted
    ]
