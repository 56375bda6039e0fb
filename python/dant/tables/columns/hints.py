"""Hints that a column without a role holds a constraint all the same, from its heading or cells."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

from dant.tables import vocabulary
from dant.tables.columns import amounts
from dant.tables.headings.table import Table
from dant.tables.values import cells, dates, priorities, ranges, times, units, weekdays
from dant.tables.values.times import NUMBER

TIMES, LENGTHS, DATES, QUANTITIES = "times", "lengths of time", "different dates", "quantities"
PICKUPS, REMARKS, UNITS = "pickups", "remarks with times", "units"
WEEKDAYS, CANCELLED, FORMULAS = "days of the week", "cancellations", "uncalculated formulas"
MARKS, PRIORITIES, SEQUENCE = "yes and no", "priorities", "places in a route"

# The most distinct cells of a column that are searched for dates.
_MOST_DATES = 2000
# A column of places in a route has words such as first, last and any.
_MOST_PLACES = 3
# The most distinct cells of a column that are searched for days of the week.
_MOST_WEEKS = 20
# In up to this many rows, the same mark in all of them may be chance.
_FEW_ROWS = 3
# The fewest letters of a word that is sought inside longer ones. Shorter words match too often.
_STEM = 5


def has_word(heading: str, *keys: str) -> bool:
    """Whether the heading has one of these words, also as a part of a longer one."""
    known, whole = vocabulary.words(*keys), vocabulary.joined(heading)
    words = vocabulary.heading_words(heading)
    return not known.isdisjoint(words) or any(word in whole for word in known if len(word) >= _STEM)


def is_money(table: Table, column: int) -> bool:
    heading, sample = table.header[column], map(cells.text, table.sample(column))
    if units.CURRENCY.search(" ".join([heading, *islice(sample, 20)])):
        return True
    return has_word(heading, "money") and not units.in_heading(heading, units.LOADS)


def sounds_like_a_constraint(heading: str) -> bool:
    stems = tuple(word for word in vocabulary.words("constraint") if len(word) >= _STEM - 1)
    named = has_word(heading, "constraint") or vocabulary.joined(heading).startswith(stems)
    return named or sounds_like_a_weekday(heading)


def sounds_like_a_weekday(heading: str) -> bool:
    return (len(heading) in (2, 3) and _is_weekday(heading)) or cells.says(heading, "weekdays")


def is_of_addresses(heading: str) -> bool:
    """A "warehouse" is no house."""
    return has_word(heading, "address") and not has_word(heading, "depot")


def is_label(text: str) -> bool:
    """Whether a cell says anything of a stop, as "n/a" and a depot's "depot" do not."""
    if text in ("", "-"):
        return False
    return not cells.says(text, "blank", "depot") or cells.says(text, "no")


def labels(table: Table, column: int) -> list[str]:
    """Some distinct texts of a column that say anything of a stop."""
    return list(filter(is_label, map(cells.text, table.sample(column))))


def of_words(table: Table, column: int) -> str | None:
    """What a column of short words looks like, as one of the constants above, or None."""
    heading, texts = table.header[column], labels(table, column)
    if not texts or is_of_addresses(heading) or has_word(heading, "clerical"):
        return None
    if has_word(heading, "remark") or is_money(table, column):
        return WEEKDAYS if _share_of_weekdays(table, column, texts) == 1 else None
    if all(map(cells.is_yes_or_no, texts)):
        # A column of ones may as well count something.
        marks = any(map(cells.is_yes, texts)) and texts != ["1"]
        # Nor does yes in every row set any stop apart.
        marks &= not (all(map(cells.is_yes, texts)) and _is_filled(table, column, _FEW_ROWS))
        return MARKS if marks and not has_word(heading, "harmless") else None
    if any(cells.says(text, "sequence") for text in texts) and len(texts) <= _MOST_PLACES:
        return SEQUENCE
    levels = priorities.of_texts(texts)
    # Sizes are M and L too, classes A, B and C, and car parks P1 and P2.
    telling = [text for text in levels if levels[text] > 1 and (len(text) > 2 or text in "Hh")]
    if telling and 2 * len(levels) > len(texts) and (len(levels) > 1 or len(telling[0]) > 1):
        return PRIORITIES
    return WEEKDAYS if _share_of_weekdays(table, column, texts) > 1 / 2 else None


