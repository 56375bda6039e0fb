"""The depots that a fleet table gives by their places, or names among the rows of the stops."""

import re
from collections.abc import Mapping

from dant.addresses.lookup import Lookup
from dant.errors import InputError
from dant.formats.sheets import ends
from dant.formats.sheets.depots import route_ends
from dant.formats.sheets.depots.checks import checked_position, found_position, misfit
from dant.formats.sheets.depots.route_ends import DEPOT_ROLES, RouteEnd, StatedEnd
from dant.formats.sheets.stops.depot_rows.added import Site, is_same
from dant.formats.sheets.stops.table import StopTable
from dant.phrasing import listed, quoted
from dant.tables import vocabulary
from dant.tables.headings.faults import first_fault
from dant.tables.headings.table import Table
from dant.tables.values import cells
from dant.tables.values.ids import IdIndex


class FleetSites:
    """The places in the `fleet`, whose name in messages is `label`. `has_depot_at` says that
    --depot-at gives a depot too."""

    def __init__(
        self, fleet: Table, label: str, stops: StopTable, lookup: Lookup, *, has_depot_at: bool
    ) -> None:
        self._fleet, self._label, self._lookup = fleet, label, lookup
        self._stops, self._rows, self._has_depot_at = stops, stops.depot_rows, has_depot_at
        self.sites: dict[RouteEnd, Site] = {}
        # The rows of the stops that the fleet names as its depots.
        self.named_rows: dict[RouteEnd, int] = {}
        self._has_depots = has_depot_at or self._rows.has_a_likely_one
        # Whether a plan can be made without the fleet's places.
        self._has_others = self._has_depots or bool(self._rows.guessed)

    def read(self, *, has_matrix: bool) -> list[str]:
        """Reads the fleet's places, and returns the doubts. Where a row of the stops is the depot,
        faulty places are left out, and so are further ones beside a matrix, unless --column names
        them. `has_matrix` says that an option gives the costs or the times."""
        fleet = self._fleet
        has_matrix |= any(any(fleet.texts(role)) for role in ("cost matrix", "time matrix"))
        doubts, before = list[str](), dict(fleet.columns)
        columns = route_ends.place_columns(fleet, has_depots=self._has_depots)
        is_chosen = not route_ends.PLACE_ROLES.isdisjoint(fleet.chosen.headings)
        may_pass_over = columns and self._has_others and not (self._has_depot_at or is_chosen)
        try:
            self._read_sites(doubts)
            if not (may_pass_over and has_matrix and self._adds_depots()):
                return doubts
            ways = (fleet.option(role, at) for role, at in fleet.columns.items() if at in columns)
            cause = f"a matrix gives the legs. If it has these places too, add {' '.join(ways)}"
        except InputError as error:
            if not may_pass_over:
                raise
            cause = first_fault(error)
        fleet.columns, self.sites, self.named_rows = before, {}, {}
        fleet.ignored.update(columns)
        doubts = [
            f"the places in {listed([quoted(fleet.names[at]) for at in columns])} are not used:"
            f" {cause}. To plan without them, add"
            f" {fleet.options_to_ignore(columns)}"
        ]
        self._read_sites(doubts)
        return doubts

    def gives_every_start(self) -> bool:
        """Whether the fleet gives places and says where every vehicle starts, so that no row of the
        stops need be a depot. Refuses a vehicle that would be left without any."""
        role = DEPOT_ROLES[ends.START]
        labels = self._fleet.texts(role)
        starts = [(role, row) in self.sites or bool(label) for row, label in enumerate(labels)]
        if self.sites and any(starts) and not all(starts) and not self._has_others:
            raise InputError(
                f"{self._origin(starts.index(False))} does not say where the vehicle starts, and no"
                " row is a depot; fill that in, or add --depot-at"
            )
        return bool(self.sites) and all(starts)

    def _adds_depots(self) -> bool:
        known = list(map(self._stops.position_of, self._rows.sure or self._rows.guessed))
        return not all(
            any(is_same(site.position, at) for at in known) for site in self.sites.values()
        )

    def _read_sites(self, doubts: list[str]) -> None:
        fleet = self._fleet
        stated = route_ends.read_route_ends(fleet, doubts, has_depots=self._has_depots)
        stated = self._usable(self._without_rows(stated, doubts), doubts)
        texts = [one.address or one.label for one in stated.values() if not one.position]
        matches = dict(zip(texts, self._lookup.find(texts) if texts else (), strict=True))
        with fleet.faults.gathered():
            for end, one in stated.items():
                match = None if one.position else matches[one.address or one.label]
                # Such a cell may also be a mistyped id, or the town of a depot that has a row.
                if one.is_label and match and self._has_others and match.kind in ("none", "place"):
                    continue
                try:
                    if match:
                        position = found_position(match)
                    else:
                        position = checked_position(one.position, geographic=self._stops.geographic)
                except cells.CellError as error:
                    fleet.faults.add([end[1]], one.role, str(error), advises=bool(match))
                    continue
                name = "" if one.is_label else one.label
                self.sites[end] = Site(self._origin(end[1]), position, match, name)
        self._require_one_place()

    def _without_rows(
        self, stated: Mapping[RouteEnd, StatedEnd], doubts: list[str]
    ) -> dict[RouteEnd, StatedEnd]:
        """The ends that do not name a row of the stops."""
        rows, rest = self._rows, {}
        # The rows' numbers are their ids only where they have no others.
        indexes = [IdIndex(names) for names in rows.namings[:-1] or rows.namings] if stated else []
        for end, one in stated.items():
            found = (index.find(one.label) for index in indexes if one.label)
            row = next((row for row in found if row is not None), None)
            if row is None or not (one.is_label or row in rows.sure or rows.lacks_a_load(row)):
                rest[end] = one
                continue
            self.named_rows[end] = row
            there = self._stops.position_of(row) if one.position and not one.is_label else None
            if there and not is_same(there, one.position):
                doubts.append(
                    f"{self._fleet.place(end[1], one.role)}: this position is not used, as the"
                    f" depot {quoted(one.label)} has another among the stops; correct either"
                )
        return rest

    def _usable(
        self, stated: Mapping[RouteEnd, StatedEnd], doubts: list[str]
    ) -> dict[RouteEnd, StatedEnd]:
        """The ends whose places suit the stops. Other columns draw a warning if a plan can be made
        without them, and else an error."""
        fleet, usable, causes = self._fleet, {}, dict[str, str]()
        for end, one in stated.items():
            if one.is_label and not one.position and not self._may_be_an_address(one.label):
                continue
            if not (cause := misfit(self._stops, self._lookup, one.position, one.in_degrees)):
                usable[end] = one
            elif not self._has_others:
                no_id = f"{quoted(one.label)} is no row's id, and " * one.is_label
                raise fleet.error(end[1], one.role, no_id + cause)
            elif not one.is_label:
                causes[one.role] = cause
        for role, cause in causes.items():
            if role in fleet.chosen.headings:
                raise fleet.error(-1, role, cause)
            columns = route_ends.pass_over(fleet, [role])
            names = listed([quoted(fleet.names[at]) for at in columns])
            doubts.append(
                f"the places in {names} are not used, as {cause}. To plan without them, add"
                f" {fleet.options_to_ignore(columns)}"
            )
        return usable

    def _may_be_an_address(self, label: str) -> bool:
        if re.fullmatch(
            rf"{vocabulary.pattern('depot')}([ _-]?\w{{1,3}})?", vocabulary.plain(label)
        ):
            return False
        has_parts = re.search(r"[\d,]", label) and re.search(r"[^\W\d_]{3}", label)
        return bool(has_parts or not self._has_others)

    def _require_one_place(self) -> None:
        """Refuses a depot's name that has two places."""
        named: dict[str, Site] = {}
        for (role, row), site in self.sites.items():
            first = named.setdefault(site.name, site)
            if site.name and not is_same(site.position, first.position):
                cause = f"{quoted(site.name)} has another place in {first.origin}"
                raise self._fleet.error(row, role, cause)

    def _origin(self, row: int) -> str:
        return f"{self._label}, {self._fleet.place(row)}"
