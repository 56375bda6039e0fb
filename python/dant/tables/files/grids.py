"""Cells from CSV files and workbooks, before anything is known of their meaning."""

import csv
import gc
import io
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from string import digits
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.phrasing import listed, option, quoted
from dant.tables import vocabulary
from dant.tables.files.sizes import SizeLimit, head
from dant.tables.files.text import decode, read_bytes, read_text
from dant.tables.files.workbooks.opening import is_workbook, read_sheets
from dant.tables.files.workbooks.sheet import Sheet

WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".ods"
TABLES = ".csv", ".tsv", ".numbers", *WORKBOOKS
# The header is sought in this many rows, since titles and notes may stand above it.
TOP_ROWS = 50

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


@dataclass(frozen=True)
class Opener:
    """Opens the files of one instance, with one encoding and one list of doubts."""

    encoding: str | None
    doubts: list[str]
    # Called only for a workbook, since a benchmark file needs no words.
    annex: Callable[[], Annex] | None = None

    def text(self, path: Path, most: SizeLimit | None = None) -> str:
        return read_text(path, self.encoding, self.doubts, most)

    def grid(
        self,
        path: Path,
        judge: Judge,
        most: SizeLimit,
        sheet: str | None = None,
        *,
        main: bool = False,
    ) -> Grid:
        """Reads a table's file. Only for the `main` file do warnings suggest --sheet."""
        if path.suffix.lower() == ".numbers":
            raise InputError("this kind of workbook is not supported; save it as .xlsx or .csv")
        if path.suffix.lower() not in WORKBOOKS:
            return text_grid(self.text(path, most), judge)
        # Some programs give this extension to text.
        maybe_text = path.suffix.lower() == ".xls" and not head(path).startswith(("\x11", "PK"))
        data = read_bytes(path, most if maybe_text else None)
        if maybe_text and not is_workbook(data):
            text = decode(data, path, self.encoding, self.doubts)
            if text.lstrip().startswith("<"):
                raise InputError("this is a web page or XML; open it in a spreadsheet and save it")
            return text_grid(text, judge)
        return self._workbook(path, data, judge, sheet, main=main)

    def _workbook(
        self, path: Path, data: bytes, judge: Judge, sheet: str | None, *, main: bool
    ) -> Grid:
        annex = self.annex() if self.annex else Annex((), judge)
        sheets, all_names = read_sheets(data, sheet, annex.names)
        named = [one for one in sheets if vocabulary.joined(one.name) in annex.names]
        # A sheet that holds the annex is no rival, though its headings may fit.
        taken = [one for one in named if _fit(one, annex.judge).enough]
        others = [one for one in sheets if not any(one is other for other in taken)]
        best, rivals = _best(sheets[:1] if sheet is not None else others or sheets, judge)
        if rivals:
            names = listed([quoted(rival.name) for rival in rivals])
            way = option("--sheet", best.name) if main else "a file for each"
            self.doubts.append(
                f"{path}: the sheet {quoted(best.name)} is read, and not {names}, which may fit"
                f" as well; choose, as with {way}"
            )
        grid = _sheet_grid(best, named=len(sheets) > 1 or bool(sheet))
        beside = next((one for one in (*taken, *named) if one is not best), None)
        grid.annex = None if beside is None else _sheet_grid(beside, named=True)
        if self.annex:
            spare = (one for one in sheets if one is not best and one is not beside)
            grid.like_annex = [one.name for one in spare if _fit(one, annex.judge).enough]
            unread = (name for name in all_names if all(name != one.name for one in sheets))
            grid.like_annex += filter(annex.is_suggested_by, unread)
        return grid


def _sheet_grid(sheet: Sheet, *, named: bool) -> Grid:
    grid = tidy(sheet.rows)
    grid.sheet = sheet.name if named else ""
    grid.has_uncalculated = sheet.has_uncalculated
    grid.percentages = {(row + 1, column) for row, column in sheet.percentages}
    grid.hidden = {
        at + 1 for span in sheet.hidden for at in span[: max(sheet.height - span.start, 0)]
    }
    return grid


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


def _fit(sheet: Sheet, judge: Judge) -> Fit:
    return judge(tidy(islice((row for row in sheet.rows if any(row)), TOP_ROWS)).rows)


def _best(sheets: list[Sheet], judge: Judge) -> tuple[Sheet, list[Sheet]]:
    """The sheet that fits best, and among equals the active one; and the others that fit."""
    rated = [(_fit(sheet, judge), sheet) for sheet in sheets]
    if not rated:
        return Sheet(""), []
    top, best = max(rated, key=lambda pair: (pair[0], pair[1].active))
    rivals = (sheet for fit, sheet in rated if fit.enough or (fit == top and fit.score))
    return best, [sheet for sheet in rivals if sheet is not best]


def label_of(source: Any, otherwise: str) -> str:
    """What messages call a file, or else a frame."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else otherwise


@contextmanager
def without_gc() -> Iterator[None]:
    """Pauses the garbage collector, which would walk all rows again and again as they are made."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
