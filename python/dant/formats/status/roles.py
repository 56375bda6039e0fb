"""The roles of the columns in a status table, and the words in its column `status`."""

from collections.abc import Collection
from functools import cache, partial
from typing import Any

from dant.formats.sheets.stops.roles import DEGREES, PLACES, PLANE
from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.headings.matching import Headings, Rule, rule
from dant.tables.headings.table import Table
from dant.tables.values import cells, times
from dant.tables.values.positions import Compass

OF_A_STOP = DONE, FAILED, OPEN = "done", "failed", "open"
LATE, AT, OUT_OF_SERVICE, ON_TIME = "late", "at", "out of service", "on time"
WORDS = f"{', '.join(OF_A_STOP)}, {LATE}, {AT} or {OUT_OF_SERVICE}"
_SUBJECTS = "id", "vehicle", "driver"


@cache
def headings() -> Headings:
    names = partial(vocabulary.names, "status")
    around, done = frozenset(names("around")), vocabulary.names("states", DONE)
    around_times = around | {*names("time")}
    vehicle = rule("stops", "vehicle", "number")
    rules = [
        rule("stops", "id", "number"),
        vehicle._replace(names=[*vehicle.names, *names("vehicle")], preferred=["vehicle"]),
        rule("stops", "driver", "number"),
        # A column "delivered" may hold ticks or times.
        Rule("status", done, names("status"), around | {*vehicle.names}),
        Rule("status", names("status"), around=around | {*vehicle.names}),
        Rule("start", names("start"), around=around_times),
        Rule("time", [*names("time"), *done], ["time"], around_times),
        Rule("delay", names("delay"), ["delay"], around),
        *(
            Rule(role, place.names, place.preferred, place.around | around)
            for role in PLACES
            for place in [rule("stops", role, "place")]
        ),
    ]

    def suffices(roles: Collection[str]) -> bool:
        return len(roles) > 1 and any(role in roles for role in _SUBJECTS)

    return Headings(rules, suffices)


def assign_roles(table: Table) -> None:
    table.take("status", lambda cell: state(cell, ticks=True), firm=True)
    table.take("position", partial(Compass(table.header).pair, longitude_first=False))
    for role in "vehicle", "driver", "id", "delay", "start", *DEGREES, *PLANE, "position":
        table.take(role, cells.text)
    table.take("time", partial(times.moment, mark="."), firm=True)
    # A column whose cells do not fit is refused row by row.
    for role in "status", "time":
        table.take(role, cells.text)
    if not any(role in table for role in _SUBJECTS):
        raise table.missing("the stop's id or the vehicle")
    if len(table) and all(role in _SUBJECTS for role in table.columns):
        raise table.missing("the status")


def has_ticks(table: Table) -> bool:
    """Whether the status has a heading such as "delivered", under which yes and no will do."""
    return vocabulary.joined(table.label("status")) in vocabulary.names("states", DONE)


def state(cell: Any, *, ticks: bool) -> str:
    if ticks and cells.says(cell, "yes", "no"):
        return DONE if cells.yes(cell) else OPEN
    if found := vocabulary.meanings("states").get(vocabulary.joined(cells.text(cell))):
        return found
    way = "; take a cancelled stop out of the orders" * cells.says(cell, "cancelled")
    raise cells.CellError(f"{quoted(cell)} is not a status such as {WORDS}{way}")
