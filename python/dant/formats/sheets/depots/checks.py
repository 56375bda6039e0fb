"""Whether a position or an address can be the place of a depot of some stops."""

import math
from typing import Any

from dant.addresses.lookup import WAY_TO_A_SOURCE, Lookup
from dant.formats.sheets.stops.depot_rows.added import Position
from dant.formats.sheets.stops.positions.located import described
from dant.formats.sheets.stops.table import StopTable
from dant.model.address_match import AddressMatch
from dant.tables.values import cells


def misfit(
    stops: StopTable, lookup: Lookup, position: Position | None, in_degrees: bool | None = None
) -> str:
    """Why a position, or else an address, cannot be a depot of these stops. Empty if it can."""
    if not stops.has_positions:
        return "the stops have no positions, so a depot needs a row among them"
    if position is None:
        if not stops.geographic:
            return "the stops have x and y, where an address has no place"
        return "" if lookup.has_source else f"an address needs a source; {WAY_TO_A_SOURCE}"
    if in_degrees in (None, stops.geographic):
        return ""
    return f"the stops have {'latitudes and longitudes' if stops.geographic else 'x and y'}"


def checked_position(position: Any, *, geographic: bool) -> Position:
    first, second = position
    if not (math.isfinite(first) and math.isfinite(second)):
        raise cells.CellError("a position has two finite numbers")
    if geographic and abs(first) > 90:
        raise cells.CellError(f"{first:g} is past 90 degrees; are latitude and longitude swapped?")
    if geographic and abs(second) > 360:
        raise cells.CellError(f"{second:g} is past 360 degrees")
    return first, second


def found_position(match: AddressMatch) -> Position:
    if match.position is None:
        raise cells.CellError(f"{described(match)}. Correct the address, or give a position")
    return match.position
