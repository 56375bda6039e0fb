"""The times of a route whose order is given: least outside the windows, then shortest, then
earliest.

A visit's `lag` is its time less all the work and driving before it. That is the route's start plus
all the waiting so far, so lags never fall along a route. A break counts only the driving before its
leg. It may lie anywhere on that leg, so its lag is at least that of the visit before, and at most
that of the next stop plus the leg.

In a best timetable each lag is one that puts some visit at the edge of a window or of its hard
bounds. A dynamic programme over this grid of lags is therefore exact. Costs add up by visit, so
one of the best timetables is the earliest at every visit, and taking the earliest of equal choices
finds it."""

import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Sorted and apart. None is no limit.
Windows = Sequence[tuple[int | None, int | None]]
# Integers of 64 bits, or Python's own where those could overflow.
_Integers = NDArray[Any]
# The limit on a route's visits * its lags. Each such pair takes one bit of memory.
_MOST_CHOICES = 10**9
# The most entries in a table for the breaks on one leg.
_MOST_ENTRIES = 4 * 10**6
# One of Python's integers takes the room of this many entries.
_LONG_ENTRY = 6


class Visit(NamedTuple):
    """A step of a route. The first and the last are no breaks."""

    windows: Windows = ()
    # The hard bounds on its time.
    after: int = 0
    before: int | None = None
    # Set-up and service.
    work: int = 0
    # The driving from the last visit that is no break. It is None for a break.
    leg: int | None = 0


class TooLarge(Exception):
    """The route's times would take too much memory."""


def earliest_times(visits: Sequence[Visit]) -> Iterator[int]:
    """The times that heed only each visit's `after`. No timetable is earlier at any visit."""
    free, driving_from = 0, 0
    for visit in visits:
        start = max(free, visit.after, 0 if visit.leg is None else driving_from + visit.leg)
        yield start
        free = start + visit.work
        driving_from = driving_from + visit.work if visit.leg is None else free


def best_times(visits: Sequence[Visit], deadline: float) -> list[int]:
    """When each visit's work begins. `earliest_times` must keep the hard bounds. Raises TooLarge,
    or TimeoutError once `time.monotonic` is past the deadline."""
    return _Programme(visits, deadline).solve()


class _Leg(NamedTuple):
    # The numbers of the visits on it, and of the one at its end.
    breaks: range
    stop: int
    driving: int


