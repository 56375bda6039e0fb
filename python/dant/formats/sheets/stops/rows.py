"""Rows of a table of stops, as warnings name them."""

from collections.abc import Sequence

from dant.phrasing import listed, quoted
from dant.tables.headings.table import Table

_MOST_NAMED = 5


def named(table: Table, rows: Sequence[int]) -> str:
    """Rows with their ids, such as "row 6 ('D'), row 9 ('G')"."""
    shown = [f"{table.place(row)} ({quoted(table.faults.ids[row])})" for row in rows[:_MOST_NAMED]]
    return listed([*shown, *rows[_MOST_NAMED:]], _MOST_NAMED)
