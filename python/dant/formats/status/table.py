"""`read_status`: the steps from a table to a `DayStatus`."""

from collections.abc import Iterator
from typing import Any

from dant.errors import collecting_doubts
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
from dant.tables.files.opener import Opener
from dant.tables.files.sources import source_of
from dant.tables.files.text import naming
from dant.tables.headings.table import Table, judge


def read_status(
    source: Any, instance: Instance, record: Record, now: float, *, encoding: str | None = None
) -> DayStatus:
    """Reads the news of the day that `record` plans, up to `now`. `source` is a table of any
    kind."""
    source = source_of(source, "the status")
    label = source.label
    with collecting_doubts() as doubts, naming(label):
        grid = Opener(encoding, doubts).grid(source, judge(roles.headings()), TABLE)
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


def _doubts(table: Table) -> Iterator[str]:
    if free := [quoted(table.names[at]) for at in table.free_columns() if table.sample(at)]:
        yield f"these columns are ignored: {listed(free)}; it is read with {table.describe()}"
    if hidden := table.hidden_rows():
        yield (
            f"the news of {counted(len(hidden), 'hidden row')} is used too:"
            f" {listed(list(map(table.place, hidden)))}; show those rows, or delete them"
        )
