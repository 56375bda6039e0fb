"""A record's stops and vehicle types in an instance that may have changed since."""

import re
from collections.abc import Sequence
from dataclasses import replace

from dant.model.fleet import VehicleType, labels, matching_types
from dant.model.instance import Instance
from dant.model.record import Record


def is_gone(label: str, fleet: Sequence[VehicleType]) -> bool:
    """Whether a fleet lacks the type with this label. Only names can tell."""
    names = {vehicle.name for vehicle in fleet} - {""}
    return bool(names and label) and label not in names and not re.fullmatch(r"type \d+", label)


def matched(record: Record, old: Instance, new: Instance) -> Record:
    """A record of one instance, with the nodes and the types of another."""
    if old is new:
        return record
    node_of = {str(id_): node for node, id_ in enumerate(new.ids)}
    types, names = matching_types(old.fleet, new.fleet), labels(new.fleet)

    def type_of(label: str, index: int | None) -> int | None:
        if is_gone(label, new.fleet):
            return None
        return types[index] if index is not None else names.index(label) if label in names else None

    routes = [
        replace(
            route,
            type=type_of(route.type_label, route.type),
            calls=tuple(call._replace(node=node_of.get(call.id)) for call in route.calls),
        )
        for route in record.routes
    ]
    holds = {k: h._replace(type=type_of(h.type_label, h.type)) for k, h in record.holds.items()}
    return replace(record, routes=tuple(routes), holds=holds)


def with_all_types(instance: Instance, record: Record) -> tuple[Instance, Record]:
    """Adds the types of the record's routes that the fleet lacks, each without a vehicle."""
    lacking = list(dict.fromkeys(route.type_label for route in record.routes if route.type is None))
    if not lacking:
        return instance, record
    index = {label: at for at, label in enumerate(lacking, len(instance.fleet))}
    routes = [
        replace(route, type=index[route.type_label]) if route.type is None else route
        for route in record.routes
    ]
    fleet = [*instance.fleet, *(VehicleType(count=0, name=label) for label in lacking)]
    return instance.replace(fleet=fleet), replace(record, routes=tuple(routes))
