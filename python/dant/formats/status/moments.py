"""The times and delays of a status table, in the instance's unit of time.

An instance may have no date, so `now` places dates. Where a cell can be read in two ways, the
reading nearer to the plan's time wins.
"""

import datetime as dt
import math
from collections.abc import Sequence
from contextlib import suppress
from statistics import fmean
from typing import Any, NamedTuple

from dant.model import limits
from dant.model.instance import Instance
from dant.model.reading import minute_of
from dant.phrasing import DAY_MINUTES, clock, quoted
from dant.tables.columns import amounts
from dant.tables.columns.calendar import Calendar
from dant.tables.columns.styles import stated_style
from dant.tables.headings.table import Table
from dant.tables.values import bare_times, cells, times, units
from dant.tables.values.bare_times import MINUTES, Style
from dant.tables.values.times import DATE, NUMBER, Moment

# Minutes. A time of day this soon after `now` may lie past midnight.
_AHEAD = 6 * 60
# Minutes. A reading of plain numbers is plausible if it is on average this near to the plan.
_PLAUSIBLE = 3 * 60
# Seconds. A later `now` is a Unix time.
_UNIX_TIMES = 1e8
_UNIX_DAY = dt.date(1970, 1, 1).toordinal()


class TimeCell(NamedTuple):
    row: int
    role: str
    moment: Moment
    # The plan's time for the row's stop, or else `now`.
    expected: float
    # Whether it tells what has happened, rather than when a vehicle can drive on.
    is_past: bool


def moment(cell: Any) -> Moment:
    found = times.moment(cell, "," if "," in cells.text(cell) else ".")
    if found.kind == DATE:
        raise cells.CellError(f"{quoted(cell)} has no time of day")
    if not 0 <= found.value < limits.MAGNITUDE:
        raise cells.CellError(f"{quoted(cell)} is not a time")
    return found


def delay(cell: Any, heading: str, mark: str | None, instance: Instance) -> float:
    """A plain number is in the heading's unit, or else in the instance's."""
    minute, unit = minute_of(instance.reading), units.in_heading(heading, ["time"])
    text = cell.replace("\u2212", "-").removeprefix("'") if type(cell) is str else ""
    unsigned = text[1:].strip() if text.startswith(("+", "-")) else cell
    minutes = times.duration(unsigned, mark)
    if minutes is None:
        length = amounts.duration(unsigned, mark, unit.size * minute if unit else 1.0)
    else:
        length = minutes * minute
    if length < 0 or (length and text.startswith("-")):
        raise cells.CellError(
            f"{quoted(cell)} is negative; for a vehicle that is early, report its stops as done"
        )
    if not length < limits.MAGNITUDE:
        raise cells.CellError(f"{quoted(cell)} is not a length of time")
    return length


