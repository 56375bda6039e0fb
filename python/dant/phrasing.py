"""Numbers, times and lists as people read them."""

import datetime as dt
import math
import re
import shlex
from collections.abc import Sequence
from typing import NamedTuple

DAY_MINUTES = 24 * 60


def number(value: float) -> str:
    """Formats a number with two decimals at most, or a small one with six digits."""
    if not math.isfinite(value):
        return "unlimited"
    if abs(value) < 1 or abs(value) >= 1e15:
        return f"{value:.6g}"
    return f"{value:.2f}".rstrip("0").rstrip(".")


def contrast(value: float, limit: float) -> tuple[str, str]:
    """Both numbers, with enough digits to tell them apart."""
    if number(value) != number(limit):
        return number(value), number(limit)
    return f"{value:.12g}", f"{limit:.12g}"


def time_text(value: float, *, as_clock: bool) -> str:
    """A length of time, without the noise in its last digits."""
    return clock(value) if as_clock else number(round(value, 9))


def clock(minutes: float, *, seconds: bool = False) -> str:
    """Minutes after midnight as HH:MM. Hours go on past 24."""
    if minutes < 0:
        return f"-{clock(-minutes, seconds=seconds)}"
    whole = round(minutes * 60) if seconds else round(minutes) * 60
    text = f"{whole // 3600:02}:{whole // 60 % 60:02}"
    return f"{text}:{whole % 60:02}" if whole % 60 else text


class Days(NamedTuple):
    """Names moments, which are minutes after the first day's midnight, by day and time of day."""

    # The ordinal of the first day's date, or 0 if the days have no dates.
    first: int = 0
    # Whether work is due on later days too. If not, a moment of the first day shows no day.
    several: bool = False

    def name(self, day: int, *, weekday: bool = True) -> str:
        """Such as "Fri 11 Jan" or "day 5". The first `day` is 0."""
        if not 0 < self.first <= dt.date.max.toordinal() - day:
            return f"day {day + 1}"
        date = dt.date.fromordinal(self.first + day)
        return f"{date:%a} " * weekday + f"{date.day} {date:%b}"

    def moment(self, minutes: float, *, seconds: bool = False) -> str:
        minutes = round(minutes * 60) / 60 if seconds else round(minutes)
        if not self.shows_day(minutes):
            return clock(minutes, seconds=seconds)
        day, time = divmod(minutes, DAY_MINUTES)
        return f"{self.name(int(day))} {clock(time, seconds=seconds)}"

    def window(self, start: float, end: float) -> str:
        """An end on the day of the start, up to its 24:00, does not repeat that day."""
        time = round(end) - round(start) // DAY_MINUTES * DAY_MINUTES
        is_same_day = self.shows_day(round(start)) and 0 <= time <= DAY_MINUTES
        return f"{self.moment(start)} to {clock(time) if is_same_day else self.moment(end)}"

    def shows_day(self, minutes: float) -> bool:
        return minutes > DAY_MINUTES or (self.several and minutes >= 0)


def days_of(first: int, last_start: float, last_end: float) -> Days:
    """From the latest finite bounds of all windows and shifts. Without dates, a late end alone may
    stand for "any time"."""
    return Days(first, last_start >= DAY_MINUTES or bool(first and last_end > DAY_MINUTES))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int = 10) -> str:
    shown = ", ".join(str(item) for item in items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def quoted(text: object) -> str:
    """A value from a file, cut short enough for a message."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def option(name: str, value: str) -> str:
    """An option with its value, quoted so that it can be pasted into a shell."""
    if re.fullmatch(r"[\w=./:+-]+", value):
        return f"{name} {value}"
    return f"{name} {shlex.quote(value)}" if re.search(r'["$`\\!]', value) else f'{name} "{value}"'
