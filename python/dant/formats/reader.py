"""The steps from a source and its options to an instance."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from dant.addresses.lookup import Lookup
from dant.errors import InputError
from dant.formats.day_start import apply_start
from dant.formats.draft import TABLE, Draft
from dant.formats.fleet_options import FleetOptions
from dant.formats.lateness import apply_lateness
from dant.formats.matrices.sources import costs_and_times, is_in_km, matrix_source
from dant.formats.recognition import is_vroom, read_text_instance, read_vroom_problem
from dant.formats.sheets.column_choices import ColumnChoices
from dant.formats.sheets.stops import roles
from dant.formats.traffic import table as traffic_table
from dant.formats.traffic.option import StatedTraffic
from dant.formats.traffic.paces import Paces
from dant.formats.vehicle_costs import apply_costs
from dant.model.choices import Rounding
from dant.model.instance import Instance, speed_in_force
from dant.phrasing import number, quoted
from dant.tables.files.grids import Grid, text_grid, without_gc
from dant.tables.files.opener import TABLES, WORKBOOKS, Opener
from dant.tables.files.rows import are_rows
from dant.tables.files.sources import File, Values, source_of
from dant.tables.files.text import naming
from dant.tables.headings.table import Table, judge

if TYPE_CHECKING:
    from dant.formats.sheets.depots.sites import DepotSites
    from dant.formats.sheets.stops.table import StopTable

_OF_THE_FLEET = "fleet", "max_duration", "costs", "times", "depot", "start"


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `read`."""

    capacity: float | Mapping[str, float] | None
    vehicles: int | None
    max_duration: float | None
    fleet: Any
    open_routes: bool
    costs: Any
    times: Any
    speed: float | None
    depot: Any
    rounding: Rounding | None
    encoding: str | None
    margin: float | None
    column: Any
    sheet: str | None
    date: Any
    start: Any
    roads: Any
    traffic: Any
    late_cost: float | None
    max_late: Any
    hourly_cost: float | None
    fixed_cost: float | None
    addresses: Any
    depot_at: Any


