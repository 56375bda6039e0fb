"""Plans as tables with a row for each stop, in driving order."""

import csv
import io
from collections import Counter, defaultdict
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

from dant.formats.plans.table_past import past_in
from dant.formats.plans.table_times import TimeColumns, timetable, vehicle_number
from dant.formats.stated_plan import StatedPlan, StatedRoute
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.phrasing import clock
from dant.report.pauses import BREAK, REST
from dant.report.stop_rows import is_time, stop_rows
from dant.tables import vocabulary
from dant.tables.columns import amounts
from dant.tables.files.grids import Grid
from dant.tables.headings.faults import Faults
from dant.tables.headings.matching import Headings, Rule
from dant.tables.headings.table import Table
from dant.tables.values import cells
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


def is_heading(texts: list[str]) -> bool:
    """Whether a line's cells name two or more of a plan's columns."""
    found = set(map(vocabulary.joined, texts))
    return sum(not found.isdisjoint(names) for names in _NAMES.values()) > 1


def format_csv(plan: Plan) -> str:
    header, rows = stop_rows(plan, to_read_back=True)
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
    index = IdIndex(instance.ids, escaped=bool(grid.delimiter))
    stated, columns = StatedPlan(), TimeColumns(table, instance)
    stated.rounding, past = columns.rounding, past_in(table, columns, index, doubts)
    stated.is_without_traffic = columns.is_without_traffic
    pauses = _pauses(table)
    # A pause is no stop, since the checker places those itself.
    others = {row for rows in pauses.values() for row, _ in rows} | (past.others if past else set())
    rows_of = _rows_of_stops(table, others, doubts)
    if past:
        rows_of = past.read(stated, rows_of)

    ids, types = table.texts("id"), table.texts("vehicle type")
    for vehicle, rows in rows_of.items():
        # A row moved from another vehicle may still bear that one's type.
        own = (past and past.rows_of(vehicle)) or rows
        label = Counter(types[row] for row in own).most_common(1)[0][0].removeprefix("'")
        route = StatedRoute(table.place(own[0], "vehicle"), vehicle, label)
        stated.routes.append(route)
        nodes = [index.find(ids[row]) for row in rows]
        for row, node in zip(rows, nodes, strict=True):
            place = table.place(row, "id") if (node or 0) < instance.depots else ""
            stated.add(route, node, ids[row], place)
        paused = pauses.get(vehicle, [])
        if past:
            route.timetable = partial(replace, past.timetable(vehicle, rows, nodes, paused))
        else:
            route.timetable = partial(timetable, columns, rows, nodes, paused)
    return stated


def _rows_of_stops(whole: Table, others: set[int], doubts: list[str]) -> dict[int, list[int]]:
    """By vehicle, its rows in driving order, but for the `others`."""
    kept = [row for row in range(len(whole)) if row not in others]
    table = copy(whole)
    table.faults = Faults(table, with_options=False)
    table.keep(kept)
    with table.gathering():
        table.require_filled("id")
        vehicles = table.parse("vehicle", vehicle_number, 0)
    rows_of: dict[int, list[int]] = defaultdict(list)
    for row, vehicle in enumerate(vehicles):
        if vehicle:
            rows_of[vehicle].append(row)
    _put_in_driving_order(table, vehicles, rows_of, doubts)
    return {vehicle: [kept[row] for row in rows] for vehicle, rows in rows_of.items()}


def _pauses(table: Table) -> dict[int, list[tuple[int, str]]]:
    """By vehicle, the row and the kind of each break and rest; under 0 if that is not known."""
    found = defaultdict(list)
    if "activity" in table:
        vehicles, codes = table.coded("vehicle", vehicle_number, quiet=True)
        for row, (kind, id_) in enumerate(zip(*map(table.cells, ("activity", "id")), strict=True)):
            if id_ == "" and kind in (BREAK, REST):
                found[vehicles[codes[row]] or 0].append((row, kind))
    return found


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
