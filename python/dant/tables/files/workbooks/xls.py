"""Workbooks in Excel's old binary format. xlrd reads a sheet at a time, and unlike calamine tells
of hidden rows, errors and number formats."""

import io
from collections.abc import Collection
from typing import Any

import xlrd

from dant.tables.files.workbooks.sheet import (
    Sheet,
    Workbook,
    as_shown,
    require_within_limits,
    shows_percent,
    wanted,
)


def read_xls(data: bytes, name: str | None, beside: Collection[str]) -> Workbook:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    # Whether a sheet is visible is known only once it is loaded.
    sheets = wanted(map(Sheet, book.sheet_names()), name, beside)
    for sheet in sheets:
        loaded = book.sheet_by_name(sheet.name)
        sheet.visible, sheet.active = (
            (name is not None and sheet is sheets[0]) or not loaded.visibility,
            bool(loaded.sheet_visible),
        )
        if sheet.visible:
            sheet.height, sheet.width = loaded.nrows, loaded.ncols
            require_within_limits(sheets)
            sheet.rows = [[_value(book, cell) for cell in row] for row in loaded.get_rows()]
            sheet.percentages = {
                (row, column)
                for row, cells in enumerate(loaded.get_rows())
                for column, cell in enumerate(cells)
                if cell.ctype == xlrd.XL_CELL_NUMBER and shows_percent(_format(book, cell))
            }
            sheet.hidden = [
                range(at, at + 1) for at, row in loaded.rowinfo_map.items() if row.hidden
            ]
            sheet.merged = [(top, end - 1, column) for top, end, column, _ in loaded.merged_cells]
        book.unload_sheet(sheet.name)
    return Workbook([sheet for sheet in sheets if sheet.visible], book.sheet_names())


def _format(book: Any, cell: Any) -> str:
    known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return (known and known.format_str) or ""


def _value(book: Any, cell: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell.value
    code = _format(book, cell)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return as_shown(cell.value, code)
    moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.value < 1:
        return moment.time()
    return as_shown(moment.date(), code) if cell.value.is_integer() else moment