class Reader:
    """Reads one source. Its `tables` remain for `dant inspect`, also after an error. For that
    command alone, a `lenient` reader needs no capacity."""

    def __init__(
        self, source: Any, options: Options, doubts: list[str], *, lenient: bool = False
    ) -> None:
        self._source = source_of(source, "the data", _label_of_values(source))
        self._label, self._costs = self._source.label, matrix_source(options.costs, "costs")
        self._options, self._lenient = options, lenient
        self._opener, self._choices = (
            Opener(options.encoding, doubts, traffic_table.annex),
            ColumnChoices(options.column),
        )
        self._lookup = Lookup(options.addresses, options.roads)
        depot = options.depot
        given = depot if isinstance(depot, list | tuple) else [] if depot is None else [depot]
        self._depots = list(map(str, given))
        # The tables read so far, each with its name in messages.
        self.tables: list[tuple[str, Table]] = []

    @without_gc()
    def instance(self) -> Instance:
        options, doubts = self._options, self._opener.doubts
        fleet = FleetOptions(
            options.fleet,
            options.capacity,
            options.vehicles,
            options.max_duration,
            self._choices,
            self._opener,
            on_roads=options.roads is not None,
        )
        self.tables += [] if fleet.table is None else [(fleet.label, fleet.table)]
        if options.roads is not None:
            _refuse(options, ["speed"], "--roads; give a vehicle type a speed factor instead")
        draft, stops, sites = self._draft(fleet)
        arguments, calendar = draft.arguments, draft.calendar
        in_km = calendar.in_minutes and (self._costs is None or is_in_km(self._costs))
        names = fleet.apply(draft, of_a_table=stops is not None, in_km=in_km)
        doubts.extend(sites.doubt_unused(draft.fleet) if sites else ())
        draft.learnt.setdefault("_drivers", tuple("".join(aliases) for aliases in names["driver"]))
        in_minutes = calendar.in_minutes and not calendar.has_long_numbers
        arguments["clock_times"] = (
            arguments.get("clock_times") or calendar.has_clock_times or in_minutes
        )
        arguments |= costs_and_times(draft, self._costs, options.times, self._opener)
        arguments["open_routes"] = options.open_routes or arguments.get("open_routes", False)
        arguments["margin"] = (options.margin or 0.0) * draft.minute
        if options.rounding is not None:
            arguments["rounding"] = options.rounding

        with naming(self._label):
            begins = apply_start(draft, options.start)
            if stops:
                stops.finish(draft, names, begins)
            if "speed" not in arguments:
                arguments["speed"] = speed_in_force(
                    options.speed, arguments.get("metric", "euclidean")
                )
            if draft.notes and not draft.learnt.get("in_seconds"):
                units = _units(arguments, on_roads=options.roads is not None)
                draft.notes += [("units", units), *self._times(draft, begins)]
        apply_costs(draft, options.hourly_cost, options.fixed_cost)
        apply_lateness(draft, options.late_cost, options.max_late, doubts)
        traffic = self._traffic(draft)

        with naming(self._label):
            if options.roads is not None and "_roads" not in draft.learnt:
                self._put_on_roads(draft, fleet)
            elif in_km and not any(arguments.get("profiles", {}).values()):
                draft.learnt["_km"] = 1.0
        if traffic:
            traffic.apply()
        # This warning is added only if the instance is accepted: beside an error it is noise.
        of_rounding = [
            f"{self._label}: {doubt}" if self._label else doubt
            for doubt in _rounding_doubts(arguments, options.rounding)
        ]
        with naming(self._label):
            instance = self._build(draft, fleet, [*doubts, *of_rounding])
        doubts.extend(of_rounding)
        return instance

    def _traffic(self, draft: Draft) -> Paces | None:
        """The traffic of the option, or else of a sheet beside the stops or the fleet."""
        stated, given = StatedTraffic(self._opener, self.tables), self._options.traffic
        sheets = ((label, table.grid.annex) for label, table in self.tables if table.grid.annex)
        label, sheet = next(sheets, ("", None))
        if given is None:
            periods = stated.of_a_sheet(sheet, label) if sheet else []
            self._opener.doubts.extend(self._doubt_sheets(label, sheet))
        else:
            periods = stated.of_the_option(given)
        traffic = Paces(periods, draft, self._opener) if periods else None
        if sheet and given is not None:
            draft.notes.append(("traffic", f"--traffic replaces the sheet {quoted(sheet.sheet)}"))
        return traffic

    def _doubt_sheets(self, label: str, used: Grid | None) -> Iterator[str]:
        """Warns of the sheets that look like traffic, other than the one `used` in file `label`."""
        read = {(file, table.grid.sheet) for file, table in self.tables}
        read |= {(label, used.sheet)} if used else set()
        for file, table in self.tables:
            grid = table.grid
            for name in [grid.annex.sheet, *grid.like_annex] if grid.annex else grid.like_annex:
                if (file, name) not in read:
                    read.add((file, name))
                    yield (
                        f"{file}: the sheet {quoted(name)} looks like traffic, but is not read; put"
                        " all periods on one visible sheet named 'Traffic', or give --traffic"
                    )

    def _build(self, draft: Draft, fleet: FleetOptions, warnings: Sequence[str]) -> Instance:
        draft.learnt["_lookup_seconds"] = self._lookup.seconds
        instance = draft.build(warnings)
        if not (self._lenient and self._options.capacity is None):
            fleet.require_fit(draft, instance)
        return instance

    def _put_on_roads(self, draft: Draft, fleet: FleetOptions) -> None:
        from dant.formats import road_legs  # Deferred, like its libraries.

        road_legs.name_profiles(draft)
        # The instance is validated first, so that no router is asked about one that is refused.
        self._build(draft, fleet, ())
        road_legs.put_on_roads(draft, self._options.roads, self._opener.doubts)
        draft.learnt["_km"] = 1.0

    def _draft(self, fleet: FleetOptions) -> "tuple[Draft, StopTable | None, DepotSites | None]":
        options, doubts = self._options, self._opener.doubts
        with naming(self._label):
            stops = self._stops(fleet)
        if isinstance(stops, Draft):
            return stops, None, None
        from dant.formats.sheets.depots.sites import DepotSites  # Deferred: only tables need it.

        sites = DepotSites(
            stops,
            options.depot_at,
            fleet.table,
            fleet.label,
            self._lookup,
            doubts,
            has_matrix=options.costs is not None or options.times is not None,
        )
        with naming(self._label):
            name = Path(self._label).stem if isinstance(self._source, File) else "stops"
            return sites.draft(name, options.date), stops, sites

    def _stops(self, fleet: FleetOptions) -> "Draft | StopTable":
        options, found = self._options, self._open(fleet)
        if isinstance(found, Draft):
            stray = ["column"] * (fleet.table is None and bool(self._choices))
            of_tables = ["date", "depot_at", "addresses", *stray]
            _refuse(options, of_tables, "this file, which is not a table")
            self._choices.require_spent()
            if found.learnt.get("in_seconds"):
                _refuse(options, _OF_THE_FLEET, "VROOM's format, which states it all")
            return found
        from dant.formats.sheets.stops.table import StopTable  # Deferred: only tables need it.

        self.tables.insert(0, (self._label, found))
        self._choices.require_found(found, fleet.table)
        return StopTable(
            found,
            fleet.kinds,
            self._opener.doubts,
            self._lookup,
            self._depots,
            named=fleet.names_kinds,
            limited=fleet.limit_loads or (self._lenient and options.fleet is None),
            has_costs=options.costs is not None,
            has_date=options.date is not None,
        )

    def _open(self, fleet: FleetOptions) -> Draft | Table:
        source, options = self._source, self._options
        suffix = source.suffix if isinstance(source, File) else ""
        if suffix not in WORKBOOKS:
            _refuse(options, ["sheet"], "what is not a workbook")
        if isinstance(source, Values) and is_vroom(source.value):
            doubts = self._opener.doubts
            return read_vroom_problem(source.value, "", options.speed, options.roads, doubts)
        text = None
        if isinstance(source, File) and suffix not in TABLES:
            text = read_text_instance(
                source, self._depots, options.speed, options.roads, self._opener
            )
            if isinstance(text, Draft):
                return text
        known = roles.headings(
            has_costs=options.costs is not None, by_address=self._lookup.is_named
        )
        chosen = self._choices.of_the_stops(fleet.kinds)
        if isinstance(text, str):
            grid = text_grid(text, judge(known, chosen))
        else:
            sheet = None if options.sheet is None else str(options.sheet)
            grid = self._opener.grid(source, judge(known, chosen), TABLE, sheet, main=True)
        return Table(grid, known, chosen)

    def _times(self, draft: Draft, begins: float | None) -> list[tuple[str, str]]:
        notes, as_clock = list(dict.fromkeys(draft.calendar.notes)), draft.arguments["clock_times"]
        if begins is not None:
            notes.append(f"the day begins at {draft.moment(begins)} (--start)")
        elif as_clock and "time_windows" not in draft.arguments:
            notes.append("counted from 00:00 (--start)")
        return [("times", "; ".join(notes))] * bool(notes)


