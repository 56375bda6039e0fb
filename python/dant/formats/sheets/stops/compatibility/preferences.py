"""The columns of a table of stops that name a stop's usual driver, and price any other.

Either alone changes nothing, and draws a warning. So does a name that the fleet lacks, since a
usual driver may have the day off.
"""

from collections.abc import Mapping
from typing import Any

from dant.formats.sheets.stops.compatibility.names import loosely, names_in, types_by_name
from dant.formats.sheets.stops.passing_over import pass_over, read_or_pass_over
from dant.formats.sheets.stops.roles import PREFERENCE_COST, PREFERENCES, USUAL_DRIVER
from dant.formats.sheets.stops.rows import named
from dant.model.arrays import Floats
from dant.phrasing import counted, listed, quoted
from dant.tables.columns import amounts
from dant.tables.headings.table import Table


def read_preferences(
    table: Table, order: Any, depots: int, names: Mapping[str, list[list[str]]], doubts: list[str]
) -> dict[str, Any]:
    """The arguments `preferred_types` and `preference_costs`. `names` has each vehicle type's names
    under "vehicle" and "driver"."""
    empty: list[str] = []
    wanted = table.parse(USUAL_DRIVER, names_in, empty) if USUAL_DRIVER in table else []
    rows = [row for row in order[depots:].tolist() if wanted and wanted[row]]
    if not rows:
        if _is_filled(table, PREFERENCE_COST) and USUAL_DRIVER not in table:
            pass_over(table, PREFERENCE_COST, f"there is no column {quoted(USUAL_DRIVER)}", doubts)
        return {}
    if (costs := _read_costs(table, doubts)) is None:
        return {}
    aliases = zip(names["vehicle"], names["driver"], strict=True)
    types = types_by_name([vehicle + driver for vehicle, driver in aliases])
    stated = dict.fromkeys(name for row in rows for name in wanted[row])
    unknown = [name for name in stated if loosely(name) not in types]
    if len(unknown) == len(stated):
        pass_over(
            table, USUAL_DRIVER, "it names no driver or vehicle of the fleet (--fleet)", doubts
        )
        table.pass_over(PREFERENCE_COST)
        return {}
    usual = {row: {at for name in wanted[row] for at in types[loosely(name)]} for row in rows}
    driver, cost = (quoted(table.heading(role)) for role in PREFERENCES)
    if unknown:
        doubts.append(
            f"the column {driver} names {listed(list(map(quoted, unknown)))}, which the fleet"
            " lacks; a stop with no other usual driver goes to any vehicle at no cost"
        )
    texts = table.texts(PREFERENCE_COST)
    if unpriced := [row for row in rows if usual[row] and not texts[row]]:
        doubts.append(
            f"the column {cost} is empty at {counted(len(unpriced), 'stop')} with a usual driver,"
            f" so any other serves there at no cost: {named(table, unpriced)}"
        )
    costs = costs[order]
    costs[:depots] = 0
    return {"preferred_types": list(map(usual.get, order.tolist())), "preference_costs": costs}


def _is_filled(table: Table, role: str) -> bool:
    return role in table and bool(table.sample(table.columns[role]))


def _read_costs(table: Table, doubts: list[str]) -> Floats | None:
    """The costs by row. Without them, the column of usual drivers is passed over."""

    def read() -> Floats:
        return amounts.filled(amounts.numbers(table, PREFERENCE_COST), 0)

    has_costs = _is_filled(table, PREFERENCE_COST)
    costs = read_or_pass_over(table, PREFERENCE_COST, read, doubts) if has_costs else None
    if costs is None:
        cause = f"no column {quoted(PREFERENCE_COST)} says what another driver costs"
        pass_over(table, USUAL_DRIVER, cause, doubts)
    return costs
