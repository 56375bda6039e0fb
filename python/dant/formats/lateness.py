"""The options `late_cost` and `max_late`. They hold for stops that state no value of their own."""

import math
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.model import limits
from dant.model.arrays import Floats
from dant.model.lateness import most_lateness
from dant.tables.columns import amounts
from dant.tables.values import cells, times


def apply_lateness(draft: Draft, late_cost: float | None, max_late: Any, doubts: list[str]) -> None:
    """Completes the draft's `lateness_costs` and `max_lateness`, which are NaN where a table's cell
    is empty."""
    arguments = draft.arguments
    if late_cost is not None:
        limits.require_number("--late-cost", late_cost)
    most_for_all = None if max_late is None else _length(max_late, draft.minute)
    costs = _completed(draft, "lateness_costs", late_cost)
    most = _completed(draft, "max_lateness", most_for_all)
    if costs is None and most is None:
        return
    if costs is not None:
        arguments["lateness_costs"] = costs = amounts.filled(costs, 0)
    permitted = most_lateness(costs, most)
    if most is not None:
        arguments["max_lateness"] = permitted
    if arguments.get("time_windows") is None:
        doubts.append("no stop has a window, so none can be late, and lateness changes nothing")
    elif costs is not None and not permitted.any():
        doubts.append(
            "no stop may be late, as the most lateness is 0, so the late cost changes nothing"
            if costs.any()
            else "no stop may be late, as the late cost is 0; for free lateness, give --max-late"
            " a length of time, or 'unlimited'"
        )


def _completed(draft: Draft, name: str, default: float | None) -> Floats | None:
    stated: Floats | None = draft.arguments.get(name)
    if default is None:
        return stated
    nodes = len(draft.arguments["ids"])
    values = amounts.filled(np.full(nodes, np.nan) if stated is None else stated, float(default))
    values[: len(draft.depot_positions)] = 0
    return values


def _length(given: Any, minute: float) -> float:
    """A plain number is in the instance's unit, and one such as 0:15 is converted to that."""
    if isinstance(given, str) and cells.says(given, "unlimited"):
        return math.inf
    try:
        minutes = times.duration(given, ".")
        if minutes is not None:
            given = minutes * minute
        elif isinstance(given, str):
            given = cells.number(given, ".")
    except cells.CellError as error:
        raise InputError(f"--max-late: {error}, nor a length of time such as 0:15") from None
    limits.require_number("--max-late", given, high=math.inf)
    return float(given)
