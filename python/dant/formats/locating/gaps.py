"""The rows of a sheet that have no position, and the cells that take what is found for them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from dant.formats.locating.edits import Edits, Value, degrees_text
from dant.formats.sheets.stops import addresses, located, places
from dant.formats.sheets.stops.ids import id_columns
from dant.formats.sheets.stops.roles import ADDRESS, DEGREES, MATCH
from dant.formats.sheets.stops.shipment_columns import assign_ends
from dant.model.address_match import KINDS, AddressMatch
from dant.phrasing import quoted
from dant.tables.headings.table import Table

Matches = Mapping[int, AddressMatch]


class Gaps:
    def __init__(self, table: Table, doubts: list[str]) -> None:
        self._table = table
        self._axes = _assign_columns(table, doubts)
        self._texts = addresses.address_texts(table)
        positions = list(map(table.cells, self._axes))
        rows = [row for row in range(len(table)) if all(cells[row] == "" for cells in positions)]
        with table.gathering():
            if self._axes:
                places.read_points(table, self._axes, doubts, rows)
        # By row, the address of each that has no position. It may be empty.
        self.addresses = {row: self._texts[row] for row in rows}
        self._added = [role for role in (*(self._axes or DEGREES), MATCH) if role not in table]

    def edits(self, matches: Matches) -> Edits:
        table, cells = self._table, defaultdict[int, dict[int, Value]](dict)
        added = range(len(table.header), len(table.header) + len(self._added))
        columns = table.columns | dict(zip(self._added, added, strict=True))
        for role in self._added:
            cells[table._header_number][columns[role]] = role
            for number in table._numbers:
                cells[number][columns[role]] = ""
        for row, match in matches.items():
            found: dict[str, Value] = {MATCH: match.kind}
            if match.position and self._axes == places.POSITION:
                pair = match.position[:: -1 if places.has_longitude_first(table) else 1]
                found[self._axes[0]] = ", ".join(map(degrees_text, pair))
            elif match.position:
                found |= zip(DEGREES, map(float, match.position), strict=True)
            cells[table._numbers[row]] |= {columns[role]: value for role, value in found.items()}
        return Edits(cells, table._header_number, added)

    def counts(self, matches: Matches) -> dict[str, int]:
        """How many rows are of each kind. Those that had a position count as "kept"."""
        counts = Counter[str](match.kind for match in matches.values())
        counts["kept"] = len(self._table) - len(matches)
        return {kind: counts[kind] for kind in (*KINDS, "kept") if counts[kind]}

    def doubtful(self, matches: Matches) -> Iterator[str]:
        """A line for each row that is doubtful or missing, also from an earlier run."""
        table = self._table
        ids = next(map(table.column_texts, id_columns(table)), [""] * len(table))
        for row, cell in enumerate(table.texts(MATCH)):
            if row in matches:
                words = matches[row].doubt and located.described(matches[row])
            else:
                cause = located.APPROXIMATE.get(cell.lower())
                words = (
                    cause and f"{quoted(self._texts[row])} keeps its position, but {cause}"
                ) or ""
            if words:
                yield table.place(row) + f" ({quoted(ids[row])})" * bool(ids[row]) + f": {words}"


def _assign_columns(table: Table, doubts: list[str]) -> tuple[str, ...]:
    """Gives the columns of positions, addresses and matches the roles that `read` gives them.
    Returns those of the positions."""
    if not len(table):
        raise table.header_error("there are no stops below this header")
    # Its warnings are about how the rows are planned.
    if assign_ends(table, [], has_costs=False):
        raise table.header_error(
            "each row is a shipment with two places, and `dant locate` writes one position in a"
            " row; give `dant solve` this sheet with --addresses, or give each end a row of its own"
        )
    axes = places.assign_axes(table, doubts, needed=True)
    if axes and not places.is_geographic(table, axes):
        ways = " ".join(table.option("ignore", table.columns[axis]) for axis in axes)
        raise table.header_error(f"the positions are x and y, and not on the globe; add {ways}")
    table.refuse_totals(*axes)
    table.take(MATCH, lambda cell: str(cell).strip().lower() in KINDS)
    if not addresses.assign_addresses(table):
        raise table.missing("an address", ADDRESS)
    doubts.extend(addresses.doubt_guess(table))
    return axes
