"""`read_status`: the steps from a file or a frame to a `DayStatus`."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from dant.errors import InputError, collecting_doubts
from dant.formats.draft import TABLE
from dant.formats.status import roles
from dant.formats.status.news import News
from dant.formats.status.places import Stops
from dant.formats.status.rows import Rows
from dant.formats.status.vehicles import Vehicles
from dant.model.instance import Instance
from dant.model.record import Record
from dant.model.status import DayStatus
from dant.phrasing import counted, listed, quoted
from dant.tables.files.frames import frame_grid, is_frame
from dant.tables.files.grids import Grid, Opener, label_of
from dant.tables.files.text import naming
from dant.tables.headings.table import Table, judge


def read_status(
    source: Any, instance: Instance, record: Record, now: float, *, encoding: str | None = None
) -> DayStatus:
    """Reads the news of the day that `record` plans, up to `now`. `source` is a table's path, a
    data frame, a mapping of columns, or a list with a mapping for each row."""
    label = label_of(source, "the status")
    with collecting_doubts() as doubts, naming(label):
        grid = _grid(source, Opener(encoding, doubts))
        if grid.has_only_datetimes and not grid.rows:
            return DayStatus()
        table, of_the_table = Table(grid, roles.headings()), list[str]()
        roles.assign_roles(table)
        of_the_table.extend(_doubts(table))
        stops, vehicles = Stops(instance, record), Vehicles(instance, record)
        try:
            with table.gathering():
                reports = Rows(table, instance, stops, vehicles, of_the_table).reports(now)
                return News(table, instance, stops, vehicles, now, of_the_table).status(reports)
        finally:
            doubts.extend(
                f"{label}{',' if doubt.startswith(('row ', 'sheet ')) else ':'} {doubt}"
                for doubt in of_the_table
            )


def _grid(source: Any, opener: Opener) -> Grid:
    if isinstance(source, str | os.PathLike):
        return opener.grid(Path(source), judge(roles.headings()), TABLE)
    if isinstance(source, list | tuple) and all(isinstance(row, Mapping) for row in source):
        headings = dict.fromkeys(heading for row in source for heading in row)
        source = {heading: [row.get(heading) for row in source] for heading in headings}
    if not is_frame(source):
        raise InputError(
            "a path, a data frame or a list with a dict for each row is needed, not"
            f" {type(source).__name__}"
        )
    return frame_grid(source, TABLE)


def _doubts(table: Table) -> Iterator[str]:
    if free := [quoted(table.names[at]) for at in table.free_columns() if table.sample(at)]:
        yield f"these columns are ignored: {listed(free)}; it is read with {table.describe()}"
    if hidden := table.hidden_rows():
        yield (
            f"the news of {counted(len(hidden), 'hidden row')} is used too:"
            f" {listed(list(map(table.place, hidden)))}; show those rows, or delete them"
        )
