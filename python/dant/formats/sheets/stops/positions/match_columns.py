"""The columns in which `dant locate` says how each position was found."""

from dant.formats.sheets.stops.roles import DOUBT, MATCH
from dant.model.address_match import KINDS, Kind
from dant.tables.headings.table import Table

# Why a position that `dant locate` has written is doubtful, by its kind.
_APPROXIMATE = {
    "interpolated": "it was estimated from the neighbouring houses",
    "street": "only the street was found",
    "place": "only the town or the place was found",
}


def assign_matches(table: Table) -> None:
    """Takes a column `match` whose cells are kinds of match, and then a column `doubt`."""
    for column in () if MATCH in table else table.candidates(MATCH):
        cells = {str(cell).strip().lower() for cell in table.sample(column)}
        if cells <= {*KINDS}:
            table.columns.setdefault(MATCH, column)
    if MATCH in table:
        table.take(DOUBT)


def stated_matches(table: Table) -> dict[int, tuple[Kind, str]]:
    """The kind and the doubt of each row that an earlier run has placed."""
    found: dict[int, tuple[Kind, str]] = {}
    for row, (cell, doubt) in enumerate(zip(table.texts(MATCH), table.texts(DOUBT), strict=True)):
        if (kind := cell.strip().lower()) in KINDS and kind != "none":
            found[row] = kind, _APPROXIMATE.get(kind, doubt)
    return found
