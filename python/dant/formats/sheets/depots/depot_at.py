"""The places that --depot-at gives."""

import re
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from dant.addresses.lookup import WAY_TO_A_SOURCE, Lookup
from dant.errors import InputError
from dant.formats.sheets.depots.checks import checked_position, found_position, misfit
from dant.formats.sheets.stops.depot_rows.added import Position, Site
from dant.formats.sheets.stops.table import StopTable
from dant.phrasing import option, quoted
from dant.tables.values import cells
from dant.tables.values.positions import Compass


def read_depot_at(given: Any, stops: StopTable, lookup: Lookup) -> list[Site]:
    return [_site(place, stops, lookup) for place in _places(given)]


def _site(place: str | Position, stops: StopTable, lookup: Lookup) -> Site:
    text = place if isinstance(place, str) else "{:.10g}, {:.10g}".format(*place)
    origin = option("--depot-at", text if len(text) < 100 else text[:97] + "...")
    try:
        position = _position(place) if isinstance(place, str) else place
        if not (position or lookup.is_named) and stops.has_only_addresses:
            raise cells.CellError(
                f"the stops have addresses, but no positions; {WAY_TO_A_SOURCE}, or give the depot"
                " a row among the stops"
            )
        if cause := misfit(stops, lookup, position):
            raise cells.CellError(cause)
        if position:
            return Site(origin, checked_position(position, geographic=stops.geographic))
        (match,) = lookup.find([text])
        return Site(origin, found_position(match), match)
    except cells.CellError as error:
        raise InputError(f"{origin}: {error}") from None


def _places(given: Any) -> list[str | Position]:
    """The places of `depot_at`: a text, a pair of numbers, or a list of these."""

    def is_pair(value: Any) -> bool:
        is_two = isinstance(value, Sequence) and len(value) == 2
        return is_two and all(isinstance(n, Real) and not isinstance(n, bool) for n in value)

    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.ndarray) else value

    given, places = plain(given), list[str | Position]()
    is_list = isinstance(given, list | tuple) and not is_pair(given)
    for place in map(plain, given if is_list else [] if given is None else [given]):
        if not (is_pair(place) or (isinstance(place, str) and place.strip())):
            raise InputError(
                f'--depot-at: {quoted(place)} is no position such as "52.08, 5.10", nor an address'
            )
        places.append(
            place.strip() if isinstance(place, str) else (float(place[0]), float(place[1]))
        )
    return places


def _position(text: str) -> Position | None:
    """The position that a text states, or None for an address."""
    try:
        return Compass(()).pair(text, longitude_first=False)
    except cells.CellError:
        if re.search(r"[^\W\d_]{2}", text):
            return None
        raise
