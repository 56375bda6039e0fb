"""How a source is read, column by column, for `dant inspect`."""

from typing import Any, NamedTuple

from dant.errors import InputError
from dant.formats.reader import Options, Reader
from dant.formats.traffic.table import FACTOR
from dant.model.instance import Instance
from dant.phrasing import counted, quoted
from dant.tables.headings.table import Table
from dant.tables.values import cells

_EXAMPLES = 3
_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


class Column(NamedTuple):
    heading: str
    # The column's role, or None.
    role: str | None
    # Some cells as typed, each with its parsed value if that differs.
    examples: list[tuple[str, str | None]]


class InspectedTable(NamedTuple):
    title: str
    # Whether columns without a role go to the outputs, as those of stops do.
    carries: bool
    columns: list[Column]


class Inspection(NamedTuple):
    tables: list[InspectedTable]
    doubts: list[str]
    # The instance, or the error that reading raised.
    instance: Instance | InputError


def inspect(source: Any, **options: Any) -> Inspection:
    """Takes all options of `read` but `strict`, and needs no capacity."""
    doubts: list[str] = []
    reader = Reader(source, Options(**options), doubts, lenient=True)
    try:
        outcome: Instance | InputError = reader.instance()
    except InputError as error:
        outcome = error
    return Inspection([_table(*entry) for entry in reader.tables], doubts, outcome)


def _table(label: str, table: Table) -> InspectedTable:
    parted = _DELIMITERS.get(table.grid.delimiter)
    title = f"{label}: {counted(table.own_rows(), 'row')} below the header in {table.place(-1)}"
    roles = {column: role for role, column in table.columns.items()}
    names = {column: table.role_name(role, column) for column, role in roles.items()}
    roles |= {other.column: roles[at] for at, other in table.alternates.items() if at in roles}
    columns = [
        Column(name, names.get(at), _examples(table, at, roles.get(at)))
        for at, name in enumerate(table.names)
        if table.header[at] or table.sample(at)
    ]
    carries = not table.chosen.prefix and FACTOR not in table
    return InspectedTable(title + f", separated by {parted}" * bool(parted), carries, columns)


def _examples(table: Table, column: int, role: str | None) -> list[tuple[str, str | None]]:
    found, rows = [], dict[Any, int]()
    for row, cell in enumerate(table.data[column]):
        is_typed_here = role is None or table.column_of(role, row) == column
        if cell != "" and is_typed_here and row not in table.added:
            rows.setdefault(cell, row)
        if len(rows) == _EXAMPLES:
            break
    for cell, row in rows.items():
        typed = cells.text(cell)
        read = table.readings[role](row) if role in table.readings else typed
        read = "?" if "nan" in read.strip("()").replace(",", " ").split() else read
        short = quoted(typed) if len(typed) > 60 or not typed.isprintable() else typed
        found.append((short, None if read == typed or _same_number(read, typed) else read))
    return found


def _same_number(read: str, typed: str) -> bool:
    try:
        return abs(float(read) - float(typed)) <= 1e-8 * abs(float(read))
    except ValueError:
        return False
