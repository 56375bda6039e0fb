"""A fleet table's columns of overtime and of rests, each of which needs another."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from dant.formats.sheets.vehicles.roles import DRIVING, OVERTIME, REGULAR, REST
from dant.model.arrays import Floats
from dant.model.fleet import rest_fault
from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts, rates
from dant.tables.headings.table import Table
from dant.tables.vocabulary import words_of

_KINDS = {REGULAR: "length of time", OVERTIME: "extra cost per hour"}


def read_overtime(table: Table, doubts: list[str]) -> dict[str, Sequence[Any]]:
    """Each row's `regular_duration` and `overtime_cost`."""
    regular, costs = (
        amounts.limits(table, REGULAR),
        rates.rates(table, OVERTIME, rates.HOUR, doubts),
    )
    table.faults.add(
        (costs > 0) & ~np.isfinite(regular),
        OVERTIME,
        f"overtime needs a '{REGULAR}', after which it is paid"
        + _offer(table, REGULAR, amounts.limit),
    )
    if OVERTIME not in table and np.isfinite(regular).any():
        doubts.append(
            f"the time past {quoted(table.heading(REGULAR))} is shown as overtime, but costs"
            f" nothing without a column '{OVERTIME}'; add one, or"
            f" {table.option('ignore', table.columns[REGULAR])}"
            + _offer(table, OVERTIME, rates.rate)
        )
    return {
        "regular_duration": amounts.filled(regular, math.inf).tolist(),
        "overtime_cost": amounts.filled(costs, 0).tolist(),
    }


def _offer(table: Table, role: str, parse: Callable[[Any], Any]) -> str:
    """Names a column that was not understood and may have the missing role."""
    free = [at for at in table.free_columns() if table.sample(at) and role not in table]
    if misfits := [at for at in free if role in table.matches[at]]:
        cell, name = table.sample(misfits[0])[0], table.names[misfits[0]]
        return f"; the column {quoted(name)} is not read, as {quoted(cell)} is no {_KINDS[role]}"
    fitting = [at for at in free if not table.matches[at] and table.fits(at, parse)]
    if not fitting:
        return ""
    words = {word for name in vocabulary.spellings("fleet", role) for word in words_of(name)}
    at = max(fitting, key=lambda at: len(words.intersection(words_of(table.header[at]))))
    return f"; if {quoted(table.names[at])} is that {_KINDS[role]}, add {table.option(role, at)}"


def read_rests(
    table: Table, shifts: Floats, max_durations: Sequence[float]
) -> list[tuple[float, float] | None]:
    """Each row's `rest`, which must fit into its shift and its longest duration."""
    # A shift that ends before it starts has its own fault.
    shift_lengths = np.where(shifts[:, 1] >= shifts[:, 0], shifts[:, 1] - shifts[:, 0], math.inf)
    longest_routes = np.minimum(shift_lengths, max_durations)
    driving = amounts.filled(amounts.limits(table, DRIVING), math.inf)
    lengths = amounts.filled(amounts.durations(table, REST), 0)
    limited, rests = np.isfinite(driving), lengths > 0
    has_length = np.array([cell != "" for cell in table.cells(REST)])
    has_driving = np.array([cell != "" for cell in table.cells(DRIVING)])
    faults = table.faults
    faults.add(rests & ~has_driving, REST, f"a rest needs a '{DRIVING}', after which it is due")
    faults.add(limited & ~has_length, DRIVING, f"a rest needs its length, as a '{REST}'")
    faults.add(limited & has_length & ~rests, REST, "a rest must last longer than 0")
    faults.add(rests & (driving == 0), DRIVING, "the driving time must be above 0")
    for row in np.flatnonzero(limited & rests).tolist():
        if fault := rest_fault(lengths[row], longest_routes[row]):
            faults.add([row], REST, fault)
    pairs = zip(driving.tolist(), lengths.tolist(), strict=True)
    return [pair if is_due else None for pair, is_due in zip(pairs, limited & rests, strict=True)]
