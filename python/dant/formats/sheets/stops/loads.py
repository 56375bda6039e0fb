"""The loads in a table of stops: deliveries of each kind, collections and shipments."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from dant.formats.sheets import load_kinds
from dant.formats.sheets.stops.shipments.rows import SplitRows
from dant.model.arrays import Floats
from dant.phrasing import listed, quoted
from dant.tables.columns import amounts, stop_types
from dant.tables.headings.table import Table
from dant.tables.values import cells, units
from dant.tables.values.units import Unit


def read_loads(
    table: Table, roles: Sequence[str], order: Any, depots: int, split: SplitRows, doubts: list[str]
) -> tuple[dict[str, Any], list[Unit | None]]:
    """Returns the loads' arguments for `Instance`, with the rows in `order` and the depots first,
    and the unit of each kind of load."""
    types = stop_types.of_a_column(table, table.columns["type"]) if "type" in table else None
    words = set(types.pickups if types else ())
    found_types, codes = table.coded(
        "type", lambda cell: cells.text(cell) in words or cells.says(cell, "pickup")
    )
    pickups = np.array(found_types, dtype=bool)[codes][order]
    if types and (odd := types.doubtful):
        doubts.append(
            f"in the column {quoted(table.heading('type'))}, rows with"
            f" {listed(list(map(quoted, odd)))} are planned as deliveries; call a pickup 'pickup',"
            f" or add {table.option('ignore', table.columns['type'])}"
        )
    nodes = np.argsort(order).tolist() if split.pickups else []
    pairs = [(nodes[pickup], nodes[delivery]) for pickup, delivery in split.pairs]
    pickups[[nodes[row] for row in split.pickups]] = True
    pickups[[delivery for _, delivery in pairs]] = False
    pairs = pairs or _pairs(table, order, pickups, doubts)
    collects = any(f"{role} to collect" in table for role in roles)
    if not (collects or pairs or any(role in table for role in roles)):
        return {}, []
    deliveries = [delivery for _, delivery in pairs]
    if not collects and len(roles) == 1 and roles[0] in table:
        # An empty cell is a fault, unless the row may have its load elsewhere.
        table.require_filled(roles[0], but=order[[*range(depots), *deliveries]].tolist())
    delivered, collected, found_units = [], [], []
    for role in roles:
        both_roles = [role, f"{role} to collect"]
        out, back = (amounts.loads(table, name, doubts, order[deliveries]) for name in both_roles)
        unit, back_unit = (load_kinds.unit_of(table, name) for name in both_roles)
        if unit and back_unit and {unit.name, back_unit.name} <= units.UNITS.keys():
            if unit.measure != back_unit.measure:
                raise table.header_error(
                    f"{quoted(table.heading(both_roles[1]))} cannot be converted to {unit.name}"
                )
            back = np.array([units.converted(value, back_unit, unit) for value in back.tolist()])
        delivered.append(without_depots(table, both_roles[0], out, order[:depots], doubts))
        collected.append(without_depots(table, both_roles[1], back, order[:depots], doubts))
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


def doubt_zeros(table: Table, roles: Sequence[str], arguments: Mapping[str, Any]) -> Iterator[str]:
    """Warns of a column of zeros, which another program may have stored for uncalculated
    formulas."""
    if "demands" not in arguments or arguments["shipments"] or "collections" in arguments:
        return
    for role, demands in zip(roles, arguments["demands"].T, strict=True):
        if (
            role in table
            and role not in table.chosen.headings
            and len(demands) > 2
            and not demands.any()
        ):
            yield (
                f"every amount in the column {quoted(table.heading(role))} is 0; recalculate any"
                f" formulas, or confirm it with {table.option(role, table.columns[role])}"
            )


def _pairs(table: Table, order: Any, pickups: Any, doubts: list[str]) -> list[tuple[int, int]]:
    """The pickup and the delivery of each shipment, as nodes."""
    if "shipment" not in table:
        return []
    labels, ends_by_label = table.texts("shipment"), defaultdict(list)
    for node, row in enumerate(order.tolist()):
        if labels[row]:
            ends_by_label[labels[row]].append(node)
    if not any(labels[row] for row in order[pickups].tolist()):
        # Without a pickup among them, the labels are reference numbers.
        column = table.columns.pop("shipment")
        if any(len(nodes) > 1 for nodes in ends_by_label.values()) or pickups.any():
            table.ignored.add(column)
            doubts.append(
                f"the column {quoted(table.names[column])} pairs no stops, as none has the type"
                f" 'pickup'; name the types with --column type=HEADING, or add"
                f" {table.option('ignore', column)}"
            )
        return []
    pairs = []
    for label, nodes in ends_by_label.items():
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
