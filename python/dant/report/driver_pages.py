"""The workbook's sheets for drivers, which print with a new page for each."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from dant.model.plan import Plan
from dant.report.drawing import credit
from dant.report.driver_sheets import Line, Sheet, driver_sheets

# Excel keeps 1,023 page breaks and 65,530 links on a sheet.
_MOST_DRIVERS, _MOST_LINKS = 1000, 65_000
_WIDTHS = {
    **{"stop": 7, "name": 20, "address": 22, "time": 7, "window": 15},
    **{"late": 11, "load": 16, "remarks": 18, "link": 9},
}
_ALWAYS = "stop", "name", "time"
# The letters that fit on a line of each column but the link's. Bold letters are wider.
_LETTERS = [
    width - width // 8 * (name in _ALWAYS) for name, width in _WIDTHS.items() if name != "link"
]
_A4 = 9
# Row heights, in points. They are set here because not all spreadsheets fit a row to its wrapped
# text.
_LINE, _PADDING, _HIGHEST_ROW = 14, 5, 409


def add_driver_pages(book: Any, plan: Plan) -> None:
    sheets, attribution = list(driver_sheets(plan)), credit(plan.instance)
    lines = [line for sheet in sheets for line in sheet.lines]
    columns = [c for c in Line._fields if c in _ALWAYS or any(getattr(line, c) for line in lines)]
    for number, batch in enumerate(_batches(sheets), 1):
        page = book.add_worksheet("Drivers" if number == 1 else f"Drivers {number}")
        _fill(book, page, batch, columns)
        page.set_footer((f"&L{attribution}" if attribution else "") + "&RPage &P of &N")
        page.set_paper(_A4)
        page.set_margins(0.4, 0.4, 0.5, 0.7)
        page.hide_gridlines(2)
        page.freeze_panes(1, 0)
        page.repeat_rows(0)
        page.fit_to_pages(1, 0)
        # A plan is read back from the sheet of stops, so a change here would be lost.
        page.protect("", {"format_cells": True, "format_columns": True, "format_rows": True})


def _batches(sheets: Sequence[Sheet]) -> Iterator[list[Sheet]]:
    batch, links = list[Sheet](), 0
    for sheet in sheets:
        if batch and (len(batch) == _MOST_DRIVERS or links + len(sheet.lines) > _MOST_LINKS):
            yield batch
            batch, links = [], 0
        batch.append(sheet)
        links += len(sheet.lines)
    if batch:
        yield batch


def _fill(book: Any, page: Any, sheets: Sequence[Sheet], columns: Sequence[str]) -> None:
    cell = {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": "#C5CCD3"}
    plain, bold = book.add_format(cell), book.add_format(cell | {"bold": True})
    shaded = book.add_format(cell | {"bold": True, "bg_color": "#E8EDF2"})
    linked = book.add_format(cell | {"font_color": "#1A5FA8", "underline": True})
    title = book.add_format({"bold": True, "font_size": 14})
    above = book.add_format({"valign": "top"})
    for at, column in enumerate(columns):
        page.set_column(at, at, _WIDTHS[column])
        page.write_string(0, at, column, shaded)
    row, firsts = 1, []
    for sheet in sheets:
        firsts.append(row)
        page.set_row(row, 28)
        page.write_string(row, 0, sheet.title, title)
        page.set_row(row + 1, 24)
        page.write_string(row + 1, 0, sheet.summary, above)
        row += 2
        for line in sheet.lines:
            page.set_row(row, _height(line))
            for at, column in enumerate(columns):
                value, style = getattr(line, column), bold if column in _ALWAYS else plain
                if not value:
                    page.write_blank(row, at, None, style)
                elif column != "link":
                    page.write_string(row, at, value, style)
                elif row <= _MOST_LINKS or len(sheets) > 1:
                    page.write_url(row, at, value, linked, "navigate")
            row += 1
    page.set_h_pagebreaks(firsts[1:])


def _height(line: Line) -> int:
    def lines(text: str, width: int) -> int:
        if len(text) <= width and "\n" not in text:
            return 1
        return sum(len(textwrap.wrap(part, width)) or 1 for part in text.splitlines())

    most = max(map(lines, line, _LETTERS))
    return min(_LINE * most + _PADDING, _HIGHEST_ROW)
