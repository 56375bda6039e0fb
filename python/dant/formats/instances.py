"""`read`: an instance from a file or Python's values, and from the options that complete it."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from dant.errors import collecting_doubts
from dant.formats.reader import Options, Reader
from dant.model.choices import Rounding
from dant.model.fleet import VehicleType
from dant.model.instance import Instance
from dant.storage import PathLike


def read(
    source: PathLike | Any,
    *,
    capacity: float | Mapping[str, float] | None = None,
    vehicles: int | None = None,
    max_duration: float | None = None,
    fleet: PathLike | Sequence[VehicleType] | Any | None = None,
    open_routes: bool = False,
    costs: PathLike | Any | None = None,
    times: PathLike | Any | None = None,
    speed: float | None = None,
    depot: str | int | Sequence[str | int] | None = None,
    rounding: Rounding | None = None,
    encoding: str | None = None,
    margin: float | None = None,
    column: Mapping[str, str | Sequence[str]] | Sequence[str] | None = None,
    sheet: str | None = None,
    date: str | dt.date | None = None,
    start: float | str | dt.time | None = None,
    strict: bool = False,
    roads: PathLike | Mapping[str, PathLike] | Sequence[PathLike] | None = None,
    traffic: PathLike | Sequence[PathLike] | Mapping[str, Any] | Any | None = None,
    late_cost: float | None = None,
    max_late: float | str | None = None,
    hourly_cost: float | None = None,
    fixed_cost: float | None = None,
    addresses: PathLike | None = None,
    depot_at: str | Sequence[float] | Sequence[str | Sequence[float]] | None = None,
) -> Instance:
    """Reads an instance. docs/sheets.md and docs/formats.md describe the formats.

    Parameters
    ----------
    source
        A table of stops, a problem of VROOM's or a benchmark file, as a path, bytes or a stream; a
        table as a data frame, a mapping of columns, or rows; or VROOM's problem as a mapping. The
        other tables and the matrices may come in the same ways.
    capacity, vehicles, max_duration
        Replace the file's values for all vehicles. A mapping names a table's columns of loads,
        and may add their unit, as in `{"weight (kg)": 1000}` or `{"kg": 1000}`.
    fleet
        Replaces the file's fleet: a table of vehicle types, or a list of `VehicleType`.
    open_routes
        Routes end at their last customer.
    costs, times
        Matrices in CSV, a workbook, .npy or OSRM's JSON; or frames or arrays.
    speed
        As for `Instance`.
    depot
        The depot's id, or a list of several.
    rounding
        As for `Instance`; by default what the file declares.
    encoding
        Of text files that are not Unicode; by default it is guessed.
    margin
        As for `Instance`, but in minutes also where the file counts in seconds.
    column
        The heading for each role, as in `{"demand": "Cartons", "ignore": ["Price", "Floor"]}`.
    sheet
        The name of the workbook's sheet that has the stops.
    date
        The day whose stops are read.
    start
        No vehicle leaves earlier: a time such as "08:00", or a number in the instance's unit.
    strict
        Every doubt about the input is an error, and not a warning.
    roads
        The URL of an OSRM server, or an .osm.pbf extract; or one for each profile, as in
        `{"car": url, "bicycle": other}`. Costs are then km, and times minutes, on its roads.
    traffic
        Periods such as "07:00-09:00=1.6" or "07:00-09:00=rush.npy"; a mapping such as
        `{"07:00-09:00": factor or matrix}`; or a table or a frame with the columns from, until and
        factor. Outside the periods the usual times hold. Or pairs of a start and a factor or a
        matrix, as for `Instance`.
    late_cost, max_late
        For stops that state none: the cost of each unit of time by which service is late, and the
        most lateness, as a number in that unit or such as "0:15".
    hourly_cost, fixed_cost
        Replace the file's values for all vehicles. An hour is 3,600 units of time in VROOM's
        format, and 60 in any other.
    addresses
        Where rows without a position are looked up: an .osm.pbf extract, or the URL of a Nominatim
        or Photon server. By default, the extract of `roads`.
    depot_at
        A depot that has no row: "47.14, 9.52", a pair of numbers or an address; or a list of these.

    Raises
    ------
    InputError
        With the file, the place and the cause.
    """
    options = Options(
        capacity=capacity,
        vehicles=vehicles,
        max_duration=max_duration,
        fleet=fleet,
        open_routes=open_routes,
        costs=costs,
        times=times,
        speed=speed,
        depot=depot,
        rounding=rounding,
        encoding=encoding,
        margin=margin,
        column=column,
        sheet=sheet,
        date=date,
        start=start,
        roads=roads,
        traffic=traffic,
        late_cost=late_cost,
        max_late=max_late,
        hourly_cost=hourly_cost,
        fixed_cost=fixed_cost,
        addresses=addresses,
        depot_at=depot_at,
    )
    with collecting_doubts(strict=strict) as doubts:
        return Reader(source, options, doubts).instance()
