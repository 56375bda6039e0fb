"""What plain numbers mean among times that count in minutes: 8, 8.30, 830 or 510.

One number cannot tell, so all those of a table are judged together.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from dant.phrasing import DAY_MINUTES
from dant.tables.values import cells, times
from dant.tables.values.times import Moment

# Read as HHMM, a smaller number would be a time in the night.
_DAWN = 500
# This many numbers of minutes are unlikely to be all valid as HHMM by chance.
_SIGNIFICANT_COUNT = 6


TWO_DAYS = 2 * DAY_MINUTES
_WITH_SECONDS = re.compile(r"([012]?\d)([0-5]\d)(00|59)")


class Style(NamedTuple):
    """One way to read plain numbers as times."""

    # The style's name in messages, and its unit as --column takes it.
    name: str
    unit: str
    minutes: Callable[[Moment], float]
    # Whether the numbers are times of day, and not a count from some start.
    of_a_day: bool = True
    # If the style is in doubt, the unit of the next likeliest one.
    rival: str = ""


def _as_part_of_a_day(moment: Moment) -> float:
    return round(moment.value * DAY_MINUTES, 2)


def _as_clock(moment: Moment) -> float:
    value, typed = moment.value, moment.typed
    if value < 1 and not re.fullmatch(r"0?0[.,]\d\d", typed):
        return _as_part_of_a_day(moment)
    digits = typed if typed.isdecimal() else f"{value:.{0 if value.is_integer() else 2}f}"
    if long := _WITH_SECONDS.fullmatch(digits):
        return int(long[1]) * 60 + int(long[2]) + int(long[3]) / 60
    if value != round(value, 2) or (value > 24 and len(digits) < 3):
        raise cells.CellError(f"{value:g} is not a time of day")
    return times.bare_clock(digits)


MINUTES = Style("minutes", "min", lambda moment: moment.value, of_a_day=False)
HOURS = Style("hours", "h", lambda moment: round(moment.value * 60, 9))
CLOCK_TIMES = Style("times of day", "hh:mm", _as_clock)


def style_of(numbers: Sequence[Moment], *, among_clocks: bool) -> Style:
    """The likeliest style of these numbers, which are finite and above 0."""
    values = {number.value for number in numbers}
    if max(values) <= 1 and min(values) < 1:
        return Style("parts of a day", CLOCK_TIMES.unit, _as_part_of_a_day)
    if max(values) <= 24:
        return _of_hours(numbers)
    if among_clocks or any(re.fullmatch(r"0\d{3}(\d\d)?", number.typed) for number in numbers):
        return CLOCK_TIMES
    large = [value for value in values if value > 24]
    round_minutes = all(value % 15 == 0 or value == DAY_MINUTES - 1 for value in large)
    round_clocks = [value > 99 and value % 100 in (0, 15, 29, 30, 45, 59) for value in large]
    doubted = MINUTES._replace(rival="hh:mm")
    if max(large) > TWO_DAYS:
        as_clocks = all(_WITH_SECONDS.fullmatch(f"{value:.0f}") for value in values)
        return CLOCK_TIMES if as_clocks and max(large) > 86_400 else MINUTES._replace(rival="s")
    if round_minutes and not all(round_clocks):
        return doubted if 2 * len(large) < len(values) else MINUTES
    if not all(value.is_integer() and 99 < value <= 2400 and value % 100 < 60 for value in large):
        mostly = sum(round_clocks) + len(values) - len(large) > 0.6 * len(values)
        return doubted if mostly else MINUTES
    if min(large) < _DAWN:
        return doubted
    past_a_day = max(large) > DAY_MINUTES
    if all(round_clocks) and (past_a_day or not round_minutes):
        return CLOCK_TIMES
    likely = all(round_clocks) or past_a_day or len(large) >= _SIGNIFICANT_COUNT
    return CLOCK_TIMES._replace(rival="" if past_a_day else "min") if likely else doubted


def _of_hours(numbers: Sequence[Moment]) -> Style:
    """The style of numbers up to 24. Both 8.30 and 8.5 are half past eight."""
    fractional = [number for number in numbers if not number.value.is_integer()]
    hundredths = {round(number.value % 1 * 100, 6) for number in fractional}
    if not fractional:
        return CLOCK_TIMES
    if any(part >= 60 or not part.is_integer() for part in hundredths):
        return HOURS._replace(rival="hh:mm" if hundredths & {15, 30, 45} else "")
    short = [
        bool(re.search(r"[.,]\d$", number.typed))
        for number in fractional
        if number.value % 1 == 0.5
    ]
    if hundredths <= {25, 50}:
        return HOURS._replace(rival="" if any(short) else "hh:mm")
    return CLOCK_TIMES._replace(rival="h" if any(short) else "")
