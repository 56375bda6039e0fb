"""The rows of a sheet that have no position, and the cells that take what is found for them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from dant.addresses.lookup import Lookup
from dant.formats.locating.edits import Edits, Value, degrees_text
from dant.formats.sheets.stops.ids import id_columns
from dant.formats.sheets.stops.positions import addresses, located, places
from dant.formats.sheets.stops.positions.match_columns import assign_matches, stated_matches
from dant.formats.sheets.stops.roles import ADDRESS, DEGREES, DOUBT, MATCH
from dant.formats.sheets.stops.shipments.columns import assign_shipment_ends
from dant.model.address_match import KINDS, AddressMatch
from dant.phrasing import quoted
from dant.tables.headings.table import Table

Matches = Mapping[int, AddressMatch]


class Gaps:
    def __init__(self, table: Table, lookup: Lookup, doubts: list[str]) -> None:
        self._table = table
        self._axes = _assign_columns(table, doubts)
        doubts.extend(addresses.doubt_guess(table, lookup))
        self._texts = addresses.address_texts(table)
        rows = addresses.rows_without_a_position(table, self._axes)
        if self._axes:
            with table.gathering():
                points = places.read_points(table, self._axes, doubts, rows)
            # Exports write 0, 0 for a position that they lack.
            rows = sorted([*rows, *np.flatnonzero((points == 0).all(axis=1)).tolist()])
        # By row, the address of each that has no position. It may be empty.
        self.addresses = {row: self._texts[row] for row in rows}

    def edits(self, matches: Matches) -> Edits:
        table, cells = self._table, defaultdict[int, dict[int, Value]](dict)
        # The kind of match does not show that a house is doubtful, so that takes a column.
        doubts = {row: match.doubt for row, match in matches.items() if match.kind == "house"}
        wanted = *(self._axes or DEGREES), MATCH, *[DOUBT] * any(doubts.values())
        lacking = [role for role in wanted if role not in table]
        added = range(len(table.header), len(table.header) + len(lacking))
        columns = table.columns | dict(zip(lacking, added, strict=True))
        for role in lacking:
            cells[table.number_of(-1)][columns[role]] = role
            for row in range(len(table)):
                cells[table.number_of(row)][columns[role]] = ""
        for row, match in matches.items():
            found: dict[str, Value] = {MATCH: match.kind}
            found |= {DOUBT: doubts.get(row, "")} if DOUBT in columns else {}
            if match.position and self._axes == places.POSITION:
                pair = match.position[:: -1 if places.has_longitude_first(table) else 1]
                found[self._axes[0]] = ", ".join(map(degrees_text, pair))
            elif match.position:
                found |= zip(DEGREES, map(float, match.position), strict=True)
            else:
                found |= dict.fromkeys(self._axes, "")
            cells[table.number_of(row)] |= {columns[role]: value for role, value in found.items()}
        return Edits(cells, table.number_of(-1), added)

    def counts(self, matches: Matches) -> dict[str, int]:
        """How many rows are of each kind. Those that had a position count as "kept"."""
        counts = Counter[str](match.kind for match in matches.values())
        counts["kept"] = len(self._table) - len(matches)
        return {kind: counts[kind] for kind in (*KINDS, "kept") if counts[kind]}

    def doubtful(self, matches: Matches) -> Iterator[str]:
        """A line for each row that is doubtful or missing, also from an earlier run."""
        table = self._table
        ids = next(map(table.column_texts, id_columns(table)), [""] * len(table))
        lines = {
            row: f"{quoted(self._texts[row])} keeps a position from an earlier run, when {doubt}."
            " Clear its match if the position is right, or else the position to look it up again"
            for row, (_, doubt) in stated_matches(table).items()
            if doubt and row not in matches
        }
        lines |= {row: located.described(match) for row, match in matches.items() if match.doubt}
        for row in sorted(lines):
            yield table.place(row) + f" ({quoted(ids[row])})" * bool(ids[row]) + f": {lines[row]}"


def _assign_columns(table: Table, doubts: list[str]) -> tuple[str, ...]:
    """Gives the columns of positions, addresses and matches the roles that `read` gives them.
    Returns those of the positions."""
    if not len(table):
        raise table.header_error("there are no stops below this header")
    # Its warnings are about how the rows are planned.
    if assign_shipment_ends(table, [], has_costs=False):
        raise table.header_error(
            "each row is a shipment with two places, and `dant locate` writes one position in a"
            " row; give `dant solve` this sheet with --addresses, or give each end a row of its own"
        )
    axes = places.assign_axes(table, doubts, needed=True)
    if axes and not places.is_geographic(table, axes):
        ways = table.options_to_ignore(table.columns[axis] for axis in axes)
        raise table.header_error(f"the positions are x and y, and not on the globe; add {ways}")
    table.refuse_totals(*axes)
    assign_matches(table)
    if not addresses.assign_addresses(table):
        raise table.missing("an address", ADDRESS)
    return axes
