"""The workbook's sheets for drivers, which print with a new page for each."""

import io
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import xlsxwriter

from dant.model.plan import Plan
from dant.report.drawing import credit
from dant.report.driver_sheets import Line, Sheet, driver_sheets

# Excel keeps 1,023 page breaks and 65,530 links on a sheet.
_MOST_DRIVERS, _MOST_LINKS = 1000, 65_000
# The columns in their order, with their widths in letters.
_WIDTHS = {
    **{"stop": 7, "status": 15, "name": 20, "address": 22, "time": 7, "window": 15},
    **{"late": 11, "load": 16, "caution": 18, "remarks": 18, "link": 9},
}
# The same for a driver's own workbook, which must fit across a phone.
_NARROW_WIDTHS = {"stop": 7, "name": 26, "time": 7, "link": 9}
# The width of the times where they have their day, which goes on a line of its own.
_DAY_WIDTH = 12
_ALWAYS = "stop", "name", "time"
_BOLD = *_ALWAYS, "status"
_A4 = 9
# Row heights, in points. They are set here because not all spreadsheets fit a row to its wrapped
# text.
_LINE, _PADDING, _HIGHEST_ROW = 14, 5, 409


def add_driver_pages(book: Any, plan: Plan) -> None:
    sheets, attribution = list(driver_sheets(plan)), credit(plan.instance)
    lines = [line for sheet in sheets for line in sheet.lines]
    widths = {
        column: width
        for column, width in _WIDTHS.items()
        if column in _ALWAYS or any(getattr(line, column) for line in lines)
    }
    for number, batch in enumerate(_batches(sheets), 1):
        page = _add_page(book, "Drivers" if number == 1 else f"Drivers {number}", attribution)
        _fill(book, page, batch, widths, _BOLD)


def format_own_workbook(sheet: Sheet, attribution: str, stamp: str) -> bytes:
    """A workbook with this sheet alone. `stamp` goes into its properties."""
    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    book.set_properties({"keywords": stamp, "comments": attribution})
    narrow = sheet._replace(lines=list(map(_stacked, sheet.lines)))
    _fill(book, _add_page(book, "Driver", attribution), [narrow], _NARROW_WIDTHS, ("stop", "time"))
    book.close()
    return content.getvalue()


def _stacked(line: Line) -> Line:
    """The line with all its texts in the cell of the name, one below the other."""
    texts = (
        *(line.status and f"[{line.status}]", line.name, line.address, line.caution),
        *(line.window and f"window {line.window}", line.late and f"{line.late} late"),
        *(line.load, line.remarks),
    )
    return Line(line.stop, "\n".join(filter(None, texts)), time=line.time, link=line.link)


def _add_page(book: Any, name: str, attribution: str) -> Any:
    page = book.add_worksheet(name)
    page.set_footer((f"&L{attribution}" if attribution else "") + "&RPage &P of &N")
    page.set_paper(_A4)
    page.set_margins(0.4, 0.4, 0.5, 0.7)
    page.hide_gridlines(2)
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    page.fit_to_pages(1, 0)
    # A plan is read back from the sheet of stops, so a change here would be lost.
    page.protect("", {"format_cells": True, "format_columns": True, "format_rows": True})
    return page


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


def _fill(
    book: Any,
    page: Any,
    sheets: Sequence[Sheet],
    columns: Mapping[str, int],
    in_bold: Sequence[str],
) -> None:
    if any(" " in line.time for sheet in sheets for line in sheet.lines):
        columns = {**columns, "time": _DAY_WIDTH}
    cell = {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": "#C5CCD3"}
    plain, bold = book.add_format(cell), book.add_format(cell | {"bold": True})
    shaded = book.add_format(cell | {"bold": True, "bg_color": "#E8EDF2"})
    linked = book.add_format(cell | {"font_color": "#1A5FA8", "underline": True})
    title = book.add_format({"bold": True, "font_size": 14})
    above = book.add_format({"valign": "top"})
    wrapped = {"text_wrap": True, "valign": "top"}
    note, item = book.add_format(wrapped | {"bold": True}), book.add_format(wrapped)
    letters = {c: _letters(width, bold=c in in_bold) for c, width in columns.items() if c != "link"}
    across = _letters(sum(columns.values()), bold=True)

    def write_across(row: int, text: str, style: Any) -> int:
        """Returns the next row."""
        page.set_row(row, _height([text], [across]))
        page.merge_range(row, 0, row, len(columns) - 1, "", style)
        page.write_string(row, 0, text, style)
        return row + 1

    for at, (column, width) in enumerate(columns.items()):
        page.set_column(at, at, width)
        page.write_string(0, at, column, shaded)
    row, firsts = 1, []
    for sheet in sheets:
        firsts.append(row)
        page.set_row(row, 28)
        page.write_string(row, 0, sheet.title, title)
        page.set_row(row + 1, 24)
        page.write_string(row + 1, 0, sheet.summary, above)
        row += 2
        for text in sheet.notes:
            row = write_across(row, text, note)
        for heading, items in sheet.listings:
            row = write_across(row, f"{heading}:", note)
            for text in items:
                row = write_across(row, f"\u2022 {text}", item)
        for line in sheet.lines:
            page.set_row(row, _height((getattr(line, c) for c in letters), letters.values()))
            for at, column in enumerate(columns):
                value, style = getattr(line, column), bold if column in in_bold else plain
                if not value:
                    page.write_blank(row, at, None, style)
                elif column != "link":
                    page.write_string(row, at, value, style)
                elif row <= _MOST_LINKS or len(sheets) > 1:
                    page.write_url(row, at, value, linked, "navigate")
            row += 1
    page.set_h_pagebreaks(firsts[1:])


def _letters(width: int, *, bold: bool) -> int:
    """The letters that fit on a line of a column. Bold letters are wider."""
    return width - width // 8 * bold


def _height(texts: Iterable[str], letters: Iterable[int]) -> int:
    def lines(text: str, width: int) -> int:
        if len(text) <= width and "\n" not in text:
            return 1
        return sum(len(textwrap.wrap(part, width)) or 1 for part in text.splitlines())

    most = max(map(lines, texts, letters))
    return min(_LINE * most + _PADDING, _HIGHEST_ROW)
