"""An instance as a file states it, before options change it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dant.errors import InputError, NodeError
from dant.model import limits
from dant.model.fleet import VehicleType
from dant.model.instance import Instance
from dant.model.reading import Reading
from dant.model.working_days import working_days
from dant.phrasing import Days, number
from dant.roads.profiles import Profile
from dant.tables.columns.calendar import Calendar
from dant.tables.files.sizes import SizeLimit
from dant.tables.values.units import Unit

# The size limit of a table of stops: a header, a depot and the customers.
TABLE = SizeLimit(limits.CUSTOMERS + 2, f"{limits.CUSTOMERS:,} customers")


class FileRows(NamedTuple):
    """The rows of its file that an instance has, if --date has chosen only some."""

    total: int
    kept: list[int]


class MatrixPlaces(NamedTuple):
    """The rows of a file's own matrices, where nodes may share a row and rows may be unused."""

    total: int
    # Each node's row.
    rows: list[int]


def depots_first(nodes: int, depots: Sequence[int]) -> list[int] | slice:
    """Indexes a file's nodes so that the depots come first."""
    if list(depots) == list(range(len(depots))):
        return slice(None)
    first = set(depots)
    return [*depots, *(node for node in range(nodes) if node not in first)]


@dataclass
class Draft:
    # The keyword arguments for `Instance`.
    arguments: dict[str, Any]
    # From a field's name and a node to their place in the file, if that is known.
    locate: Callable[[str, int], str | None]
    fleet: list[VehicleType] = field(default_factory=lambda: [VehicleType()])
    states_capacity: bool = True
    depot_positions: Sequence[int] = (0,)
    notes: list[tuple[str, str]] = field(default_factory=list)
    # The unit of each kind of load, where the file names one.
    load_units: Sequence[Unit | None] = ()
    calendar: Calendar = field(default_factory=lambda: Calendar(in_minutes=False))
    file_rows: FileRows | None = None
    # The ids of the depots that the file has no rows for. They count as its first rows.
    added_depots: Sequence[str] = ()
    # The depots that a fleet table gives by their places: by the role "start depot" or "end depot"
    # and the table's row.
    fleet_depots: dict[tuple[str, int], int] = field(default_factory=dict)
    # How many of the depots, the last ones, only the fleet table gives, for some vehicles.
    fleet_only_depots: int = 0
    matrix_places: MatrixPlaces | None = None
    # With --roads, the roads' profile for each name that the fleet has as its `profile`.
    road_profiles: dict[str, Profile] = field(default_factory=dict)
    # Further fields of the `Reading`.
    learnt: dict[str, Any] = field(default_factory=dict)

    @property
    def depot_ids(self) -> Sequence[Any]:
        return list(self.arguments["ids"][: len(self.depot_positions)])

    @property
    def minute(self) -> float:
        """A minute in the instance's unit of time. Files without a clock count as minutes."""
        return 60.0 if self.learnt.get("in_seconds") else 1.0

    @property
    def days(self) -> Days:
        windows, releases = map(self.arguments.get, ("time_windows", "release_times"))
        return working_days(self.calendar.first_day, self.fleet, windows, releases, self.minute)

    def moment(self, time: float) -> str:
        """A moment as the instance's users will read it."""
        return self.days.moment(time) if self.arguments.get("clock_times") else number(time)

    def build(self, warnings: Sequence[str]) -> Instance:
        depots = self.depot_positions
        order = depots_first(len(self.arguments["ids"]), depots) if len(depots) > 1 else ()
        reading = Reading(
            notes=tuple(self.notes),
            warnings=tuple(warnings),
            depot_position=depots[0],
            positions=tuple(order) if isinstance(order, list) else (),
            _first_day=self.calendar.first_day,
            **self.learnt,
        )
        try:
            return Instance(fleet=self.fleet, depots=len(depots), reading=reading, **self.arguments)
        except NodeError as error:
            place = self.locate(error.field, error.node)
            raise InputError(f"{place}: {error.cause}" if place else str(error)) from None
