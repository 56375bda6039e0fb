"""Positions for the rows that have only an address, and the doubts about them."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from dant.addresses.lookup import WAY_TO_A_SOURCE, Lookup
from dant.formats.sheets.stops.positions import addresses
from dant.formats.sheets.stops.positions.match_columns import assign_matches, stated_matches
from dant.formats.sheets.stops.roles import MATCH, PLANE
from dant.formats.sheets.stops.rows import named
from dant.model.address_match import KINDS, MATCH_HEADINGS, AddressMatch, Candidate
from dant.model.arrays import Floats
from dant.phrasing import counted, listed, quoted
from dant.tables.headings.faults import MOST_SHOWN, rows_error
from dant.tables.headings.table import Table

_MOST_CANDIDATES = 3
_TO_LOCATE = "`dant locate SHEET -o FILE` writes the sheet with positions, which you can correct"
# If at least so many addresses are sought and none is found, the source may be the wrong one.
_FEWEST_TO_DOUBT_THE_SOURCE = 3


class Located:
    """Looks up the rows without a position. `axes` are the roles of the positions, if any."""

    def __init__(
        self, table: Table, axes: tuple[str, ...], lookup: Lookup, *, needed: bool
    ) -> None:
        self._table, self._axes, self._lookup = table, axes, lookup
        # By row, what was found, or what the column of matches says.
        self.matches: dict[int, AddressMatch] = {}
        self._asked: list[int] = []
        self._guess: list[str] = []
        self._has_addresses = False
        if axes == PLANE:
            return
        if axes:
            assign_matches(table)
        has_gaps = any("" in table.cells(axis) for axis in axes) if axes else needed
        # A sheet that has all positions keeps its columns as they are, such as "No" for the ids.
        if has_gaps or MATCH in table or (not axes and lookup.has_source):
            self._has_addresses = addresses.assign_addresses(table)
        if needed and not axes and not lookup.has_source:
            raise table.header_error(
                f"the stops have addresses, but no positions; {WAY_TO_A_SOURCE}"
            )

    @property
    def gives_positions(self) -> bool:
        return self._has_addresses and self._lookup.has_source

    def rows_to_look_up(self) -> list[int]:
        """The rows that have an address and no position. Notes a fault if there is no source."""
        table = self._table
        if not self._has_addresses or not (self._axes or self._lookup.has_source):
            return []
        texts = addresses.address_texts(table)
        gaps = addresses.rows_without_a_position(table, self._axes)
        self._asked = [row for row in gaps if texts[row]]
        if not self._axes:
            table.faults.add(
                [row for row in gaps if not texts[row]], None, "the address is missing"
            )
        elif not self._lookup.has_source:
            cause = "it has an address, but no position; enter one, or look it up with --addresses"
            table.faults.add(self._asked, None, cause)
        return self._asked

    def complete(self, points: Floats | None) -> Floats | None:
        """The `points` with those of `rows_to_look_up` filled in."""
        table = self._table
        stated = stated_matches(table) if points is not None else {}
        if not (self._asked or stated):
            return points
        texts = addresses.address_texts(table)
        points = np.full((len(table), 2), np.nan) if points is None else points
        for row, (kind, doubt) in stated.items():
            here = Candidate("the sheet's position", *points[row].tolist())
            self.matches[row] = AddressMatch(texts[row], kind, (here,), doubt)
        if self._asked:
            self._guess = addresses.doubt_guess(table, self._lookup)
            found = self._lookup.find([texts[row] for row in self._asked])
            self.matches |= zip(self._asked, found, strict=True)
            self._refuse_missing()
            points[self._asked] = [match.position for match in found]
            role = next(role for role in addresses.SUFFICIENT_PARTS if role in table)
            table.readings[role] = lambda row: _reading(self.matches.get(row), texts[row])
        return points

    def doubts(self) -> Iterator[str]:
        table, asked = self._table, set(self._asked)
        doubtful = sorted(row for row, match in self.matches.items() if match.doubt)
        if stated := [row for row in doubtful if row not in asked]:
            yield (
                f"{named(table, stated)}: `dant locate` was not sure of the position; correct it if"
                f" need be, and clear the cell under {quoted(table.heading(MATCH))}"
            )
        yield from self._guess
        rows = [row for row in doubtful if row in asked]
        for row in rows[:MOST_SHOWN]:
            yield f"{named(table, [row])}: {described(self.matches[row])}"
        if rest := rows[MOST_SHOWN:]:
            yield (
                f"{len(rest):,} more positions are doubtful: {named(table, rest)}. The page lists"
                f" them all, and {_TO_LOCATE}"
            )

    def notes(self) -> list[tuple[str, str]]:
        if not self._asked:
            return [("addresses", "none was looked up")] * self._lookup.is_named
        kinds = Counter(self.matches[row].kind for row in self._asked)
        counts = ", ".join(f"{kinds[kind]:,} {kind}" for kind in KINDS if kinds[kind])
        return [
            ("addresses", f"{counted(len(self._asked), 'row')} from {self._lookup.label}: {counts}")
        ]

    def by_node(self, order: list[int]) -> dict[int, AddressMatch]:
        """The matches, where `order` has each node's row."""
        matches = self.matches
        return {
            node: matches[row]
            for node, row in enumerate(order if matches else ())
            if row in matches
        }

    def as_attribute(self, order: list[int]) -> dict[str, list[str]]:
        """A column for the outputs with each node's kind of match, or "" if it had a position."""
        table, matches = self._table, self.matches
        heading = table.heading(MATCH) if MATCH in table else MATCH_HEADINGS[MATCH in table.names]
        kinds = [matches[row].kind if row in matches else "" for row in order]
        return {heading: kinds}

    def _refuse_missing(self) -> None:
        rows = [row for row in self._asked if self.matches[row].kind == "none"]
        lines = [
            f"{named(self._table, [row])}: {described(self.matches[row])}"
            for row in rows[:MOST_SHOWN]
        ]
        way = f"Correct the address, or enter a latitude and a longitude: {_TO_LOCATE}"
        if len(rows) == len(self._asked) >= _FEWEST_TO_DOUBT_THE_SOURCE:
            way = f"No address was found; does {self._lookup.label} cover these towns?"
        if rows:
            raise rows_error(lines, len(rows), way)


def described(match: AddressMatch) -> str:
    """A doubtful or missing match with its cause and its candidates."""
    address, others = quoted(match.address), list(match.candidates)
    if not match.address:
        text = match.doubt
    elif match.kind == "none":
        text = f"{address} has no position, as {match.doubt}"
    else:
        text = f"{address} {match.placing}"
        del others[0]
    also = "also " * (match.kind != "none")
    return text + f"; it may {also}be {listed(others, _MOST_CANDIDATES)}" * bool(others)


def _reading(match: AddressMatch | None, address: str) -> str:
    """How an address was read, for `dant inspect`."""
    return f"{match.kind} {match.candidates[0]}" if match else address
