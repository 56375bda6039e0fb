"""From periods with ends to an instance's traffic, in which each pace holds until the next."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.traffic.spans import Span, is_daily
from dant.model import limits
from dant.model.fleet import ends
from dant.phrasing import DAY_MINUTES, counted

# The most days on which periods are repeated. Some files write a huge number for "never".
_MOST_DAYS = 31
# In seconds. Later times are Unix timestamps.
_TIMESTAMPS = 1e9


class _Horizon(NamedTuple):
    """When vehicles may be on the road, in the instance's unit."""

    first: float
    # Infinite if some route may end at any time.
    last: float
    # The latest time that a window, a shift or a release names.
    last_stated: float


def pace_changes(spans: Sequence[Span], draft: Draft, doubts: list[str]) -> list[tuple[float, Any]]:
    """The argument `traffic` of `Instance`. The spans' paces are factors and matrices."""
    horizon, unit = _horizon(draft), draft.minute if spans[0].of_a_day else 1.0
    day, daily = DAY_MINUTES * unit, is_daily(spans)
    days = _days(horizon, day, doubts) if daily else range(1)
    # A night's period also covers the first morning.
    offsets = [day * number for number in range(days.start - daily, days.stop)]
    periods = [
        (max(offset + span.start * unit, 0.0), offset + span.end * unit, span.pace)
        for offset in offsets
        for span in spans
        if offset + span.end * unit > day * days.start
    ]
    paces: dict[float, Any] = {}
    for start, end, pace in periods:
        # Rounding makes a period meet the next whatever was added to their times.
        paces |= {round(start, 6): pace, round(end, 6): 1.0}
    changes: list[tuple[float, Any]] = []
    for time, pace in paces.items():
        # The last midnight's pace stays, or routes would wait for the traffic to stop.
        is_past = time >= (day * days.stop if daily else math.inf)
        if not (is_past or _is_same(pace, changes[-1][1] if changes else 1.0)):
            changes.append((time, pace))
    if len(changes) > limits.TRAFFIC_PERIODS:
        over = f" over {counted(len(days), 'day')}" * (len(days) > 1)
        raise InputError(
            f"the traffic has {len(changes):,} periods{over}, those of usual times included, and"
            f" the limit is {limits.TRAFFIC_PERIODS:,}"
        )
    if changes:
        doubts.extend(_doubts(spans[0], periods, horizon, draft))
    return changes


def _is_same(pace: Any, other: Any) -> bool:
    return pace is other or (isinstance(pace, float) and isinstance(other, float) and pace == other)


def _days(horizon: _Horizon, day: float, doubts: list[str]) -> range:
    """The days on which the periods hold. Without an end, that is a day past all that is stated."""
    first = int(horizon.first // day)
    if horizon.last < math.inf:
        stop = math.ceil(horizon.last / day)
    else:
        stop = int(horizon.last_stated // day) + 2
    if stop - first > _MOST_DAYS:
        doubts.append(
            f"the periods of traffic are repeated on the first {_MOST_DAYS} days only; for later"
            " ones, give them as plain numbers"
        )
    return range(first, min(max(stop, first + 1), first + _MOST_DAYS))


def _horizon(draft: Draft) -> _Horizon:
    arguments, depots = draft.arguments, len(draft.depot_positions)
    given = arguments.get("time_windows")
    windows = [[0, math.inf]] * depots if given is None else given
    hours = [np.reshape(windows[depot], (-1, 2))[0].tolist() for depot in range(depots)]
    firsts, lasts = [], []
    for vehicle in draft.fleet:
        start, end = ends(vehicle)
        opens = hours[start][0] if start is not None and start < depots else 0
        is_open = arguments["open_routes"] or end is None or end >= depots
        firsts.append(max(vehicle.shift[0], opens))
        lasts.append(min(vehicle.shift[1], math.inf if is_open else hours[end or 0][1]))
    bounds = windows if isinstance(windows, np.ndarray) else np.concatenate(windows, axis=None)
    releases = arguments.get("release_times")
    stated = np.concatenate([bounds, firsts, lasts, 0 if releases is None else releases], axis=None)
    first, last_stated = min(firsts, default=0), stated[np.isfinite(stated)].max()
    # The instance refuses a start that is no finite time.
    first = first if 0 <= first < math.inf else 0
    return _Horizon(first, max(lasts, default=math.inf), float(last_stated))


def _doubts(
    first: Span, periods: Sequence[tuple[float, float, Any]], horizon: _Horizon, draft: Draft
) -> Iterator[str]:
    if not any(start < horizon.last and end > horizon.first for start, end, _ in periods):
        yield (
            f"{first.place}: no vehicle is on the road in any period of the traffic, such as"
            f" {first.times}, so it changes nothing"
        )
    elif first.of_a_day and draft.minute != 1 and horizon.first > _TIMESTAMPS:
        yield (
            f"{first.place}: the problem's times look like Unix timestamps, so times of day are"
            " read in UTC; for another zone, give the periods as timestamps"
        )
    elif first.of_a_day and horizon.last_stated == 0 and periods[0][0] > 0:
        way = "a `time_window` for each vehicle" if draft.minute != 1 else "--start 08:00"
        yield (
            "nothing says when the day begins, so routes may leave at midnight, before the"
            f" traffic; set it, as with {way}"
        )
