"""The columns of a table of stops that say who may serve a stop, when, and whether at all.

Sheets use such headings for other things too. A column whose cells do not fit, or to which the
fleet gives no meaning, draws a warning and is only copied to the outputs.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.model import limits
from dant.model.fleet import VehicleType
from dant.phrasing import listed, quoted
from dant.tables.columns import amounts
from dant.tables.headings.table import Table
from dant.tables.values import cells

_PRIORITIES = "low", "normal", "high", "urgent"


def pass_over(table: Table, role: str, cause: str, doubts: list[str]) -> None:
    """Takes the role from a column, with a warning. If the user gave that role, this is an
    error."""
    if role in table.chosen.headings:
        raise table.header_error(
            f"the column {quoted(table.heading(role))} cannot be the {role}, as {cause}"
        )
    column = table.pass_over(role)
    doubts.append(
        f"the column {quoted(table.names[column])} is not a constraint, as {cause}; if that is"
        f" right, add {table.option('ignore', column)}"
    )


def read_or_pass_over(
    table: Table, role: str, read: Callable[[], Any], doubts: list[str]
) -> NDArray[Any] | None:
    """The column's values by row. If a cell is faulty, it is passed over as by `pass_over`."""
    try:
        with table.gathering():
            return np.array(read())
    except InputError as error:
        if role in table.chosen.headings:
            raise
        column = table.pass_over(role)
        doubts.append(
            f"{str(error).splitlines()[0]}, so the column is not a constraint; correct it, or"
            f" add {table.option('ignore', column)}"
        )
        return None


def read_conditions(table: Table, order: Any, depots: int, doubts: list[str]) -> dict[str, Any]:
    """The arguments of `Instance` that do not depend on the fleet."""
    readers: dict[str, tuple[str, Callable[[], Any]]] = {
        "set-up": ("setup_times", lambda: amounts.filled(amounts.durations(table, "set-up"), 0)),
        "prize": ("prizes", lambda: amounts.filled(amounts.numbers(table, "prize"), 0)),
        "priority": ("priorities", lambda: table.parse("priority", _priority, 0)),
        "required": ("optional", lambda: np.logical_not(table.parse("required", cells.yes, True))),
        "optional": ("optional", lambda: table.parse("optional", cells.yes, False)),
    }
    found: dict[str, Any] = {}
    for role, (argument, read) in readers.items():
        if role not in table:
            continue
        if (values := read_or_pass_over(table, role, read, doubts)) is None:
            continue
        values = values[order]
        if argument in found:
            # Both "required" and "optional" are there, and either may free a stop.
            values |= found[argument]
        values[:depots] = 0
        found[argument] = values
    groups, labels = defaultdict(list), table.texts("one of") if "one of" in table else []
    for node, row in enumerate(order[depots:].tolist() if labels else (), depots):
        groups[labels[row]].append(node)
    return found | {"groups": [group for label, group in groups.items() if label]}


def _priority(cell: Any) -> int:
    level = next((at for at, word in enumerate(_PRIORITIES) if cells.says(cell, word)), None)
    value = cells.number(cell, ".") if level is None else level
    if not (0 <= value <= limits.PRIORITY and value == int(value)):
        raise cells.CellError(f"{quoted(cell)} is not a whole number from 0 to {limits.PRIORITY:,}")
    return int(value)


def read_compatibility(
    table: Table,
    order: Any,
    fleet: Sequence[VehicleType],
    names: Mapping[str, list[list[str]]],
    doubts: list[str],
) -> dict[str, Any]:
    """The arguments of `Instance` that say which vehicles may serve a stop. `names` has each
    vehicle type's names under "vehicle" and "driver"."""
    found: dict[str, Any] = {}

    def lists(role: str) -> list[list[str]]:
        empty: list[str] = []
        return table.parse(role, names_in, empty) if role in table else []

    if any(skills := lists("skills")):
        # A sheet's skills match whatever their case and spacing.
        known = {loosely(skill): skill for vehicle in fleet for skill in vehicle.skills}
        if known:
            found["skills"] = [
                [known.get(loosely(skill), skill.casefold()) for skill in skills[row]]
                for row in order.tolist()
            ]
        else:
            pass_over(table, "skills", "no vehicle has any skill (--fleet)", doubts)
    for role, aliases in names.items():
        if any(wanted := lists(role)) and (
            allowed := _allowed(table, role, wanted, aliases, doubts)
        ):
            before = found.get("allowed_types", [None] * len(allowed))
            found["allowed_types"] = [
                a if b is None else b if a is None else a & b
                for a, b in zip((allowed[row] for row in order.tolist()), before, strict=True)
            ]
    return found


def names_in(cell: Any) -> list[str]:
    return [item for item in cells.items(cells.text(cell)) if not cells.says(item, "blank")]


def loosely(name: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFC", name).casefold())


def types_by_name(names: Sequence[Sequence[str]]) -> dict[str, set[int]]:
    """From each vehicle type's names, the types that go by each name, as `loosely` writes it."""
    types: dict[str, set[int]] = defaultdict(set)
    for index, aliases in enumerate(names):
        for name in aliases:
            types[loosely(name)].add(index)
    return types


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
