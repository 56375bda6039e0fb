"""A table of vehicle types."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.sheets.load_kinds import Limit, unit_of
from dant.formats.sheets.vehicles import roles as vehicle_roles
from dant.formats.sheets.vehicles.capacities import assign_capacities
from dant.formats.sheets.vehicles.roles import BREAKS, DRIVING, HEIGHT, REGULAR, REST, SHIFT, WEIGHT
from dant.formats.sheets.vehicles.sizes import assign_sizes, doubt_sizes, read_sizes
from dant.formats.sheets.vehicles.working_time import read_overtime, read_rests
from dant.model.arrays import Floats
from dant.model.fleet import VehicleType
from dant.phrasing import counted, listed, quoted
from dant.tables.columns import amounts, hints, rates, windows
from dant.tables.headings.table import Table
from dant.tables.values import cells, times, units
from dant.tables.values.ids import IdIndex

_KM = units.UNITS["km"]
# A longest duration of up to this many minutes was probably meant in hours.
_HOURS_IN_A_DAY = 24
# A rest of up to this many minutes was probably meant in hours.
_SHORT_REST = 4
# In hours. A longer regular duration was probably meant in minutes.
_LONG_REGULAR_DURATION = 100
# In minutes. A longer shift length may really be the time at which the shift starts.
_LONG_SHIFT = 12 * 60


class FleetTable:
    """Without a column of counts each row is one vehicle; an empty count is as many as needed."""

    def __init__(self, table: Table) -> None:
        self.table, self.doubts = table, list[str]()
        if not len(table):
            raise table.header_error("there are no vehicles below this header")
        vehicle_roles.assign_roles(table, self.doubts)
        # The role of the capacity for each kind of load, by the kind's name if it has one.
        self._capacities = assign_capacities(table)
        assign_sizes(table)
        table.refuse_totals(*self._capacities.values())
        timed = {"name", *SHIFT, *(role for group in BREAKS.values() for role in group)}
        amounts.learn_decimal_mark(table, table.columns.keys() - timed - {HEIGHT, WEIGHT})

    @property
    def limits(self) -> list[Limit]:
        return [Limit(kind, unit_of(self.table, role)) for kind, role in self._capacities.items()]

    def aliases(self) -> dict[str, list[list[str]]]:
        """The names by which a table of stops may refer to each row's "vehicle" and "driver"."""
        table = self.table
        names = [table.texts("name"), *map(table.column_texts, table.candidates("name"))]
        return {
            "vehicle": list(map(list, zip(*names, strict=True))),
            "driver": [[name] for name in table.texts("driver")],
        }

    def matrix_files(self) -> list[tuple[str, str]]:
        """Each row's files of costs and of times; empty for those of the instance."""
        return list(zip(*map(self.table.texts, ("cost matrix", "time matrix")), strict=True))

    def vehicles(self, draft: Draft, *, in_km: bool, on_roads: bool) -> list[VehicleType]:
        """The vehicle types, with their capacities still in the table's own units."""
        table = self.table
        if not self._capacities and "demands" in draft.arguments:
            raise table.missing("capacity", "capacity")
        placed = {role for role, _ in draft.fleet_depots}
        vehicle_roles.assign_route_ends(table, draft.depot_ids, placed, self.doubts)
        table.faults.ids = table.texts("name" if "name" in table else "driver")
        with table.gathering():
            columns = self._columns(draft, in_km=in_km)
            columns |= read_sizes(table, self.doubts, on_roads=on_roads)
        fleet = []
        with table.faults.gathered():
            for row, values in enumerate(zip(*columns.values(), strict=True)):
                try:
                    fleet.append(VehicleType(**dict(zip(columns, values, strict=True))))
                except InputError as error:
                    table.faults.add([row], None, str(error))
        self.doubts.extend(self._doubt_table(draft, fleet))
        self.doubts.extend(doubt_sizes(table, fleet, self.limits, on_roads=on_roads))
        return fleet

    def _columns(self, draft: Draft, *, in_km: bool) -> dict[str, Sequence[Any]]:
        """Each row's value for each argument of `VehicleType`."""
        table, depots = self.table, draft.depot_ids
        starts = _depots(table, "start depot", draft, 0)
        capacities = []
        for role in self._capacities.values():
            table.require_filled(role)
            capacities.append(amounts.loads(table, role, self.doubts).tolist())
        shifts, *breaks = windows.read_windows(
            table, [SHIFT, *BREAKS.values()], draft.calendar, self.doubts
        )
        table.faults.add(
            ~np.isnan(shifts[:, 1:]).all(axis=(1, 2)),
            "shift",
            "a vehicle has one shift; give each a row, or state a break",
        )
        per_length = self._length_of("distance cost", in_km=in_km)
        hours, longest = (
            windows.bounded(shifts[:, 0]),
            self._durations("longest duration", math.inf),
        )
        return {
            "name": table.faults.ids,
            "count": self._counts("count", "vehicles") if "count" in table else [1] * len(table),
            "capacity": list(zip(*capacities, strict=True)) or [math.inf] * len(table),
            "max_duration": longest,
            "fixed_cost": self._numbers("fixed cost", 0.0),
            "distance_cost": [
                cost / per_length for cost in self._numbers("distance cost", per_length)
            ],
            "duration_cost": amounts.filled(
                rates.rates_in(table, "cost per hour", rates.HOUR), 0
            ).tolist(),
            "start": starts,
            "end": _depots(table, "end depot", draft, "start"),
            "shift": hours.tolist(),
            "skills": [cells.items(text.casefold()) for text in table.texts("skills")],
            "max_stops": self._counts("most stops", "stops"),
            "max_distance": self._distances("longest distance", in_km=in_km),
            "max_driving": self._durations("longest driving", math.inf),
            "speed_factor": self._numbers("speed factor", 1.0),
            "breaks": self._breaks(breaks),
            "reload_depots": self._reloads(depots, starts),
            "max_reloads": self._counts("most reloads", "reloads"),
            "reload_time": self._durations("reload time", 0.0),
            "rest": read_rests(table, hours, longest),
            **read_overtime(table, self.doubts),
        }

    def _doubt_table(self, draft: Draft, fleet: Sequence[VehicleType]) -> Iterator[str]:
        table = self.table
        free = [
            at
            for at in table.free_columns()
            if table.sample(at) and "name" not in table.matches[at]
            if not hints.has_word(table.header[at], "harmless", "remark")
            or hints.of_cells(table, at, labels=False)
        ]
        if free:
            yield (
                "these columns were not understood, and are ignored:"
                f" {listed([quoted(table.names[at]) for at in free])}; give them roles, as in"
                f" {table.option('ROLE', free[0])}, or add {table.option('ignore', free[0])}"
            )
        lengths = {
            "longest duration": [vehicle.max_duration for vehicle in fleet],
            "longest driving": [vehicle.max_driving for vehicle in fleet],
            REGULAR: [vehicle.regular_duration or math.inf for vehicle in fleet],
            DRIVING: [vehicle.rest[0] if vehicle.rest else math.inf for vehicle in fleet],
            REST: [vehicle.rest[1] if vehicle.rest else math.inf for vehicle in fleet],
        }
        for role, values in lengths.items():
            least = min(values)
            in_minutes = draft.calendar.in_minutes or draft.calendar.has_clock_times
            if (
                in_minutes
                and least <= (_SHORT_REST if role == REST else _HOURS_IN_A_DAY)
                and not units.in_heading(table.label(role), ["time"])
            ):
                yield self._doubt_unit(role, f"{least:g} minutes")
        hours = max((length for length in lengths[REGULAR] if length < math.inf), default=0) / 60
        in_hours = units.in_heading(table.label(REGULAR), ["time"]) == rates.HOUR
        if in_hours and hours > _LONG_REGULAR_DURATION and REGULAR not in table.chosen.units:
            yield self._doubt_unit(REGULAR, f"{hours:g} hours")
        yield from self._doubt_times(fleet)
        if hidden := table.hidden_rows():
            yield (
                f"the vehicles of {counted(len(hidden), 'hidden row')} are used too:"
                f" {listed(list(map(table.place, hidden)))}; show those rows, or delete them"
            )

    def _doubt_unit(self, role: str, read: str) -> str:
        table = self.table
        ways = [table.option(f"{role} ({unit})", table.columns[role]) for unit in ("h", "min")]
        return f"the {role} is read as {read}; settle it with {' or '.join(ways)}"

    def _doubt_times(self, fleet: Sequence[VehicleType]) -> Iterator[str]:
        """Warns of durations that may be times of day, and the reverse."""
        table, role = self.table, "longest duration"
        longest = max(
            (vehicle.max_duration for vehicle in fleet if vehicle.max_duration < math.inf),
            default=0,
        )
        guessed = role in table and role not in table.chosen.headings
        of_a_shift = guessed and SHIFT.whole in table.matches[table.columns[role]]
        if (
            of_a_shift
            and longest > _LONG_SHIFT
            and times.shows_clock(max(table.cells(role), key=bool))
        ):
            ways = [table.option(choice, table.columns[role]) for choice in (role, SHIFT.start)]
            yield (
                f"the column {quoted(table.heading(role))} is read as the shifts' lengths; settle"
                f" it with {' or '.join(ways)}"
            )
        yield from self._doubt_break_start(fleet)

    def _doubt_break_start(self, fleet: Sequence[VehicleType]) -> Iterator[str]:
        """A break's start without an end, as under "rest after", may be a driving time."""
        table, role = self.table, "break start"
        if role not in table or "break end" in table:
            return
        early = [
            start < vehicle.shift[0]
            for vehicle in fleet
            for _, (start, *_), *_ in vehicle.breaks
            if start
        ]
        vague = role not in table.chosen.headings and hints.has_word(table.heading(role), "after")
        if any(early) or (early and vague):
            yield (
                f"the column {quoted(table.heading(role))} is read as a time of day"
                f"{', and lies before the shift' * any(early)}; give each break a window of such"
                f" times, or for a rest after driving add"
                f" {table.option(DRIVING, table.columns[role])}"
            )

    def _length_of(self, role: str, *, in_km: bool) -> float:
        """The length of the unit in a role's heading, in the instance's unit of distance."""
        unit = units.in_heading(self.table.label(role), ["distance"]) or _KM
        if unit != _KM and not in_km:
            way = self.table.option(f"{role} (km)", self.table.columns[role])
            self.doubts.append(
                f"the {role} in {unit.name} is not converted, as the distances have no known unit;"
                f" if they have that one, add {way}"
            )
        return unit.size if in_km else 1.0

    def _distances(self, role: str, *, in_km: bool) -> list[float]:
        unit = units.in_heading(self.table.label(role), ["distance"]) or _KM
        values = amounts.quantities(self.table, role, unit, units.named, self.doubts)
        return list(
            (amounts.filled(values, math.inf) * self._length_of(role, in_km=in_km)).tolist()
        )

    def _numbers(self, role: str, default: float) -> list[float]:
        values = amounts.not_negative(self.table, role, amounts.numbers(self.table, role))
        return list(amounts.filled(values, default).tolist())

    def _durations(self, role: str, default: float) -> list[float]:
        return list(amounts.filled(amounts.durations(self.table, role), default).tolist())

    def _counts(self, role: str, what: str) -> list[int | None]:
        mark = amounts.mark(self.table, role)

        def count(cell: Any) -> float:
            value = vehicle_roles.count(cell, mark)
            if not (value == math.inf or (value.is_integer() and value >= 0)):
                raise cells.CellError(f"{value:g} is not a number of {what}")
            return value if value == math.inf else int(value)

        values = self.table.parse(role, count, math.inf)
        return [None if value == math.inf else int(value) for value in values]

    def _breaks(self, found: Sequence[Floats]) -> list[list[Any]]:
        table = self.table
        breaks: list[list[Any]] = [[] for _ in range(len(table))]
        for (name, group), bounds in zip(BREAKS.items(), found, strict=True):
            for row, length in enumerate(self._durations(name, 0.0)):
                spans = windows.bounded(bounds[row][~np.isnan(bounds[row]).all(axis=1)]).tolist()
                if name not in table and len(spans) == 1 and math.isfinite(spans[0][1]):
                    # Without a column of lengths, the window is the break itself.
                    breaks[row].append((spans[0][1] - spans[0][0], (spans[0][0],) * 2))
                elif (length > 0) != bool(spans):
                    cause = f"a break needs both a length and a column '{group.whole}'"
                    table.faults.add([row], name, cause)
                elif length:
                    breaks[row].append((length, *spans))
        return breaks

    def _reloads(self, depots: Sequence[Any], starts: Sequence[int | None]) -> list[list[int]]:
        """A plain yes, or a limit on reloads alone, means the vehicle's own depot."""

        def parse(cell: Any) -> Any:
            if IdIndex(depots).find(cells.text(cell)) is None:
                with suppress(cells.CellError):
                    return cells.yes(cell)
            return [_depot(name, depots) for name in cells.items(cells.text(cell))]

        limited = [bool(most) for most in self._counts("most reloads", "reloads")]
        given = (
            self.table.parse("reload depots", parse, False)
            if "reload depots" in self.table
            else limited
        )
        lists = (
            [start] * value if isinstance(value, bool) else value
            for value, start in zip(given, starts, strict=True)
        )
        return [[depot or 0 for depot in row] for row in lists]


def _depot(cell: Any, depots: Sequence[Any]) -> Any:
    found = IdIndex(depots).find(cells.text(cell))
    if found is None and cell != "-" and not cells.says(cell, "nowhere"):
        raise cells.CellError(f"there is no depot {quoted(cell)}; there are {listed(depots)}")
    return found


def _depots(table: Table, role: str, draft: Draft, default: Any) -> list[Any]:
    """Each row's depot, by its place or by a column of starts or ends. None is an open end."""
    found, depots = [], draft.depot_ids
    for row, cell in enumerate(table.cells(role)):
        found.append(draft.fleet_depots.get((role, row), default))
        if cell != "" and (role, row) not in draft.fleet_depots:
            try:
                found[row] = _depot(cell, depots)
            except cells.CellError as error:
                table.faults.add([row], role, str(error))
    table.readings[role] = lambda row: "open" if found[row] is None else "a depot"
    return found
