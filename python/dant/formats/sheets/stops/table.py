"""From a table of stops to a draft of its instance."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from dant.addresses.lookup import Lookup
from dant.errors import InputError
from dant.formats.draft import Draft, depots_first
from dant.formats.sheets.stops import (
    allowed_days,
    carried_columns,
    conditions,
    days,
    delays,
    hours,
    loads,
    roles,
)
from dant.formats.sheets.stops.compatibility import preferences
from dant.formats.sheets.stops.compatibility.allowed_vehicles import read_compatibility
from dant.formats.sheets.stops.compatibility.fleet_columns import assign_by_fleet
from dant.formats.sheets.stops.depot_rows.added import AddedDepots, Position, Site
from dant.formats.sheets.stops.depot_rows.choice import DepotRows
from dant.formats.sheets.stops.depot_rows.marks import assign_marks
from dant.formats.sheets.stops.ids import id_columns, read_ids
from dant.formats.sheets.stops.load_columns import assign_loads
from dant.formats.sheets.stops.positions import outliers, places
from dant.formats.sheets.stops.positions.addresses import would_have_addresses
from dant.formats.sheets.stops.positions.located import Located
from dant.formats.sheets.stops.rows import named
from dant.formats.sheets.stops.shipments.columns import assign_shipment_ends
from dant.formats.sheets.stops.shipments.rows import ShipmentRows, SplitRows
from dant.formats.sheets.stops.type_column import assign_type
from dant.model import limits
from dant.model.arrays import Floats
from dant.phrasing import counted, listed, quoted
from dant.tables.columns import amounts
from dant.tables.columns.calendar import Calendar
from dant.tables.headings.table import Table
from dant.tables.values import units
from dant.tables.values.units import Unit

# The role of the column behind each argument of `Instance`.
_FIELDS = {
    **{"coordinates": "x", "service_times": "service", "groups": "one of", "prizes": "prize"},
    **{"release_times": "release time", "setup_times": "set-up"},
    **{"lateness_costs": roles.LATE_COST, "max_lateness": roles.MOST_LATE},
    **{"preference_costs": roles.PREFERENCE_COST},
}
# Columns that are used, and go to the outputs as well.
_ALSO_CARRIED = {"type", "date", "shipment", "release time", *roles.CONDITIONS, *roles.DELAYS}
_ALSO_CARRIED |= {*roles.ADDRESS_PARTS, roles.MATCH, roles.IS_DEPOT}


class StopTable:
    """Gives a table's columns their roles, and reads them. `kinds` are the loads that vehicles
    limit, as `assign_loads` takes them, and `depot_ids` those of --depot."""

    def __init__(
        self,
        table: Table,
        kinds: Sequence[str],
        doubts: list[str],
        lookup: Lookup,
        depot_ids: Sequence[str],
        *,
        named: bool,
        limited: bool,
        has_costs: bool,
        has_date: bool,
    ) -> None:
        if not len(table):
            raise table.header_error("there are no stops below this header")
        limits.require_size(len(table))
        self._table, self._doubts = table, doubts
        pairs = assign_shipment_ends(table, doubts, has_costs=has_costs)
        self._shipments = ShipmentRows(table, pairs) if pairs else None
        self._axes = places.assign_axes(table, doubts, needed=not has_costs)
        table.refuse_totals(*self._axes)
        self._locator = partial(Located, axes=self._axes, lookup=lookup, needed=not has_costs)
        self._located = self._locator(table)
        assign_marks(table)
        if not pairs:
            hours.assign_times(table)
        self._loads = assign_loads(table, kinds, named=named, limited=limited, doubts=doubts)
        assign_type(table)
        for role in "shipment", *roles.CONDITIONS:
            table.take(role)
        days.assign_date(table, doubts, needed=has_date)
        hours.assign_release(table)
        delays.assign_delays(table, doubts)
        self.geographic = places.is_geographic(table, self._axes) or self._located.gives_positions
        # Among times of day, 8.30 has a point in any country.
        bounds = () if self.geographic else roles.WINDOWS[0][1:]
        numeric = *roles.PLANE, "service", *bounds, *self._loads
        amounts.learn_decimal_mark(table, numeric, pasted=roles.DEGREES)
        namings = [*map(table.column_texts, id_columns(table)), list(map(str, range(len(table))))]
        amounts_ = [name for role in self._loads for name in (role, f"{role} to collect")]
        barred = self._shipments.rows_with_two_places() if self._shipments else ()
        self.depot_rows = DepotRows(table, namings, depot_ids, amounts_, barred)

    @property
    def has_positions(self) -> bool:
        return bool(self._axes) or self.geographic

    @property
    def has_only_addresses(self) -> bool:
        return not self.has_positions and would_have_addresses(self._table)

    def position_of(self, row: int) -> Position | None:
        """A row's position, unless it is faulty. `draft` reports that."""
        one = self._table.subset([row])
        with suppress(InputError):
            located = self._locator(one)
            gaps = located.rows_to_look_up()
            points = places.read_points(one, self._axes, [], gaps) if self._axes else None
            if (points := located.complete(points)) is not None:
                return float(points[0, 0]), float(points[0, 1])
        return None

    def draft(self, name: str, depots: list[int], sites: Sequence[Site], date: Any) -> Draft:
        """Reads all that does not depend on the fleet. The `depots` are rows, and the `sites` are
        the places of further ones."""
        table, doubts, calendar = self._table, self._doubts, Calendar(self.geographic)
        total, kept, namings = len(table), None, self.depot_rows.namings
        if date is not None:
            kept = self._keep_day(date, depots, calendar)
            namings = [[texts[row] for row in kept] for texts in namings]
            depots = [kept.index(row) for row in depots if row in kept]

        with table.gathering():
            ids, depots, split = self._read_ids(namings, depots)
            gaps = self._located.rows_to_look_up()
            # A depot's id is the same on every day.
            taken = chain(ids, *self.depot_rows.namings[:1])
            self.added = added = AddedDepots(table, sites, depots, self.position_of, taken)
            ids += added.ids
            gaps = [*gaps, *added.rows]
            self._depots = depots = depots + added.rows
            self._order = order = np.arange(len(table))[depots_first(len(table), depots)]
            points = places.read_points(table, self._axes, doubts, gaps) if self._axes else None
            arguments, load_units = loads.read_loads(
                table, self._loads, order, len(depots), split, doubts
            )
            service = amounts.durations(table, "service")
            arguments |= self._read_times(calendar, arguments.get("shipments", ()))

        points = self._completed(points)
        self._service = loads.without_depots(table, "service", service, depots, doubts)
        arguments |= {"name": name, "ids": [ids[row] for row in order.tolist()]}
        arguments["service_times"] = self._service[order]
        if points is not None:
            arguments["coordinates"] = points[order]
            arguments |= {"metric": "great_circle"} if self.geographic else {}
            doubts.extend(outliers.doubt_points(table, self._axes, points, depots))
        arguments |= conditions.read_conditions(table, order, len(depots), doubts)
        if date is None:
            doubts.extend(days.doubt_days(table, depots) if "date" in table else ())
            doubts.extend(allowed_days.doubt_weeks(table, depots))

        draft = Draft(arguments, self._locate, states_capacity=False)
        draft.load_units, draft.calendar = load_units, calendar
        draft.depot_positions, draft.added_depots = added.file_positions(depots), added.ids
        draft.file_rows = added.file_rows(total, kept) if kept and not split.pairs else None
        draft.learnt["_addresses"] = self._located.by_node(order.tolist())
        draft.learnt["_load_units"] = tuple(map(_counted_in, load_units))
        if "id" in table and not table.is_preferred(table.columns["id"], "id"):
            draft.learnt["_id_heading"] = table.heading("id")
        return draft

    def finish(
        self, draft: Draft, names: Mapping[str, list[list[str]]], begins: float | None
    ) -> None:
        """Adds what depends on the draft's fleet. `names` is for `read_compatibility`, and `begins`
        for `doubt_night`."""
        table, order, doubts = self._table, self._order, self._doubts
        depot_count, fleet = len(self._depots), draft.fleet
        assign_by_fleet(table, fleet, names, doubts)
        draft.arguments |= read_compatibility(table, order, depot_count, fleet, names, doubts)
        draft.arguments |= preferences.read_preferences(table, order, depot_count, names, doubts)
        used = {at for role, at in table.columns.items() if not _is_also_carried(role)}
        draft.arguments["attributes"] = carried_columns.attributes(table, used, order)
        if self._located.matches:
            draft.arguments["attributes"] |= self._located.as_attribute(order.tolist())
        if self._shipments:
            self._shipments.rename(draft.arguments)
        if draft.arguments["clock_times"]:
            doubts.extend(hours.doubt_length(table, "service", self._service))
        if draft.calendar.has_clock_times:
            doubts.extend(hours.doubt_night(table, self._windows, self._depots, begins))
        if any(np.isfinite(vehicle.capacity).any() for vehicle in draft.fleet):
            doubts.extend(loads.doubt_zeros(table, self._loads, draft.arguments))
        doubts.extend(carried_columns.doubt_carried(table))
        if hidden := table.hidden_rows():
            doubts.append(
                f"{counted(len(hidden), 'hidden row')} will be planned too: {named(table, hidden)};"
                " show them, or copy the others to a sheet of their own and name it with --sheet"
            )
        depots = [f"{table.faults.ids[row]} ({table.place(row)})" for row in self._depots]
        others = [
            n
            for at, n in enumerate(table.names)
            if at not in table.columns.values() and n in draft.arguments["attributes"]
        ]
        draft.notes[:0] = [
            ("columns", table.describe()),
            *[("carried", listed(list(map(quoted, others)), 30))] * bool(others),
            ("depot", listed(depots)),
            *self._located.notes(),
        ]

    def _keep_day(self, date: Any, depots: list[int], calendar: Calendar) -> list[int]:
        """Drops the rows of other days. Returns the rows that were kept."""
        table = self._table
        names = [next(filter(None, texts)) for texts in zip(*self.depot_rows.namings, strict=True)]
        with table.faults.gathered():
            kept = days.rows_of_day(table, date, depots, names, calendar, self._doubts)
        table.keep(kept)
        return kept

    def _read_ids(
        self, namings: Sequence[Sequence[str]], depots: list[int]
    ) -> tuple[list[str], list[int], SplitRows]:
        """The rows' ids and the depots' rows, after each shipment's row is split in two."""
        table = self._table
        table.faults.ids = ids = read_ids(table, namings, depots, self._doubts)
        if not self._shipments:
            return ids, depots, SplitRows()
        ids, depots, split = self._shipments.split(ids, depots, self._loads)
        table.faults.ids, table.readings["id"] = ids, ids.__getitem__
        self._located = self._locator(table)
        return ids, depots, split

    def _read_times(self, calendar: Calendar, shipments: Sequence[Any]) -> dict[str, Any]:
        """The arguments of `Instance` for windows, release times, lateness and ride times."""
        table, order, depots, doubts = self._table, self._order, self._depots, self._doubts
        found: dict[str, Any] = {}
        self._windows = windows = hours.read_stop_windows(table, depots, calendar, doubts)
        if windows.shape[1] > 1:
            found["time_windows"] = windows[order]
        elif (windows != (0, math.inf)).any():
            found["time_windows"] = windows[order, 0]
        if "release time" in table:
            releases = hours.read_releases(table, calendar, doubts)
            releases[depots] = 0
            found["release_times"] = releases[order]
        found |= delays.read_lateness(table, order, depots, doubts)
        return found | delays.read_rides(table, order, shipments, doubts)

    def _completed(self, points: Floats | None) -> Floats | None:
        """The `points` with those of the addresses and of the added depots filled in."""
        points = self._located.complete(points)
        self._doubts.extend(self._located.doubts())
        for row, site in zip(self.added.rows, self.added.sites, strict=True):
            if points is not None:
                points[row] = site.position
            self._located.matches |= {row: site.match} if site.match else {}
        return points

    def _locate(self, field: str, node: int) -> str | None:
        of_loads = {"demands": self._loads[0], "collections": f"{self._loads[0]} to collect"}
        role = (_FIELDS | of_loads).get(field, field)
        role = "window" if role.startswith("window") and role not in self._table else role
        several = field in of_loads and len(self._loads) > 1
        return self._table.place(int(self._order[node]), None if several else role)


def _is_also_carried(role: str) -> bool:
    return role in _ALSO_CARRIED or role in allowed_days.ROLES or role.startswith(roles.NEEDS)


def _counted_in(unit: Unit | None) -> str:
    return "" if unit is None or unit.name in units.LOADS else unit.name.strip("'")
