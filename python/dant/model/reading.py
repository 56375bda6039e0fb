"""What a reader learnt of an instance's files, beyond the problem that they state."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dant.model.address_match import AddressMatch


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How an instance was read.

    Attributes
    ----------
    notes
        Pairs of a topic and a text: the columns that were used, the depot's row, the units.
    warnings
        Each `InputWarning` that reading it drew.
    depot_position
        The depot's place among the file's nodes, counted from 0. In the instance it comes first.
        With several depots, `positions` tells.
    positions
        Each node's place in the file, if there are several depots and they do not come first.
    routes
        Route k is the start that the file gives vehicle k. `solve` starts from these.
    in_seconds
        The file counts time in seconds.
    """

    notes: tuple[tuple[str, str], ...] = ()
    warnings: tuple[str, ...] = ()
    depot_position: int = 0
    positions: tuple[int, ...] = ()
    routes: tuple[tuple[int, ...], ...] = ()
    in_seconds: bool = False
    # The ordinal of the date from whose midnight the times count, or 0 if they have no dates.
    _first_day: int = field(default=0, repr=False, compare=False)
    # The heading of the ids, if an earlier release took other ids and carried this column along.
    _id_heading: str = field(default="", repr=False, compare=False)
    # What an answer in VROOM's format repeats of a problem in that format.
    _vroom: Any = field(default=None, repr=False, compare=False)
    # A function from the instance to the one that its file gave up to checkpoint format 3.
    _earlier: Any = field(default=None, repr=False, compare=False)
    # The `Roads` that the legs came from, and along which routes are drawn.
    _roads: Any = field(default=None, repr=False, compare=False)
    # The kilometres in a unit of the distances, where a matrix has them and that is known.
    _km: float | None = field(default=None, repr=False, compare=False)
    # What the amounts of each kind of load count, such as "kg" or "boxes"; empty if not known.
    _load_units: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # The files that matrices were read from, also those that only a table names.
    _matrix_files: tuple[Path, ...] = field(default=(), repr=False, compare=False)
    # Each vehicle type's driver, if the input names them.
    _drivers: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # By node, what was found for the addresses that gave the positions.
    _addresses: dict[int, AddressMatch] = field(default_factory=dict, repr=False, compare=False)
    # The time spent on indexing an extract and on looking up addresses.
    _lookup_seconds: float = field(default=0.0, repr=False, compare=False)


def matrix_files(reading: Reading) -> tuple[Path, ...]:
    return reading._matrix_files


def minute_of(reading: Reading) -> float:
    """A minute in the instance's unit of time."""
    return 60.0 if reading.in_seconds else 1.0


def seconds_on_maps(reading: Reading) -> float:
    """The seconds of reading that went to preparing an extract, to looking up addresses and to
    asking a router."""
    return reading._lookup_seconds + (float(reading._roads.seconds) if reading._roads else 0.0)
