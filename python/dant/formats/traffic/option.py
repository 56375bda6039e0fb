"""The option `traffic`: periods such as 07:00-09:00=1.6, and tables of them."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

from dant.errors import InputError
from dant.formats.traffic import table as traffic_table
from dant.formats.traffic.periods import EXAMPLE, StatedPeriod, pace_in
from dant.model import limits
from dant.phrasing import option, quoted
from dant.tables.files.grids import TOP_ROWS, Grid
from dant.tables.files.opener import Opener
from dant.tables.files.sources import Source, Values, source_of
from dant.tables.files.text import naming
from dant.tables.headings.table import Table, judge
from dant.tables.values import cells, ranges
from dant.tables.values.times import NUMBER, Moment

_MATRIX_FILES = ".npy", ".json"


class StatedTraffic:
    """Collects periods. Each table that it opens is added to `tables`, with its name."""

    def __init__(self, opener: Opener, tables: list[tuple[str, Table]]) -> None:
        self._opener, self._tables = opener, tables

    def of_the_option(self, given: Any) -> list[StatedPeriod]:
        if isinstance(given, Mapping):
            return [_period(str(times), pace) for times, pace in given.items()]
        entries = given if isinstance(given, list | tuple) else [given]
        if all(map(_is_pair, entries)):
            return [_of_a_pair(f"traffic period {n}", *pair) for n, pair in enumerate(entries, 1)]
        entries = [given] if _is_a_row(entries[0]) else entries
        return [period for entry in entries for period in self._entry(entry)]

    def of_a_sheet(self, grid: Grid, label: str) -> list[StatedPeriod]:
        """The periods on a workbook's sheet that is named for traffic. It may be about something
        else."""
        fit = judge(traffic_table.headings())(grid.rows[:TOP_ROWS])
        if fit.score and not fit.enough:
            self._opener.doubts.append(
                f"{label}: the sheet {quoted(grid.sheet)} is not read as traffic, as it needs the"
                " columns 'from', 'until' and 'factor'; name them so, or rename the sheet"
            )
        with naming(label):
            return self._table(grid, label) if fit.enough else []

    def _entry(self, entry: Any) -> Iterator[StatedPeriod]:
        if (
            isinstance(entry, str)
            and "=" in entry
            and "\n" not in entry.strip()
            and not os.path.isfile(entry)
        ):
            yield _period(*entry.split("=", 1))
            return
        source = source_of(entry, "the traffic", "the frame of traffic")
        _require_table(entry, source)
        with naming(source.label):
            opener, fits = replace(self._opener, annex=None), judge(traffic_table.headings())
            periods = self._table(opener.grid(source, fits, traffic_table.SIZE_LIMIT), source.label)
            if not periods:
                raise self._tables[-1][1].header_error("there are no periods below this header")
        yield from periods

    def _table(self, grid: Grid, label: str) -> list[StatedPeriod]:
        table = Table(grid, traffic_table.headings())
        self._tables.append((label, table))
        folder = self._opener.folder_of(label)
        return traffic_table.read_periods(table, label, folder, self._opener.doubts)


def _is_a_row(entry: Any) -> bool:
    """Whether the first entry of a list shows that list to be a table: by naming its cells, or by
    being a heading."""
    is_heading = isinstance(entry, list | tuple) and all(isinstance(cell, str) for cell in entry)
    return (
        is_heading
        or hasattr(entry, "_fields")
        or (hasattr(entry, "keys") and not hasattr(entry, "columns"))
    )


def _require_table(entry: Any, source: Source) -> None:
    """Refuses what cannot be a table."""
    if isinstance(source, Values) and not (
        hasattr(entry, "columns")
        or isinstance(entry, Iterator)
        or (isinstance(entry, list | tuple) and entry and _is_a_row(entry[0]))
    ):
        raise InputError(
            f"traffic: {quoted(entry)} is not a period such as '{EXAMPLE}', nor a table; a mapping"
            " such as {'07:00-09:00': matrix} may hold arrays"
        )
    if not isinstance(entry, str | os.PathLike):
        return
    text = os.fspath(entry)
    if Path(text).suffix.lower() in _MATRIX_FILES:
        raise InputError(f"--traffic: a matrix needs its period, as in 07:00-09:00={text}")
    if not os.path.exists(text):
        with suppress(cells.CellError):
            if ranges.windows(text, "."):
                raise InputError(f"--traffic: a period needs its factor, as in {text}=1.6")
        raise InputError(
            f"--traffic: {quoted(text)} is neither a period such as {EXAMPLE} nor a file"
        )


def _is_pair(entry: Any) -> bool:
    return isinstance(entry, list | tuple) and len(entry) == 2 and isinstance(entry[0], Real)


def _of_a_pair(place: str, start: float, pace: Any) -> StatedPeriod:
    """A start and a pace, which mean what they do for `Instance`."""
    limits.require_number(f"the start of {place}", start)
    return StatedPeriod(
        place, (Moment(NUMBER, float(start)), None), _pace(place, pace), is_literal=True
    )


def _period(times: str, pace: Any) -> StatedPeriod:
    is_typed = isinstance(pace, str | Real)
    place = option("--traffic", f"{times}={pace if is_typed else source_of(pace, 'MATRIX').label}")
    try:
        found = ranges.windows(times.strip(), ".")
    except cells.CellError:
        found = []
    if len(found) != 1:
        raise InputError(f"{place}: {quoted(times)} is not a period such as 07:00-09:00 or 420-540")
    return StatedPeriod(place, found[0], _pace(place, pace))


def _pace(place: str, given: Any) -> Any:
    if not isinstance(given, str | Real):
        return given
    try:
        return pace_in(str(given).strip(), "," if "," in str(given) else ".", Path())
    except cells.CellError as error:
        raise InputError(f"{place}: {error}") from None
