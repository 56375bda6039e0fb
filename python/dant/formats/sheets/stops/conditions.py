"""The columns of a table of stops that say whether a stop must be served, and its set-up time."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from dant.formats.sheets.stops.passing_over import read_or_pass_over, without_rows
from dant.formats.sheets.stops.priority_column import assign_priority, read_priorities
from dant.tables.columns import amounts
from dant.tables.headings.table import Table
from dant.tables.values import cells


def read_conditions(table: Table, order: Any, depots: int, doubts: list[str]) -> dict[str, Any]:
    """The arguments of `Instance` that do not depend on the fleet."""
    assign_priority(table, order[:depots])
    readers: dict[str, tuple[str, Callable[[], Any]]] = {
        "set-up": ("setup_times", lambda: amounts.filled(amounts.durations(table, "set-up"), 0)),
        "prize": ("prizes", lambda: amounts.filled(amounts.numbers(table, "prize"), 0)),
        "priority": ("priorities", lambda: read_priorities(table)),
        "required": ("optional", lambda: np.logical_not(table.parse("required", cells.yes, True))),
        "optional": ("optional", lambda: table.parse("optional", cells.yes, False)),
    }
    found: dict[str, Any] = {}
    for role, (argument, read) in readers.items():
        if role not in table:
            continue
        with without_rows(table, table.columns[role], order[:depots]):
            values = read_or_pass_over(table, role, read, doubts)
        if values is None:
            continue
        values = values[order]
        if argument in found:
            # Both "required" and "optional" are there, and either may free a stop.
            values |= found[argument]
        values[:depots] = 0
        found[argument] = values
    groups, labels = defaultdict(list), table.texts("one of") if "one of" in table else []
    for node, row in enumerate(order[depots:].tolist() if labels else (), depots):
        groups[labels[row]].append(node)
    return found | {"groups": [group for label, group in groups.items() if label]}
