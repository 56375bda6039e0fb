"""The columns that travel through to the outputs, and those of them that look like constraints."""

from collections.abc import Collection, Iterator
from typing import Any

from dant.formats.stops.roles import COLLECTION, PLACES, WINDOWS
from dant.phrasing import option, quoted
from dant.tables import looks, units, windows
from dant.tables.table import Table

_LABELS = {"id", "type", "date", "shipment", *PLACES}
_ROLES = {
    looks.LENGTHS: "service",
    looks.DATES: "date",
    looks.QUANTITIES: "demand",
    looks.PICKUPS: "type",
}


def attributes(table: Table, used: Collection[int], order: Any) -> dict[str, list[Any]]:
    """All other columns, with their cells in `order`."""
    rows = order.tolist()
    return {
        name: [column[row] for row in rows]
        for at, (name, column) in enumerate(zip(table.names, table.data, strict=True))
        if at not in used and (table.header[at] or table.sample(at))
    }


def doubt_carried(table: Table) -> Iterator[str]:
    for column in filter(table.is_free, range(len(table.header))):
        if table.sample(column) and (found := _suspicion(table, column)):
            cause, role = found
            yield (
                f"the column {quoted(table.names[column])} is copied to the outputs, but is not a"
                f" constraint{cause}. {_way_out(table, column, role)}"
            )


def _suspicion(table: Table, column: int) -> tuple[str, str | None] | None:
    """Why the column may be a constraint, and the role that it would have."""
    heading, matches = table.header[column], table.matches[column]
    roles = sorted(matches.keys() - _LABELS, key=lambda role: (matches[role], role))
    is_money = looks.is_money(table, column)
    # Such as "Delivery", above numbers of delivery notes.
    if "id" in matches and roles == [WINDOWS[0].whole]:
        roles = []
    cells = looks.of_cells(table, column, labels="id" in matches)
    if cells == looks.TIMES and not roles:
        whole = table.fits(column, windows.parser(WINDOWS[0], WINDOWS[0].whole))
        return f", though its cells look like {cells}", WINDOWS[0][0 if whole else 2]
    if roles and not is_money and roles[0] in table:
        return f", as {quoted(table.heading(roles[0]))} is the {roles[0]}", roles[0]
    if cells:
        role = WINDOWS[0].end if cells == looks.TIMES else _ROLES.get(cells)
        fitting = roles and not (roles[0] == WINDOWS[0].whole or cells == looks.DATES)
        return f", though its cells look like {cells}", roles[0] if fitting else role
    if roles and not is_money:
        example = quoted(table.sample(column)[0])
        return f", as cells such as {example} do not fit a {roles[0]}", None
    measured = units.in_heading(heading, (*units.LOADS, "time")) and len(heading) > 1
    if not is_money and (measured or looks.has_word(heading, "constraint")):
        return ", though its heading looks like one", None
    return None


def _way_out(table: Table, column: int, role: str | None) -> str:
    ignore = table.option("ignore", column)
    if role == "demand":
        limited = [table.columns[role]] if role in table else []
        names = (" ".join(table.names[at].split()) for at in (*limited, column))
        limit = " ".join(option("--capacity", f"{name}=LIMIT") for name in names)
        return f"If it is a load, give each kind its limit, as in {limit}; if not, add {ignore}"
    if role is None:
        return f"Give it a role with --column ROLE=HEADING, or add {ignore}"
    role = "collection" if role == COLLECTION else role
    pick = " and --date" * (role == "date")
    return f"If it is the {role}, add {table.option(role, column)}{pick}; if not, {ignore}"
