"""Which columns of a fleet table are capacities, and for which kinds of load."""

import re

from dant.phrasing import quoted
from dant.tables.table import Table, heading_words, load_unit, measure

_LIMITS = {"capacity", "cap", "max", "maximum", "limit"}
_KINDS = {"weight", "volume", "pallets", "parcels", "packages", "boxes", "cases", "crates", "seats"}


def assign_capacities(table: Table) -> dict[str, str]:
    """Gives each such column a role, and returns those by kind, which may be empty."""
    usual, found = table.candidates["capacity"], dict[str, int]()
    table.columns.pop("capacity", None)
    for column, heading in enumerate(table.header):
        kind = None if column in table.columns.values() else _kind(heading, usual=column in usual)
        if kind in found:
            both = f"{quoted(table.header[found[kind]])} and {quoted(heading)}"
            raise table.header_error(f"the columns {both} could both be the capacity; rename one")
        if kind is not None:
            found[kind] = column
    # Beside a column that says it is a limit, a bare "weight" may well be the vehicle's own.
    limits = {
        kind: column
        for kind, column in found.items()
        if column in usual or not _LIMITS.isdisjoint(heading_words(table.header[column]))
    }
    found = {"": found[""]} if "" in found else limits or found
    roles = {kind: f"capacity for {kind}" if len(found) > 1 else "capacity" for kind in found}
    table.columns |= {roles[kind]: column for kind, column in found.items()}
    return roles


def _kind(heading: str, *, usual: bool) -> str | None:
    """None if this is no capacity. `usual` says that it is a common name for one."""
    words = heading_words(re.sub(r"\(.*\)|\[.*]", " ", heading[:200]))
    name = " ".join(word for word in words if word not in _LIMITS and not load_unit(word))
    if name in _KINDS or (name and "capacity" in words):
        return name
    return (measure(heading) or "") if usual else None if name else measure(heading)
