"""A shipment on one row, made into a row for its pickup and a row for its delivery."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dant.formats.sheets.ends import DELIVERY, PICKUP
from dant.formats.sheets.stops.ids import unused_id
from dant.formats.sheets.stops.positions.addresses import SUFFICIENT_PARTS
from dant.formats.sheets.stops.roles import ADDRESS_PARTS, PLACES, TIMES
from dant.formats.sheets.stops.shipments.columns import Pair
from dant.tables.headings.matching import NAMED
from dant.tables.headings.table import Table


class SplitRows(NamedTuple):
    """Which rows are pickups and which form shipments, once each row is one stop."""

    pickups: Sequence[int] = ()
    # The rows of each shipment's pickup and delivery.
    pairs: Sequence[tuple[int, int]] = ()


class ShipmentRows:
    """`pairs` are the columns of each role at the two ends. A row that has only a pickup gets that
    end's cells at once. The table reads the deliveries' columns; the pickups' columns are their
    alternates, and the pickups' rows its `alternate_rows`."""

    def __init__(self, table: Table, pairs: Mapping[str, Pair]) -> None:
        self._table, self._pairs = table, pairs
        pickups, deliveries = self._has_ends()
        with table.faults.gathered():
            self._refuse_stray_windows(pickups, deliveries)
        self._take_pickups(np.flatnonzero(pickups & ~deliveries).tolist())
        if (pickups & deliveries).any():
            # A shipment's label pairs no rows here, but may name them.
            for at in table.candidates("shipment"):
                table.matches[at] = {"id": (NAMED, -1)}

    def rows_with_two_places(self) -> set[int]:
        """The rows whose pickup and delivery are at different places. None of them is a depot."""
        table, differ = self._table, np.zeros(len(self._table), bool)
        for role in {*PLACES, *ADDRESS_PARTS}.intersection(self._pairs):
            first, second = (
                [""] * len(table) if at is None else table.data[at] for at in self._pairs[role]
            )
            differ |= [a != b for a, b in zip(first, second, strict=True)]
        return set(np.flatnonzero(differ & self._has_both()).tolist())

    def split(
        self, ids: Sequence[str], depots: Sequence[int], loads: Sequence[str]
    ) -> tuple[list[str], list[int], SplitRows]:
        """Repeats each row that has both ends, and leaves each copy one end's cells. Returns the
        ids and the depots of the new rows. `loads` are the roles of the deliveries."""
        table, both = self._table, self._has_both()
        cause = "a depot has one place, but this row has two"
        table.faults.add(sorted(self.rows_with_two_places().intersection(depots)), None, cause)
        table.faults.report()
        self._take_pickups([row for row in depots if both[row] and not self._has_window(row)])
        both[list(depots)] = False
        # Each old row's first new row.
        first = (np.cumsum(1 + both) - 1 - both).tolist()
        rows = np.repeat(np.arange(len(table)), 1 + both).tolist()
        table.keep(rows)
        pairs = [(first[row], first[row] + 1) for row in np.flatnonzero(both).tolist()]
        self._take_pickups([pickup for pickup, _ in pairs])
        self._clear_pickups_cells()
        self._share_amounts(pairs, loads)
        new_ids, used = [ids[row] for row in rows], set(map(str.casefold, ids))
        for pair in pairs:
            for row, end in zip(pair, (PICKUP, DELIVERY), strict=True):
                new_ids[row] = unused_id([f"{new_ids[row]} {end}"], used)
        return (
            new_ids,
            [first[row] for row in depots],
            SplitRows(sorted(table.alternate_rows), pairs),
        )

    def rename(self, arguments: dict[str, Any]) -> None:
        """Takes the delivery out of the names of the attributes that hold both ends' cells."""
        table, attributes = self._table, arguments["attributes"]
        names = {table.names[at]: table.header[at] for at in table.alternates}
        names = {name: plain for name, plain in names.items() if plain not in attributes}
        arguments["attributes"] = {names.get(name, name): row for name, row in attributes.items()}

    def _has_ends(self) -> list[NDArray[np.bool_]]:
        """Whether each row has a place for its pickup, and for its delivery."""
        found = [np.zeros(len(self._table), bool) for _ in Pair._fields]
        for role in {*PLACES, *SUFFICIENT_PARTS}.intersection(self._pairs):
            for filled, column in zip(found, self._pairs[role], strict=True):
                filled |= self._filled(column)
        return found

    def _has_both(self) -> NDArray[np.bool_]:
        both = np.logical_and(*self._has_ends())
        both[list(self._table.alternate_rows)] = False
        return np.asarray(both)

    def _has_window(self, row: int) -> bool:
        """Whether the row has a window at its delivery."""
        columns = (self._pairs[role].delivery for role in self._pairs.keys() & TIMES - {"service"})
        return any(at is not None and self._table.data[at][row] != "" for at in columns)

    def _filled(self, column: int | None) -> NDArray[np.bool_]:
        cells = [""] * len(self._table) if column is None else self._table.data[column]
        return np.array([cell != "" for cell in cells], dtype=bool)

    def _refuse_stray_windows(
        self, pickups: NDArray[np.bool_], deliveries: NDArray[np.bool_]
    ) -> None:
        """A window for an end without a place shows that the place was forgotten."""
        table = self._table
        for role, pair in self._pairs.items():
            if role not in TIMES - {"service"} or pair.pickup == pair.delivery:
                continue
            lacking = deliveries & ~pickups, pickups & ~deliveries
            for end, column, rows in zip((PICKUP, DELIVERY), pair, lacking, strict=True):
                if column is None:
                    continue
                if table.role_prefixes.get(column, f"{PICKUP} ") == f"{end} ":
                    cause = f"the {end} has a time in {table.names[column]!r}, but no place"
                    table.faults.add(rows & self._filled(column), None, cause)

    def _take_pickups(self, rows: Sequence[int]) -> None:
        """Gives the rows the pickup's cells in the columns that are read."""
        table = self._table
        table.alternate_rows.update(rows)
        for pickup, delivery in self._pairs.values():
            if delivery is not None and pickup != delivery:
                cells = list(table.data[delivery])
                for row in rows:
                    cells[row] = "" if pickup is None else table.data[pickup][row]
                table.data[delivery] = cells

    def _clear_pickups_cells(self) -> None:
        """Empties the deliveries' cells in the columns that only pickups have."""
        table = self._table
        for pickup, delivery in self._pairs.values():
            if pickup is not None and delivery is None:
                cells = enumerate(table.data[pickup])
                table.data[pickup] = [
                    cell if row in table.alternate_rows else "" for row, cell in cells
                ]

    def _share_amounts(self, pairs: Sequence[tuple[int, int]], loads: Sequence[str]) -> None:
        """Leaves a shipment's load and its prize on one of its rows. If it has a load to collect
        and a load to deliver, each end keeps its own, so that they are compared."""
        table = self._table
        for role in loads:
            out, back = (list(table.cells(name)) for name in (role, f"{role} to collect"))
            for pickup, delivery in pairs:
                out[delivery if back[pickup] == "" else pickup] = back[delivery] = ""
            self._replace(role, out)
            self._replace(f"{role} to collect", back)
        prizes = list(table.cells("prize"))
        for pickup, _ in pairs:
            prizes[pickup] = ""
        self._replace("prize", prizes)

    def _replace(self, role: str, cells: Sequence[object]) -> None:
        if role in self._table:
            self._table.data[self._table.columns[role]] = cells
