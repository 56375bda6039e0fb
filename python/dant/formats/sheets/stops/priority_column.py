"""Which column of a table of stops holds priorities, and their values."""

import re
from collections.abc import Collection
from typing import Any

from dant.formats.sheets.stops.passing_over import without_rows
from dant.model import limits
from dant.phrasing import quoted
from dant.tables.columns import hints
from dant.tables.headings.table import Table
from dant.tables.values import cells, priorities


def assign_priority(table: Table, depots: Collection[int]) -> None:
    """Takes a column such as "Order priority" if its cells are words or letters for priorities,
    and one such as "Urgent" if they are yes and no. Numbers could run either way."""
    for at in [] if "priority" in table else table.free_columns():
        heading = table.header[at]
        named = hints.has_word(heading, "priority") and not hints.has_word(heading, "unbinding")
        if not (named or (priorities.of_a_word(heading.removeprefix("is")) or 0) > 1):
            continue
        with without_rows(table, at, depots):
            texts = hints.labels(table, at)
        if not (named or all(map(cells.is_yes_or_no, texts))):
            continue
        if texts and len(priorities.of_texts(texts)) == len(texts):
            table.columns.setdefault("priority", at)


def read_priorities(table: Table) -> list[int]:
    texts = list(dict.fromkeys(filter(hints.is_label, table.texts("priority"))))
    levels = priorities.of_texts(texts)
    # 0 is the lowest on any scale, and 1 may be yes.
    scaled = [] if all(map(cells.is_yes_or_no, texts)) else [t for t in texts if t in levels]

    def priority(cell: Any) -> int:
        text = cells.text(cell)
        is_known = text in levels or (text.isdecimal() and text != "0")
        if is_known and scaled and priorities.scale_of(text) != priorities.scale_of(scaled[0]):
            raise cells.CellError(f"{quoted(cell)} cannot be compared with {quoted(scaled[0])}")
        if text in levels or not hints.is_label(text):
            return levels.get(text, 0)
        if re.match(r"[^\W\d_]", text):
            words = ", ".join(priorities.LEVELS)
            raise cells.CellError(f"{quoted(cell)} is not a whole number, nor such as {words}")
        value = cells.number(cell, ".")
        if not (0 <= value <= limits.PRIORITY and value == int(value)):
            raise cells.CellError(
                f"{quoted(cell)} is not a whole number from 0 to {limits.PRIORITY:,}"
            )
        return int(value)

    return table.parse("priority", priority, 0)
