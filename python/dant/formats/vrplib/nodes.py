"""The sections of a VRPLIB file that have a numbered row for each node."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import depots_first
from dant.formats.vrplib.sections import Section
from dant.formats.vrplib.syntax import Document
from dant.model import limits
from dant.model.arrays import Floats
from dant.phrasing import quoted

_FROM_ZERO = re.compile(r"[\s;,]*0[\s;,]")
# Some converted files call their first node 0 and go on with 2.
_ZERO_FOR_ONE = re.compile(r"\s*0\s[^\n]*\n\s*2\s")


class Nodes:
    """Reads the nodes' sections, and puts the depots first."""

    def __init__(self, document: Document, depot_ids: Sequence[str]) -> None:
        self._sections = document.sections
        count = document.count("DIMENSION")
        if count is None and "DEMAND" in self._sections:
            count = len(self._sections["DEMAND"].rows(None, 2))
        if not count:
            raise InputError("there is no DIMENSION; is this a VRPLIB, Solomon, CSV or xlsx file?")
        require_dimension(count, matrix="EDGE_WEIGHT" in self._sections)
        self.count = count
        listed = next((s for n in ("DEMAND", "NODE_COORD") if (s := self._sections.get(n))), None)
        self._first = 0 if listed and _FROM_ZERO.match(listed.text, listed.start) else 1
        self._zero_for_one = bool(listed and _ZERO_FOR_ONE.match(listed.text, listed.start))
        if self._zero_for_one and listed and not re.search(r"\n\s*1\s", listed.body):
            self._first = 1
        self._numbers = range(self._first, self._first + count)
        self.depots = self._depots(depot_ids)
        self.order = depots_first(count, self.depots)
        self._nodes: list[int] = (
            [] if isinstance(self.order, slice) else np.argsort(self.order).tolist()
        )
        self._origins: dict[str, tuple[Section, int, Any]] = {}

    def ids(self) -> range | list[int]:
        ids = self._numbers
        return ids if isinstance(self.order, slice) else [ids[index] for index in self.order]

    def read(self, name: str, fields: list[str], *widths: int) -> Floats:
        section = self._sections[name]
        rows = section.rows(self.count, *(width + 1 for width in widths))
        if self._zero_for_one and rows[0, 0] == 0:
            rows[0, 0] = self._first
        order = row_order(section, rows, self._first)[self.order]
        self._origins |= dict.fromkeys(fields, (section, rows.shape[1], order))
        return rows[order, 1:]

    def locate(self, field: str, node: int) -> str | None:
        if field not in self._origins:
            return None
        section, width, order = self._origins[field]
        return str(section.error(f"node {self.ids()[node]}", int(order[node]) * width))

    def node(self, section: Section, index: int, number: int) -> int:
        """The node with a `number`, which is the section's value at `index`."""
        if number not in self._numbers:
            raise section.error(f"there is no node {number}", index)
        position = number - self._first
        return position if isinstance(self.order, slice) else self._nodes[position]

    def customers(self, section: Section, index: int, row: list[int]) -> list[int]:
        """The customers in one line of a section of lists, after the line's own number."""
        nodes = [self.node(section, index, number) for number in row[1:]]
        return [node for node in nodes if node >= len(self.depots)]

    def _depots(self, depot_ids: Sequence[str]) -> list[int]:
        for depot_id in depot_ids:
            if not (depot_id.isdecimal() and len(depot_id) < 12 and int(depot_id) in self._numbers):
                raise InputError(f"there is no node {quoted(depot_id)} to be the depot")
        if depot_ids:
            return list(dict.fromkeys(int(depot_id) - self._first for depot_id in depot_ids))
        section = self._sections.get("DEPOT")
        depots = [value for value in section.values().tolist() if value != -1] if section else []
        for index, depot in enumerate(depots):
            if section and not (depot.is_integer() and int(depot) in self._numbers):
                raise section.error(f"there is no node {depot:g}", index)
        return [int(depot) - self._first for depot in dict.fromkeys(depots)] or [0]


def require_dimension(nodes: int, *, matrix: bool) -> None:
    try:
        limits.require_size(nodes, matrix=matrix)
    except InputError as error:
        raise InputError(f"DIMENSION: {error}") from None


def row_order(section: Section, rows: Floats, first: int) -> Any:
    """Sorts rows by their numbers, which must run from `first` without a gap or a repeat."""
    numbers, last = rows[:, 0], first + len(rows) - 1
    wrong = ~((numbers >= first) & (numbers <= last) & (numbers == np.floor(numbers)))
    if wrong.any():
        cause = f"{numbers[wrong.argmax()]:g} is not a number from {first} to {last}"
        raise section.error(cause, int(wrong.argmax()) * rows.shape[1])
    order = np.argsort(numbers, kind="stable")
    repeated = np.diff(numbers[order]) == 0
    if repeated.any():
        row = int(order[repeated.argmax() + 1])
        raise section.error(f"{numbers[row]:g} is listed twice", row * rows.shape[1])
    return order
