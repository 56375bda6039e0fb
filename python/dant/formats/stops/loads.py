"""The loads in a table of stops: deliveries of each kind, collections and shipments."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from dant.formats import load_kinds
from dant.formats.stops.roles import COLLECTION
from dant.model.arrays import Floats
from dant.phrasing import quoted
from dant.tables import amounts, cells, headings, looks, units, vocabulary
from dant.tables.table import Table
from dant.tables.units import Unit

_is_amount = partial(amounts.quantity, mark=".")


def _collects(table: Table, column: int) -> bool:
    heading = table.header[column].lower().replace("pick up", "pickup").replace("pick-up", "pickup")
    return COLLECTION in table.matches[column] or looks.has_word(heading, "collect")


def _kind(table: Table, column: int) -> str | None:
    unit = amounts.load_unit(table, column)
    by_unit = unit.measure if unit and unit.measure != load_kinds.ANY else None
    return load_kinds.named_in(table.header[column]) or by_unit


def _column_for(table: Table, kind: str, role: str, *, collected: bool) -> int | None:
    """The column whose heading is the kind's name, else its name in some language, else holds the
    name, else has its unit."""
    name, english = vocabulary.words_of(kind), load_kinds.named_in(kind)
    free = filter(table.is_free, range(len(table.header)))
    columns = [at for at in free if _collects(table, at) == collected]

    def words(at: int) -> list[str]:
        return vocabulary.words_of(units.BRACKETS.sub(" ", table.header[at]))

    for found in (
        [at for at in columns if words(at) == name],
        [at for at in columns if english and load_kinds.named_in(table.header[at]) == english],
        [at for at in columns if f" {' '.join(name)} " in f" {' '.join(words(at))} "],
        [at for at in columns if _kind(table, at) == (english or kind)],
    ):
        found = [at for at in found if words(at) == name or table.fits(at, _is_amount)]
        if len(found) > 1:
            raise table.rivals(found[0], found[1], f"could both be the {kind}", role)
        if found:
            return found[0]
    return None


def assign_loads(
    table: Table, kinds: Sequence[str], *, named: bool, limited: bool, doubts: list[str]
) -> list[str]:
    """Gives the table a role for each of the fleet's `kinds` of load, and for its collections.

    Returns the roles of the deliveries. One kind that is not `named` by the user takes the usual
    column of demands if none bears its name. Unless the vehicles are `limited`, only a preferred
    heading is a demand.
    """
    roles, lacking = ["demand"] if len(kinds) < 2 else list(kinds), []
    for role, kind in zip(roles, kinds, strict=False):
        for own, collected in (role, False), (f"{role} to collect", True):
            found = None if own in table else _column_for(table, kind, own, collected=collected)
            table.columns |= {} if found is None else {own: found}
        if role not in table and f"{role} to collect" not in table:
            lacking.append(role)
    for role, kind in zip(roles, kinds, strict=False):
        if role in lacking and (named or len(lacking) == len(kinds) > 1):
            raise table.missing(f"the load {quoted(kind)}, which the vehicles limit", kind)
        if role in lacking and len(kinds) > 1:
            doubts.append(
                f"the vehicles limit the {kind}, but no column has it, so it is 0; name one with"
                f' --column "{kind}=HEADING"'
            )
    if roles == ["demand"]:
        if "demand" not in table and not (named and kinds):
            _assign_demand(table, doubts, limited=limited)
        if COLLECTION not in table and (limited or "demand" in table):
            _assign_collection(table, doubts)
    return roles


def _assign_demand(table: Table, doubts: list[str], *, limited: bool) -> None:
    def may_be_money(at: int) -> bool:
        cents = re.search(r"(?m)[.,]\d\d$", cells.figures(map(cells.text, table.sample(at))))
        vague = "amount" in vocabulary.words_of(table.header[at]) and not _kind(table, at)
        return bool(vague and cents)

    found = [
        at
        for at in table.candidates("demand")
        if not (looks.is_money(table, at) or _collects(table, at))
        and (
            table.is_preferred(at, "demand")
            or (limited and table.fits(at, _is_amount) and not may_be_money(at))
        )
    ]
    if not found:
        return
    column = min(
        found,
        key=lambda at: (not table.sample(at), not table.fits(at, _is_amount), may_be_money(at)),
    )
    table.columns["demand"] = column
    if may_be_money(column):
        doubts.append(
            f"the column {quoted(table.names[column])} is taken for the load, but may be money;"
            f" confirm it with {table.option('demand', column)}"
        )


def _assign_collection(table: Table, doubts: list[str]) -> None:
    delivered = _kind(table, table.columns["demand"]) if "demand" in table else None
    for at in table.candidates(COLLECTION):
        alike = "demand" not in table or _kind(table, at) in (None, delivered)
        if alike and table.sample(at) and table.fits(at, _is_amount):
            table.columns[COLLECTION] = at
            break
    else:
        return
    if cells.says(table.header[at], "collect") and set(map(cells.text, table.sample(at))) <= {
        "0",
        "1",
    }:
        doubts.append(
            f"the column {quoted(table.names[at])} is read as amounts to collect, and not as yes or"
            f" no; confirm that with {table.option('collection', at)}"
        )
    for other in filter(table.is_free, range(len(table.header))):
        if headings.key(table.header[other]) in vocabulary.words("delivered") and table.fits(
            other, _is_amount
        ):
            table.columns.setdefault("demand", other)


def read_loads(
    table: Table, roles: Sequence[str], order: Any, depots: int, doubts: list[str]
) -> tuple[dict[str, Any], list[Unit | None]]:
    """The arguments of `Instance`, for the table's rows in `order`, the depots first; and the unit
    of each kind."""
    types, codes = table.coded("type", lambda cell: cells.says(cell, "pickup"))
    pickups = np.array(types, dtype=bool)[codes][order]
    pairs = _pairs(table, order, pickups, doubts)
    collects = any(f"{role} to collect" in table for role in roles)
    if not (collects or pairs or any(role in table for role in roles)):
        return {}, []
    deliveries = [delivery for _, delivery in pairs]
    if not collects and len(roles) == 1 and roles[0] in table:
        # An empty cell is a fault, unless the row may have its load elsewhere.
        table.require_filled(roles[0], but=order[[*range(depots), *deliveries]].tolist())
    delivered, collected, found_units = [], [], []
    for role in roles:
        own = [role, f"{role} to collect"]
        (out, unit), (back, back_unit) = (
            amounts.loads(table, name, doubts, order[deliveries]) for name in own
        )
        if unit and back_unit and unit != back_unit:
            if unit.measure != back_unit.measure:
                raise table.header_error(
                    f"{quoted(table.heading(own[1]))} cannot be converted to {unit.name}"
                )
            back = np.array([units.converted(value, back_unit, unit) for value in back.tolist()])
        delivered.append(without_depots(table, own[0], out, order[:depots], doubts))
        collected.append(without_depots(table, own[1], back, order[:depots], doubts))
        found_units.append(unit or back_unit)
    demands, collections = np.column_stack(delivered)[order], np.column_stack(collected)[order]
    shipments = []
    for pickup, delivery in pairs:
        amount = demands[pickup] + collections[pickup]
        if demands[delivery].any() and (abs(demands[delivery]) != amount).any():
            cause = f"its amount is not that of its pickup in {table.place(order[pickup])}"
            table.faults.add([order[delivery]], "shipment", cause)
        shipments.append((pickup, delivery, amount.tolist()))
        demands[[pickup, delivery]] = collections[pickup] = 0
    collections[pickups] += demands[pickups]
    demands[pickups] = 0
    found = {
        "demands": demands,
        "shipments": shipments,
        "load_names": roles if len(roles) > 1 else None,
    }
    return found | ({"collections": collections} if collections.any() else {}), found_units


def _pairs(table: Table, order: Any, pickups: Any, doubts: list[str]) -> list[tuple[int, int]]:
    """The pickup and the delivery of each shipment, as nodes."""
    if "shipment" not in table:
        return []
    labels, halves = table.texts("shipment"), defaultdict(list)
    for node, row in enumerate(order.tolist()):
        if labels[row]:
            halves[labels[row]].append(node)
    if not any(labels[row] for row in order[pickups].tolist()):
        # Then these are reference numbers.
        column = table.pass_over("shipment")
        if any(len(nodes) > 1 for nodes in halves.values()) or pickups.any():
            doubts.append(
                f"the column {quoted(table.names[column])} pairs no stops, as none has the type"
                f" 'pickup'; name the types with --column type=HEADING, or add"
                f" {table.option('ignore', column)}"
            )
        return []
    pairs = []
    for label, nodes in halves.items():
        if sorted(pickups[nodes]) == [False, True]:
            pairs.append((nodes[0], nodes[1]) if pickups[nodes[0]] else (nodes[1], nodes[0]))
        else:
            cause = f"the shipment {quoted(label)} needs one 'pickup' row and one delivery"
            table.faults.add([order[nodes[-1]]], "shipment", cause)
    return pairs


def without_depots(
    table: Table, role: str, values: Floats, depots: Sequence[int], doubts: list[str]
) -> Floats:
    """A column's values with zeros in its empty cells and in the rows of the `depots`."""
    values = amounts.filled(values, 0)
    for row in depots:
        if values[row]:
            doubts.append(
                f"{table.place(row, role)}: the depot's {role} of {values[row]:g} is ignored; empty"
                " the cell, or name another row with --depot"
            )
            values[row] = 0
    return values