class Clock:
    """Puts the times of one table on the instance's scale."""

    def __init__(
        self,
        table: Table,
        found: Sequence[TimeCell],
        instance: Instance,
        now: float,
        doubts: list[str],
    ) -> None:
        self._table, self._doubts, self._minute = table, doubts, minute_of(instance.reading)
        # In minutes.
        self._now = now / self._minute
        self._is_unix = instance.reading.in_seconds and now > _UNIX_TIMES
        self._calendar = Calendar(in_minutes=instance.clock_times)
        self._settle_zone([cell.moment for cell in found])
        self._settle_days([cell for cell in found if cell.moment.day])
        numbers = [cell for cell in found if cell.moment.kind == NUMBER and cell.moment.value]
        self._styles = self._settle_styles(numbers)

    def time(self, cell: TimeCell) -> float:
        style = self._styles.get(cell.role)
        if cell.moment.kind == NUMBER:
            if not (style and cell.moment.value):
                return cell.moment.value
            minutes = style.minutes(cell.moment)
            return self._minute * (self._on_its_day(minutes, cell) if style.of_a_day else minutes)
        if cell.moment.day:
            minutes = self._dated(cell.moment) - self._calendar.first_day * DAY_MINUTES
            if minutes < 0:
                raise cells.CellError("this is before the day of the plan")
        elif self._is_unix:
            raise cells.CellError("the instance has Unix times, so a time of day needs its date")
        else:
            minutes = self._on_its_day(self._local(cell.moment), cell)
        return minutes if self._minute == 1 else round(minutes * self._minute, 4)

    def _local(self, moment: Moment) -> float:
        if moment.offset is None:
            return moment.value
        return moment.value + (self._calendar.offset or 0) - moment.offset

    def _dated(self, moment: Moment) -> float:
        """Minutes since the calendar began."""
        day = moment.day and self._calendar.ordinal(moment.day)
        if not day:
            raise cells.CellError("the other dates have day and month in another order")
        return day * DAY_MINUTES + self._local(moment)

    def _on_its_day(self, minutes: float, cell: TimeCell) -> float:
        """In a plan that goes on past midnight, 00:20 may be 24:20."""
        if minutes >= DAY_MINUTES:
            return minutes
        latest = (self._now + _AHEAD * (not cell.is_past) - minutes) // DAY_MINUTES
        nearest = round((cell.expected / self._minute - minutes) / DAY_MINUTES)
        return minutes + DAY_MINUTES * max(min(nearest, latest), 0)

    def _settle_zone(self, moments: Sequence[Moment]) -> None:
        if self._is_unix:
            if any(one.day and one.offset is None for one in moments):
                self._doubts.append("times without a zone are read as UTC; add one, as in +01:00")
            return
        self._calendar.settle_offset(one.offset for one in moments)
        if self._calendar.offset is not None:
            self._doubts.append(
                f"the plan's times are taken to be {self._calendar.notes[-1]}, like those of the"
                " status; if they are not, write the times as on the plan's clock"
            )

    def _settle_days(self, dated: Sequence[TimeCell]) -> None:
        """The latest report is of the last day that `now` allows."""
        calendar, days = self._calendar, [cell.moment.day for cell in dated if cell.moment.day]
        if not days:
            return
        spans = [
            max(ordinals) - min(ordinals) if all(ordinals) else math.inf
            for ordinals in zip(*days, strict=True)
        ]
        calendar.month_first = spans[1] < spans[0]
        if self._is_unix:
            calendar.first_day = _UNIX_DAY
            return
        valid = [cell for cell in dated if cell.moment.day and calendar.ordinal(cell.moment.day)]
        today = int(self._now // DAY_MINUTES)
        if past := [self._dated(cell.moment) for cell in valid if cell.is_past]:
            day, minutes = divmod(max(past), DAY_MINUTES)
            calendar.first_day = (
                int(day) - today + (today > 0 and minutes > self._now % DAY_MINUTES)
            )
        elif valid:
            day, minutes = divmod(min(self._dated(cell.moment) for cell in valid), DAY_MINUTES)
            is_tomorrow = minutes + DAY_MINUTES <= self._now % DAY_MINUTES + _AHEAD
            calendar.first_day = int(day) - today - is_tomorrow

    def _settle_styles(self, numbers: Sequence[TimeCell]) -> dict[str, Style]:
        """How each role's plain numbers are read. Without a style, they are taken as they are."""
        styles, is_clock = {}, self._calendar.in_minutes and self._minute == 1
        for role in {cell.role for cell in numbers}:
            moments = [cell.moment for cell in numbers if cell.role == role]
            if style := stated_style(self._table.label(role), moments, guessing=is_clock):
                styles[role] = style
        unstated = [cell for cell in numbers if cell.role not in styles]
        if unstated and is_clock:
            styles |= dict.fromkeys((cell.role for cell in unstated), self._guessed(unstated))
        return styles

    def _guessed(self, numbers: Sequence[TimeCell]) -> Style:
        """Whether 545 is 05:45, or minutes and so 09:05."""

        def gap(style: Style) -> float:
            with suppress(cells.CellError):
                return fmean(abs(style.minutes(cell.moment) - cell.expected) for cell in numbers)
            return math.inf

        # In a frame, a number is likely to have the unit of `now`.
        is_frame = self._table.grid.has_only_datetimes
        if is_frame and gap(MINUTES) <= _PLAUSIBLE:
            return MINUTES
        of_a_day = bare_times.style_of([cell.moment for cell in numbers], among_clocks=True)
        best, rival = sorted([MINUTES, of_a_day], key=gap)
        if gap(rival) <= _PLAUSIBLE or best.rival:
            first = numbers[0]
            self._doubts.append(
                f"{self._table.place(first.row, first.role)}: plain numbers are read as"
                f" {best.name}, so {first.moment.value:g} is {clock(best.minutes(first.moment))};"
                " write times as HH:MM"
            )
        return best
