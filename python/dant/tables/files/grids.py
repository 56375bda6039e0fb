"""Cells from CSV files and workbooks, before anything is known of their meaning."""

import csv
import gc
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from string import digits
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.tables import vocabulary

# The header is sought in this many rows, since titles and notes may stand above it.
TOP_ROWS = 50
# A key of JSON, or of JSON inside a JSON string. In a CSV cell its quotation marks are doubled.
_JSON_KEY = re.compile(r'"\w+\\?"\s*:')

Row = list[Any]


@dataclass
class Grid:
    """The rows that are not empty, each with the number that a spreadsheet shows beside it.
    Text is trimmed, and an empty cell is ""."""

    rows: list[Row]
    numbers: list[int]
    # For a workbook: the sheet's name if it is one of several, and the numbers of hidden rows.
    sheet: str = ""
    hidden: set[int] = field(default_factory=set)
    has_uncalculated: bool = False
    # The row's number and the column's index of each number that is shown as a percentage.
    percentages: set[tuple[int, int]] = field(default_factory=set)
    # True for a frame, which stores a date as its midnight.
    has_only_datetimes: bool = False
    # For a text file: its delimiter, and whether its last line lacks a line feed.
    delimiter: str = ""
    ends_abruptly: bool = False
    # For a workbook: its sheet with a name of the opener's `Annex`.
    annex: "Grid | None" = None
    # The names of further sheets that may hold such a table, but are not read.
    like_annex: list[str] = field(default_factory=list)

    def place(self, index: int) -> str:
        return self.place_of(self.numbers[index])

    def place_of(self, number: int) -> str:
        return f"{f'sheet {self.sheet!r}, ' if self.sheet else ''}row {number}"


class Fit(NamedTuple):
    """How well some rows match the headings of the table that is wanted."""

    # Whether they have all the headings that it needs.
    enough: bool
    score: int


# Rates the first rows of a grid.
Judge = Callable[[list[Row]], Fit]


class Annex(NamedTuple):
    """A further table that a workbook may hold, on a sheet that is named for it."""

    # As `vocabulary.joined` gives them.
    names: Collection[str]
    judge: Judge
    # Further names that suggest the table, though a sheet is not read for them.
    hints: Collection[str] = ()

    def is_suggested_by(self, name: str) -> bool:
        words = {vocabulary.joined(name).rstrip(digits), *vocabulary.words_of(name)}
        return not words.isdisjoint({*self.names, *self.hints})


def text_grid(text: str, judge: Judge) -> Grid:
    """Splits the text by the delimiter that `judge` rates highest."""

    def top(delimiter: str) -> list[Row]:
        lines = (line for line in io.StringIO(text[: 1 << 20]) if line.strip(' \t\n,;"'))
        return [_loose_cells(line, delimiter) for line in islice(lines, TOP_ROWS)]

    delimiter = max(",;\t|", key=lambda mark: judge(top(mark)).score)
    # Spaces after a closing quote are harmless, but a strict reader would stop at them.
    clean = re.sub(f'" +(?={re.escape(delimiter)}|\n|$)', '"', text)
    reader = csv.reader(_lines(clean), delimiter=delimiter, skipinitialspace=True, strict=True)
    grid, number = Grid([], []), 0
    try:
        for number, row in enumerate(reader, 1):
            cells = list(map(str.strip, row))
            if any(cells):
                grid.rows.append(cells)
                grid.numbers.append(number)
    except csv.Error as error:
        if _JSON_KEY.search(text, 0, 1000):
            raise InputError(
                "this looks like JSON, but is read as a table; only a problem, a plan or a matrix"
                " may be JSON, with no text or quotation marks around it"
            ) from None
        cause = f"a quotation mark is not closed where it should be ({error})"
        raise InputError(f"row {number + 1}: {cause}; is the file truncated?") from None
    if grid.rows and re.fullmatch("sep=.?", str(grid.rows[0][0]), re.IGNORECASE):
        del grid.rows[0], grid.numbers[0]
    grid.delimiter, grid.ends_abruptly = delimiter, not text.rstrip(" ").endswith("\n")
    return grid


def _lines(text: str) -> Iterator[str]:
    """The text's lines, read piece by piece since a StringIO takes four bytes for each
    character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + (1 << 20)) + 1 or len(text)
        yield from io.StringIO(text[start:end].replace("\u200b", ""))
        start = end


def _loose_cells(line: str, delimiter: str) -> Row:
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error:
        return []


def tidy(rows: Iterable[Row], first: int = 1) -> Grid:
    grid = Grid([], [])
    for number, row in enumerate(rows, first):
        if row.count("") < len(row):
            cells = [cell.strip().strip("\u200b") if type(cell) is str else cell for cell in row]
            if cells.count("") < len(cells):
                grid.rows.append(cells)
                grid.numbers.append(number)
    return grid


@contextmanager
def without_gc() -> Iterator[None]:
    """Pauses the garbage collector, which would walk all rows again and again as they are made."""
    # Another thread's pause may end at any moment, after which nobody would enable it again.
    if enabled := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
