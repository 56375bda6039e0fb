"""A table of vehicle types."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.model.fleet import VehicleType
from dant.phrasing import listed, quoted
from dant.tables.grids import Grid
from dant.tables.table import Roles, Table, load_unit

ROLES: Roles = {
    role: names.split()
    for role, names in {
        "name": "name vehicletype type vehicle vehicleid id label",
        "count": "count vehicles number available numavailable quantity qty numberofvehicles",
        "capacity": "capacity cap maxload load payload maxweight size",
        "longest duration": "maxduration maximumduration longestduration duration shift shiftlength"
        " shiftduration maxtime maxdrivingtime maxrouteduration max",
        "fixed cost": "fixedcost fixedcosts fixed daycost costperday costpervehicle",
        "distance cost": "distancecost costperdistance unitdistancecost variablecost unitcost"
        " costper costpermile per rate",
    }.items()
}


class FleetTable(NamedTuple):
    fleet: list[VehicleType]
    # Which columns were used, in words.
    columns: str
    doubts: list[str]


def read_vehicles(grid: Grid, draft: Draft) -> FleetTable:
    """The fleet for the stops of `draft`. Without a column of counts each row is one vehicle; an
    empty count is as many as are needed."""
    table = Table(grid, ROLES, ranked=("name",))
    if "capacity" not in table:
        raise table.missing("capacity")
    if not table.rows:
        raise table.header_error("there are no vehicles below this header")
    table.refuse_totals("capacity")
    table.learn_decimal_mark(role for role in ROLES if role != "name")
    if "count" in table:
        for row in table.rows:
            if str(row[table.columns["count"]]).lower() in ("unlimited", "any"):
                row[table.columns["count"]] = ""
    columns = (
        table.texts("name"),
        table.numbers("count", math.inf if "count" in table else 1.0),
        table.numbers("capacity"),
        table.durations("longest duration", math.inf),
        table.numbers("fixed cost", 0.0),
        table.numbers("distance cost", 1.0),
    )
    fleet = []
    for index, (name, count, *amounts) in enumerate(zip(*columns, strict=True)):
        if not (count == math.inf or (count.is_integer() and count >= 0)):
            raise table.error(index, "count", f"{count:g} is not a number of vehicles")
        for role, amount in zip(list(ROLES)[2:], amounts, strict=True):
            if amount < 0:
                raise table.error(index, role, f"{amount:g} is negative")
        capacity, duration, fixed, rate = amounts
        try:
            fleet.append(
                VehicleType(
                    capacity,
                    count=None if count == math.inf else int(count),
                    max_duration=duration,
                    fixed_cost=fixed,
                    distance_cost=rate,
                    name=name,
                )
            )
        except InputError as error:
            raise table.error(index, None, str(error)) from None
    return FleetTable(fleet, table.describe(table.columns), list(_doubts(table, draft)))


def _doubts(table: Table, draft: Draft) -> Iterator[str]:
    used = set(table.columns.values())
    if ignored := [quoted(h) for at, h in enumerate(table.header) if h and at not in used]:
        yield f"these columns were not understood, and are ignored: {listed(ignored)}"
    unit = load_unit(table.heading("capacity"))
    if unit and draft.load_unit not in (None, unit):
        yield f"capacities are in {unit} and demands in {draft.load_unit}, and neither is converted"
    by_mile = "distance cost" in table and "mile" in table.heading("distance cost").lower()
    if by_mile and draft.arguments.get("metric") == "great_circle":
        yield "the cost per mile is not converted, and distances between latitudes are in km"
