"""Carried columns: they have no role and are copied to the outputs. A warning names any that looks
like a constraint."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from dant.formats.sheets.stops import allowed_days
from dant.formats.sheets.stops.positions.position_columns import doubt_further_positions
from dant.formats.sheets.stops.roles import (
    ADDRESS_PARTS,
    COLLECTION,
    DAYS,
    DOUBT,
    LATE_COST,
    LONGEST_RIDE,
    MATCH,
    MOST_LATE,
    PLACES,
    WINDOWS,
)
from dant.phrasing import option, quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts, hints, rates, stop_types, windows
from dant.tables.headings.matching import FURTHER
from dant.tables.headings.table import Table
from dant.tables.values import units

_LABELS = {"id", "type", "date", "shipment", *PLACES, *ADDRESS_PARTS, MATCH, DOUBT}
# A stand-in role for either bound of a window.
_BOUND = "bound"
# Stand-in roles for yes and no, and for a stop's place in its route.
_MARK, _PLACE = "mark", "place"
# A stand-in role for days of the week that are written as numbers.
_NUMBERED = "numbered days"
_ROLES = {
    hints.LENGTHS: "service",
    hints.DATES: "date",
    hints.QUANTITIES: "demand",
    hints.PICKUPS: "type",
    hints.PRIORITIES: "priority",
    hints.WEEKDAYS: DAYS,
    hints.MARKS: _MARK,
    hints.SEQUENCE: _PLACE,
}
_OF_WORDS = hints.PRIORITIES, hints.WEEKDAYS, hints.MARKS, hints.SEQUENCE
_MEANINGS = {
    "priority": "priority, with a higher number for a more important stop",
    DAYS: "days on which a stop may be served",
    LATE_COST: "cost of each minute or hour of lateness",
    MOST_LATE: "most that a stop may be late",
}


def attributes(table: Table, used: Collection[int], order: Any) -> dict[str, list[Any]]:
    """The columns that are not `used`, with their cells in `order`."""
    rows = order.tolist()
    return {
        name: [column[row] for row in rows]
        for at, (name, column) in enumerate(zip(table.names, table.data, strict=True))
        if at not in used and (table.header[at] or table.sample(at))
    }


def doubt_carried(table: Table) -> Iterator[str]:
    yield from doubt_further_positions(table)
    for column in table.free_columns():
        if table.sample(column) and (found := _suspicion(table, column)):
            cause, role = found
            yield not_a_constraint(table, column, cause, _advice(table, column, role))


def not_a_constraint(table: Table, column: int, cause: str, advice: str) -> str:
    return (
        f"the column {quoted(table.names[column])} is copied to the outputs, but is not a"
        f" constraint{cause}. {advice}"
    )


def _suspicion(table: Table, column: int) -> tuple[str, str | None] | None:
    """Why the column may be a constraint, and the role that it would have."""
    heading, matches = table.header[column], table.matches[column]
    is_money = hints.is_money(table, column)
    roles = sorted(matches.keys() - _LABELS, key=lambda role: (matches[role], role))
    # A heading such as "Delivery" may stand above the numbers of delivery notes.
    names_only_a_window = roles == [WINDOWS[0].whole]
    role = None if is_money or not roles or (names_only_a_window and "id" in matches) else roles[0]
    cells = _look(table, column)
    of_days = cells in (hints.DATES, hints.WEEKDAYS)
    if of_days and "date" in table and hints.has_word(heading, "ordered"):
        return None
    if allowed_days.are_numbered(table, column):
        return ", as its cells are numbers, and 1 may be Monday or Sunday", _NUMBERED
    if cells in (hints.TIMES, hints.DATES) and hints.has_word(heading, "logged"):
        return None
    if names_only_a_window and not cells and table.fits(column, _is_a_reference):
        return None
    if role and role in table and cells not in _OF_WORDS:
        return f", as {quoted(table.heading(role))} is the {role}", role
    if not role and (delay := _delay_role(table, column)):
        return ", though its heading looks like one", delay
    named_like_one = not is_money and hints.sounds_like_a_constraint(heading)
    unit = units.in_heading(heading, (*units.LOADS, "time")) if len(heading) > 1 else None
    if cells == hints.QUANTITIES and (names_only_a_window or (unit and unit.measure == "time")):
        cells = hints.LENGTHS
    unfit = f", as cells such as {quoted(table.sample(column)[0])} do not fit a {role}"
    if cells == hints.PRIORITIES and role:
        return unfit, _ROLES[cells]
    if cells == hints.MARKS and named_like_one:
        return ", though its heading looks like one", _ROLES[cells]
    if cells == hints.TIMES:
        whole = table.fits(column, windows.parser(WINDOWS[0], WINDOWS[0].whole))
        return f", though its cells look like {cells}", WINDOWS[0].whole if whole else _BOUND
    if cells and not (named_like_one and cells == hints.QUANTITIES):
        return f", though its cells look like {cells}", _ROLES.get(cells)
    if role:
        return unfit, None
    return (
        (", though its heading looks like one", None)
        if named_like_one or (unit and not is_money)
        else None
    )


def _look(table: Table, column: int) -> str | None:
    """What the cells look like, as a constant of `hints`."""
    heading, matches = table.header[column], table.matches[column]
    cells = hints.of_cells(table, column, labels="id" in matches)
    words = hints.of_words(table, column)
    # Ones and zeros under the heading of a load are amounts, and single days are dates.
    if cells == hints.QUANTITIES and not matches.keys().isdisjoint(("demand", COLLECTION)):
        return cells
    if cells == hints.DATES and "date" not in table:
        return cells
    if words and cells in (None, hints.QUANTITIES, hints.UNITS, hints.DATES):
        return words
    if cells in (None, hints.QUANTITIES) and hints.has_word(heading, "priority"):
        return hints.PRIORITIES if hints.labels(table, column) else None
    if cells in (None, hints.UNITS) and "id" not in matches:
        types = stop_types.of_a_column(table, column)
        is_plain = hints.has_word(heading, "harmless", "remark", "clerical")
        # Only whole words count, as "customer" begins like the Portuguese for a cost.
        is_plain |= not vocabulary.words("money").isdisjoint(vocabulary.heading_words(heading))
        return hints.PICKUPS if not is_plain and (types.pickups or types.doubtful) else cells
    return cells


def _is_a_reference(cell: Any) -> bool:
    return re.fullmatch(r"\d{5,}", str(cell)) is not None


def _delay_role(table: Table, column: int) -> str | None:
    """The role of a column of amounts whose heading speaks of lateness or of a ride."""
    heading = table.header[column]
    if "shipment" in table and hints.has_word(heading, "ride"):
        return LONGEST_RIDE if table.fits(column, amounts.limit) else None
    if not any(role in table for role in WINDOWS[0]):
        return None
    is_penalty = hints.has_word(heading, "penalty")
    if not (hints.has_word(heading, "lateness") or (is_penalty and rates.named_units(heading))):
        return None
    if is_penalty or hints.is_money(table, column):
        return LATE_COST if table.fits(column, rates.rate) else None
    return MOST_LATE if table.fits(column, amounts.limit) else None


def _advice(table: Table, column: int, role: str | None) -> str:
    ignore = table.option("ignore", column)
    if role is None:
        return f"Give it a role with --column ROLE=HEADING, or add {ignore}"
    if role in (_MARK, _PLACE):
        return f"{_way_for_marks(table, column, role)}; if not, add {ignore}"
    if role == _NUMBERED:
        return f"If they are days of the week, {allowed_days.WAY_TO_NAMES}; if not, add {ignore}"
    if role == _BOUND:
        ways = " or ".join(table.option(bound, column) for bound in WINDOWS[0][1:])
        return f"If it bounds the window, add {ways}; if not, {ignore}"
    if role == "demand":
        limited = [table.columns[role]] if role in table else []
        names = (" ".join(table.names[at].split()) for at in (*limited, column))
        limit = " ".join(option("--capacity", f"{name}=LIMIT") for name in names)
        return f"If it is a load, give each kind its limit, as in {limit}; if not, add {ignore}"
    further = " and --date" * (role in ("date", DAYS))
    if role in WINDOWS[0] and role in table and table.header[column] == table.heading(role):
        role += FURTHER[0]
    elif role in table:
        further += f" {table.option('ignore', table.columns[role])}"
    role = "collection" if role == COLLECTION else role
    meaning = _MEANINGS.get(role, role)
    return f"If it is the {meaning}, add {table.option(role, column)}{further}; if not, {ignore}"


def _way_for_marks(table: Table, column: int, role: str) -> str:
    heading = " ".join(table.names[column].split())
    if role == _PLACE or hints.has_word(heading, "sequence"):
        return "If a stop must come first or last, give it a window that is early or late enough"
    if hints.has_word(heading, "lateness"):
        return f"If a stop may be late, give it a {quoted(LATE_COST)} in a column of that name"
    if hints.sounds_like_a_weekday(heading):
        return f"If a stop has its days, list them in a column {quoted(DAYS)}, as in Mon-Fri"
    if stop_types.asks_for_pickups(heading):
        return f"If yes makes the row a pickup, add {table.option('type', column)}"
    ways = " or ".join(table.option(role, column) for role in ("required", "optional"))
    return (
        f"If it asks for a skill, give the skill {quoted(heading)} to vehicles in --fleet; if it"
        f" says whether to serve a stop, add {ways}"
    )
