"""Which columns of a fleet table are capacities, and for which kinds of load."""

from functools import partial

from dant.formats import load_kinds
from dant.tables import amounts, looks, units, vocabulary
from dant.tables.table import Table

_FOR = "capacity for "


def assign_capacities(table: Table) -> dict[str, str]:
    """Gives each such column a role, and returns those by kind, which may be empty."""
    chosen = {role: at for role, at in table.columns.items() if role.startswith("capacity")}
    usual = table.candidates("capacity")
    found = {
        role.removeprefix(_FOR) if role.startswith(_FOR) else _kind(table, at, usual=True) or "": at
        for role, at in chosen.items()
    }
    free = [] if "capacity" in chosen else list(filter(table.is_free, range(len(table.header))))
    for column in sorted(free, key=lambda at: usual.index(at) if at in usual else len(usual)):
        sure = table.is_preferred(column, "capacity")
        fits = sure or (
            table.sample(column) and table.fits(column, partial(amounts.quantity, mark="."))
        )
        kind = _kind(table, column, usual=column in usual) if fits else None
        if kind in found and sure and found[kind] not in chosen.values():
            raise table.rivals(found[kind], column, "could both be the capacity", "capacity")
        if kind is not None:
            found.setdefault(kind, column)
    # Beside a column that says it is a limit, a bare "weight" may well be the vehicle's own.
    limits = {
        kind: column
        for kind, column in found.items()
        if column in usual
        or column in chosen.values()
        or looks.has_word(table.header[column], "limit")
        or (kind != "weight" and not table.is_preferred(next(iter(found.values())), "capacity"))
    }
    found = {"": found[""]} if "" in found else limits or found
    found = dict(sorted(found.items(), key=lambda pair: pair[1]))
    roles = {kind: _FOR + kind if len(found) > 1 else "capacity" for kind in found}
    for role in chosen:
        del table.columns[role]
    for kind, column in found.items():
        table.columns[roles[kind]] = column
        stated = next((role for role, at in chosen.items() if at == column), "")
        if stated in table.chosen.units:
            table.chosen.units[roles[kind]] = table.chosen.units[stated]
    return roles


def _kind(table: Table, column: int, *, usual: bool) -> str | None:
    """None if this is no capacity. `usual` says that its heading is a common one for that."""
    heading, unit = table.header[column], amounts.load_unit(table, column)
    measure = unit.measure if unit and unit.measure != load_kinds.ANY else None
    words = vocabulary.words_of(units.BRACKETS.sub(" ", heading[:200]))
    spare = vocabulary.words("limit", "link")
    name = " ".join(word for word in words if word not in spare and not units.named(word))
    # As in "Capacity (pallets)".
    whole = " ".join(vocabulary.words_of(heading))
    if kind := load_kinds.named_in(heading) or (load_kinds.named_in(whole) if usual else None):
        return kind
    if usual:
        return measure or ""
    if name and not set(words).isdisjoint(("capacity", *vocabulary.names("fleet", "capacity"))):
        return name
    return None if name else measure
