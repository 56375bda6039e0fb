"""The ids of a table's stops."""

from collections.abc import Sequence
from itertools import chain, count

from dant.phrasing import quoted
from dant.tables.headings import matching
from dant.tables.headings.table import Table

# Preferred headings whose cells need not be unique.
_LOOSE = {
    "order",
    "name",
    "customername",
    "stopname",
    "customer",
    "client",
    "stop",
    "location",
    "node",
    "label",
}
_OF_CUSTOMERS = "cust", "location"


def id_columns(table: Table) -> list[int]:
    """The columns that may hold the ids, the likeliest first."""
    return [*([table.columns["id"]] if "id" in table else []), *table.candidates("id")]


def read_ids(
    table: Table, namings: Sequence[Sequence[str]], depots: Sequence[int], doubts: list[str]
) -> list[str]:
    """Each row's id. `namings` are the texts of the `id_columns`, and then the row numbers from
    0."""
    columns = id_columns(table)
    texts = dict(zip(columns, namings, strict=False))
    if not columns:
        return list(namings[-1])

    def faults(column: int) -> tuple[bool, bool]:
        """Whether a stop's id is missing or repeated, and whether a depot's is missing."""
        gaps = sum(not texts[column][row] for row in depots)
        distinct = set(texts[column]) - {""}
        return len(distinct) < len(table) - gaps, gaps > 0

    first, key = columns[0], matching.key(table.header[columns[0]])
    is_preferred = table.is_preferred(first, "id")
    if "id" not in table:
        # Among the names that are not preferred, an order's number is as good with a gap.
        found = (at for at in columns if not any(faults(at)) and table.is_preferred(at, "id"))
        sound = next(found, None) if key in _LOOSE else None
        if sound is None:
            sound = next((at for at in columns if not faults(at)[0]), None)
        if sound is None and not is_preferred:
            doubts.append(
                f"the stops are numbered from 0, as the column {quoted(table.names[first])} has"
                " gaps or repeats; name a column of ids with --column id=HEADING"
            )
            return list(namings[-1])
        table.columns["id"] = first if sound is None or key == "id" else sound
        if (
            table.columns["id"] != first
            and is_preferred
            and key not in _LOOSE
            and not key.startswith(_OF_CUSTOMERS)
        ):
            doubts.append(
                f"the column {quoted(table.names[first])} has gaps or repeats, so the ids are those"
                f" of {quoted(table.heading('id'))}; confirm that with"
                f" {table.option('id', table.columns['id'])}"
            )
    ids = list(texts[table.columns["id"]])
    for number, row in enumerate(depots, 1):
        others = (names[row] for names in namings[:-1] if names[row] and names[row] not in ids)
        ids[row] = ids[row] or next(others, "depot" if len(depots) == 1 else f"depot {number}")
    table.require_filled("id", but=depots)
    _refuse_repeats(table, ids)
    table.readings["id"] = ids.__getitem__
    return ids


def unused_id(names: Sequence[str], used: set[str]) -> str:
    """The first of the `names` that is neither empty nor `used`, or else the last with a number.
    It is added to the ids in `used`, which are in lower case."""
    numbered = (f"{names[-1]} ({number})" for number in count(2))
    found = next(name for name in chain(names, numbered) if name and name.casefold() not in used)
    used.add(found.casefold())
    return found


def _refuse_repeats(table: Table, ids: Sequence[str]) -> None:
    if len(set(ids)) == len(ids):
        return
    first: dict[str, int] = {}
    rows = [row for row, id_ in enumerate(ids) if id_ and first.setdefault(id_, row) != row]
    table.faults.add(
        rows,
        "id",
        lambda row: (
            f"the id {quoted(ids[row])} is repeated; it is also in {table.place(first[ids[row]])}"
        ),
    )
