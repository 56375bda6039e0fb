"""The depots that --depot-at and the fleet table give by their places."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from dant.addresses.lookup import WAY_TO_A_SOURCE, Lookup
from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.sheets import ends, fleet_ends
from dant.formats.sheets.fleet_ends import DEPOT_ROLES, End, StatedEnd
from dant.formats.sheets.stops.depot_rows.added import Position, Site, is_same
from dant.formats.sheets.stops.positions.located import described
from dant.formats.sheets.stops.table import StopTable
from dant.model.address_match import AddressMatch
from dant.model.fleet import VehicleType
from dant.phrasing import listed, option, quoted
from dant.tables import vocabulary
from dant.tables.files.text import naming
from dant.tables.headings.table import Table
from dant.tables.values import cells
from dant.tables.values.ids import IdIndex
from dant.tables.values.positions import Compass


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
        self._stops, self._lookup, self._doubts = stops, lookup, doubts
        self._fleet, self._label, self._rows = fleet, label, stops.depot_rows
        self._of_the_option = [self._given(place) for place in _places(depot_at)]
        self._of_the_fleet: dict[End, Site] = {}
        # The rows of the stops that the fleet names as its depots.
        self._named: dict[End, int] = {}
        self._has_depots = bool(self._of_the_option) or self._rows.has_a_likely_one
        # Whether a plan can be made without the fleet's places.
        self._has_others = self._has_depots or bool(self._rows.guessed)
        if fleet is not None:
            has_matrix |= any(any(fleet.texts(role)) for role in ("cost matrix", "time matrix"))
            with naming(label):
                fleet_doubts = self._read_or_pass_over(fleet, has_matrix=has_matrix)
            doubts.extend(f"{label}: {doubt}" for doubt in fleet_doubts)
        first = {site.match.address: site for site in reversed(self.sites) if site.match}
        doubts.extend(
            f"{site.origin}: {described(site.match)}"
            for site in reversed(first.values())
            if site.match and site.match.doubt
        )

    @property
    def sites(self) -> list[Site]:
        return [*self._of_the_option, *self._of_the_fleet.values()]

    def _depot_rows(self) -> list[int]:
        """The rows of the stops that are depots as well."""
        rows, starts = self._rows, self._stated_starts()
        if not self._of_the_option and not (self._of_the_fleet and all(starts)):
            if any(starts) and self._of_the_fleet and not self._has_others:
                raise InputError(
                    f"{self._origin(starts.index(False))} does not say where the vehicle starts,"
                    " and no row is a depot; fill that in, or add --depot-at"
                )
            return rows.alone(self._doubts)
        likely = {row for row in self._named.values() if rows.is_unloaded(row)}
        for row in () if self._of_the_option else rows.guessed:
            there = self._stops.position_of(row)
            if rows.lacks_a_load(row) or any(is_same(site.position, there) for site in self.sites):
                likely.add(row)
        return rows.beside_others(sorted(likely), self._doubts)

    def draft(self, name: str, date: Any) -> Draft:
        """The draft of the stops with all their depots."""
        depots = self._depot_rows()
        draft = self._stops.draft(name, depots, self.sites, date)
        nodes, count = self._stops.added.nodes, len(draft.depot_positions)
        draft.fleet_depots = {end: nodes[site] for end, site in self._of_the_fleet.items()}
        common = [count - len(draft.added_depots), *(nodes[s] + 1 for s in self._of_the_option)]
        draft.private_depots = count - max(common)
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

    def _given(self, place: str | Position) -> Site:
        text = place if isinstance(place, str) else "{:.10g}, {:.10g}".format(*place)
        origin = option("--depot-at", text if len(text) < 100 else text[:97] + "...")
        try:
            position = _position(place) if isinstance(place, str) else place
            if cause := self._misfit(position):
                raise cells.CellError(cause)
            if position:
                return Site(origin, self._checked(position))
            (match,) = self._lookup.find([text])
            return Site(origin, _found(match), match)
        except cells.CellError as error:
            raise InputError(f"{origin}: {error}") from None

    def _read_or_pass_over(self, fleet: Table, *, has_matrix: bool) -> list[str]:
        """Reads the fleet's places, and returns the doubts. Where a row of the stops is the depot,
        faulty places are left out, and so are further ones beside a matrix, unless --column names
        them."""
        doubts, before = list[str](), dict(fleet.columns)
        columns = fleet_ends.place_columns(fleet, has_depots=self._has_depots)
        is_chosen = not fleet_ends.PLACE_ROLES.isdisjoint(fleet.chosen.headings)
        may_pass_over = columns and self._has_others and not (self._of_the_option or is_chosen)
        try:
            self._read_fleet(fleet, doubts)
            if not (may_pass_over and has_matrix and self._adds_depots()):
                return doubts
            ways = (fleet.option(role, at) for role, at in fleet.columns.items() if at in columns)
            cause = f"a matrix gives the legs. If it has these places too, add {' '.join(ways)}"
        except InputError as error:
            if not may_pass_over:
                raise
            cause = str(error).splitlines()[0].partition(". Correct that")[0]
        fleet.columns, self._of_the_fleet, self._named = before, {}, {}
        fleet.ignored.update(columns)
        doubts = [
            f"the places in {listed([quoted(fleet.names[at]) for at in columns])} are not used:"
            f" {cause}. To plan without them, add"
            f" {' '.join(fleet.option('ignore', at) for at in columns)}"
        ]
        self._read_fleet(fleet, doubts)
        return doubts

    def _adds_depots(self) -> bool:
        known = list(map(self._stops.position_of, self._rows.sure or self._rows.guessed))
        return not all(any(is_same(site.position, at) for at in known) for site in self.sites)

    def _read_fleet(self, fleet: Table, doubts: list[str]) -> None:
        stated = fleet_ends.read_ends(fleet, doubts, has_depots=self._has_depots)
        stated = self._usable(fleet, self._without_rows(stated, doubts), doubts)
        texts = [one.address or one.label for one in stated.values() if not one.position]
        matches = dict(zip(texts, self._lookup.find(texts) if texts else (), strict=True))
        with fleet.faults.gathered():
            for end, one in stated.items():
                match = None if one.position else matches[one.address or one.label]
                # Such a cell may also be a mistyped id, or the town of a depot that has a row.
                if one.is_label and match and self._has_others and match.kind in ("none", "place"):
                    continue
                try:
                    position = _found(match) if match else self._checked(one.position)
                except cells.CellError as error:
                    fleet.faults.add([end[1]], one.role, str(error))
                    continue
                name = "" if one.is_label else one.label
                self._of_the_fleet[end] = Site(self._origin(end[1]), position, match, name)
        self._require_one_place(fleet)

    def _without_rows(
        self, stated: Mapping[End, StatedEnd], doubts: list[str]
    ) -> dict[End, StatedEnd]:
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
            self._named[end] = row
            there = self._stops.position_of(row) if one.position and not one.is_label else None
            if there and not is_same(there, one.position) and self._fleet:
                doubts.append(
                    f"{self._fleet.place(end[1], one.role)}: this position is not used, as the"
                    f" depot {quoted(one.label)} has another among the stops; correct either"
                )
        return rest

    def _usable(
        self, fleet: Table, stated: Mapping[End, StatedEnd], doubts: list[str]
    ) -> dict[End, StatedEnd]:
        """The ends whose places suit the stops. Other columns draw a warning if a plan can be made
        without them, and else an error."""
        usable, causes = {}, dict[str, str]()
        for end, one in stated.items():
            if one.is_label and not one.position and not self._may_be_an_address(one.label):
                continue
            if not (cause := self._misfit(one.position, one.in_degrees)):
                usable[end] = one
            elif not self._has_others:
                no_id = f"{quoted(one.label)} is no row's id, and " * one.is_label
                raise fleet.error(end[1], one.role, no_id + cause)
            elif not one.is_label:
                causes[one.role] = cause
        for role, cause in causes.items():
            if role in fleet.chosen.headings:
                raise fleet.error(-1, role, cause)
            columns = fleet_ends.pass_over(fleet, [role])
            names = listed([quoted(fleet.names[at]) for at in columns])
            doubts.append(
                f"the places in {names} are not used, as {cause}. To plan without them, add"
                f" {' '.join(fleet.option('ignore', at) for at in columns)}"
            )
        return usable

    def _may_be_an_address(self, label: str) -> bool:
        if re.fullmatch(
            rf"{vocabulary.pattern('depot')}([ _-]?\w{{1,3}})?", vocabulary.plain(label)
        ):
            return False
        has_parts = re.search(r"[\d,]", label) and re.search(r"[^\W\d_]{3}", label)
        return bool(has_parts or not self._has_others)

    def _require_one_place(self, fleet: Table) -> None:
        """Refuses a depot's name that has two places."""
        named: dict[str, Site] = {}
        for (role, row), site in self._of_the_fleet.items():
            first = named.setdefault(site.name, site)
            if site.name and not is_same(site.position, first.position):
                cause = f"{quoted(site.name)} has another place in {first.origin}"
                raise fleet.error(row, role, cause)

    def _misfit(self, position: Position | None, in_degrees: bool | None = None) -> str:
        """Why a position, or else an address, cannot be a depot of these stops."""
        stops = self._stops
        if not stops.has_positions:
            return "the stops have no positions, so a depot needs a row among them"
        if position is None:
            if not stops.geographic:
                return "the stops have x and y, where an address has no place"
            return (
                "" if self._lookup.has_source else f"an address needs a source; {WAY_TO_A_SOURCE}"
            )
        if in_degrees in (None, stops.geographic):
            return ""
        return f"the stops have {'latitudes and longitudes' if stops.geographic else 'x and y'}"

    def _checked(self, position: Any) -> Position:
        first, second = position
        if not (math.isfinite(first) and math.isfinite(second)):
            raise cells.CellError("a position has two finite numbers")
        if self._stops.geographic and abs(first) > 90:
            raise cells.CellError(
                f"{first:g} is past 90 degrees; are latitude and longitude swapped?"
            )
        if self._stops.geographic and abs(second) > 360:
            raise cells.CellError(f"{second:g} is past 360 degrees")
        return first, second

    def _stated_starts(self) -> list[bool]:
        """For each row of the fleet, whether it says where its vehicles start."""
        if self._fleet is None:
            return []
        role = DEPOT_ROLES[ends.START]
        return [
            (role, row) in self._of_the_fleet or bool(label)
            for row, label in enumerate(self._fleet.texts(role))
        ]

    def _origin(self, row: int) -> str:
        return f"{self._label}, {self._fleet.place(row)}" if self._fleet else self._label


def _places(given: Any) -> list[str | Position]:
    """The places of `depot_at`: a text, a pair of numbers, or a list of these."""

    def is_pair(value: Any) -> bool:
        is_two = isinstance(value, Sequence) and len(value) == 2
        return is_two and all(isinstance(n, Real) and not isinstance(n, bool) for n in value)

    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.ndarray) else value

    given, places = plain(given), list[str | Position]()
    is_list = isinstance(given, list | tuple) and not is_pair(given)
    for place in map(plain, given if is_list else [] if given is None else [given]):
        if not (is_pair(place) or (isinstance(place, str) and place.strip())):
            raise InputError(
                f'--depot-at: {quoted(place)} is no position such as "52.08, 5.10", nor an address'
            )
        places.append(
            place.strip() if isinstance(place, str) else (float(place[0]), float(place[1]))
        )
    return places


def _position(text: str) -> Position | None:
    """The position that a text states, or None for an address."""
    try:
        return Compass(()).pair(text, longitude_first=False)
    except cells.CellError:
        if re.search(r"[^\W\d_]{2}", text):
            return None
        raise


def _found(match: AddressMatch) -> Position:
    if match.position is None:
        raise cells.CellError(f"{described(match)}. Correct the address, or give a position")
    return match.position
