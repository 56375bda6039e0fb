"""Validates what relates stops to each other and to vehicles: shipments, groups, skills, allowed
and preferred types, service profiles, and the fleet."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.model import limits
from dant.model.arrays import Floats, NodeArrays
from dant.model.fleet import VehicleType, capacities, labels, skill_set
from dant.phrasing import counted, quoted

Shipment = tuple[int, int, float | tuple[float, ...]]


def shipments(
    given: Iterable[Sequence[Any]], nodes: NodeArrays, loads: Sequence[Floats | None], kinds: int
) -> tuple[Shipment, ...]:
    """`loads` are the demands and collections, which must be 0 at a shipment's stops."""
    found: list[Shipment] = []
    for number, shipment in enumerate(_items("shipments", given), 1):
        name = f"shipment {number}"
        if not hasattr(shipment, "__len__") or len(shipment) != 3:
            raise InputError(f"{name} must be a pickup, a delivery and an amount")
        pickup, delivery = (_customer(name, stop, nodes) for stop in shipment[:2])
        amounts = list(shipment[2]) if np.ndim(shipment[2]) else [shipment[2]]
        if len(amounts) != kinds:
            raise InputError(
                f"{name} has {counted(len(amounts), 'amount')}, but the demands have {kinds}"
            )
        for amount in amounts:
            limits.require_number(f"the amount of {name}", amount)
        for stop in pickup, delivery:
            if any(load is not None and load[stop].any() for load in loads):
                raise nodes.error("demands", stop, "a shipment's stop has no load but the shipment")
        whole = tuple(map(float, amounts))
        found.append((pickup, delivery, whole if kinds > 1 else whole[0]))
    return tuple(found)


def ride_times(given: Any, shipments: Sequence[Shipment]) -> Floats | None:
    """The longest ride time of each shipment, from one number for all or an entry for each."""
    if given is None:
        return None
    if not shipments and np.size(given):
        raise InputError("max_ride_times are limits on shipments, but there are none")
    entries = _items("max_ride_times", given) if np.iterable(given) else [given] * len(shipments)
    if len(entries) != len(shipments):
        raise InputError(
            f"max_ride_times has {counted(len(entries), 'value')} for"
            f" {counted(len(shipments), 'shipment')}"
        )
    entries = [math.inf if entry is None else entry for entry in entries]
    for number, entry in enumerate(entries, 1):
        limits.require_number(f"the longest ride time of shipment {number}", entry, high=math.inf)
    times = np.array(entries, np.float64)
    times.setflags(write=False)
    return times


def groups(given: Iterable[Iterable[int]], nodes: NodeArrays) -> tuple[tuple[int, ...], ...]:
    found = []
    for number, group in enumerate(_items("groups", given), 1):
        name = f"group {number}"
        found.append(tuple(_customer(name, member, nodes) for member in _items(name, group)))
        if not found[-1]:
            raise InputError(f"{name} is empty")
    return tuple(found)


def require_disjoint(tasks: Iterable[Sequence[int]], nodes: NodeArrays) -> None:
    taken: set[int] = set()
    for stop in (stop for task in tasks for stop in task):
        if stop in taken:
            raise nodes.error("groups", stop, "a stop is part of one shipment or group at most")
        taken.add(stop)


def skills(given: Sequence[Any] | None, nodes: NodeArrays) -> tuple[frozenset[str], ...] | None:
    if given is None:
        return None
    return tuple(map(skill_set, nodes.entries("skills", given)))


def allowed_types(
    given: Sequence[Collection[int] | None] | None, nodes: NodeArrays, types: int
) -> tuple[frozenset[int] | None, ...] | None:
    if given is None:
        return None
    return _type_sets("allowed_types", nodes.entries("allowed_types", given), nodes, types)


def preferences(
    given: Sequence[Collection[int] | int | None] | None, costs: Any, nodes: NodeArrays, types: int
) -> tuple[tuple[frozenset[int] | None, ...] | None, Floats | None]:
    """Each node's preferred types, or None if it has none, and the cost of any other type."""
    if given is None and costs is None:
        return None, None
    if given is None:
        raise InputError("preference_costs need preferred_types, each stop's usual vehicles")
    if costs is None:
        raise InputError("preferred_types need preference_costs, the cost of any other vehicle")
    entries = nodes.entries("preferred_types", given)
    entries = [[int(entry)] if isinstance(entry, Integral) else entry for entry in entries]
    preferred = _type_sets("preferred_types", entries, nodes, types)
    return tuple(usual or None for usual in preferred), nodes.amounts("preference_costs", costs)


