"""The columns of a table of stops that price or limit delays: lateness, and a shipment's ride."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from dant.formats.sheets.stops.loads import without_depots
from dant.formats.sheets.stops.passing_over import pass_over
from dant.formats.sheets.stops.roles import LATE_COST, LONGEST_RIDE, MOST_LATE
from dant.model.arrays import Floats
from dant.phrasing import quoted
from dant.tables.columns import amounts, rates
from dant.tables.headings.table import Table


def assign_delays(table: Table, doubts: list[str]) -> None:
    parsers: dict[str, Callable[[Any], Any]] = {
        LATE_COST: rates.rate,
        MOST_LATE: amounts.limit,
        LONGEST_RIDE: amounts.limit,
    }
    for role, parse in parsers.items():
        table.take(role, parse)
        table.take(role)
        guessed = role in table and role not in table.chosen.headings
        if guessed and not table.may_fit(column := table.columns[role], parse):
            cause = f"cells such as {quoted(table.sample(column)[0])} do not fit a {role}"
            pass_over(table, role, cause, doubts)


def read_lateness(
    table: Table, order: Any, depots: Sequence[int], doubts: list[str]
) -> dict[str, Floats]:
    """The arguments `lateness_costs` and `max_lateness`, with NaN for an empty cell."""
    readers: dict[str, tuple[str, Callable[[], Floats]]] = {
        LATE_COST: ("lateness_costs", lambda: rates.rates(table, LATE_COST, rates.MINUTE, doubts)),
        MOST_LATE: ("max_lateness", lambda: amounts.limits(table, MOST_LATE)),
    }
    found = {}
    for role, (argument, read) in readers.items():
        if role in table and table.sample(table.columns[role]):
            values = read()
            stated = without_depots(table, role, values, depots, doubts)
            found[argument] = np.where(np.isnan(values), np.nan, stated)[order]
    return found


def read_rides(
    table: Table, order: Any, shipments: Sequence[Sequence[Any]], doubts: list[str]
) -> dict[str, list[float]]:
    """The argument `max_ride_times`. Either row of a shipment may state its limit."""
    if LONGEST_RIDE not in table or not table.sample(table.columns[LONGEST_RIDE]):
        return {}
    if not shipments:
        pass_over(table, LONGEST_RIDE, "there are no shipments", doubts)
        return {}
    stated, longest = amounts.limits(table, LONGEST_RIDE), []
    stray = np.isfinite(stated)
    for pickup, delivery in (order[list(shipment[:2])].tolist() for shipment in shipments):
        stray[[pickup, delivery]] = False
        both = {limit for limit in stated[[pickup, delivery]].tolist() if not math.isnan(limit)}
        if len(both) > 1:
            cause = f"it differs from that of its pickup in {table.place(pickup)}"
            table.faults.add([delivery], LONGEST_RIDE, cause)
        longest.append(min(both, default=math.inf))
    table.faults.add(stray, LONGEST_RIDE, "only a shipment has a ride, and this stop is in none")
    return {"max_ride_times": longest}
