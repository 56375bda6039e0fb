"""A table of vehicle types."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from dant.errors import InputError
from dant.formats.capacities import assign_capacities
from dant.formats.draft import Draft
from dant.model.fleet import VehicleType
from dant.phrasing import listed, quoted
from dant.tables import cells
from dant.tables.grids import Grid
from dant.tables.ids import IdIndex
from dant.tables.table import Roles, Table, heading_words, load_unit, measure
from dant.tables.windows import is_window, plain_window

_BREAKS = "break", "break 2", "break 3"
ROLES: Roles = {
    role: names.split()
    for role, names in {
        "name": "name vehicletype type vehicle vehicleid id label",
        "count": "count vehicles number available numavailable quantity qty numberofvehicles",
        "longest duration": "maxduration maximumduration longestduration duration shiftlength"
        " shiftduration maxtime maxdrivingtime maxrouteduration",
        "fixed cost": "fixedcost fixedcosts fixed daycost costperday costpervehicle",
        "distance cost": "distancecost costperdistance unitdistancecost variablecost unitcost"
        " costper costpermile per rate",
        "cost per hour": "costperhour hourlycost hourlyrate perhour hourcost wage",
        "start depot": "startdepot depot homedepot home base startsat startlocation",
        "end depot": "enddepot endsat endlocation returnto",
        "shift": "shift",
        "shift start": "shiftstart starttime shiftfrom availablefrom earlieststart",
        "shift end": "shiftend endtime shiftuntil shiftto availableuntil latestend",
        "start": "start from",
        "end": "end until to finish",
        "skills": "skills skill equipment capabilities features",
        "most stops": "maxstops moststops maximumstops maxtasks maxorders stoplimit",
        "longest distance": "maxdistance longestdistance maximumdistance range",
        "longest driving": "maxdriving longestdriving maxtraveltime",
        "speed factor": "speedfactor",
        "reload depots": "reloaddepots reloaddepot reload reloads reloadat mayreload canreload",
        "most reloads": "maxreloads mostreloads",
        "reload time": "reloadtime reloadingtime",
        "cost matrix": "costmatrix",
        "time matrix": "timematrix",
        **{
            f"{name}{role}": " ".join(name.replace(" ", "") + end for end in ends.split(","))
            for name in _BREAKS
            for role, ends in {
                "": ",length,duration",
                " window": "window",
                " start": "from,start,earliest,after",
                " end": "until,to,end,latest,before",
            }.items()
        },
        "capacity": "capacity cap maxload load payload maxweight size",
        # "Max (h)" and "Max km" both come down to this.
        "limit": "max",
    }.items()
}
_NOWHERE = "none", "open", "anywhere", "-"


class FleetTable:
    """Without a column of counts each row is one vehicle; an empty count is as many as needed."""

    def __init__(self, grid: Grid) -> None:
        self._table = table = Table(grid, ROLES, ranked=("name",), repeatable=("capacity", "limit"))
        if not table.rows:
            raise table.header_error("there are no vehicles below this header")
        self._settle_roles()
        # The role of the capacity for each kind of load, by the kind's name if it has one.
        self._capacities = assign_capacities(table)
        table.refuse_totals(*self._capacities.values())
        table.learn_decimal_mark(role for role in table.columns if role != "name")

    @property
    def kinds(self) -> list[str]:
        return [kind for kind in self._capacities if kind]

    @property
    def columns(self) -> str:
        """Which were used, in words."""
        return self._table.describe(self._table.columns)

    @property
    def has_clock_times(self) -> bool:
        roles = (role for role in self._table.columns if role.startswith(("shift", "break ")))
        return any(":" in text for role in roles for text in self._table.texts(role))

    @property
    def names_depots(self) -> bool:
        return "start depot" in self._table

    def matrix_files(self) -> list[tuple[str, str]]:
        """Each row's files of costs and of times; empty for those of the instance."""
        return list(zip(*map(self._table.texts, ("cost matrix", "time matrix")), strict=True))

    def vehicles(self, draft: Draft) -> list[VehicleType]:
        table = self._table
        if not self._capacities and "demands" in draft.arguments:
            raise table.missing("capacity")
        depots = draft.depot_ids
        starts = table.parse("start depot", lambda cell: _depot(cell, depots), 0)
        capacities = [self._amounts(role, None) for role in self._capacities.values()]
        columns: dict[str, Sequence[Any]] = {
            "name": table.texts("name"),
            "count": self._counts("count", "vehicles", None if "count" in table else 1),
            "capacity": list(zip(*capacities, strict=True)) or [math.inf] * len(starts),
            "max_duration": self._durations("longest duration", math.inf),
            "fixed_cost": self._amounts("fixed cost", 0.0),
            "distance_cost": self._amounts("distance cost", 1.0),
            "duration_cost": [cost / 60 for cost in self._amounts("cost per hour", 0.0)],
            "start": starts,
            "end": table.parse("end depot", lambda cell: _depot(cell, depots), "start"),
            "shift": self._windows("shift", "shift start", "shift end"),
            "skills": [cells.items(text.casefold()) for text in table.texts("skills")],
            "max_stops": self._counts("most stops", "stops", None),
            "max_distance": self._amounts("longest distance", math.inf),
            "max_driving": self._durations("longest driving", math.inf),
            "speed_factor": self._amounts("speed factor", 1.0),
            "breaks": self._breaks(),
            "reload_depots": self._reloads(depots, starts),
            "max_reloads": self._counts("most reloads", "reloads", None),
            "reload_time": self._durations("reload time", 0.0),
        }
        fleet = []
        for row, values in enumerate(zip(*columns.values(), strict=True)):
            try:
                fleet.append(VehicleType(**dict(zip(columns, values, strict=True))))
            except InputError as error:
                raise table.error(row, None, str(error)) from None
        return fleet

    def doubts(self, draft: Draft) -> Iterator[str]:
        table = self._table
        used = set(table.columns.values())
        if ignored := [quoted(h) for at, h in enumerate(table.header) if h and at not in used]:
            yield f"these columns were not understood, and are ignored: {listed(ignored)}"
        for role, theirs in zip(self._capacities.values(), draft.load_units, strict=False):
            if (unit := load_unit(table.heading(role))) and theirs not in (None, unit):
                yield f"capacities are in {unit} and demands in {theirs}, and neither is converted"
        for role, what in (
            ("distance cost", "cost per mile"),
            ("longest distance", "limit in miles"),
        ):
            by_mile = role in table and "mile" in table.heading(role).lower()
            if by_mile and draft.arguments.get("metric") == "great_circle":
                yield f"the {what} is not converted, and distances between latitudes are in km"

    def _settle_roles(self) -> None:
        """Some headings mean one thing or another, by their cells or their unit."""
        table = self._table

        def rename(column: int, role: str) -> None:
            if table.columns.setdefault(role, column) != column:
                both = f"{quoted(table.heading(role))} and {quoted(table.header[column])}"
                raise table.header_error(f"the columns {both} could both be the {role}; rename one")

        for role in "start", "end":
            if role in table:
                timed = any(cells.shows_clock(cell) for cell in table.cells(role))
                rename(table.columns.pop(role), f"shift {role}" if timed else f"{role} depot")
        if "shift" in table and not any(map(is_window, table.cells("shift"))):
            column = table.columns.pop("shift")
            table.columns.setdefault("longest duration", column)
        table.columns.pop("limit", None)
        for column in table.candidates["limit"]:
            if "km" in heading_words(table.header[column]):
                rename(column, "longest distance")
            elif not measure(table.header[column]):
                rename(column, "longest duration")

    def _amounts(self, role: str, default: float | None) -> list[float]:
        return self._not_negative(role, self._table.numbers(role, default))

    def _durations(self, role: str, default: float) -> list[float]:
        return self._not_negative(role, self._table.durations(role, default))

    def _not_negative(self, role: str, values: list[float]) -> list[float]:
        for row, value in enumerate(values):
            if value < 0:
                raise self._table.error(row, role, f"{value:g} is negative")
        return values

    def _counts(self, role: str, what: str, default: int | None) -> list[int | None]:
        mark = self._table.mark(role)

        def count(cell: Any) -> float:
            value = (
                math.inf if str(cell).lower() in ("unlimited", "any") else cells.number(cell, mark)
            )
            if not (value == math.inf or (value.is_integer() and value >= 0)):
                raise cells.CellError(f"{value:g} is not a number of {what}")
            return value

        values = self._table.parse(role, count, math.inf if default is None else default)
        return [None if value == math.inf else int(value) for value in values]

    def _windows(self, whole: str, start: str, end: str) -> list[tuple[float, float]]:
        table = self._table
        bounds = zip(table.durations(start, 0.0), table.durations(end, math.inf), strict=True)
        ranges = table.parse(
            whole, lambda cell: plain_window(cell, table.mark(whole)), (0.0, math.inf)
        )
        return [(max(a[0], b[0]), min(a[1], b[1])) for a, b in zip(bounds, ranges, strict=True)]

    def _breaks(self) -> list[list[tuple[float, tuple[float, float]]]]:
        table = self._table
        found: list[list[Any]] = [[] for _ in table.rows]
        for name in _BREAKS:
            windows = self._windows(f"{name} window", f"{name} start", f"{name} end")
            for row, (length, window) in enumerate(
                zip(self._durations(name, 0.0), windows, strict=True)
            ):
                if (length > 0) != (window != (0, math.inf)):
                    cause = f"a break needs both a length and a column '{name} window'"
                    raise table.error(row, name, cause)
                if length:
                    found[row].append((length, window))
        return found

    def _reloads(self, depots: Sequence[Any], starts: Sequence[int | None]) -> list[list[int]]:
        """A plain yes, or a limit on reloads alone, means the vehicle's own depot."""

        def parse(cell: Any) -> Any:
            if IdIndex(depots).find(cells.text(cell)) is None:
                with suppress(cells.CellError):
                    return cells.yes(cell)
            return [_depot(name, depots) for name in cells.items(cells.text(cell))]

        limited = [bool(most) for most in self._counts("most reloads", "reloads", None)]
        given = (
            self._table.parse("reload depots", parse, False)
            if "reload depots" in self._table
            else limited
        )
        lists = (
            [start] * own if isinstance(own, bool) else own
            for own, start in zip(given, starts, strict=True)
        )
        return [[depot or 0 for depot in own] for own in lists]


def _depot(cell: Any, depots: Sequence[Any]) -> Any:
    found = IdIndex(depots).find(cells.text(cell))
    if found is None and str(cell).lower() not in _NOWHERE:
        raise cells.CellError(f"there is no depot {quoted(cell)}; there are {listed(depots)}")
    return found
