"""The option `start`: the earliest time at which a vehicle may leave."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.model.fleet import VehicleType, ends, labels
from dant.phrasing import counted, listed, quoted
from dant.tables.values import bare_times, cells, times
from dant.tables.values.named_days import option_minutes

_MOST_NOTES = 5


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
        closes = hours[:, :, 1].max(axis=1)
        _begin_at(time, draft, closes.tolist())
        # A depot that has closed keeps its hours, and no vehicle leaves from it.
        hours[closes >= time, :, 0] = hours[closes >= time, :, 0].clip(time)
        arguments["time_windows"] = windows
    opens = hours[:, 0, 0].tolist()
    begins = min(
        (
            max(vehicle.shift[0], opens[vehicle.start] if vehicle.start in range(depots) else 0)
            for vehicle in draft.fleet
            if vehicle.max_stops != 0
        ),
        default=0,
    )
    return begins if begins or start is not None else None


class _End(NamedTuple):
    """When a vehicle's day is over, and why."""

    time: float
    cause: str


def _begin_at(time: float, draft: Draft, closes: Sequence[float]) -> None:
    """A vehicle whose day is over stays in the fleet, so that all keep their numbers, but may serve
    no stop. `closes` are the depots' closing times."""
    fleet, names = draft.fleet, labels(draft.fleet)
    last = [_end_of_day(vehicle, draft, closes) for vehicle in fleet]
    present = [index for index, vehicle in enumerate(fleet) if vehicle.count != 0]
    at_home = [index for index in present if last[index].time <= time]
    if at_home and at_home == present:
        end, cause = max(last[index] for index in present)
        raise InputError(
            f"--start: {draft.moment(time)} is after a depot closes or a shift ends for every"
            f" vehicle; for the last one, {cause} at {draft.moment(end)}"
        )
    by_end = defaultdict(list)
    for index in at_home:
        by_end[last[index]].append(names[index])
    notes = [
        f"{listed(them)}: {end.cause} at {draft.moment(end.time)}" for end, them in by_end.items()
    ]
    draft.notes += [("at home", f"{note} (--start)") for note in notes[:_MOST_NOTES]]
    if len(notes) > _MOST_NOTES:
        draft.notes.append(("at home", f"{counted(len(at_home), 'vehicle type')} in all"))
    draft.fleet = [
        replace(vehicle, max_stops=0) if end.time <= time else _from(time, vehicle, draft, closes)
        for vehicle, end in zip(fleet, last, strict=True)
    ]
    shortened = [names[i] for i in present if len(draft.fleet[i].breaks) < len(fleet[i].breaks)]
    if shortened:
        words = f"{listed(shortened)}: those before {draft.moment(time)} count as taken (--start)"
        draft.notes.append(("breaks", words))


def _depots(vehicle: VehicleType, draft: Draft) -> tuple[int | None, int | None]:
    start, end = ends(vehicle)
    return start, None if draft.arguments["open_routes"] else end


def _end_of_day(vehicle: VehicleType, draft: Draft, closes: Sequence[float]) -> _End:
    closings = (
        _End(closes[depot], f"the depot {quoted(draft.depot_ids[depot])} closes")
        for depot in _depots(vehicle, draft)
        if depot is not None and depot < len(closes)
    )
    return min([_End(vehicle.shift[1], "the shift ends"), *closings], key=lambda end: end.time)


def _from(time: float, vehicle: VehicleType, draft: Draft, closes: Sequence[float]) -> VehicleType:
    """The vehicle for what is left of its day."""
    _, depot = _depots(vehicle, draft)
    end = min([vehicle.shift[1], *(() if depot is None else closes[depot : depot + 1])])
    if vehicle.rest and vehicle.rest[1] >= end - time:
        # No rest fits any more, so it may drive only as long as it needs none.
        driving = min(vehicle.max_driving, vehicle.rest[0])
        vehicle = replace(vehicle, rest=None, max_driving=driving)
    if vehicle.start is not None:
        return vehicle
    # No depot holds back a vehicle that starts at its first stop, so its shift must.
    shift = max(vehicle.shift[0], time), vehicle.shift[1]
    for taken in range(len(vehicle.breaks)):
        with suppress(InputError):
            breaks, loads = vehicle.breaks[taken:], vehicle.max_break_loads[taken:]
            return replace(vehicle, shift=shift, breaks=breaks, max_break_loads=loads)
    return replace(vehicle, shift=shift, breaks=(), max_break_loads=())


def _time(start: Any, draft: Draft) -> float:
    """Parses `start`. Where times are minutes, "8" or "800" is a time of day, as in a table."""
    try:
        if isinstance(start, str) and (minutes := option_minutes(start, draft.days)) is not None:
            draft.arguments["clock_times"] = True
            return minutes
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
