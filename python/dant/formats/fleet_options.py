"""The options of `read` that replace or change an instance's fleet."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats import road_profiles
from dant.formats.draft import TABLE, Draft
from dant.formats.matrices.sources import costs_and_times
from dant.formats.sheets import load_kinds
from dant.formats.sheets.column_choices import ColumnChoices
from dant.formats.sheets.load_kinds import Limit
from dant.formats.sheets.vehicles import roles as vehicle_roles
from dant.formats.sheets.vehicles.table import FleetTable
from dant.model.fleet import VehicleType, capacities, doubts_of_sizes, labels, rest_fault
from dant.model.instance import Instance
from dant.model.limits import require_count
from dant.phrasing import number, quoted
from dant.tables.files.opener import NAMES_NO_FILE, Opener
from dant.tables.files.sources import Source, source_of
from dant.tables.files.text import naming
from dant.tables.headings.table import Table, judge
from dant.tables.values import units
from dant.tables.values.units import Unit

# By unit, a capacity that no road vehicle has, and the smaller unit that was probably meant.
_TOO_MUCH = {"t": (100, "kg"), "m3": (200, "l")}


class FleetOptions:
    """The fleet's options. They are read before a table of stops, since they say which of its loads
    are limited."""

    def __init__(
        self,
        fleet: Any,
        capacity: float | Mapping[str, float] | None,
        count: int | None,
        max_duration: float | None,
        choices: ColumnChoices,
        opener: Opener,
        *,
        on_roads: bool,
    ) -> None:
        self._on_roads = on_roads
        source = source_of(fleet, "the fleet")
        self._fleet, self.label, self._opener = fleet, source.label, opener
        listed = isinstance(fleet, list | tuple) and all(isinstance(v, VehicleType) for v in fleet)
        with naming(self.label):
            self._table = (
                None if fleet is None or listed else FleetTable(self._open(source, choices))
            )
        self._limits = self._table.limits if self._table and capacity is None else []
        changes: dict[str, Any] = {
            "capacity": capacity,
            "count": count,
            "max_duration": max_duration,
        }
        self.names_kinds = isinstance(capacity, Mapping) and not all(
            map(units.named, map(str, capacity))
        )
        if isinstance(capacity, Mapping):
            self._limits = [load_kinds.limit(str(name)) for name in capacity]
            changes["capacity"] = list(capacity.values())
        elif self._table and capacity is not None and len(self._table.limits) == 1:
            # The table's unit is that of the capacities which this one replaces.
            self._limits = [Limit(self._table.limits[0].kind)]
        self._changes = {name: value for name, value in changes.items() if value is not None}

    @property
    def table(self) -> Table | None:
        return self._table.table if self._table else None

    @property
    def kinds(self) -> list[str]:
        return [limit.kind for limit in self._limits if limit.kind]

    @property
    def limit_loads(self) -> bool:
        if self._fleet is not None and self._table is None:
            return "capacity" in self._changes or any(
                vehicle.capacity != math.inf for vehicle in self._fleet
            )
        return bool(self._limits) or "capacity" in self._changes

    def apply(self, draft: Draft, *, of_a_table: bool, in_km: bool) -> dict[str, list[list[str]]]:
        """Applies the options to the draft's fleet. Returns, under "vehicle" and "driver", the
        names by which a table of stops may refer to each vehicle type."""
        if self.table and not of_a_table:
            vehicle_roles.refuse_places(self.table)
        if self._fleet is not None:
            self._replace(draft, in_km=in_km)
        changes = dict(self._changes)
        # VROOM's format lists single vehicles, whose number no option may raise.
        if "count" in changes and (len(draft.fleet) > 1 or draft.learnt.get("in_seconds")):
            require_count("the number of vehicles", changes["count"])
            draft.arguments["max_vehicles"] = changes.pop("count")
        _require_room_for_rests(draft.fleet, changes.get("max_duration"))
        draft.fleet = [replace(vehicle, **changes) for vehicle in draft.fleet]
        self._convert(draft)
        table, types = self.table, list(enumerate(draft.fleet))
        depot_unstated = "start depot" not in table if table else of_a_table and not self._fleet
        common = draft.depot_ids[: len(draft.depot_ids) - draft.fleet_only_depots]
        placed = {row for role, row in draft.fleet_depots if role == "start depot"}
        if depot_unstated and not placed and len(common) > 1:
            types = _at_every_depot(draft.fleet, common, self._opener.doubts)
        aliases = self._table.aliases() if self._table else {}
        vehicles, drivers = (
            aliases.get(role) or [[] for _ in draft.fleet] for role in ("vehicle", "driver")
        )
        shown = labels(draft.fleet)
        names = {
            "vehicle": [[shown[row], *vehicles[row]] for row, _ in types],
            "driver": [drivers[row] for row, _ in types],
        }
        draft.fleet = [vehicle for _, vehicle in types]
        return names

    def require_fit(self, draft: Draft, instance: Instance) -> None:
        """Loads need a capacity, and a capacity needs loads."""
        shipped = any(np.any(amount) for _, _, amount in instance.shipments)
        loaded = shipped or instance.collections is not None or instance.demands.any()
        if loaded and not (draft.states_capacity or "capacity" in self._changes):
            raise InputError("the vehicles' capacity is unknown; give --capacity or --fleet")
        if "capacity" in self._changes and not (loaded or "demands" in draft.arguments):
            raise InputError(
                "there is a capacity, but no column of demands; add --column demand=HEADING"
            )

    def _open(self, source: Source, choices: ColumnChoices) -> Table:
        known, chosen = vehicle_roles.headings(), choices.of_the_fleet()
        return Table(self._opener.grid(source, judge(known, chosen), TABLE), known, chosen)

    def _replace(self, draft: Draft, *, in_km: bool) -> None:
        table, arguments = self._table, draft.arguments
        if arguments.get("allowed_types") is not None:
            raise InputError("--fleet cannot replace vehicles that the instance ties its stops to")
        draft.states_capacity = True
        if table is None:
            draft.fleet = list(self._fleet)
            self._opener.doubts.extend([] if self._on_roads else doubts_of_sizes(draft.fleet))
            return
        with naming(self.label):
            draft.fleet = table.vehicles(draft, in_km=in_km, on_roads=self._on_roads)
            if self._on_roads:
                on_roads = road_profiles.read_profiles(table.table, table.doubts)
                road_names = list(map(road_profiles.name_of, on_roads))
            else:
                road_names = [""] * len(draft.fleet)
                road_profiles.doubt_without_roads(table.table, table.doubts)
        draft.notes.append(("fleet", table.table.describe()))
        self._opener.doubts.extend(f"{self.label}: {doubt}" for doubt in table.doubts)
        if self._limits and "demands" not in arguments and "capacity" not in self._changes:
            draft.notes.append(
                ("loads", "none, so the capacities do not matter (--column demand=HEADING)")
            )
        profiles = arguments["profiles"] = {}
        for row, files in enumerate(table.matrix_files()):
            name = " and ".join(filter(None, [road_names[row], *files]))
            draft.road_profiles |= {name: on_roads[row]} if self._on_roads else {}
            if name and name not in profiles:
                costs, times = (self._named_file(file) if file else None for file in files)
                profiles[name] = costs_and_times(draft, costs, times, self._opener)
            draft.fleet[row] = replace(draft.fleet[row], profile=name)

    def _named_file(self, name: str) -> Path:
        if (folder := self._opener.folder_of(self.label)) is None:
            raise InputError(f"{self.label}: {quoted(name)}: {NAMES_NO_FILE}")
        return folder / name

    def _convert(self, draft: Draft) -> None:
        """Converts the capacities to the stops' units, so that the outputs show the loads as
        typed."""
        kinds, doubts = len(draft.load_units), self._opener.doubts
        by_vehicle = [capacities(vehicle, kinds) for vehicle in draft.fleet]
        if not kinds or any(len(amounts) != kinds for amounts in by_vehicle):
            return
        limits = self._limits or [Limit("")] * kinds
        for at, ((kind, given), unit) in enumerate(zip(limits, draft.load_units, strict=True)):
            most = max((amounts[at] for amounts in by_vehicle if amounts[at] < math.inf), default=0)
            given = given or (Unit(kind, kind) if load_kinds.named_in(kind) == kind else None)
            has_unit = given is not None and given.name in units.UNITS
            if unit and given and unit.measure != given.measure:
                doubts.append(
                    f"the capacities are in {given.name} and the demands in {unit.name}, which"
                    " cannot be converted; name the right column or its unit, as in"
                    ' --column "demand (kg)=HEADING"'
                )
            elif unit and not has_unit and most > _TOO_MUCH.get(unit.name, (math.inf,))[0]:
                small, replaced = _TOO_MUCH[unit.name][1], "capacity" in self._changes
                way = f"--capacity {number(most)}{small}"
                way = (
                    f'--column "capacity ({small})=HEADING"'
                    if self._table and not replaced
                    else way
                )
                doubts.append(
                    f"the loads are in {unit.name}, so the capacity is read as {number(most)}"
                    f" {unit.name}; give its unit, as in {way}"
                )
            elif unit and given and has_unit and unit.name in units.UNITS and unit != given:
                draft.notes.append(
                    ("loads", f"in {unit.name}; capacities are converted from {given.name}")
                )
                for row in by_vehicle:
                    row[at] = units.converted(row[at], given, unit)
                draft.fleet = [
                    replace(v, capacity=amounts)
                    for v, amounts in zip(draft.fleet, by_vehicle, strict=True)
                ]


def _require_room_for_rests(fleet: Sequence[VehicleType], max_duration: Any) -> None:
    for label, vehicle in zip(labels(fleet), fleet, strict=True):
        if not (vehicle.rest and isinstance(max_duration, Real)):
            continue
        if fault := rest_fault(vehicle.rest[1], float(max_duration), "--max-duration"):
            raise InputError(f"the vehicle type {quoted(label)}: {fault}")


def _at_every_depot(
    fleet: Sequence[VehicleType], depots: Sequence[Any], doubts: list[str]
) -> list[tuple[int, VehicleType]]:
    """Spreads vehicles without a stated depot over all depots. Returns a type for each depot, with
    the index in `fleet` that it came from."""
    if any(vehicle.count is not None for vehicle in fleet):
        doubts.append(
            f"the vehicles are dealt out evenly to the {len(depots)} depots; to choose, give"
            " --fleet a column 'depot'"
        )
    spread, turn = [], 0
    for index, vehicle in enumerate(fleet):
        for depot, id_ in enumerate(depots):
            count = vehicle.count and len(
                range((depot - turn) % len(depots), vehicle.count, len(depots))
            )
            name = vehicle.name if vehicle.count == 1 else f"{vehicle.name or 'vehicle'} at {id_}"
            reloads = [depot] if vehicle.reload_depots == (0,) else vehicle.reload_depots
            if count != 0:
                at_depot = replace(
                    vehicle, count=count, name=name, start=depot, reload_depots=reloads
                )
                spread.append((index, at_depot))
        turn += vehicle.count or 0
    return spread
