"""`read`: an instance from a file or a data frame, and from the options that complete it."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from dant.errors import InputError, collecting_doubts
from dant.formats import stops
from dant.formats.cordeau import is_cordeau, read_cordeau
from dant.formats.draft import Draft
from dant.formats.fleet_options import FleetOptions
from dant.formats.li_lim import is_li_lim, read_li_lim
from dant.formats.matrices import costs_and_times
from dant.formats.solomon import is_solomon, read_solomon
from dant.formats.stops import StopTable
from dant.formats.vrplib import read_vrplib
from dant.model.choices import Rounding
from dant.model.fleet import VehicleType
from dant.model.instance import Instance, speed_in_force
from dant.phrasing import number
from dant.storage import PathLike
from dant.tables.grids import TABLES, Grid, frame_grid, is_frame, label_of, read_grid, text_grid
from dant.tables.table import judge
from dant.tables.text import naming, read_text

_VRPLIB = re.compile(r'^[\s"]*(DIMENSION\s*:|\w+_SECTION\b)', re.MULTILINE | re.IGNORECASE)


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
) -> Instance:
    """Reads an instance. docs/formats.md describes the formats.

    Parameters
    ----------
    source
        A table of stops, a problem of VROOM's or a benchmark file; a data frame; or a mapping of
        columns.
    capacity, vehicles, max_duration
        Replace the file's values for all vehicles. A mapping names a table's columns of loads.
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

    Raises
    ------
    InputError
        With the file, the place and the cause.
    """
    label = label_of(source, "the data frame")
    given = depot if isinstance(depot, list | tuple) else [] if depot is None else [depot]
    depots = list(map(str, given))
    with collecting_doubts() as doubts:
        options = FleetOptions(fleet, capacity, vehicles, max_duration, encoding, doubts)
        with naming(label):
            draft, sheet = _open(source, depots, speed, encoding, doubts), None
            if isinstance(draft, Grid):
                sheet = StopTable(
                    draft,
                    depots,
                    options.kinds,
                    doubts,
                    named=options.names_kinds,
                    has_costs=costs is not None,
                )
                draft = sheet.draft(Path(label_of(source, "stops")).stem)
            if draft.learnt.get("in_seconds"):
                _refuse(
                    fleet=fleet,
                    vehicles=vehicles,
                    max_duration=max_duration,
                    costs=costs,
                    times=times,
                    depot=depot,
                )
                margin = margin and 60 * margin
        names = options.apply(draft, of_a_table=sheet is not None)
        arguments = draft.arguments
        arguments |= costs_and_times(draft, costs, times, encoding, doubts)
        arguments["open_routes"] = open_routes or arguments.get("open_routes", False)
        arguments["margin"] = margin or 0.0
        if rounding is not None:
            arguments["rounding"] = rounding

        with naming(label):
            if sheet:
                sheet.finish(draft, names)
            if "speed" not in arguments:
                arguments["speed"] = speed_in_force(speed, arguments.get("metric", "euclidean"))
            if draft.notes:
                draft.notes.append(("units", _units(arguments)))
            # Rounding is beside the point while the instance is refused, so this doubt waits.
            of_rounding = [f"{label}: {doubt}" for doubt in _rounding_doubts(arguments, rounding)]
            instance = draft.build([*doubts, *of_rounding])
            options.require_fit(draft, instance)
        doubts.extend(of_rounding)
    return instance


def _open(
    source: Any, depots: Sequence[str], speed: float | None, encoding: str | None, doubts: list[str]
) -> Draft | Grid:
    """A grid is a table of stops."""
    if is_frame(source):
        return frame_grid(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a path or a data frame is needed, not {type(source).__name__}")
    path, by_header = Path(source), judge(stops.ROLES)
    if path.suffix.lower() in (*TABLES, ".xls", ".ods", ".numbers"):
        return read_grid(path, encoding, by_header, doubts)
    text = read_text(path, encoding, doubts)
    if re.match(r"\s*\{", text):
        from dant.formats.vroom import read_vroom  # Deferred, like its library.

        return read_vroom(text, path, speed, doubts)
    if is_solomon(text):
        return read_solomon(text, path, depots, doubts)
    if is_li_lim(text):
        return read_li_lim(text, path, depots)
    if is_cordeau(text):
        return read_cordeau(text, path, depots)
    if path.suffix.lower() == ".vrp" or _VRPLIB.search(text):
        return read_vrplib(text, path, depots, doubts)
    return text_grid(text, by_header)


def _refuse(**options: object) -> None:
    for name, value in options.items():
        if value is not None:
            option = name.replace("_", "-")
            raise InputError(f"--{option} does not apply to VROOM's format, which states it all")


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


def _units(arguments: Mapping[str, Any]) -> str:
    geographic, clock_times = (
        arguments.get("metric") == "great_circle",
        arguments.get("clock_times"),
    )
    distances = "km as the crow flies" if geographic else "the units of x and y"
    parts = ["costs from the matrix" if "costs" in arguments else f"distances in {distances}"]
    if geographic or clock_times:
        parts.append("times in minutes")
    if "times" not in arguments:
        unit = "km/h" if geographic else "per minute" if clock_times else "per time unit"
        parts.append(f"speed {number(arguments['speed'])} {unit} (--speed)")
    return ", ".join(parts)
