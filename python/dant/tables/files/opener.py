"""From a source of any kind to its text or its cells."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from dant.errors import InputError
from dant.phrasing import listed, option, quoted
from dant.tables import vocabulary
from dant.tables.files.frames import frame_grid, is_frame
from dant.tables.files.grids import TOP_ROWS, Annex, Fit, Grid, Judge, text_grid, tidy
from dant.tables.files.rows import are_rows, rows_grid
from dant.tables.files.sizes import SizeLimit
from dant.tables.files.sources import File, Source, Values
from dant.tables.files.text import decode
from dant.tables.files.workbooks.opening import is_workbook, read_sheets
from dant.tables.files.workbooks.sheet import Sheet

WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".ods"
TABLES = ".csv", ".tsv", ".numbers", *WORKBOOKS
NAMES_NO_FILE = (
    "a table that comes as bytes or a stream may name no file; give the table by its path"
)


@dataclass(frozen=True)
class Opener:
    """Opens the files of one instance, with one encoding and one list of doubts."""

    encoding: str | None
    doubts: list[str]
    # Called only for a workbook, since a benchmark file needs no words.
    annex: Callable[[], Annex] | None = None
    # The labels of the tables that came as bytes or a stream.
    _pathless: set[str] = field(default_factory=set)

    def folder_of(self, label: str) -> Path | None:
        """Where the files are that an opened table names, or None if it may name none."""
        return None if label in self._pathless else Path(label).parent

    def text(self, file: File, most: SizeLimit | None = None) -> str:
        return decode(file.read(most), file.label, self.encoding, self.doubts)

    def grid(
        self,
        source: Source,
        judge: Judge,
        most: SizeLimit,
        sheet: str | None = None,
        *,
        main: bool = False,
    ) -> Grid:
        """Reads a table. Only for the `main` file do warnings suggest --sheet."""
        if isinstance(source, Values):
            return _values_grid(source.value, most)
        if not source.has_path:
            self._pathless.add(source.label)
        if source.suffix == ".numbers":
            raise InputError("this kind of workbook is not supported; save it as .xlsx or .csv")
        if source.suffix not in WORKBOOKS:
            return text_grid(self.text(source, most), judge)
        # Some programs give this extension to text.
        maybe_text = source.suffix == ".xls" and not source.head().startswith(("\x11", "PK"))
        data = source.read(most if maybe_text else None)
        if maybe_text and not is_workbook(data):
            text = decode(data, source.label, self.encoding, self.doubts)
            if text.lstrip().startswith("<"):
                raise InputError("this is a web page or XML; open it in a spreadsheet and save it")
            return text_grid(text, judge)
        return self._workbook(source, data, judge, sheet, main=main)

    def _workbook(
        self, file: File, data: bytes, judge: Judge, sheet: str | None, *, main: bool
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
                f"{file}: the sheet {quoted(best.name)} is read, and not {names}, which may fit"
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


def _values_grid(values: object, most: SizeLimit) -> Grid:
    if isinstance(values, Iterable) and are_rows(values):
        return rows_grid(values, most)
    if is_frame(values):
        return frame_grid(values, most)
    raise InputError(
        "a path or a data frame is needed, or else a mapping, rows, bytes or a stream, not"
        f" {type(values).__name__}"
    )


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
