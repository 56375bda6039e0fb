"""The columns of a table of stops that say who may serve a stop, when, and whether at all.

Sheets use such headings for other things too. A column whose cells do not fit, or to which the
fleet gives no meaning, draws a warning and is only copied to the outputs.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.formats.sheets.stops.roles import NEEDS, SKILLS
from dant.model import limits
from dant.model.fleet import VehicleType
from dant.phrasing import listed, quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts, hints
from dant.tables.headings.faults import first_fault
from dant.tables.headings.table import Table
from dant.tables.values import cells, priorities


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
            f"{first_fault(error)}, so the column is not a constraint; correct it, or add"
            f" {table.option('ignore', column)}"
        )
        return None


def read_conditions(table: Table, order: Any, depots: int, doubts: list[str]) -> dict[str, Any]:
    """The arguments of `Instance` that do not depend on the fleet."""
    _assign_priority(table, order[:depots])
    readers: dict[str, tuple[str, Callable[[], Any]]] = {
        "set-up": ("setup_times", lambda: amounts.filled(amounts.durations(table, "set-up"), 0)),
        "prize": ("prizes", lambda: amounts.filled(amounts.numbers(table, "prize"), 0)),
        "priority": ("priorities", lambda: _read_priorities(table)),
        "required": ("optional", lambda: np.logical_not(table.parse("required", cells.yes, True))),
        "optional": ("optional", lambda: table.parse("optional", cells.yes, False)),
    }
    found: dict[str, Any] = {}
    for role, (argument, read) in readers.items():
        if role not in table:
            continue
        with _without_rows(table, table.columns[role], order[:depots]):
            values = read_or_pass_over(table, role, read, doubts)
        if values is None:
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


@contextmanager
def _without_rows(table: Table, column: int, rows: Collection[int]) -> Iterator[None]:
    """Within the block the column is empty in these rows, as a depot's cell may hold anything."""
    typed, emptied = table.data[column], list(table.data[column])
    for row in rows:
        emptied[row] = ""
    table.data[column] = emptied
    try:
        yield
    finally:
        table.data[column] = typed


def _assign_priority(table: Table, depots: Collection[int]) -> None:
    """Takes a column such as "Order priority" if its cells are words or letters for priorities,
    and one such as "Urgent" if they are yes and no. Numbers could run either way."""
    for at in [] if "priority" in table else table.free_columns():
        heading = table.header[at]
        named = hints.has_word(heading, "priority") and not hints.has_word(heading, "unbinding")
        if not (named or (priorities.of_a_word(heading.removeprefix("is")) or 0) > 1):
            continue
        with _without_rows(table, at, depots):
            texts = hints.labels(table, at)
        if not (named or all(map(cells.is_yes_or_no, texts))):
            continue
        if texts and len(priorities.of_texts(texts)) == len(texts):
            table.columns.setdefault("priority", at)


def _read_priorities(table: Table) -> list[int]:
    texts = list(dict.fromkeys(filter(hints.is_label, table.texts("priority"))))
    levels = priorities.of_texts(texts)
    # 0 is the lowest on any scale, and 1 may be yes.
    scaled = [] if all(map(cells.is_yes_or_no, texts)) else [t for t in texts if t in levels]

    def priority(cell: Any) -> int:
        text = cells.text(cell)
        is_known = text in levels or (text.isdecimal() and text != "0")
        if is_known and scaled and priorities.scale_of(text) != priorities.scale_of(scaled[0]):
            raise cells.CellError(f"{quoted(cell)} cannot be compared with {quoted(scaled[0])}")
        if text in levels or not hints.is_label(text):
            return levels.get(text, 0)
        if re.match(r"[^\W\d_]", text):
            words = ", ".join(priorities.LEVELS)
            raise cells.CellError(f"{quoted(cell)} is not a whole number, nor such as {words}")
        value = cells.number(cell, ".")
        if not (0 <= value <= limits.PRIORITY and value == int(value)):
            raise cells.CellError(
                f"{quoted(cell)} is not a whole number from 0 to {limits.PRIORITY:,}"
            )
        return int(value)

    return table.parse("priority", priority, 0)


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
        with _without_rows(table, table.columns[role], order[:depots]):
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


def names_in(cell: Any, known: Collection[str] = ()) -> list[str]:
    """The items of a list. One such as "Ann/Bob" or "gas and oil" is parted too, if that gives only
    `known` names, which are as `loosely` writes them."""
    found = []
    for item in cells.items(cells.text(cell)):
        parts = [item]
        if known and loosely(item) not in known:
            for joint in rf"[/+&]| {vocabulary.pattern('and')} ", " ":
                split = [part for piece in re.split(joint, item) if (part := piece.strip())]
                if split and all(loosely(part) in known for part in split):
                    parts = split
                    break
        found += parts
    return [item for item in found if not cells.says(item, "blank")]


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
