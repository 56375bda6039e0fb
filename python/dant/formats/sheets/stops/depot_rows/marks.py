"""A column of yes and no that marks the depots, such as "is_depot"."""

from collections.abc import Callable

from dant.formats.sheets.stops.roles import IS_DEPOT
from dant.tables.headings.table import Table
from dant.tables.values import cells


def assign_marks(table: Table) -> None:
    table.take(IS_DEPOT, cells.is_yes_or_no)
    for at in table.free_columns():
        if "?" in table.header[at] and _may_mark(table, at):
            table.columns.setdefault(IS_DEPOT, at)


def marked_rows(table: Table, named: set[int], is_unloaded: Callable[[int], bool]) -> list[int]:
    """The rows that are marked. A column headed only "Depot" may also say which depot serves a
    stop, or that goods are in stock. So it must mark few rows, none of them with a load, and all
    those that are `named` depots."""
    if IS_DEPOT in table:
        with table.faults.gathered():
            marks = table.parse(IS_DEPOT, cells.yes, False)
        table.readings[IS_DEPOT] = lambda row: "yes" if marks[row] else "no"
        return [row for row, mark in enumerate(marks) if mark]
    for at in table.free_columns():
        if _may_mark(table, at):
            rows = [row for row, cell in enumerate(table.data[at]) if cells.is_yes(cell)]
            if 0 < 2 * len(rows) <= len(table) and named <= {*rows} and all(map(is_unloaded, rows)):
                table.columns[IS_DEPOT] = at
                return rows
    return []


def _may_mark(table: Table, column: int) -> bool:
    return cells.says(table.header[column], "depot") and all(
        map(cells.is_yes_or_no, table.sample(column))
    )