def _share_of_weekdays(table: Table, column: int, texts: Sequence[str]) -> float:
    """The share of a column's `texts` that are days of the week; 0 if those may be chance."""
    texts = texts[:_MOST_WEEKS]
    days = weekdays.of_texts(texts, table.header)
    # "MO" and "FR" are also a state and a country, and Mr Freitag is a customer.
    if not any(len(text) > 2 and not cells.says(text, "daily") for text in days):
        return 0
    if len(days) == 1 and has_word(table.header[column], "person"):
        return 0
    # One day in every row is the day of the whole sheet.
    filled = _is_filled(table, column, 2)
    return 0 if filled and len(texts) == 1 and dates.is_day(texts[0]) else len(days) / len(texts)


def _is_filled(table: Table, column: int, rows: int) -> bool:
    """Whether the table has more than so many rows, and at most a depot's cell is empty."""
    return len(table) > rows and table.data[column].count("") <= 1


def of_cells(table: Table, column: int, *, labels: bool) -> str | None:
    """What the cells look like, as one of the constants above, or None. `labels` says that the
    heading suggests names or reference numbers."""
    heading, sample = table.header[column], table.sample(column)
    harmless, remark = has_word(heading, "harmless"), has_word(heading, "remark")
    labels = labels or harmless or _is_of_numbers(heading)
    money = is_money(table, column)

    def mostly(test: Callable[[Any], Any]) -> bool:
        return table.fits(column, test)

    if any(isinstance(cell, cells.Uncalculated) for cell in sample):
        return None if labels or money or remark else FORMULAS
    if not money and _has_several_days(table, column, sample):
        return DATES
    if not remark and mostly(_is_time if labels else _is_time_or_range):
        return TIMES
    if mostly(lambda cell: cells.number(cell, ".")):
        return None if labels or money else _of_numbers(sample, len(table))
    if any(cells.says(cell, "cancelled") for cell in sample):
        return CANCELLED
    if not labels:
        if mostly(lambda cell: times.duration(cell, ".") is not None):
            return LENGTHS
        if mostly(lambda cell: amounts.quantity(cell, ".")[1] is not None):
            return QUANTITIES
        if len(sample) > 1 and mostly(lambda cell: units.of_a_load(cells.text(cell)) is not None):
            return UNITS
        if any(cells.says(cell, "pickup") for cell in sample):
            return PICKUPS
    text = "" if harmless else "\n".join(dict.fromkeys(table.column_texts(column)))
    return REMARKS if _has_time(text, labels=labels) else None


def _is_of_numbers(heading: str) -> bool:
    """Whether the heading suggests reference numbers, as "ticket no" and "Debiteurnr" do."""
    last = "".join(vocabulary.words_of(heading)[-1:])
    return last in vocabulary.words("number") or last.endswith(("nr", "nummer", "code"))


def _is_weekday(word: str) -> bool:
    return len(vocabulary.joined(word)) > 1 and dates.begins_a_weekday(word)


def _has_time(text: str, *, labels: bool) -> bool:
    if labels:
        return ":" in text and re.search(r":(?<=\d:)[0-5]\d\b", text) is not None
    plain, word = vocabulary.plain(text), vocabulary.pattern("o'clock")
    before = f"{vocabulary.pattern('until')}|{vocabulary.pattern('from')}"
    if any(word in plain for word in vocabulary.words("daytime")) and re.search(
        rf"\b{vocabulary.pattern('daytime')}\b", plain
    ):
        return True
    if set(plain.split()) in ({"am", "pm"}, {"pm"}):
        return True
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


def _has_several_days(table: Table, column: int, sample: Sequence[Any]) -> bool:
    heading = table.header[column]
    of_dates = any(
        word in vocabulary.joined(heading) for word in ("date", "datum", "data", "fecha")
    )

    of_names = not of_dates and has_word(heading, "address", "clerical")

    def day(cell: Any) -> Any:
        if of_names and cells.text(cell).isalpha():
            return False
        # Under another heading, digits are more often a postcode or a reference.
        return (of_dates or not cells.text(cell).isdecimal()) and dates.day(cell)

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
    """What a column of numbers looks like. None for references: a running count, or numbers that
    are all long or have leading zeros."""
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
