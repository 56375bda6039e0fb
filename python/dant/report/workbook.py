"""A plan as a workbook: the stops, the routes, a page to print for each driver, and the costs."""

import io
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from dant.model import limits
from dant.model.plan import Plan
from dant.phrasing import DAY_MINUTES, Days, clock
from dant.report import cost_split, route_rows
from dant.report.delays import may_be_late
from dant.report.drawing import credit
from dant.report.driver_pages import add_driver_pages
from dant.report.past_rows import EXACT
from dant.report.stop_rows import LATENESS, UNSERVED, is_time, stop_rows
from dant.tables.values import cells

_AMOUNTS = "distance", "cost"
_DIGITS = 15
# The columns of times that hold lengths of time, and not moments.
_LENGTHS = {*route_rows.TIMES, "slack"} - {*route_rows.MOMENTS}
_HOURS = "[hh]:mm"
# Each day has a number format, and Excel keeps only about 200 of those.
_MOST_DAYS = 180
_MOMENT_WIDTH = 18
_WARNING_WIDTH, _LINE_POINTS = 100, 15
_LATE = {"bg_color": "#FCE4EC", "font_color": "#9C1449"}
# What each part of the cost pays for, by its caption.
_PAID_FOR = {
    "distance": "the length of the legs",
    "travel": "the legs, at their given costs",
    "time": "the routes' durations",
    "service": "the time of set-up and service at customers",
    "vehicles": "the fixed costs of the vehicles that are used",
    "overtime": "the time past the regular durations",
    "lateness": "service that starts after its window",
    "preferences": "the stops that are not served by their usual drivers",
    "forgone prizes": "the optional stops that are left out",
}


def format_workbook(plan: Plan) -> bytes:
    content = io.BytesIO()
    # A `with` block would go on to assemble the file after an interrupt.
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    if attribution := credit(plan.instance):
        book.set_properties({"comments": attribution})
    _add_stops(book, plan)
    _add_sheet(book, "Routes", plan, *route_rows.route_rows(plan), route_rows.TIMES)
    if plan.instance.customers <= limits.SHEET_STOPS:
        add_driver_pages(book, plan)
    if not plan.feasible:
        _add_sheet(book, "Not feasible", plan, ["problem"], ([v] for v in plan.violations))
    if warnings := plan.instance.reading.warnings:
        _add_warnings(book, plan, warnings)
    if parts := cost_split.shown_parts(plan):
        _add_costs(book, plan, parts)
    book.close()
    return content.getvalue()


def _add_stops(book: Any, plan: Plan) -> None:
    header, found = stop_rows(plan, to_read_back=True)
    rows = [row for _, row in found]
    times = [heading for heading in header if is_time(plan.instance, heading)]
    sheet = _add_sheet(book, "Stops", plan, header, rows, times)
    vehicles = [row[0] for row in rows if row[0] != UNSERVED]
    # Each vehicle has its own pages. The row of `now` has no vehicle, and stays with the first.
    changes = enumerate(pairwise(row[0] for row in rows), 2)
    sheet.set_h_pagebreaks([at for at, (above, below) in changes if above and above != below])
    if vehicles and may_be_late(plan.instance):
        _shade_late_rows(book, sheet, header, len(vehicles))
    if plan._past:
        column = header.index(EXACT)
        sheet.set_column(column, column, None, None, {"hidden": True})


def _shade_late_rows(book: Any, sheet: Any, header: list[str], last_row: int) -> None:
    cell = xl_rowcol_to_cell(1, header.index(LATENESS), col_abs=True)
    rule = {"type": "formula", "criteria": f"={cell}>0", "format": book.add_format(_LATE)}
    sheet.conditional_format(1, 0, last_row, len(header) - 1, rule)


def _add_costs(book: Any, plan: Plan, parts: Mapping[str, float]) -> None:
    rows: list[list[Any]] = [[name, _PAID_FOR[name], cost] for name, cost in parts.items()]
    rows.append(["total", None, plan.cost])
    sheet = _add_sheet(book, "Costs", plan, ["part", "paid for", "cost", "share"], rows)
    sheet.set_column(2, 2, 14)
    percent = book.add_format({"num_format": "0.0%"})
    for row, (*_, cost) in enumerate(rows, 1):
        if (share := cost_split.share(cost, plan.cost)) is not None:
            sheet.write_number(row, 3, share, percent)


def _add_warnings(book: Any, plan: Plan, warnings: Sequence[str]) -> None:
    sheet = _add_sheet(book, "Warnings", plan, ["warning"], ())
    sheet.set_tab_color("#C99700")
    sheet.set_column(0, 0, _WARNING_WIDTH)
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for row, warning in enumerate(warnings, 1):
        sheet.write_string(row, 0, warning, wrapped)
        sheet.set_row(row, _LINE_POINTS * (1.5 + len(warning) // _WARNING_WIDTH))


def _is_number(value: object) -> bool:
    """Whether to write the value as a number. A spreadsheet would change the last digits of an
    integer longer than `_DIGITS`, such as an id."""
    if isinstance(value, int):
        return not isinstance(value, bool) and abs(value) < 10**_DIGITS
    return isinstance(value, float)


def _day_format(book: Any, days: Days, day: int) -> Any:
    """Shows a moment of this day with the day's name. The cell still holds the time since the first
    midnight, and shows that if it is changed to another day."""
    code = f'[<{day}]{_HOURS};[<{day + 1}]"{days.name(day)} "hh:mm;{_HOURS}'
    return book.add_format({"num_format": code})


def _add_sheet(
    book: Any,
    name: str,
    plan: Plan,
    header: list[str],
    rows: Iterable[list[Any]],
    times: Sequence[str] = (),
) -> Any:
    """`times` are the headings of the columns that hold times. Text is always written as text, so
    that none of it becomes a formula or a link."""
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF2"})
    decimals, hours = (book.add_format({"num_format": code}) for code in ("0.00", _HOURS))
    days, of_day = plan.instance._days, cache(partial(_day_format, book, plan.instance._days))
    clocks = [plan.instance.clock_times and heading in times for heading in header]
    moments = [timed and h not in _LENGTHS for h, timed in zip(header, clocks, strict=True)]
    rounded = [*times, *_AMOUNTS, *(h for h in header if h.startswith(route_rows.COST_PART))]
    formats = [
        hours if as_clock else decimals if heading in rounded else None
        for heading, as_clock in zip(header, clocks, strict=True)
    ]
    widths = [max(len(heading) + 3, 10) for heading in header]
    for column, heading in enumerate(header):
        sheet.write_string(0, column, heading, bold)
    number = 0
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if _is_number(value):
                # A spreadsheet shows a negative time as a row of hashes.
                if clocks[column] and value < 0:
                    sheet.write_string(number, column, clock(value))
                elif moments[column] and days.shows_day(value) and value < _MOST_DAYS * DAY_MINUTES:
                    shown = value / DAY_MINUTES
                    sheet.write_number(number, column, shown, of_day(int(shown)))
                    widths[column] = max(widths[column], _MOMENT_WIDTH)
                elif math.isfinite(value):
                    shown = value / DAY_MINUTES if clocks[column] else value
                    sheet.write_number(number, column, shown, formats[column])
            elif value not in (None, ""):
                sheet.write_string(number, column, cells.text(value))
                widths[column] = max(widths[column], len(cells.text(value)) + 2)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width, 80))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, len(header) - 1)
    sheet.repeat_rows(0)
    if attribution := credit(plan.instance):
        sheet.set_footer(f"&L{attribution}")
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet
