"""Plans as tables with a row for each stop, in driving order."""

import csv
import io
from collections import Counter, defaultdict
from itertools import groupby
from typing import Any

from dant.formats.stated_plan import StatedPlan, StatedRoute
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.phrasing import clock
from dant.report.pauses import BREAK, REST
from dant.report.stop_rows import UNSERVED, is_time, stop_rows
from dant.tables.columns import amounts
from dant.tables.files.grids import Grid
from dant.tables.headings.matching import Headings, Rule
from dant.tables.headings.table import Table
from dant.tables.values import cells, times
from dant.tables.values.ids import IdIndex, escape_formula

_NAMES = {
    "vehicle": ["vehicle", "route"],
    "vehicle type": ["vehicletype"],
    "stop": ["stop", "sequence"],
    "id": ["id", "name", "customer"],
    "activity": ["activity"],
    "start": ["start"],
}
HEADINGS = Headings((Rule(role, (), names) for role, names in _NAMES.items()), lambda _: False)


def format_csv(plan: Plan) -> str:
    header, rows = stop_rows(plan)
    clocks = [plan.instance.clock_times and is_time(plan.instance, name) for name in header]

    def show(value: Any, as_clock: bool) -> str:
        if value is None:
            return ""
        if isinstance(value, float):
            return clock(value) if as_clock else f"{value:.12g}"
        return str(value) if isinstance(value, int) else escape_formula(cells.text(value))

    # Without the byte-order mark, Excel garbles all but English names.
    text = io.StringIO()
    text.write("\ufeff")
    writer = csv.writer(text)
    writer.writerow(map(escape_formula, header))
    writer.writerows(map(show, row, clocks) for _, row in rows)
    return text.getvalue()


def read_plan_table(grid: Grid, instance: Instance, doubts: list[str]) -> StatedPlan:
    table = Table(grid, HEADINGS)
    for role in _NAMES:
        table.take(role)
    for role in "vehicle", "id":
        if role not in table:
            raise table.missing(f"the {role}")
    if heading := instance.reading._id_heading:
        carried = (
            at for at, text in enumerate(table.header) if text in (heading, f"order's {heading}")
        )
        table.columns["id"] = max(carried, default=table.columns["id"])
    # Rows of breaks and rests are dropped, since the checker places those itself.
    activities = zip(table.cells("activity"), table.cells("id"), strict=True)
    table.keep(
        [row for row, pair in enumerate(activities) if pair not in ((BREAK, ""), (REST, ""))]
    )
    with table.gathering():
        ids, types = table.parse("id", cells.text, "", needed=True), table.texts("vehicle type")
        vehicles = table.parse("vehicle", _vehicle, 0)
    rows_of: dict[int, list[int]] = defaultdict(list)
    for row, vehicle in enumerate(vehicles):
        if vehicle:
            rows_of[vehicle].append(row)
    _put_in_driving_order(table, vehicles, rows_of, doubts)

    stated, index = StatedPlan(), IdIndex(instance.ids, escaped=bool(grid.delimiter))
    starts = table.cells("start")
    for vehicle, rows in rows_of.items():
        # A row moved from another vehicle may still bear that one's type.
        label = Counter(types[row] for row in rows).most_common(1)[0][0].removeprefix("'")
        route = StatedRoute(table.place(rows[0], "vehicle"), vehicle, label)
        stated.routes.append(route)
        for row in rows:
            node = index.find(ids[row])
            stated.add(
                route,
                node,
                ids[row],
                table.place(row, "id") if (node or 0) < instance.depots else "",
            )
        route.note_start(index.find(ids[rows[0]]), _time(starts[rows[0]]))
    return stated


def _time(cell: Any) -> float | None:
    try:
        minutes = times.clock_minutes(cell)
        return cells.number(cell, ".") if minutes is None else minutes
    except cells.CellError:
        return None


def _vehicle(cell: Any) -> int:
    if str(cell).lower() == UNSERVED:
        return 0
    number = cells.number(cell, None)
    if not (number.is_integer() and number >= 1):
        raise cells.CellError(f"{number:g} is not a vehicle's number")
    return int(number)


def _put_in_driving_order(
    table: Table, vehicles: list[int], rows_of: dict[int, list[int]], doubts: list[str]
) -> None:
    """The order of the rows counts, unless the sheet was sorted by another column: then the
    vehicles' rows are mingled while their stop numbers are all intact."""
    numbers = amounts.filled(amounts.numbers(table, "stop"), 0).tolist()
    by_route = [[numbers[row] for row in rows] for rows in rows_of.values()]
    intact = all(sorted(stops) == list(range(1, len(stops) + 1)) for stops in by_route)
    interleaved = sum(1 for vehicle, _ in groupby(vehicles) if vehicle) > len(rows_of)
    if intact and interleaved:
        for rows in rows_of.values():
            rows.sort(key=numbers.__getitem__)
    elif any(stops != sorted(stops) for stops in by_route):
        doubts.append(
            "the plan's rows and its stop numbers are in different orders; the rows' order is used"
        )
