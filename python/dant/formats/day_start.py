"""The option `start`: the earliest time at which a vehicle may leave."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.phrasing import quoted, time_text
from dant.tables.values import bare_times, cells, times


def apply_start(draft: Draft, start: Any) -> float | None:
    """Keeps every vehicle from leaving before `start`, if that is given. Returns the earliest
    departure of any vehicle, or None if nothing states one."""
    arguments, depots = draft.arguments, len(draft.depot_positions)
    given = arguments.get("time_windows")
    if start is None and not draft.calendar.has_clock_times:
        return None
    free = np.full((len(arguments["ids"]), 2), (0, math.inf))
    windows = free if given is None else np.array(given, dtype=np.float64)
    hours = windows[:depots].reshape(depots, -1, 2)
    if start is not None:
        time = _time(start, draft)
        closing = [
            *hours[:, :, 1].max(axis=1).tolist(),
            *(vehicle.shift[1] for vehicle in draft.fleet),
        ]
        if time > min(closing):
            shown = (
                time_text(value, as_clock=arguments["clock_times"])
                for value in (time, min(closing))
            )
            raise InputError(
                "--start: {} is after a depot closes or a shift ends, at {}".format(*shown)
            )
        hours[:, :, 0] = hours[:, :, 0].clip(time)
        arguments["time_windows"] = windows
        # No depot holds back a vehicle that starts at its first stop.
        draft.fleet = [
            replace(vehicle, shift=(max(vehicle.shift[0], time), vehicle.shift[1]))
            if vehicle.start is None
            else vehicle
            for vehicle in draft.fleet
        ]
    opens = hours[:, 0, 0].tolist()
    begins = min(
        (
            max(vehicle.shift[0], opens[vehicle.start] if vehicle.start in range(depots) else 0)
            for vehicle in draft.fleet
        ),
        default=0,
    )
    return begins if begins or start is not None else None


def _time(start: Any, draft: Draft) -> float:
    """Parses `start`. Where times are minutes, "8" or "800" is a time of day, as in a table."""
    try:
        moment = times.moment(start, ".")
        if moment.day or moment.offset is not None or not 0 <= moment.value < math.inf:
            raise cells.CellError(f"{quoted(start)} is not a time such as 08:00")
        if (
            moment.kind == times.NUMBER
            and moment.typed
            and moment.value
            and draft.arguments["clock_times"]
        ):
            return bare_times.style_of([moment], among_clocks=False).minutes(moment)
    except cells.CellError as error:
        raise InputError(f"--start: {error}") from None
    draft.arguments["clock_times"] |= moment.kind == times.CLOCK
    return moment.value
