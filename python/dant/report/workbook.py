"""A plan as a workbook: the stops, which print as one sheet for each driver, and the routes."""

import io
import math
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

import xlsxwriter

from dant.model.fleet import labels
from dant.model.plan import Plan
from dant.report.stop_rows import TIMES, stop_rows
from dant.tables import cells

_ROUTE_HEADER = (
    *("vehicle", "type", "stops", "load", "capacity", "departure", "end", "duration"),
    *("longest duration", "distance", "cost"),
)
_TIMES = {*TIMES, "end", "duration", "longest duration"}
_AMOUNTS = {"distance", "cost"}


def format_workbook(plan: Plan) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        stops = _add_sheet(book, "Stops", plan, *stop_rows(plan))
        ends = list(accumulate(map(len, plan.routes), initial=1))[1:]
        stops.set_h_pagebreaks(ends if plan.unserved else ends[:-1])

        names = labels(plan.instance.fleet)
        routes = (
            [
                *(trip.vehicle, names[index], len(trip.visits), trip.load),
                *(trip.vehicle_type.capacity, trip.departure, trip.end, trip.duration),
                *(trip.vehicle_type.max_duration, trip.distance, trip.cost),
            ]
            for trip, index in zip(plan.trips, plan.vehicle_types, strict=True)
        )
        _add_sheet(book, "Routes", plan, list(_ROUTE_HEADER), routes)
        if not plan.feasible:
            _add_sheet(book, "Not feasible", plan, ["problem"], ([v] for v in plan.violations))
    return content.getvalue()


def _add_sheet(
    book: Any, name: str, plan: Plan, header: list[str], rows: Iterable[list[Any]]
) -> Any:
    """Text is always written as text, so that none of it becomes a formula or a link."""
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF2"})
    decimals, hours = (book.add_format({"num_format": code}) for code in ("0.00", "[hh]:mm"))
    clocks = [plan.instance.clock_times and heading in _TIMES for heading in header]
    formats = [
        hours if as_clock else decimals if heading in _TIMES | _AMOUNTS else None
        for heading, as_clock in zip(header, clocks, strict=True)
    ]
    widths = [max(len(heading) + 3, 10) for heading in header]
    for column, heading in enumerate(header):
        sheet.write_string(0, column, heading, bold)
    number = 0
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, int | float) and not isinstance(value, bool):
                if math.isfinite(value):
                    shown = value / cells.DAY_MINUTES if clocks[column] else value
                    sheet.write_number(number, column, shown, formats[column])
            elif value not in (None, ""):
                sheet.write_string(number, column, cells.text(value))
                widths[column] = max(widths[column], len(cells.text(value)) + 2)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width, 80))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, len(header) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet
