"""The loads in a table of stops: deliveries of each kind, collections and shipments."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from dant.model.arrays import Floats
from dant.phrasing import quoted
from dant.tables.table import Table, heading_words, measure

_COLLECTING = {"pickup", "pickups", "collect", "collection", "collections", "returns", "backhaul"}
# Words that say nothing of which kind of load a column holds.
_AMOUNTS = {"qty", "quantity", "amount", "demand", "load", "to", "units", "kg", "t", "m3"}
_PICKUP_ROWS = "pickup", "pick up", "pick-up", "collection", "collect"


def _collects(heading: str) -> bool:
    return not _COLLECTING.isdisjoint(_words(heading))


def _words(heading: str) -> list[str]:
    return " ".join(heading_words(heading)).replace("pick up", "pickup").split()


def _column_for(table: Table, kind: str, *, collected: bool) -> int | None:
    """The column whose heading is the kind's name, else the one that holds it, else its unit."""
    name = heading_words(kind)
    columns = [at for at, own in enumerate(table.header) if _collects(own) == collected]
    tests = (
        lambda heading: _words(heading) == name,
        lambda heading: f" {' '.join(name)} " in f" {' '.join(_words(heading))} ",
        lambda heading: measure(heading) == kind,
    )
    for test in tests:
        found = [at for at in columns if test(table.header[at])]  # type: ignore[no-untyped-call]
        if len(found) > 1:
            both = " and ".join(quoted(table.header[at]) for at in found[:2])
            raise table.header_error(f"the columns {both} could both be the {kind}; rename one")
        if found:
            return found[0]
    return None


def assign_columns(
    table: Table, kinds: Sequence[str], *, named: bool, doubts: list[str]
) -> list[str]:
    """Gives the table a role for each of the fleet's `kinds` of load, and for its collections.

    Returns the roles of the deliveries. One kind that is not `named` by the user takes the usual
    column of demands if none bears its name.
    """
    roles = ["demand"] if len(kinds) < 2 else list(kinds)
    for role, kind in zip(roles, kinds, strict=False):
        delivered, collected = (_column_for(table, kind, collected=own) for own in (False, True))
        if delivered is None and collected is None and (named or len(kinds) > 1):
            raise table.missing(f"the load {quoted(kind)}, which the vehicles limit")
        if delivered is not None:
            table.columns[role] = delivered
        if collected is not None and table.holds_numbers(collected):
            table.columns[f"{role} to collect"] = collected
    if "demand" not in roles:
        table.columns.pop("demand", None)
    for at, heading in enumerate(table.header):
        if at in table.columns.values():
            continue
        plain = _collects(heading) and set(_words(heading)) <= _COLLECTING | _AMOUNTS | set(
            _words(table.heading("demand")) if "demand" in table else ()
        )
        if plain and roles == ["demand"] and table.holds_numbers(at):
            table.columns.setdefault("demand to collect", at)
        elif (kinds and at in table.candidates["demand"]) or (
            _collects(heading) and table.holds_numbers(at)
        ):
            doubts.append(
                f"the column {quoted(heading)} is copied to the outputs, but is not a constraint;"
                " name each kind of load that is limited, as in --capacity weight=1000"
            )
    return roles


def read_loads(
    table: Table, roles: Sequence[str], order: Any, depots: int, doubts: list[str]
) -> dict[str, Any]:
    """The arguments of `Instance`, for the table's rows in `order`, the depots first."""
    pickups = np.isin([text.lower() for text in table.texts("type")], _PICKUP_ROWS)[order]
    pairs = _pairs(table, order, pickups, doubts)
    collects = any(f"{role} to collect" in table for role in roles)
    if not (collects or pairs or any(role in table for role in roles)):
        return {}
    # An empty cell is a fault, unless the row may have its load elsewhere.
    for node in *range(depots), *(delivery for _, delivery in pairs):
        for column in (table.columns[role] for role in roles if role in table):
            table.rows[order[node]][column] = table.rows[order[node]][column] or 0
    default = 0.0 if collects or len(roles) > 1 or roles[0] not in table else None

    def amounts(suffix: str, default: float | None) -> Floats:
        columns = (
            without_depots(
                table, role + suffix, table.numbers(role + suffix, default), order[:depots], doubts
            )
            for role in roles
        )
        return np.asarray(np.column_stack(list(columns))[order], dtype=np.float64)

    demands, collections = amounts("", default), amounts(" to collect", 0.0)
    shipments = []
    for pickup, delivery in pairs:
        amount = demands[pickup] + collections[pickup]
        if demands[delivery].any() and (abs(demands[delivery]) != amount).any():
            cause = f"its amount is not that of its pickup in {table.place(order[pickup])}"
            raise table.error(order[delivery], "shipment", cause)
        if (amount < 0).any():
            raise table.error(order[pickup], roles[0], f"{amount.min():g} is negative")
        shipments.append((pickup, delivery, amount.tolist()))
        demands[[pickup, delivery]] = collections[pickup] = 0
    collections[pickups] += demands[pickups]
    demands[pickups] = 0
    found = {
        "demands": demands,
        "shipments": shipments,
        "load_names": roles if len(roles) > 1 else None,
    }
    return found | ({"collections": collections} if collections.any() else {})


def _pairs(table: Table, order: Any, pickups: Any, doubts: list[str]) -> list[tuple[int, int]]:
    """The pickup and the delivery of each shipment, as nodes."""
    if "shipment" not in table:
        return []
    labels, halves = table.texts("shipment"), defaultdict(list)
    for node, row in enumerate(order.tolist()):
        if labels[row]:
            halves[labels[row]].append(node)
    if not any(pickups[nodes].any() for nodes in halves.values()):
        # Then these are reference numbers.
        heading = table.header[table.columns.pop("shipment")]
        if any(len(nodes) > 1 for nodes in halves.values()) or pickups.any():
            doubts.append(
                f"the column {quoted(heading)} pairs no stops, as none has the type 'pickup'"
            )
        return []
    for label, nodes in halves.items():
        if sorted(pickups[nodes]) != [False, True]:
            cause = f"the shipment {quoted(label)} needs one 'pickup' row and one delivery"
            raise table.error(order[nodes[-1]], "shipment", cause)
    return [(a, b) if pickups[a] else (b, a) for a, b in halves.values()]


def without_depots(
    table: Table, role: str, values: list[float], depots: Sequence[int], doubts: list[str]
) -> Floats:
    """A column's values with zeros in the rows of the `depots`."""
    amounts = np.array(values)
    for row in depots:
        if amounts[row]:
            doubts.append(
                f"{table.place(row, role)}: the depot's {role} of {amounts[row]:g} is ignored"
            )
            amounts[row] = 0
    return amounts
