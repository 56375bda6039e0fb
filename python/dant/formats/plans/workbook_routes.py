"""What a plan's workbook states beside its stops."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from dant.errors import InputError
from dant.formats.plans.table_times import stated_time
from dant.formats.stated_plan import StatedPlan, finite
from dant.model.instance import Instance
from dant.model.record import RouteRecord
from dant.report.stop_rows import by_kind
from dant.tables.files.workbooks.opening import read_sheets
from dant.tables.values.cells import CellError


def sheet_rows(workbook: bytes, name: str) -> list[dict[Any, Any]]:
    """A sheet's rows, by their headings. There are none if the workbook lacks the sheet."""
    with suppress(InputError, ValueError):
        sheets, _ = read_sheets(workbook, name, ())
        header, *rows = (row for sheet in sheets[:1] for row in sheet.rows if any(row))
        return [dict(zip(header, row, strict=False)) for row in rows]
    return []


def add_departures_and_ends(stated: StatedPlan, workbook: bytes, instance: Instance) -> None:
    """The sheet of stops says neither when a route leaves nor when it ends; `Routes` does."""
    sheet = _Routes(workbook, instance)
    for route in stated.routes:
        if route.timetable:
            route.timetable = partial(sheet.completed, route.vehicle, route.timetable)


class _Routes:
    """It is parsed only if a timetable is asked for."""

    def __init__(self, workbook: bytes, instance: Instance) -> None:
        self._workbook, self._instance = workbook, instance

    @cached_property
    def _rows(self) -> dict[Any, dict[Any, Any]]:
        return {row.get("vehicle"): row for row in sheet_rows(self._workbook, "Routes")}

    def completed(self, vehicle: int | None, timetable: Callable[[], RouteRecord]) -> RouteRecord:
        """A route that was edited by hand keeps what its stops say."""
        route, row = timetable(), self._rows.get(vehicle, {})
        calls = [call for call in route.calls if not call.is_at_depot(self._instance.depots)]
        with suppress(CellError):
            departure, end = (
                stated_time(self._instance, row.get(h, "")) for h in ("departure", "end")
            )
            times = [departure, *(call.start for call in route.calls), end]
            if (
                row.get("stops") == len(calls)
                and not math.isnan(sum(times))
                and times == sorted(times)
            ):
                loads = [finite(row.get(heading)) for heading in by_kind(self._instance, "load")]
                load = route.load if None in loads else tuple(amount or 0.0 for amount in loads)
                return replace(route, departure=departure, end=end, load=load)
        return route