def _type_sets(
    field: str, entries: Sequence[Any], nodes: NodeArrays, types: int
) -> tuple[frozenset[int] | None, ...]:
    for node, entry in enumerate(entries):
        if entry is not None and not (
            isinstance(entry, Collection) and all(i in range(types) for i in entry)
        ):
            cause = f"{quoted(entry)} is neither None nor a list of indices into the fleet"
            raise nodes.error(field, node, cause)
    return tuple(None if entry is None else frozenset(map(int, entry)) for entry in entries)


def service_profiles(given: Any, nodes: NodeArrays) -> dict[str, dict[str, Floats]]:
    """Each profile has only the arrays that it was given."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(
            "service_profiles must map each name to its 'service_times' or 'setup_times'"
        )
    return {name: _service_profile(name, times, nodes) for name, times in given.items()}


def _service_profile(name: Any, given: Any, nodes: NodeArrays) -> dict[str, Floats]:
    if not isinstance(name, str) or not name:
        raise InputError(f"a service profile needs a text as its name, not {name!r}")
    label = f"the service profile {quoted(name)}"
    if not isinstance(given, Mapping):
        raise InputError(f"{label} must be a dict with 'service_times' or 'setup_times'")
    for key in given:
        if key not in ("service_times", "setup_times"):
            raise InputError(
                f"{label} has {quoted(key)}, but takes only 'service_times' and 'setup_times'"
            )
    return {
        key: nodes.amounts(f"{name}'s {key}", times)
        for key, times in given.items()
        if times is not None
    }


def fleet(
    given: Sequence[VehicleType],
    nodes: NodeArrays,
    kinds: int,
    profiles: Collection[str],
    service_profiles: Collection[str],
) -> tuple[VehicleType, ...]:
    if not isinstance(given, Sequence) or not all(isinstance(v, VehicleType) for v in given):
        raise InputError("fleet must be a list of dant.VehicleType")
    if all(vehicle.count == 0 for vehicle in given):
        raise InputError("the fleet has no vehicle")
    for vehicle, label in zip(given, labels(given), strict=True):
        name = f"the vehicle type {quoted(label)}"
        for depot in vehicle.start, vehicle.end, *vehicle.reload_depots:
            if depot not in (None, "start") and depot not in range(nodes.depots):
                raise InputError(
                    f"{name} uses depot {depot}, but the depots are nodes 0 to {nodes.depots - 1}"
                )
        if len(stated := capacities(vehicle, kinds)) != kinds:
            raise InputError(
                f"{name} has a capacity for {counted(len(stated), 'kind')} of load, but the demands"
                f" have {kinds}"
            )
        if vehicle.profile and vehicle.profile not in profiles:
            raise InputError(f"{name} has the profile {quoted(vehicle.profile)}, which is unknown")
        if vehicle.service_profile and vehicle.service_profile not in service_profiles:
            raise InputError(
                f"{name} has the service profile {quoted(vehicle.service_profile)}, which is not"
                " among service_profiles"
            )
        for number, most in enumerate(vehicle.max_break_loads, 1):
            if most is not None and len(most) not in (1, kinds):
                raise InputError(
                    f"{name} limits {counted(len(most), 'kind')} of load during break {number},"
                    f" but the demands have {kinds}"
                )
    return tuple(given)


def _items(name: str, given: Any) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, str):
        raise InputError(f"{name} must be a list, not {quoted(given)}")
    return list(given)


def _customer(owner: str, stop: object, nodes: NodeArrays) -> int:
    if not isinstance(stop, Integral) or not nodes.depots <= int(stop) < len(nodes.ids):
        raise InputError(
            f"{owner} has the stop {stop!r}, but customers are numbered from {nodes.depots} to"
            f" {len(nodes.ids) - 1}"
        )
    return int(stop)
