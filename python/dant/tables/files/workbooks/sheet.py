"""What is known of a sheet, whatever its format."""

import datetime as dt
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.phrasing import counted, listed, quoted
from dant.tables import limits, vocabulary
from dant.tables.values import cells, units

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


@dataclass
class Sheet:
    """Rows and columns are counted from 0."""

    name: str
    visible: bool = True
    # Whether the workbook opens on it.
    active: bool = False
    rows: list[list[Any]] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)
    # The first and the last row of a merged cell, and its column.
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    has_uncalculated: bool = False
    # The row and the column of each number that is shown as a percentage.
    percentages: set[tuple[int, int]] = field(default_factory=set)
    # The size of the sheet, up to the last row and the last column that have a value.
    height: int = 0
    width: int = 0

    def pad(self) -> None:
        """Pads the rows with empty cells to the sheet's height and width."""
        self.rows += ([] for _ in range(self.height - len(self.rows)))
        for row in self.rows:
            row += [""] * (self.width - len(row))


class Workbook(NamedTuple):
    # The sheets that were read.
    sheets: list[Sheet]
    # The names of all sheets, hidden ones included.
    names: list[str]


def wanted(sheets: Iterable[Sheet], name: str | None, beside: Collection[str]) -> list[Sheet]:
    """The sheet with this name, and after it the visible ones whose `joined` names are in `beside`.
    Without a name, all visible sheets."""
    sheets = list(sheets)
    if name is None:
        return [sheet for sheet in sheets if sheet.visible]
    found = [sheet for sheet in sheets if sheet.name == name] or [
        sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()
    ]
    if not found:
        names = listed([quoted(sheet.name) for sheet in sheets], 20)
        raise InputError(f"--sheet: there is no sheet {quoted(name)}; there are {names}")
    others = (sheet for sheet in sheets if sheet.visible and sheet is not found[0])
    return [found[0], *(sheet for sheet in others if vocabulary.joined(sheet.name) in beside)]


def require_within_limits(sheets: Iterable[Sheet]) -> None:
    """Refuses sheets with too many cells. A reader allocates each sheet's whole rectangle."""
    sheets = [sheet for sheet in sheets if sheet.height]
    if sum(sheet.height * sheet.width for sheet in sheets) > limits.WORKBOOK_CELLS:
        largest = max(sheets, key=lambda sheet: sheet.height * sheet.width)
        others = f"with {counted(len(sheets) - 1, 'other sheet')} " * (len(sheets) > 1)
        raise InputError(
            f"the sheet {quoted(largest.name)} spans {largest.height:,} rows and"
            f" {largest.width:,} columns or more, {others}above the limit of"
            f" {limits.WORKBOOK_CELLS:,} cells; is there a stray cell far from the table?"
        )


@lru_cache(256)
def unit_shown(number_format: str) -> str:
    """The unit in a number format such as `0.0 "kg"`, or ""."""
    word = "".join(a or b for a, b in _LITERAL.findall(number_format.partition(";")[0])).strip()
    return (
        word
        if (units.named(word) or units.of_a_load(word))
        and not re.search("(?i)[hdy]", _bare(number_format))
        else ""
    )


def changes_meaning(number_format: str) -> bool:
    return bool(re.fullmatch("00+", number_format) or unit_shown(number_format))


def shows_percent(number_format: str) -> bool:
    return "%" in number_format and "%" in _bare(number_format)


def shows_hours(number_format: str) -> bool:
    return "h" in _bare(number_format).lower()


def as_shown(value: Any, number_format: str) -> Any:
    """A number with the leading zeros or the unit that its format gives it, or a date with the time
    of midnight that it shows."""
    if type(value) is dt.date and shows_hours(number_format):
        return dt.datetime.combine(value, dt.time())
    if not isinstance(value, int | float):
        return value
    if re.search(r"(?i)\[[hms]+]", number_format):
        return dt.timedelta(days=value)
    if unit := unit_shown(number_format):
        # Each comma after the digits divides by a thousand.
        commas = re.search(r"[0#](,*)[^0#]*$", _bare(number_format.partition(";")[0]))
        return cells.Formatted.of(value / 1000 ** len(commas[1] if commas else ""), unit)
    text = cells.text(value)
    padded = re.fullmatch("00+", number_format) and text.isdecimal()
    return text.zfill(len(number_format)) if padded else value


def _bare(number_format: str) -> str:
    return re.sub(r"\[(?![hH]+])[^]]*]", "", _LITERAL.sub("", number_format))
