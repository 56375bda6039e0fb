"""A workbook's values, for a file of another format than its own."""

import datetime as dt
import io
from collections.abc import Sequence
from typing import Any

from dant.errors import InputError
from dant.formats.locating.edits import Edits
from dant.phrasing import clock, quoted
from dant.tables.files.workbooks.sheet import Sheet
from dant.tables.values import cells, times

_FORMATS = {
    dt.datetime: "yyyy-mm-dd hh:mm",
    dt.date: "yyyy-mm-dd",
    dt.time: "hh:mm",
    dt.timedelta: "[h]:mm",
}
_WIDTH, _WIDEST = 11, 50


def text_of(cell: Any) -> str:
    """Text that is read as the cell is."""
    if (
        isinstance(cell, dt.timedelta | dt.date)
        and (minutes := times.clock_minutes(cell)) is not None
    ):
        return clock(minutes, seconds=True)
    return cells.text(cell)


def write(sheets: Sequence[Sheet], edited: Sheet, edits: Edits) -> bytes:
    """Text is always written as text, so that none of it becomes a formula or a link."""
    import xlsxwriter  # Deferred: most sheets are written in their own format.

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True})
    formats = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
    percent = book.add_format({"num_format": "0%"})
    for sheet in sheets:
        try:
            page = book.add_worksheet(sheet.name or None)
        except xlsxwriter.exceptions.XlsxInputError:
            raise InputError(
                f"an .xlsx has no sheet named {quoted(sheet.name)}; rename it"
            ) from None
        widths: dict[int, int] = {}
        for row, values in enumerate(sheet.rows):
            changes = edits.cells.get(row + 1, {}) if sheet is edited else {}
            for column, value in {**dict(enumerate(values)), **changes}.items():
                style = percent if (row, column) in sheet.percentages else formats.get(type(value))
                if value != "" and _write_cell(page, row, column, value, style):
                    raise InputError(f"row {row + 1} does not fit into a workbook; write a .csv")
                widths[column] = max(widths.get(column, _WIDTH), len(cells.text(value)) + 1)
        for column, width in widths.items():
            page.set_column(column, column, min(width, _WIDEST))
        for row in (row for span in sheet.hidden for row in span[: len(sheet.rows)]):
            page.set_row(row, options={"hidden": True})
        if sheet is edited:
            page.activate()
    book.close()
    return content.getvalue()


def _write_cell(page: Any, row: int, column: int, value: Any, style: Any) -> Any:
    """Returns xlsxwriter's status, which is 0 unless the cell is too long or beyond the sheet."""
    if isinstance(value, str):
        return page.write_string(row, column, value)
    return page.write(row, column, value, style)
