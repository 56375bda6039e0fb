"""The columns of one end of a route or of a shipment, read as a table of stops of their own."""

import re
from collections.abc import Mapping
from typing import Any

from dant.formats.sheets import ends
from dant.formats.sheets.stops import roles
from dant.formats.sheets.stops.positions import addresses, places
from dant.tables.headings.table import Table
from dant.tables.values import cells, times, units
from dant.tables.values.positions import Compass


def end_table(table: Table, end: str, headings: Mapping[int, str]) -> Table:
    """A view of some columns under new `headings`, with those that --column gives to the `end`."""
    return table.view(headings, roles.headings(), f"{end} ")


def assign_place(view: Table, doubts: list[str]) -> tuple[str, ...]:
    """Gives the columns of an end's positions and addresses their roles. Returns the former."""
    for at in view.candidates("position"):
        # As under "location", which may hold either.
        if view.sample(at) and not holds_positions(view, at) and holds_addresses(view, at):
            view.matches[at] = roles.headings().match(roles.ADDRESS)
    axes = places.assign_axes(view, doubts, needed=False)
    addresses.assign_addresses(view)
    return axes


def place_heading(table: Table, column: int, keys: tuple[str, ...]) -> str | None:
    """For a column that is headed only by an end, a heading by its cells, if they are places."""
    if not (ends.names_only(table.header[column], keys) and table.sample(column)):
        return None
    if holds_positions(table, column):
        return f"position {units.bracketed(table.header[column])}".strip()
    return roles.ADDRESS if holds_addresses(table, column) else None


def holds_positions(table: Table, column: int) -> bool:
    def is_position(cell: Any) -> bool:
        pair, text = Compass(table.header).pair(cell, longitude_first=False), cells.text(cell)
        # "8,30" and "08:00 12:00" are times, and "1 234" is a number.
        is_parted = re.search(r"[,;] |^[(\[]", text) or not any(map(float.is_integer, pair))
        return bool(is_parted) and ":" not in text

    return table.fits(column, is_position)


def holds_addresses(table: Table, column: int) -> bool:
    return table.fits(column, _is_prose)


def _is_prose(cell: Any) -> bool:
    """Whether the cell has a word, and is neither a time nor yes or no."""
    if not isinstance(cell, str) or sum(map(str.isalpha, cell)) < 3:
        return False
    try:
        times.moment(cell, ".")
    except cells.CellError:
        return not cells.says(cell, "yes", "no", "always")
    return False
