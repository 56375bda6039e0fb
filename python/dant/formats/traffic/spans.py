"""Typed periods on the instance's scale of time: in order, and without overlaps."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.traffic.periods import StatedPeriod
from dant.phrasing import DAY_MINUTES, clock, number
from dant.tables.values import bare_times, cells
from dant.tables.values.bare_times import MINUTES, Style
from dant.tables.values.times import NUMBER, Moment

# In minutes. A longer period over midnight may have its start and its end swapped.
_LONG_NIGHT = 16 * 60


class Span(NamedTuple):
    start: float
    end: float
    place: str
    pace: Any
    # Whether its bounds are minutes after midnight.
    of_a_day: bool

    @property
    def times(self) -> str:
        return f"{self._time(self.start)} to {self._time(self.end)}"

    def _time(self, time: float) -> str:
        return "the end" if time == math.inf else clock(time) if self.of_a_day else number(time)


def spans_of(periods: Sequence[StatedPeriod], draft: Draft, doubts: list[str]) -> list[Span]:
    """The periods in order. Those in times of day are in minutes, and the others in the instance's
    unit. One without an end lasts until the next."""
    plain = [period for period in periods if not _shows_clock(period)]
    has_clock = draft.arguments["clock_times"]
    if not has_clock and 0 < len(plain) < len(periods):
        raise InputError(
            f"{plain[0].place}: these are plain numbers, but other periods are times of day; use"
            " one form"
        )
    of_a_day = (has_clock or not plain) and not periods[0].is_literal
    style = _style(periods, doubts) if of_a_day else MINUTES
    spans = [_span(period, style, doubts, of_a_day=of_a_day) for period in periods]
    spans.sort(key=lambda span: span.start)
    daily = is_daily(spans)
    nexts = [*(span.start for span in spans[1:]), DAY_MINUTES if daily else math.inf]
    spans = [
        span._replace(end=following) if span.end == math.inf and following > span.start else span
        for span, following in zip(spans, nexts, strict=True)
    ]
    for earlier, later in pairwise(spans):
        if later.start < earlier.end:
            raise _overlap(earlier, later)
    if daily and spans[-1].end > spans[0].start + DAY_MINUTES:
        raise _overlap(spans[-1], spans[0])
    return spans


def is_daily(spans: Sequence[Span]) -> bool:
    """Whether the periods describe any day, and so hold on each."""
    return all(
        span.of_a_day
        and span.start < DAY_MINUTES
        and not DAY_MINUTES < span.end - span.start < math.inf
        for span in spans
    )


def _overlap(first: Span, second: Span) -> InputError:
    return InputError(
        f"periods of traffic may not overlap, but {first.times} ({first.place}) and"
        f" {second.times} ({second.place}) do"
    )


def _shows_clock(period: StatedPeriod) -> bool:
    return any(bound and bound.kind != NUMBER for bound in period.bounds)


def _style(periods: Sequence[StatedPeriod], doubts: list[str]) -> Style:
    """How plain numbers are read among times of day: 7 or 420 is 07:00, as in a table."""
    numbers = [
        (period.place, moment)
        for period in periods
        for moment in period.bounds
        if moment and moment.kind == NUMBER and 0 < moment.value < math.inf
    ]
    if not numbers:
        return MINUTES
    style = bare_times.style_of([moment for _, moment in numbers], among_clocks=False)
    if style.rival:
        doubts.append(
            f"{numbers[0][0]}: plain numbers are read as {style.name}; write times such as 07:00"
        )
    return style


def _span(period: StatedPeriod, style: Style, doubts: list[str], *, of_a_day: bool) -> Span:
    place, (since, until), pace, _ = period
    try:
        start = 0.0 if since is None else _time(since, style)
        end = math.inf if until is None else _time(until, style)
    except cells.CellError as error:
        raise InputError(f"{place}: {error}") from None
    span = Span(start, end, place, pace, of_a_day)
    if of_a_day and (end < start < DAY_MINUTES or end == start == 0):
        span = span._replace(end=end + DAY_MINUTES)
        if end and span.end - start > _LONG_NIGHT:
            doubts.append(
                f"{place}: the period is read as lasting over midnight; if that is right, write"
                f" its end as {clock(span.end)}"
            )
    if span.end <= start:
        raise InputError(f"{place}: the period must end after it starts")
    return span


def _time(moment: Moment, style: Style) -> float:
    if moment.day or moment.offset is not None:
        raise cells.CellError(
            "a period has no date or time zone; on the second day, 07:00 is written 31:00"
        )
    if not moment.value >= 0:
        raise cells.CellError(f"{moment.value:g} is negative")
    is_plain = moment.kind == NUMBER and 0 < moment.value < math.inf
    return style.minutes(moment) if is_plain else moment.value
