"""`read`: an instance from a file or a data frame, and from the options that complete it."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from dant.errors import InputError, collecting_doubts
from dant.formats import stops, vehicles
from dant.formats.draft import Draft
from dant.formats.matrices import read_matrices
from dant.formats.solomon import is_solomon, read_solomon
from dant.formats.vrplib import read_vrplib
from dant.model.choices import Rounding
from dant.model.fleet import VehicleType
from dant.model.instance import Instance, speed_in_force
from dant.phrasing import number
from dant.storage import PathLike
from dant.tables.grids import TABLES, frame_grid, read_grid, text_grid
from dant.tables.table import judge
from dant.tables.text import naming, read_text

_VRPLIB = re.compile(r'^[\s"]*(DIMENSION\s*:|\w+_SECTION\b)', re.MULTILINE | re.IGNORECASE)


def read(
    source: PathLike | Any,
    *,
    capacity: float | None = None,
    vehicles: int | None = None,
    max_duration: float | None = None,
    fleet: PathLike | Sequence[VehicleType] | Any | None = None,
    open_routes: bool = False,
    costs: PathLike | None = None,
    times: PathLike | None = None,
    speed: float | None = None,
    depot: str | int | None = None,
    rounding: Rounding | None = None,
    encoding: str | None = None,
) -> Instance:
    """Reads an instance. docs/formats.md describes the formats.

    Parameters
    ----------
    source
        A VRPLIB, Solomon, CSV, TSV or xlsx file; a data frame; or a mapping of columns.
    capacity, vehicles, max_duration
        Replace the file's values for all vehicles.
    fleet
        Replaces the file's fleet: a table of vehicle types, or a list of `VehicleType`.
    open_routes
        Routes end at their last customer.
    costs, times
        Matrices in CSV, xlsx, .npy or OSRM's JSON.
    speed
        As for `Instance`.
    depot
        The depot's id.
    rounding
        As for `Instance`; by default what the file declares.
    encoding
        Of text files that are not Unicode; by default it is guessed.

    Raises
    ------
    InputError
        With the file, the place and the cause.
    """
    label = _label(source, "the data frame")
    depot_id = None if depot is None else str(depot)
    with collecting_doubts() as doubts:
        with naming(label):
            draft = _draft(source, depot_id, encoding, doubts, has_costs=costs is not None)
        if fleet is not None:
            _replace_fleet(draft, fleet, encoding, doubts)
        _change_vehicles(draft, capacity=capacity, count=vehicles, max_duration=max_duration)
        _add_matrices(draft, costs, times, encoding, doubts)
        arguments = draft.arguments
        arguments["open_routes"] = open_routes or arguments.get("open_routes", False)
        if rounding is not None:
            arguments["rounding"] = rounding

        with naming(label):
            arguments["speed"] = speed_in_force(speed, arguments.get("metric", "euclidean"))
            if draft.notes:
                draft.notes.append(("units", _units(arguments)))
            # Rounding is beside the point while the instance is refused, so this doubt waits.
            of_rounding = [f"{label}: {doubt}" for doubt in _rounding_doubts(arguments, rounding)]
            instance = draft.build([*doubts, *of_rounding])
            limited = draft.states_capacity or capacity is not None
            if instance.demands.any() and not limited:
                raise InputError("the vehicles' capacity is unknown; give --capacity or --fleet")
            if "demands" not in arguments and capacity is not None:
                raise InputError("there is a capacity, but no column of demands; name one 'demand'")
        doubts.extend(of_rounding)
    return instance


def _label(source: Any, otherwise: str) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else otherwise


def _is_frame(source: Any) -> bool:
    return hasattr(source, "columns") or hasattr(source, "keys")


def _draft(
    source: Any, depot: str | None, encoding: str | None, doubts: list[str], *, has_costs: bool
) -> Draft:
    if _is_frame(source):
        return stops.read_stops(frame_grid(source), "stops", depot, doubts, has_costs=has_costs)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a path or a data frame is needed, not {type(source).__name__}")
    path, by_header = Path(source), judge(stops.ROLES)
    if path.suffix.lower() in (*TABLES, ".xls", ".ods", ".numbers"):
        grid = read_grid(path, encoding, by_header, doubts)
    else:
        text = read_text(path, encoding, doubts)
        if is_solomon(text):
            return read_solomon(text, path, depot, doubts)
        if path.suffix.lower() == ".vrp" or _VRPLIB.search(text):
            return read_vrplib(text, path, depot, doubts)
        grid = text_grid(text, by_header)
    return stops.read_stops(grid, path.stem, depot, doubts, has_costs=has_costs)


def _replace_fleet(draft: Draft, source: Any, encoding: str | None, doubts: list[str]) -> None:
    draft.states_capacity = True
    if isinstance(source, list | tuple) and all(isinstance(v, VehicleType) for v in source):
        draft.fleet = list(source)
        return
    label = _label(source, "the fleet")
    with naming(label):
        if _is_frame(source):
            grid = frame_grid(source)
        elif isinstance(source, str | os.PathLike):
            grid = read_grid(Path(source), encoding, judge(vehicles.ROLES), doubts)
        else:
            raise InputError("a path, a data frame or a list of dant.VehicleType is needed")
        table = vehicles.read_vehicles(grid, draft)
    draft.fleet = table.fleet
    draft.notes.append(("fleet", table.columns))
    doubts.extend(f"{label}: {doubt}" for doubt in table.doubts)


def _change_vehicles(draft: Draft, **changes: Any) -> None:
    """Gives all vehicles those of the `changes` that are not None."""
    given = {name: value for name, value in changes.items() if value is not None}
    if "count" in given and len(draft.fleet) > 1:
        raise InputError("--vehicles does not apply to a mixed fleet; set each type's count")
    draft.fleet = [replace(vehicle, **given) for vehicle in draft.fleet]


def _add_matrices(
    draft: Draft,
    costs: PathLike | None,
    times: PathLike | None,
    encoding: str | None,
    doubts: list[str],
) -> None:
    for name, source in ("costs", costs), ("times", times):
        if source is None:
            continue
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"{name} must be a path; dant.Instance takes arrays")
        with naming(os.fspath(source)):
            found = read_matrices(Path(source), draft, encoding, doubts)
            choices = ("", "distances", "durations") if name == "costs" else ("", "durations")
            part = next((choice for choice in choices if choice in found), None)
            if part is None:
                raise InputError("there are no 'durations' in this OSRM response")
        draft.arguments[name] = found[part]
        origin = {
            "": "",
            "distances": " (distances, in km)",
            "durations": " (durations, in minutes)",
        }
        draft.notes.append((name, os.fspath(source) + origin[part]))
        if name == "costs" and times is None and "durations" in found:
            draft.arguments["times"] = found["durations"]
            draft.notes.append(("times", os.fspath(source) + origin["durations"]))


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
