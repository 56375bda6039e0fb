"""Which columns of a table of stops hold loads."""

import re
from collections.abc import Sequence
from functools import partial

from dant.formats.sheets import load_kinds
from dant.formats.sheets.stops.roles import COLLECTION
from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts, hints
from dant.tables.headings import matching
from dant.tables.headings.matching import Headings, Rule
from dant.tables.headings.table import Table
from dant.tables.values import cells, units


def assign_loads(
    table: Table, kinds: Sequence[str], *, named: bool, limited: bool, doubts: list[str]
) -> list[str]:
    """Gives the table a role for each of the fleet's `kinds` of load, and for its collections.

    Returns the roles of the deliveries. If the user has not `named` the kinds and no column bears
    the name of any, the first takes the usual column of demands. Unless the vehicles are `limited`,
    only a preferred heading is that.
    """
    roles = ["demand"] if len(kinds) < 2 else list(kinds)
    for role, kind in zip(roles, kinds, strict=False):
        for load_role, collected in (role, False), (f"{role} to collect", True):
            found = (
                None
                if load_role in table
                else _column_for(table, kind, load_role, collected=collected)
            )
            table.columns |= {} if found is None else {load_role: found}
    if not (named or any(role in table for role in roles)):
        _assign_demand(table, roles[0], doubts, limited=limited)
    if roles == ["demand"] and COLLECTION not in table and (limited or "demand" in table):
        _assign_collection(table, doubts)
    lacking = [
        kind
        for role, kind in zip(roles, kinds, strict=False)
        if role not in table and f"{role} to collect" not in table
    ]
    if lacking and (named or len(lacking) == len(kinds) > 1):
        raise table.missing(f"the load {quoted(lacking[0])}, which the vehicles limit", lacking[0])
    doubts.extend(
        f"the vehicles limit the {kind}, but no column has it, so it is 0; name one with"
        f' --column "{kind}=HEADING"'
        for kind in lacking
        if len(kinds) > 1
    )
    for role in roles:
        _join_units(table, role)
    return roles


def _holds_amounts(table: Table, column: int) -> bool:
    return table.may_fit(column, partial(amounts.quantity, mark="."))


def _collects(table: Table, column: int) -> bool:
    heading = re.sub("pick[ -]up", "pickup", table.header[column].lower())
    return COLLECTION in table.matches[column] or hints.has_word(heading, "collect")


def _is_of_one_piece(table: Table, column: int) -> bool:
    """Whether the column is per piece, such as "unit weight", and not the stop's total."""
    each = hints.has_word(table.header[column], "each")
    return each and load_kinds.of_a_column(table, column) in units.LOADS


def _column_for(table: Table, kind: str, role: str, *, collected: bool) -> int | None:
    """The column for a kind of load. In order: its heading is the kind's name, is that name in some
    language, contains the name, or the column has the kind's unit."""
    name, english = vocabulary.words_of(kind), load_kinds.named_in(kind)
    free = [at for at in table.free_columns() if _collects(table, at) == collected]
    fit = [at for at in free if _holds_amounts(table, at) and not _is_of_one_piece(table, at)]

    def words(at: int) -> list[str]:
        return vocabulary.words_of(units.BRACKETS.sub(" ", table.header[at]))

    for found in (
        [at for at in free if words(at) == name],
        [at for at in fit if english and load_kinds.named_in(table.header[at]) == english],
        [at for at in fit if f" {' '.join(name)} " in f" {' '.join(words(at))} "],
        [at for at in fit if load_kinds.of_a_column(table, at) == (english or kind)],
    ):
        if len(found) > 1:
            raise table.rivals(found[0], found[1], f"could both be the {kind}", role)
        if found:
            return found[0]
    return None


def _assign_demand(table: Table, role: str, doubts: list[str], *, limited: bool) -> None:
    def may_be_money(at: int) -> bool:
        cents = re.search(r"(?m)[.,]\d\d$", cells.figures(map(cells.text, table.sample(at))))
        vague = "amount" in vocabulary.words_of(table.header[at])
        return bool(vague and cents and not load_kinds.of_a_column(table, at))

    def may_be_the_load(at: int) -> bool:
        if hints.is_money(table, at) or _collects(table, at):
            return False
        fits = _holds_amounts(table, at) and not (may_be_money(at) or _is_of_one_piece(table, at))
        return table.is_preferred(at, "demand") or (limited and fits)

    def flaws(at: int) -> tuple[bool, ...]:
        return not table.sample(at), not _holds_amounts(table, at), may_be_money(at)

    column = min(filter(may_be_the_load, table.candidates("demand")), key=flaws, default=None)
    if column is None and limited:
        column = next(filter(may_be_the_load, _of_parcels(table)), None)
    if column is None:
        return
    table.columns[role] = column
    if may_be_money(column):
        doubts.append(
            f"the column {quoted(table.names[column])} is taken for the load, but may be money;"
            f" confirm it with {table.option(role, column)}"
        )


def _of_parcels(table: Table) -> list[int]:
    """The columns such as "package weight" and "shipment volume". Where a column counts the
    packages, the first may be that of one piece, but then the count is the load."""
    kinds = vocabulary.names("loads", "parcels") + vocabulary.names("loads", "packages")
    around = load_kinds.around() | vocabulary.words("freight") | frozenset(kinds)
    rules = (Rule(kind, vocabulary.names("loads", kind), around=around) for kind in units.LOADS)
    known = Headings(rules, bool)
    return [at for at in table.free_columns() if table.sample(at) and known.match(table.header[at])]


def _assign_collection(table: Table, doubts: list[str]) -> None:
    def is_alike(at: int) -> bool:
        kinds = (
            load_kinds.of_a_column(table, other) for other in (at, table.columns.get("demand", at))
        )
        return (kind := next(kinds)) is None or kind == next(kinds)

    found = (at for at in table.candidates(COLLECTION) if table.sample(at) and is_alike(at))
    column = next((at for at in found if _holds_amounts(table, at)), None)
    if column is None:
        return
    table.columns[COLLECTION] = column
    flags = {"0", "1"}.issuperset(map(cells.text, table.sample(column)))
    if flags and cells.says(table.header[column], "collect"):
        doubts.append(
            f"the column {quoted(table.names[column])} is read as amounts to collect, and not as"
            f" yes or no; confirm that with {table.option('collection', column)}"
        )
    # Only beside pickups is a column "delivery" an amount, and not a delivery note's number.
    for at in table.free_columns():
        delivered = matching.key(table.header[at]) in vocabulary.words("delivered")
        if delivered and _holds_amounts(table, at):
            table.columns.setdefault("demand", at)


def _join_units(table: Table, role: str) -> None:
    """A column of weights' or volumes' units that follows the amounts becomes part of them."""
    column = table.columns.get(role, -2) + 1
    if column not in table.free_columns() or not table.sample(column):
        return
    found = {units.of_a_load(text) for text in set(table.column_texts(column)) - {""}}
    measures = {unit.measure if unit else "" for unit in found}
    if len(measures) > 1 or measures.isdisjoint(units.LOADS):
        return
    table.columns[f"unit of the {role}"] = column
    table.data[column - 1] = [
        (f"{cell} {unit}" if isinstance(cell, str) else cells.Formatted.of(cell, unit))
        if unit and isinstance(cell, int | float | str) and cells.text(cell)[-1:].isdecimal()
        else cell
        for cell, unit in zip(table.data[column - 1], table.data[column], strict=True)
    ]