class _Programme:
    """A value is `time outside windows * len(grid) + number of lags above the start's`, so that the
    later start wins among equals."""

    def __init__(self, visits: Sequence[Visit], deadline: float) -> None:
        self._visits, self._deadline = visits, deadline
        self._offsets: list[int] = []
        self._legs: list[_Leg] = []
        offset, first_break = 0, 1
        for at, visit in enumerate(visits):
            if at and visit.leg is not None:
                self._legs.append(_Leg(range(first_break, at), at, visit.leg))
                offset, first_break = offset + visit.leg, at + 1
            self._offsets.append(offset)
            offset += visit.work
        lags = self._useful_lags()
        if len(lags) * len(visits) > _MOST_CHOICES:
            raise TooLarge
        # Lags count from the least, which keeps the numbers small with timestamps.
        least = min(lags)
        self._offsets = [offset + least for offset in self._offsets]
        self._span = max(lags) - least + max(leg.driving for leg in self._legs)
        # The value of breaking a hard bound. All values are cut off there.
        self._forbidden = (self._span * len(visits) + 1) * len(lags)
        self._type = np.int64 if self._forbidden < 2**61 else object
        self._grid = np.array(sorted(lag - least for lag in lags), self._type)
        # For each visit, one bit for each lag: whether it is better than all earlier ones.
        self._records: list[NDArray[np.uint8]] = []

    def solve(self) -> list[int]:
        grid, size = self._grid, len(self._grid)
        values, early_breaks = np.arange(size)[::-1].astype(self._type), []
        for leg in self._legs:
            values, counts = self._after_breaks(leg, self._best_until(len(self._records), values))
            early_breaks.append(counts)
        values = values + self._costs(len(self._visits) - 1, grid)
        outside, starts = values // size, size - 1 - (values % size).astype(np.intp)
        ends = np.flatnonzero(outside == outside.min())
        index = int(ends[np.argmin(grid[ends] - grid[starts[ends]])])

        lags = [int(grid[index])]
        for leg, counts in zip(reversed(self._legs), reversed(early_breaks), strict=True):
            first_late = leg.breaks.start + (0 if counts is None else int(counts[index]))
            lags += reversed(self._late_lags(leg, first_late, index))
            for at in reversed(range(leg.breaks.start - 1, first_late)):
                index = int(np.flatnonzero(np.unpackbits(self._records[at], count=index + 1))[-1])
                lags.append(int(grid[index]))
        return [lag + offset for lag, offset in zip(lags[::-1], self._offsets, strict=True)]

    def _useful_lags(self) -> set[int]:
        lags = {edge for at in range(len(self._visits)) for edge in self._edges(at)}
        for leg in self._legs:
            lags |= {edge - leg.driving for at in leg.breaks for edge in self._edges(at)}
        # No timetable gains by waiting past the last opening. This drops ends that mean "never".
        last_opening = max(
            max([visit.after, *(begin or 0 for begin, _ in visit.windows)]) - offset
            for visit, offset in zip(self._visits, self._offsets, strict=True)
        )
        lags = {lag for lag in lags if lag <= last_opening}
        # No route starts before time 0, and none starts then if all edges are later.
        return lags if min(lags, default=0) > 0 else lags | {0}

    def _edges(self, at: int) -> list[int]:
        visit = self._visits[at]
        times = [edge for window in visit.windows for edge in window]
        times += [visit.after or None, visit.before]
        return [edge - self._offsets[at] for edge in times if edge is not None]

    def _costs(self, at: int, lags: _Integers) -> _Integers:
        """The value that a visit adds at each of the lags."""
        if time.monotonic() > self._deadline:
            raise TimeoutError
        visit, offset = self._visits[at], self._offsets[at]
        if visit.windows:
            begins = [0 if begin is None else begin - offset for begin, _ in visit.windows]
            ends = [self._span if end is None else end - offset for _, end in visit.windows]
            opening, closing = np.array([begins, ends], self._type)
            nearest = np.searchsorted((closing[:-1] + opening[1:]) // 2, lags) if ends[1:] else 0
            outside = np.maximum(opening[nearest] - lags, lags - closing[nearest])
            costs: _Integers = np.maximum(outside, 0) * len(self._grid)
        else:
            costs = np.zeros_like(lags)
        if visit.after or not at:
            costs[lags < visit.after - offset] = self._forbidden
        if visit.before is not None:
            costs[lags > visit.before - offset] = self._forbidden
        return costs

    def _best_until(self, at: int, values: _Integers) -> _Integers:
        """Adds a visit to the values. The result has the best with the visit at or before each
        lag."""
        best = np.minimum.accumulate(values + self._costs(at, self._grid))
        self._records.append(np.packbits(np.concatenate([[True], best[1:] < best[:-1]])))
        return np.asarray(np.minimum(best, self._forbidden))

    def _after_breaks(self, leg: _Leg, values: _Integers) -> tuple[_Integers, _Integers | None]:
        """For each lag of the leg's stop, the best value before that stop, and how many breaks
        are then early. An early break's lag is at most the stop's, and a late one's at least."""
        if not leg.breaks:
            return values, None
        tables = self._late_tables(leg, leg.breaks.start, self._late_choices(leg, self._grid))
        late = [table.min(axis=1) for table in tables]
        best, counts = values + late.pop(), np.zeros(len(values), np.min_scalar_type(len(late) + 1))
        for count, at in enumerate(leg.breaks, 1):
            values = self._best_until(at, values)
            found = values + late.pop() if late else values
            counts[found <= best] = count
            best = np.minimum(best, found)
        return np.minimum(best, self._forbidden), counts

    def _late_choices(self, leg: _Leg, lags: _Integers) -> _Integers:
        """For each lag of the leg's stop, a rising row of those worth trying for a late break:
        the least, the most, and the breaks' edges between them."""
        found = {edge for at in leg.breaks for edge in self._edges(at)}
        edges = np.array(sorted(found | {0, self._span}), self._type)
        first = np.searchsorted(edges, lags, side="right") - 1
        width = int((np.searchsorted(edges, lags + leg.driving) - first).max(initial=0)) + 1
        entries = len(lags) * max(width, len(leg.breaks))
        if entries * (_LONG_ENTRY if self._type is object else 1) > _MOST_ENTRIES:
            raise TooLarge
        choices = edges.take(first[:, None] + np.arange(width), mode="clip")
        return np.asarray(choices.clip(lags[:, None], lags[:, None] + leg.driving))

    def _late_tables(self, leg: _Leg, first: int, choices: _Integers) -> Iterator[_Integers]:
        """From the leg's last break back to visit `first`: the least value that the break and those
        after it add, at each of its choices."""
        later = np.zeros_like(choices)
        for at in reversed(range(first, leg.stop)):
            table = np.minimum(later + self._costs(at, choices), self._forbidden)
            yield table
            later = np.minimum.accumulate(table[:, ::-1], axis=1)[:, ::-1]

    def _late_lags(self, leg: _Leg, first: int, index: int) -> list[int]:
        """The lags of the leg's breaks from visit `first` on, with its stop at a grid index."""
        if first == leg.stop:
            return []
        choices, column, lags = self._late_choices(leg, self._grid[index : index + 1]), 0, []
        for table in reversed(list(self._late_tables(leg, first, choices))):
            column += int(np.argmin(table[0, column:]))
            lags.append(int(choices[0, column]))
        return lags
