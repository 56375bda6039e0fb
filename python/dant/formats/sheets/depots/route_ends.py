"""The columns of a fleet table that give the places where vehicles start and end."""

from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from dant.formats.sheets import ends
from dant.formats.sheets.stops.depot_rows.added import Position
from dant.formats.sheets.stops.positions import addresses, end_columns, places
from dant.formats.sheets.stops.roles import ADDRESS, TOWN
from dant.tables.headings.table import Table
from dant.tables.values import cells
from dant.tables.values.positions import Compass

# By end, the role of the column that names its depot.
DEPOT_ROLES = {ends.START: "start depot", ends.END: "end depot"}
PLACE_ROLES = frozenset(f"{end} {role}" for end in DEPOT_ROLES for role in ends.PLACES)
_OF_A_DEPOT = {ends.START: ("depot",)}
_OF_THE_START = {f"{ends.START} {role}" for role in ends.POSITIONS}

# A vehicle's start or end: the role of the column that names its depot, and its row in the fleet.
RouteEnd = tuple[str, int]


class StatedEnd(NamedTuple):
    """What one row says of a vehicle's start or end."""

    # The role of the column that says it.
    role: str
    # The cell that names the depot, if any.
    label: str
    position: Position | None
    address: str
    # Whether the position is in degrees, and not x and y. None if it may be either.
    in_degrees: bool | None = None

    @property
    def is_label(self) -> bool:
        """Whether the row has only the cell that names the depot."""
        return self.role in DEPOT_ROLES.values()


def read_route_ends(
    table: Table, doubts: list[str], *, has_depots: bool
) -> dict[RouteEnd, StatedEnd]:
    """Gives the columns of places their roles, and reads the stated starts and ends. If the
    stops surely have depots, columns that may be mere remarks are left out: a plain "lat", a "home
    address", one "depot address" for all vehicles, and a town alone."""
    stated = {
        (role, row): one
        for end, role in DEPOT_ROLES.items()
        for row, one in _read_end(table, end, doubts, has_depots=has_depots).items()
    }
    # A depot's name stands for the place that any row gives it.
    named = {one.label: one for one in stated.values() if not one.is_label}
    return {end: named.get(one.label, one) if one.is_label else one for end, one in stated.items()}


def place_columns(table: Table, *, has_depots: bool) -> list[int]:
    """The free columns that `read_route_ends` would read places from."""
    return sorted(
        {at for end in DEPOT_ROLES for at in _headings(table, end, has_depots=has_depots)}
    )


def _read_end(
    table: Table, end: str, doubts: list[str], *, has_depots: bool
) -> dict[int, StatedEnd]:
    view = end_columns.end_table(table, end, _headings(table, end, has_depots=has_depots))
    axes = end_columns.assign_place(view, doubts)
    enough = [role for role in addresses.SUFFICIENT_PARTS if role in view]
    is_remark = enough == [TOWN] and has_depots and not view.chosen.headings
    if not axes and (is_remark or not enough):
        view.columns.clear()
    for role in view.columns:
        table.columns[f"{end} {role}"] = view.columns[role]
    labels, texts = _labels(table, end), addresses.address_texts(view)
    gaps = addresses.rows_without_a_position(view, axes)
    with view.gathering():
        points = places.read_points(view, axes, doubts, gaps).tolist() if axes else []
    table.readings |= {f"{end} {role}": reading for role, reading in view.readings.items()}
    either = axes == places.POSITION and places.is_geographic(view, axes)
    found = {}
    for row, (label, address) in enumerate(zip(labels, texts, strict=True)):
        if any(view.cells(axis)[row] != "" for axis in axes):
            in_degrees = None if either else places.is_geographic(view, axes)
            first, second = points[row]
            found[row] = StatedEnd(f"{end} {axes[0]}", label, (first, second), "", in_degrees)
        elif address:
            found[row] = StatedEnd(f"{end} {enough[0]}", label, None, address)
        elif label:
            found[row] = StatedEnd(DEPOT_ROLES[end], label, _position(table, end, label), "")
    return found


def pass_over(table: Table, roles: Collection[str]) -> list[int]:
    """Takes their roles from the columns that give the same kind of place as any of `roles`."""
    kinds = (
        [f"{end} {role}" for role in kind]
        for end in DEPOT_ROLES
        for kind in (ends.POSITIONS, ends.ADDRESSES)
    )
    given = [role for kind in kinds if any(role in roles for role in kind) for role in kind]
    return [table.pass_over(role) for role in given if role in table]


def _headings(table: Table, end: str, *, has_depots: bool) -> dict[int, str]:
    """The free columns with the end's places, each with its heading without the end."""
    found, plain = dict[int, str](), dict[int, str]()
    for at in table.free_columns():
        heading = table.header[at]
        if end_columns.place_heading(table, at, ends.OF_A_ROUTE[end]) == ADDRESS:
            # As under "start point", which may also have ids.
            continue
        if of_an_end := ends.place_of_an_end(heading, ends.OF_A_ROUTE):
            is_at_home = ends.place_of_an_end(heading, {end: ("home",)})
            is_shared = len(table.sample(at)) == 1 and ends.place_of_an_end(heading, _OF_A_DEPOT)
            is_a_position = table.matches[at].keys() & _OF_THE_START
            is_remark = (is_at_home or (is_shared and end == ends.START)) and not is_a_position
            if of_an_end[0] == end and table.sample(at) and not (has_depots and is_remark):
                found[at] = of_an_end[1]
        elif not has_depots and end == ends.START and ends.is_a_place(heading) and table.sample(at):
            plain[at] = heading
    return found or plain


def _labels(table: Table, end: str) -> list[str]:
    """The cells that name the end's depot, or may be its place. A column "start" may have them."""
    role = DEPOT_ROLES[end]
    for at in table.free_columns() if role not in table else ():
        if end_columns.place_heading(table, at, ends.OF_A_ROUTE[end]):
            table.columns.setdefault(role, at)
    return [
        "" if text == "-" or cells.says(text, "nowhere") else text for text in table.texts(role)
    ]


def _position(table: Table, end: str, label: str) -> Position | None:
    backwards = places.has_longitude_first(table, DEPOT_ROLES[end])
    with suppress(cells.CellError):
        return Compass(table.header).pair(label, longitude_first=backwards)
    return None
