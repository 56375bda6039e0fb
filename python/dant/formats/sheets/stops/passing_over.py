"""Passes over what cannot be a constraint: a column whose cells do not fit, and the depots' cells.

Sheets use the headings of constraints for other things too. Such a column draws a warning, and is
only copied to the outputs.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.phrasing import quoted
from dant.tables.headings.faults import first_fault
from dant.tables.headings.table import Table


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


@contextmanager
def without_rows(table: Table, column: int, rows: Collection[int]) -> Iterator[None]:
    """Within the block the column is empty in these rows, as a depot's cell may hold anything."""
    typed, emptied = table.data[column], list(table.data[column])
    for row in rows:
        emptied[row] = ""
    table.data[column] = emptied
    try:
        yield
    finally:
        table.data[column] = typed
