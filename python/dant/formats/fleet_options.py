"""The options of `read` that replace or change an instance's fleet."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats import vehicles
from dant.formats.draft import Draft
from dant.formats.matrices import costs_and_times
from dant.formats.vehicles import FleetTable
from dant.model.fleet import VehicleType
from dant.model.instance import Instance
from dant.tables.grids import frame_grid, is_frame, label_of, read_grid
from dant.tables.table import judge
from dant.tables.text import naming


class FleetOptions:
    """They are opened before a table of stops, since they say which of its loads are limited."""

    def __init__(
        self,
        fleet: Any,
        capacity: float | Mapping[str, float] | None,
        count: int | None,
        max_duration: float | None,
        encoding: str | None,
        doubts: list[str],
    ) -> None:
        self._fleet, self._label = fleet, label_of(fleet, "the fleet")
        self._encoding, self._doubts = encoding, doubts
        listed = isinstance(fleet, list | tuple) and all(isinstance(v, VehicleType) for v in fleet)
        with naming(self._label):
            self._table = None if fleet is None or listed else self._open()
        self.kinds = self._table.kinds if self._table else []
        self.names_kinds = isinstance(capacity, Mapping)
        changes: dict[str, Any] = {
            "capacity": capacity,
            "count": count,
            "max_duration": max_duration,
        }
        if isinstance(capacity, Mapping):
            self.kinds, changes["capacity"] = list(capacity), list(capacity.values())
        self._changes = {name: value for name, value in changes.items() if value is not None}

    def apply(self, draft: Draft, *, of_a_table: bool) -> list[str]:
        """Returns the name by which a table of stops would call each of the draft's types."""
        if self._fleet is not None:
            self._replace(draft)
        if "count" in self._changes and len(draft.fleet) > 1:
            raise InputError("--vehicles does not apply to a mixed fleet; set each type's count")
        draft.fleet = [replace(vehicle, **self._changes) for vehicle in draft.fleet]
        named = [(vehicle.name, vehicle) for vehicle in draft.fleet]
        homeless = not self._table.names_depots if self._table else of_a_table and not self._fleet
        if homeless and len(draft.depot_ids) > 1:
            named = _at_every_depot(draft.fleet, draft.depot_ids, self._doubts)
        draft.fleet = [vehicle for _, vehicle in named]
        return [name for name, _ in named]

    def require_fit(self, draft: Draft, instance: Instance) -> None:
        """Loads need a capacity, and a capacity needs loads."""
        shipped = any(np.any(amount) for _, _, amount in instance.shipments)
        loaded = shipped or instance.collections is not None or instance.demands.any()
        if loaded and not (draft.states_capacity or "capacity" in self._changes):
            raise InputError("the vehicles' capacity is unknown; give --capacity or --fleet")
        if "capacity" in self._changes and not (loaded or "demands" in draft.arguments):
            raise InputError("there is a capacity, but no column of demands; name one 'demand'")

    def _open(self) -> FleetTable:
        if is_frame(self._fleet):
            return FleetTable(frame_grid(self._fleet))
        if not isinstance(self._fleet, str | os.PathLike):
            raise InputError("a path, a data frame or a list of dant.VehicleType is needed")
        by_header = judge(vehicles.ROLES)
        return FleetTable(read_grid(Path(self._fleet), self._encoding, by_header, self._doubts))

    def _replace(self, draft: Draft) -> None:
        table, arguments = self._table, draft.arguments
        if arguments.get("allowed_types") is not None:
            raise InputError("--fleet cannot replace vehicles that the instance ties its stops to")
        draft.states_capacity = True
        if table is None:
            draft.fleet = list(self._fleet)
            return
        with naming(self._label):
            draft.fleet = table.vehicles(draft)
        draft.notes.append(("fleet", table.columns))
        self._doubts.extend(f"{self._label}: {doubt}" for doubt in table.doubts(draft))
        arguments["clock_times"] = arguments.get("clock_times") or table.has_clock_times
        profiles = arguments["profiles"] = {}
        for row, files in enumerate(table.matrix_files()):
            name = " and ".join(filter(None, files))
            if name and name not in profiles:
                costs, times = (Path(self._label).parent / own if own else None for own in files)
                profiles[name] = costs_and_times(draft, costs, times, self._encoding, self._doubts)
            draft.fleet[row] = replace(draft.fleet[row], profile=name)


def _at_every_depot(
    fleet: Sequence[VehicleType], depots: Sequence[Any], doubts: list[str]
) -> list[tuple[str, VehicleType]]:
    """For vehicles whose depot nobody named: each type's name, and a type for each depot."""
    if any(vehicle.count is not None for vehicle in fleet):
        doubts.append(
            f"the vehicles are dealt out evenly to the {len(depots)} depots; to choose, give"
            " --fleet a column 'depot'"
        )
    spread, turn = [], 0
    for vehicle in fleet:
        for depot, id_ in enumerate(depots):
            count = vehicle.count and len(
                range((depot - turn) % len(depots), vehicle.count, len(depots))
            )
            name = vehicle.name if vehicle.count == 1 else f"{vehicle.name or 'vehicle'} at {id_}"
            reloads = [depot] if vehicle.reload_depots == (0,) else vehicle.reload_depots
            if count != 0:
                own = replace(vehicle, count=count, name=name, start=depot, reload_depots=reloads)
                spread.append((vehicle.name, own))
        turn += vehicle.count or 0
    return spread
