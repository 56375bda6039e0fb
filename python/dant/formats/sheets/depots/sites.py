"""Joins the depots of --depot-at and of the fleet table to those among the rows of the stops."""

from collections.abc import Iterator, Sequence
from typing import Any

from dant.addresses.lookup import Lookup
from dant.formats.draft import Draft
from dant.formats.sheets.depots.depot_at import read_depot_at
from dant.formats.sheets.depots.fleet_sites import FleetSites
from dant.formats.sheets.stops.depot_rows.added import is_same
from dant.formats.sheets.stops.positions.located import described
from dant.formats.sheets.stops.table import StopTable
from dant.model.fleet import VehicleType
from dant.tables.files.text import naming
from dant.tables.headings.table import Table


class DepotSites:
    """The places that `depot_at` and the `fleet` with the name `label` give for the `stops`.
    `has_matrix` says that an option gives their costs or times."""

    def __init__(
        self,
        stops: StopTable,
        depot_at: Any,
        fleet: Table | None,
        label: str,
        lookup: Lookup,
        doubts: list[str],
        *,
        has_matrix: bool,
    ) -> None:
        self._stops, self._doubts = stops, doubts
        self._of_the_option = read_depot_at(depot_at, stops, lookup)
        self._fleet: FleetSites | None = None
        if fleet is not None:
            has_depot_at = bool(self._of_the_option)
            self._fleet = FleetSites(fleet, label, stops, lookup, has_depot_at=has_depot_at)
            with naming(label):
                fleet_doubts = self._fleet.read(has_matrix=has_matrix)
            doubts.extend(f"{label}: {doubt}" for doubt in fleet_doubts)
        self._of_the_fleet = self._fleet.sites if self._fleet else {}
        self._sites = [*self._of_the_option, *self._of_the_fleet.values()]
        first = {site.match.address: site for site in reversed(self._sites) if site.match}
        doubts.extend(
            f"{site.origin}: {described(site.match)}"
            for site in reversed(first.values())
            if site.match and site.match.doubt
        )

    def draft(self, name: str, date: Any) -> Draft:
        """The draft of the stops with all their depots."""
        depots = self._depot_rows()
        draft = self._stops.draft(name, depots, self._sites, date)
        nodes, count = self._stops.added.nodes, len(draft.depot_positions)
        draft.fleet_depots = {end: nodes[site] for end, site in self._of_the_fleet.items()}
        common = [count - len(draft.added_depots), *(nodes[s] + 1 for s in self._of_the_option)]
        draft.fleet_only_depots = count - max(common)
        return draft

    def doubt_unused(self, fleet: Sequence[VehicleType]) -> Iterator[str]:
        nodes = self._stops.added.nodes
        used = {depot for v in fleet for depot in (v.start, v.end, *v.reload_depots)}
        for site in self._of_the_option:
            if nodes[site] not in used:
                yield (
                    f"{site.origin}: no vehicle of the fleet starts, ends or reloads there; leave"
                    " the option out, or give a vehicle that place"
                )

    def _depot_rows(self) -> list[int]:
        """The rows of the stops that are depots as well."""
        rows, fleet = self._stops.depot_rows, self._fleet
        if not (self._of_the_option or (fleet and fleet.gives_every_start())):
            return rows.alone(self._doubts)
        likely = set(filter(rows.is_unloaded, fleet.named_rows.values() if fleet else ()))
        for row in () if self._of_the_option else rows.guessed:
            there = self._stops.position_of(row)
            if rows.lacks_a_load(row) or any(is_same(site.position, there) for site in self._sites):
                likely.add(row)
        return rows.beside_others(sorted(likely), self._doubts)
