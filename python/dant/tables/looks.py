"""Whether a column that has no role looks like a constraint all the same."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice
from typing import Any

from dant.tables import amounts, cells, dates, ranges, times, units, vocabulary
from dant.tables.table import Table
from dant.tables.times import NUMBER

TIMES, LENGTHS, DATES, QUANTITIES = "times", "lengths of time", "different dates", "quantities"
PICKUPS, REMARKS = "pickups", "remarks with times"

# Of a column's distinct cells.
_MOST_DATES = 2000
# Shorter words are found within too many others.
_STEM = 5


def has_word(heading: str, *keys: str) -> bool:
    """Whether the heading has one of these words, also as a part of a longer one."""
    known, whole = vocabulary.words(*keys), vocabulary.joined(heading)
    words = vocabulary.words_of(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))
    return not known.isdisjoint(words) or any(own in whole for own in known if len(own) >= _STEM)


def is_money(table: Table, column: int) -> bool:
    heading, sample = table.header[column], map(cells.text, table.sample(column))
    if units.CURRENCY.search(" ".join([heading, *islice(sample, 20)])):
        return True
    return has_word(heading, "money") and not units.in_heading(heading, units.LOADS)


def of_cells(table: Table, column: int, *, labels: bool) -> str | None:
    """What the cells look like. `labels` says that the heading is that of names or numbers."""
    heading, sample = table.header[column], table.sample(column)

    def mostly(test: Callable[[Any], Any]) -> bool:
        return table.fits(column, test)

    harmless = has_word(heading, "harmless")
    labels = labels or harmless or vocabulary.words_of(heading)[-1:] in _number_words()
    money = is_money(table, column)
    if _has_several_days(table, column, sample, in_numbers=not (labels or money)):
        return DATES
    if mostly(_is_time if harmless else _is_time_or_range):
        return TIMES
    if not harmless and mostly(lambda cell: times.duration(cell, ".") is not None):
        return LENGTHS
    if not harmless and mostly(lambda cell: amounts.quantity(cell, ".")[1] is not None):
        return QUANTITIES
    if mostly(lambda cell: cells.number(cell, ".")):
        return None if labels or money else _of_numbers(sample, len(table))
    if any(cells.says(cell, "pickup") for cell in sample) and not labels:
        return PICKUPS
    text = "" if harmless else "\n".join(dict.fromkeys(table.column_texts(column)))
    return REMARKS if _has_time(text, labels=labels) else None


@cache
def _number_words() -> list[list[str]]:
    return [[word] for word in vocabulary.words("number")]


def _has_time(text: str, *, labels: bool) -> bool:
    if labels:
        return ":" in text and re.search(r":(?<=\d:)[0-5]\d\b", text) is not None
    plain, word = vocabulary.plain(text), vocabulary.pattern("o'clock")
    before = f"{vocabulary.pattern('until')}|{vocabulary.pattern('from')}"
    marked = rf"\d(?:[:h][0-5]\d| ?(?:[ap]\.?m|{word}))\b"
    return (
        re.search(rf"{marked}|\b(?=\w\w+ )(?:{before}) [12]?\d(?:\.\d\d)?\W*$", plain, re.M)
        is not None
    )


def _is_time(cell: Any) -> bool:
    moment = times.moment(cell, ".")
    return moment.kind == times.CLOCK and not (moment.day and moment.value == 0)


def _is_time_or_range(cell: Any) -> bool:
    try:
        found = [one for pair in ranges.windows(cell, ".") for one in pair if one]
    except cells.CellError:
        return _is_time(cell)
    plain = [one.value for one in found if one.kind == NUMBER]
    return bool(found) and plain == sorted(plain) and max(plain, default=0) <= 2400


def _has_several_days(
    table: Table, column: int, sample: Sequence[Any], *, in_numbers: bool
) -> bool:
    def day(cell: Any) -> Any:
        # Five digits are more often a postcode than a spreadsheet's number for a day.
        digits = not isinstance(cell, dt.date) and cells.text(cell).isdecimal()
        return (not digits or (in_numbers and len(cells.text(cell)) == 8)) and dates.day(cell)

    if len(sample) < 2 or not table.fits(column, day):
        return False
    found = set()
    for cell in islice(dict.fromkeys(table.data[column]), _MOST_DATES):
        try:
            found.add(day(cell))
        except cells.CellError:
            continue
    return len(found - {False}) > 1


def _of_numbers(sample: Sequence[Any], rows: int) -> str | None:
    """Nothing if they look like references: a count of the rows, or long and all alike."""
    texts = [
        text for text in map(cells.text, sample) if re.fullmatch(r"[-\d.,]*[1-9][\d.,]*", text[:40])
    ]
    if not all(text.isdecimal() and len(text) < 19 for text in texts):
        return QUANTITIES
    values = list(map(int, texts))
    if not values:
        return None
    if all(500 <= value <= 2400 and value % 100 in (0, 15, 30, 45, 59) for value in values):
        return TIMES if max(values) > 999 or texts[0].startswith("0") else QUANTITIES
    counting = len(values) > 3 and values == list(range(values[0], values[0] + len(values)))
    counting &= len(values) >= min(rows - 2, 100)
    long = min(map(len, texts)) > 4 or any(text.startswith("0") for text in texts)
    return None if counting or long else QUANTITIES