def _label_of_values(values: object) -> str:
    """VROOM's problem needs no label, since each of its messages names a key."""
    return "" if is_vroom(values) else "the rows" if are_rows(values) else "the data frame"


def _refuse(options: Options, names: Sequence[str], cause: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} does not apply to {cause}")


def _rounding_doubts(arguments: Mapping[str, Any], chosen: Rounding | None) -> Iterator[str]:
    if "coordinates" not in arguments or "costs" in arguments:
        if chosen not in (None, "exact"):
            yield "--rounding does not apply to a matrix, whose values are used as given"
        return
    declared = arguments.get("metric"), arguments.get("rounding")
    points = arguments["coordinates"]
    if (
        chosen is None
        and declared == ("euclidean", "nearest")
        and (points != np.floor(points)).any()
    ):
        yield (
            "the coordinates are fractional, but EUC_2D rounds every distance to a whole number;"
            " pass --rounding exact if the instance is meant unrounded"
        )


def _units(arguments: Mapping[str, Any], *, on_roads: bool) -> str:
    geographic, clock_times = (
        arguments.get("metric") == "great_circle",
        arguments.get("clock_times"),
    )
    way = "by road" if on_roads else "as the crow flies"
    distances = f"km {way}" if geographic else "the units of x and y"
    parts = ["costs from the matrix" if "costs" in arguments else f"distances in {distances}"]
    if geographic or clock_times:
        parts.append("times in minutes")
    if "times" not in arguments and not on_roads:
        unit = "km/h" if geographic else "per minute" if clock_times else "per time unit"
        parts.append(f"speed {number(arguments['speed'])} {unit} (--speed)")
    return ", ".join(parts)
