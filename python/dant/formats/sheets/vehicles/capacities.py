"""Which columns of a fleet table are capacities, and for which kinds of load."""

from functools import partial

from dant.formats.sheets import load_kinds
from dant.tables import vocabulary
from dant.tables.columns import amounts, hints
from dant.tables.headings.matching import key
from dant.tables.headings.table import Table
from dant.tables.values import units

FOR = "capacity for "


def assign_capacities(table: Table) -> dict[str, str]:
    """Gives each column of capacities a role. Returns the roles by kind of load, which may be
    ""."""
    chosen = {role: at for role, at in table.columns.items() if role.startswith("capacity")}
    found = {} if "capacity" in chosen else _guessed(table)
    stated_units = {at: table.chosen.units.get(role) for role, at in chosen.items()}
    for role, column in chosen.items():
        del table.columns[role]
        kind = role.removeprefix(FOR) if role.startswith(FOR) else _kind(table, column, usual=True)
        found[kind or ""] = column
    # A capacity of no kind cannot be told from the others.
    kinds = [""] if "" in found else sorted(found, key=found.__getitem__)
    roles = {kind: FOR + kind if len(kinds) > 1 else "capacity" for kind in kinds}
    for kind, role in roles.items():
        table.columns[role] = found[kind]
        if unit := stated_units.get(found[kind]):
            table.chosen.units[role] = unit
    return roles


def _guessed(table: Table) -> dict[str, int]:
    usual, found = table.candidates("capacity"), dict[str, int]()

    def says_limit(column: int) -> bool:
        return column in usual or hints.has_word(table.header[column], "limit")

    for column in sorted(
        table.free_columns(), key=lambda at: ([*usual, at].index(at), not says_limit(at))
    ):
        sure = table.is_preferred(column, "capacity")
        fits = table.sample(column) and table.may_fit(column, partial(amounts.quantity, mark="."))
        kind = _kind(table, column, usual=column in usual) if sure or fits else None
        if sure and kind in found:
            raise table.rivals(found[kind], column, "could both be the capacity", "capacity")
        # The vehicle's own weight is no capacity, and beside a limit a bare "weight" may be that.
        bare = not says_limit(column) and any(map(says_limit, found.values()))
        gross = column not in usual and hints.has_word(table.header[column], "gross")
        if kind is not None and not (kind == "weight" and (bare or gross)):
            found.setdefault(kind, column)
    return found


def _kind(table: Table, column: int, *, usual: bool) -> str | None:
    """A capacity's kind of load, or None if the column is no capacity. `usual` says that its
    heading is a common one for capacities."""
    heading, kind = table.header[column], load_kinds.of_a_column(table, column)
    if usual:
        # As in "Capacity (pallets)".
        unbracketed = load_kinds.named_in(" ".join(vocabulary.words_of(heading)))
        return kind or unbracketed or "weight" * (key(heading) in vocabulary.words("payload"))
    words = vocabulary.words_of(units.BRACKETS.sub(" ", heading[:200]))
    spare = vocabulary.words("limit", "link")
    name = " ".join(word for word in words if word not in spare and not units.named(word))
    if load_kinds.named_in(heading) or not name:
        return kind or load_kinds.named_in(" ".join(vocabulary.words_of(heading)))
    return name if {"capacity", *vocabulary.names("fleet", "capacity")} & set(words) else None
