"""How a sheet's file is copied into a format, and what the copy cannot keep."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.formats.locating import delimited, values
from dant.formats.locating.delimited import Dialect, Record
from dant.formats.locating.edits import Edits, Writer
from dant.formats.locating.spliced import SplicedWorkbook
from dant.formats.sheets.stops.roles import DEGREES
from dant.phrasing import counted, listed, quoted
from dant.tables.files.sources import File
from dant.tables.files.text import decode
from dant.tables.files.workbooks.archive import open_archive
from dant.tables.files.workbooks.opening import read_sheets
from dant.tables.files.workbooks.sheet import Sheet
from dant.tables.headings.table import Table
from dant.tables.values import cells

SUFFIXES = ".csv", ".tsv", ".xlsx"
# A whole number that a spreadsheet shows as it was typed.
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,10}")


class Source(NamedTuple):
    file: File
    data: bytes
    encoding: str | None
    table: Table


class Copy(NamedTuple):
    write: Writer
    # What the source has and the copy lacks, each as a clause.
    losses: list[str]
    # What is spelt otherwise, and means the same.
    changes: list[str]


def copy_of(source: Source, suffix: str, edits: Edits) -> Copy:
    """`edits` need only have the right places, so that losses are known before any look-up."""
    if source.table.grid.delimiter:
        return _of_text(source, suffix)
    is_xlsx = (
        source.data.startswith(b"PK") and "content.xml" not in open_archive(source.data).namelist()
    )
    if is_xlsx and suffix == source.file.suffix:
        book = SplicedWorkbook(source.data, source.table.grid.sheet)
        if book.can_take(edits):
            return Copy(book.write, [], [])
    if suffix not in SUFFIXES:
        raise InputError(f"the positions cannot be added to this {suffix}; write an .xlsx")
    return _of_values(source, suffix)


def _of_text(source: Source, suffix: str) -> Copy:
    table, guesses = source.table, list[str]()
    text, own = (
        decode(source.data, source.file.label, source.encoding, guesses),
        table.grid.delimiter,
    )
    records = delimited.records_of(text, own)
    by_suffix = {".xlsx": "", ".tsv": "\t"}
    delimiter = by_suffix.get(suffix, own)
    # The positions' own mark goes first, since a column is read by one.
    columns = [*(table.cells(axis) for axis in DEGREES), *table.data]
    if suffix == ".csv" and source.file.suffix == ".tsv":
        delimiter = ";" if delimited.decimal_mark(columns, own) == "," else ","
    losses = ["the file's encoding, which was guessed"] * bool(guesses)
    if delimiter != own:
        losses += _other_readings(table, delimiter)
        rows = [list(map(delimited.text_of, record)) for record in records]
        rows[0] = [] if re.match("(?i)sep=.?\n", text) else rows[0]
        if not delimiter:
            sheet = Sheet("", rows=_with_numbers(rows, table))
            return Copy(partial(values.write, [sheet], sheet), losses, [])
        records = [[delimited.field_of(cell, delimiter) for cell in row] for row in rows]
    mark = delimited.decimal_mark(columns, own)
    dialect = Dialect(delimiter, "\r\n" if b"\r" in source.data else "\n")
    changes = _defused(records)
    if re.sub(b"\r+\n|\r", b"\n", source.data) == text.encode(errors="replace"):
        dialect = dialect._replace(encoding="utf-8")
    elif not source.data.startswith(codecs.BOM_UTF8):
        changes.append("the text is now in UTF-8")
    return Copy(partial(delimited.write, records, dialect, mark), losses, changes)


def _other_readings(table: Table, delimiter: str) -> Iterator[str]:
    for name, column in zip(table.names, table.data, strict=True):
        figures = [cells.figures(column)]
        old, new = (
            [*delimited.two_way_marks(figures, d)] for d in (table.grid.delimiter, delimiter)
        )
        if old != new and not cells.decimal_mark(figures[0]):
            yield f"the separator, which tells how numbers such as 1,234 in {quoted(name)} are read"


def _with_numbers(rows: list[list[Any]], table: Table) -> list[list[Any]]:
    """Makes numbers of the columns that hold only whole ones. Any other text stays text, as a
    spreadsheet would change such as 007 and 8.30."""
    for at, column in enumerate(table.data):
        if all(_WHOLE.fullmatch(cell) for cell in column if cell):
            for row, cell in enumerate(column):
                if cell:
                    rows[table.number_of(row) - 1][at] = int(cell)
    return rows


def _of_values(source: Source, suffix: str) -> Copy:
    grid = source.table.grid
    sheets, names = read_sheets(source.data, None)
    if grid.sheet and all(sheet.name != grid.sheet for sheet in sheets):
        sheets += read_sheets(source.data, grid.sheet).sheets
    edited = next(sheet for sheet in sheets if grid.sheet in ("", sheet.name))
    kept = sheets if suffix == ".xlsx" else [edited]
    lost = [quoted(name) for name in names if all(name != sheet.name for sheet in kept)]
    losses = [f"the sheet{'s' * (len(lost) > 1)} {listed(lost)}"] * bool(lost)
    losses.append("any formats, pictures and formulas, of which only the values are written")
    if suffix == ".xlsx":
        return Copy(partial(values.write, sheets, edited), losses, [])
    losses += ["which rows are hidden"] * bool(source.table.hidden_rows())
    dialect = Dialect("\t" if suffix == ".tsv" else ",")
    records = [
        [delimited.field_of(values.text_of(cell), dialect.delimiter) for cell in row]
        for row in edited.rows
    ]
    losses += _other_readings(source.table, dialect.delimiter)
    return Copy(partial(delimited.write, records, dialect, "."), losses, _defused(records))


def _defused(records: list[Record]) -> list[str]:
    count = delimited.defuse(records)
    change = f"a space stands before {counted(count, 'text')} that a spreadsheet would run"
    return [change] * bool(count)
