"""Depots that the table of stops has no row for, and the rows that are added for them."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from dant.formats.draft import FileRows
from dant.formats.sheets.stops.ids import unused_id
from dant.formats.sheets.stops.roles import ADDRESS
from dant.model.address_match import AddressMatch
from dant.tables.headings.table import Table

# Positions that differ by no more than this on either axis are one place. In degrees it is 10 cm.
_SAME = 1e-6

Position = tuple[float, float]


class Site(NamedTuple):
    """A depot's place, as --depot-at or the fleet table states it."""

    # For messages, such as "fleet.csv, row 2".
    origin: str
    position: Position
    # What was found, if an address was stated.
    match: AddressMatch | None = None
    # What the fleet table calls the depot, if anything.
    name: str = ""


class AddedDepots:
    """Adds a row to the end of the table for each place among the `sites` where none of the
    `depots` is. `position_of` gives a row's position, and `taken` are the ids of the stops."""

    def __init__(
        self,
        table: Table,
        sites: Sequence[Site],
        depots: Sequence[int],
        position_of: Callable[[int], Position | None],
        taken: Iterable[str],
    ) -> None:
        known = [position_of(row) for row in depots] if sites else []
        self.sites: list[Site] = []
        # Each site's depot, as a node. The table's own depots come first.
        self.nodes: dict[Site, int] = {}
        for site in sites:
            same = (node for node, there in enumerate(known) if is_same(site.position, there))
            self.nodes[site] = next(same, len(known))
            if self.nodes[site] == len(known):
                known.append(site.position)
                self.sites.append(site)
            elif (at := self.nodes[site] - len(depots)) >= 0 and not self.sites[at].name:
                self.sites[at] = self.sites[at]._replace(name=site.name)
        self.ids = _ids(self.sites, taken, alone=len(known) == 1) if self.sites else []
        self.rows = list(range(len(table), len(table) + len(self.sites)))
        for site in self.sites:
            cells = {ADDRESS: site.match.address} if site.match and ADDRESS in table else {}
            table.add_row(site.origin, cells)

    def file_positions(self, depots: Sequence[int]) -> list[int]:
        """The places of the `depots` in the file, where the added rows count as its first."""
        added = {row: at for at, row in enumerate(self.rows)}
        return [added.get(row, row + len(added)) for row in depots]

    def file_rows(self, total: int, kept: Sequence[int]) -> FileRows:
        """Likewise, the rows that were `kept` of the file's `total`."""
        count = len(self.rows)
        return FileRows(total + count, [*range(count), *(row + count for row in kept)])


def is_same(position: Position, other: Position | None) -> bool:
    return other is not None and all(
        math.isclose(a, b, rel_tol=0, abs_tol=_SAME) for a, b in zip(position, other, strict=True)
    )


def _ids(sites: Sequence[Site], taken: Iterable[str], *, alone: bool) -> list[str]:
    """Ids that depend on each depot's place and not on the order of the fleet's rows. They have no
    commas, which would part a list of depots."""
    used, ids = set(map(str.casefold, taken)), []
    for site in sites:
        place = site.match.address if site.match else "depot {:.10g} {:.10g}".format(*site.position)
        place = " ".join(re.sub("[,;|]", " ", place).split())
        ids.append(unused_id([site.name, "depot" * alone, place], used))
    return ids
