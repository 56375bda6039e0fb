"""How the plain numbers in a table's columns of times are read: as a heading says, or by guess."""

import math
import re
from collections.abc import Mapping, Sequence

from dant.phrasing import clock, listed, quoted
from dant.tables import vocabulary
from dant.tables.columns.calendar import Calendar
from dant.tables.headings.table import Table
from dant.tables.values import bare_times, cells, units
from dant.tables.values.bare_times import CLOCK_TIMES, MINUTES, Style
from dant.tables.values.times import NUMBER, Moment

# The largest time within one day, whether written as HHMM or as minutes.
_LARGEST = 2400


def settle_styles(
    table: Table,
    seen: Mapping[str, list[Moment]],
    calendar: Calendar,
    doubts: list[str],
    *,
    among_clocks: bool,
) -> dict[str, Style]:
    """The style of each role that has plain numbers among the moments `seen`."""
    numbers = {
        role: found
        for role, moments in seen.items()
        if (found := [one for one in moments if one.kind == NUMBER and 0 < one.value < math.inf])
    }
    # In "time min" beside "time max", "min" is not a unit.
    extremes = any("max" in vocabulary.words_of(table.label(role)) for role in seen)
    styles = {}
    for role, role_numbers in numbers.items():
        label = units.bracketed(table.label(role)) if extremes else table.label(role)
        if stated := stated_style(label, role_numbers, guessing=calendar.in_minutes):
            styles[role] = stated
    unstated = [role for role in numbers if role not in styles]
    if unstated and (calendar.in_minutes or calendar.has_clock_times):
        found = [one for role in unstated for one in numbers[role]]
        style = _guessed(found, calendar, among_clocks=among_clocks)
        styles |= dict.fromkeys(unstated, style)
        calendar.notes.append(f"plain numbers are {style.name}")
        if style.rival and not (extremes and style.unit == MINUTES.unit):
            doubts.append(_doubt(table, unstated, style, found[0]))
    elif unstated:
        styles |= dict.fromkeys(
            unstated, MINUTES._replace(minutes=_refuse) if among_clocks else MINUTES
        )
    calendar.has_clock_times |= any(style.of_a_day for style in styles.values())
    return styles


def stated_style(label: str, numbers: Sequence[Moment], *, guessing: bool) -> Style | None:
    """The style that a heading states for its numbers."""
    if re.search(r"(?i)h[:.]?mm|\buhr\b", label):
        return CLOCK_TIMES
    unit, largest = units.in_heading(label, ["time"]), max(one.value for one in numbers)
    # The "(s)" of "Time window(s)" is a plural, not seconds.
    if not unit or (re.search(r"\w\(s\)", label) and largest <= _LARGEST):
        return None
    # Under "opening hours", 8.30 and 830 are times of day.
    like_hours = largest < 100 and not any(re.search(r"[.,]\d\d$", one.typed) for one in numbers)
    in_hours = guessing and unit.name == "h"
    if in_hours and not (label == "(h)" or (like_hours and "(" in label)):
        return None
    return Style(unit.name, unit.name, lambda moment: unit.size * moment.value, in_hours)


def _guessed(numbers: Sequence[Moment], calendar: Calendar, *, among_clocks: bool) -> Style:
    """Guesses the style of plain numbers. It is in doubt if an earlier table had another."""
    style, before = bare_times.style_of(numbers, among_clocks=among_clocks), calendar.style
    if before and before.of_a_day and not style.of_a_day:
        style = style._replace(rival=CLOCK_TIMES.unit)
    elif before and style.of_a_day and not (before.of_a_day or among_clocks):
        style = MINUTES._replace(rival=style.unit)
    elif not (calendar.in_minutes or style.of_a_day):
        style = MINUTES
    calendar.style = before or style
    calendar.has_long_numbers |= (
        not style.of_a_day and max(one.value for one in numbers) > bare_times.TWO_DAYS
    )
    return style


def _refuse(_: Moment) -> float:
    raise cells.CellError("this is a number, but other windows are clock times; use one form")


def _doubt(table: Table, roles: Sequence[str], style: Style, example: Moment) -> str:
    ways = " ".join(table.option(f"{role} ({style.unit})", table.columns[role]) for role in roles)
    names = listed([quoted(table.heading(role)) for role in roles])
    return (
        f"the numbers under {names} are read as {style.name}, so {example.value:g} is"
        f" {clock(style.minutes(example))}; confirm that with {ways}, or put ({style.rival}) in"
        f" place of ({style.unit})"
    )
