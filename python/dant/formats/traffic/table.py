"""A table of traffic: a row for each period, with its start, its end and a factor."""

from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path

from dant.formats.traffic.periods import StatedPeriod, pace_in
from dant.model import limits
from dant.phrasing import counted, listed, quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts, hints, windows
from dant.tables.columns.styles import stated_style
from dant.tables.columns.windows import Group
from dant.tables.files.grids import TOP_ROWS, Annex
from dant.tables.files.sizes import SizeLimit
from dant.tables.headings.matching import Headings, rule
from dant.tables.headings.table import Table, judge
from dant.tables.values import bare_times, cells, units
from dant.tables.values.ranges import Range
from dant.tables.values.times import CLOCK, NUMBER, Moment

FACTOR = "factor"
SIZE_LIMIT = SizeLimit(
    limits.TRAFFIC_PERIODS + TOP_ROWS, f"{limits.TRAFFIC_PERIODS:,} periods of traffic"
)
_PERIOD = Group("period", "from", "until")


@cache
def headings() -> Headings:
    whole, start, end = (
        rule("stops", role, "time") for role in ("window", "window start", "window end")
    )
    factor = rule("traffic", FACTOR, "traffic", "time")
    rules = [
        start._replace(role=_PERIOD.start),
        end._replace(role=_PERIOD.end),
        whole._replace(
            role=_PERIOD.whole, names=[*vocabulary.names("traffic", "period"), *whole.names, ""]
        ),
        # Preferred, so that bad cells are refused row by row.
        factor._replace(preferred=factor.names),
    ]

    def suffices(roles: Collection[str]) -> bool:
        return FACTOR in roles and (_PERIOD.whole in roles or _PERIOD.start in roles)

    return Headings(rules, suffices)


def annex() -> Annex:
    """The sheet of traffic that a workbook may have beside its stops."""
    return Annex(vocabulary.words("traffic"), judge(headings()), vocabulary.words("rush hour"))


def read_periods(
    table: Table, label: str, folder: Path | None, doubts: list[str]
) -> list[StatedPeriod]:
    """The periods of the table in the file `label`. Files of matrices are in the `folder`."""
    _assign_roles(table)

    # No factor is in the thousands, so the mark in 1.250 or 1,250 is a decimal one.
    def pace(cell: object) -> float | Path:
        return pace_in(cell, "," if "," in cells.text(cell) else ".", folder)

    with table.gathering():
        table.faults.add(
            table.percent_rows(FACTOR),
            FACTOR,
            "the cell is formatted as a percentage; for 60% longer, write 1.6 as a plain number",
        )
        paces: list[float | Path] = table.parse(FACTOR, pace, 1.0, needed=True)
        bounds = _bounds(table)
    doubts.extend(f"{label}: {doubt}" for doubt in _doubts(table))
    return [
        StatedPeriod(f"{label}, {table.place(row)}", *period)
        for row, period in enumerate(zip(bounds, paces, strict=True))
    ]


def _assign_roles(table: Table) -> None:
    table.take(FACTOR)
    if FACTOR not in table:
        raise table.missing("the factor")
    for role in _PERIOD[1:]:
        table.take(role, windows.parser(_PERIOD, role), firm=True)
    if _PERIOD.start not in table:
        table.columns.pop(_PERIOD.end, None)
        table.take(_PERIOD.whole)
    if not any(role in table for role in _PERIOD):
        raise table.missing("the periods, such as 'from' and 'until'")


def _bounds(table: Table) -> list[Range]:
    if _PERIOD.whole in table:
        return _column(table, _PERIOD.whole)
    starts, ends = (_column(table, role) for role in _PERIOD[1:])
    return [(start, end) for (start, _), (_, end) in zip(starts, ends, strict=True)]


def _column(table: Table, role: str) -> list[Range]:
    """A column's bounds. Plain numbers under a heading with a unit become clock times."""
    ranges_in = windows.parser(_PERIOD, role, amounts.mark(table, role))

    def with_unit(moment: Moment | None) -> Moment | None:
        if moment is None or moment.kind != NUMBER or not 0 <= moment.value < limits.MAGNITUDE:
            return moment
        style = stated_style(table.label(role), [moment], guessing=True)
        if not style and units.in_heading(units.bracketed(table.label(role)), ["time"]):
            # Under "(h)", 7.30 is half past seven and 7.25 a quarter past.
            style = bare_times.style_of([moment], among_clocks=True)
        return Moment(CLOCK, style.minutes(moment)) if style else moment

    def parse(cell: object) -> Range:
        (start, end), *further = ranges_in(cell) or [(None, None)]
        if further:
            raise cells.CellError("there are several periods; give each a row")
        return with_unit(start), with_unit(end)

    unbounded: Range = None, None
    found = table.parse(role, parse, unbounded, needed=role == _PERIOD.whole)
    if role == _PERIOD.start:
        empty = [row for row, cell in enumerate(table.cells(role)) if cell == ""]
        table.faults.add(empty, role, "the period's start is missing")
    del table.readings[role]
    return found


def _doubts(table: Table) -> Iterator[str]:
    labels = vocabulary.words("person")
    if free := [
        quoted(table.names[at])
        for at in table.free_columns()
        if table.sample(at) and not hints.has_word(table.header[at], "remark")
        if vocabulary.joined(table.header[at]) not in labels
    ]:
        yield (
            f"these columns of the traffic were not understood, and are ignored: {listed(free)};"
            " a period holds on all roads, for all vehicles and on every day"
        )
    if hidden := table.hidden_rows():
        yield (
            f"the periods of {counted(len(hidden), 'hidden row')} are used too:"
            f" {listed(list(map(table.place, hidden)))}; show those rows, or delete them"
        )
