"""The digest by which a checkpoint recognises its instance.

It has two parts. The fields that checkpoint format 4 had are hashed in a fixed layout, which stored
checkpoints rely on. Any other field of a problem, a profile or a vehicle type is hashed if it
differs from its default. So a new field needs no edit here, and leaves the digests of the instances
that do not use it as they are.
"""

import hashlib
import json
from collections.abc import Collection, Iterator, Sequence, Set
from functools import partial
from typing import Any

import numpy as np

from dant.model.fields import used_fields
from dant.model.instance import Instance
from dant.model.problem import Problem

# The fields of format 4, in the order in which they are hashed. Never add to these lists.
_FULL_MODEL_FIELDS = (
    *("collections", "shipped", "shipments", "groups", "releases", "setups", "places", "needs"),
    *("optional", "prizes", "priorities", "deliveries_first", "eager_breaks"),
)
_PROBLEM_FIELDS = (
    *("coordinates", "metric", "rounding", "speed", "profiles", "matrix_rows", "depots"),
    *("open_routes", "fleet", "demands", "service_times", "windows", "several_windows"),
    *_FULL_MODEL_FIELDS,
)
_PROFILE_FIELDS = "costs", "times", "distances"
_BASIC_VEHICLE_FIELDS = "number", "capacity", "max_duration", "fixed_cost", "distance_cost"
_FULL_VEHICLE_FIELDS = (
    *("start", "end", "shift", "departure", "more_capacities", "serves", "max_stops"),
    *("max_distance", "max_driving", "duration_cost", "pace", "profile", "breaks", "reloads"),
    *("max_reloads", "reload_time"),
)
_VEHICLE_FIELDS = *_BASIC_VEHICLE_FIELDS, *_FULL_VEHICLE_FIELDS

_Chunks = Iterator[bytes | memoryview]


def digest_of(instance: Instance, problem: Problem) -> str:
    """A SHA-256 digest of all that decides costs and feasibility. `problem` is the instance's, or
    the narrower one of a re-planning."""
    digest = hashlib.sha256()
    for part in _format_4_fields(instance, problem), _newer_fields(problem):
        for chunk in part:
            digest.update(chunk)
    return digest.hexdigest()


def _newer_fields(problem: Problem) -> _Chunks:
    as_json = partial(_as_json, {})
    for label, records, hashed in (
        ("problem", [problem], _PROBLEM_FIELDS),
        ("profiles", problem.profiles, _PROFILE_FIELDS),
        ("fleet", problem.fleet, _VEHICLE_FIELDS),
    ):
        for index, record in enumerate(records):
            used = used_fields(record)
            # Sorted, so that the order of the declarations does not matter.
            for name in sorted(used.keys() - hashed):
                entry = label, index, name, used[name]
                yield json.dumps(entry, sort_keys=True, default=as_json).encode()


def _as_json(digests: dict[int, str], value: Any) -> Any:
    """An array stands as its shape and its own digest, and a set as a sorted list. `digests` has
    the arrays seen so far by their ids, since many periods may share a matrix."""
    if isinstance(value, np.ndarray):
        if id(value) not in digests:
            digests[id(value)] = hashlib.sha256(_array_bytes(value)).hexdigest()
        return value.shape, digests[id(value)]
    if isinstance(value, np.generic):
        return value.item()
    return sorted(value) if isinstance(value, Set) else used_fields(value)


def _format_4_fields(instance: Instance, problem: Problem) -> _Chunks:
    """The speed, open routes and the windows are hashed as the instance states them."""
    fleet = _rows(problem.fleet, _BASIC_VEHICLE_FIELDS)
    rules = [problem.metric, problem.rounding, instance.speed, instance.open_routes, fleet]
    yield json.dumps(rules).encode()

    matrices, *profiles = problem.profiles
    entries: list[tuple[str, Any]] = [
        ("coordinates", problem.coordinates),
        ("costs", matrices.costs),
        ("times", matrices.times),
        ("demands", problem.demands),
        ("service_times", problem.service_times),
        ("time_windows", instance.time_windows),
        *((name, getattr(problem, name)) for name in _FULL_MODEL_FIELDS),
        ("depots", problem.depots - 1),
        ("margin", instance.margin),
        ("distances", matrices.distances),
        ("matrix_rows", problem.matrix_rows),
        *((name, getattr(profile, name)) for profile in profiles for name in _PROFILE_FIELDS),
    ]
    if any(used_fields(vehicle).keys() & _FULL_VEHICLE_FIELDS for vehicle in problem.fleet):
        entries += [("fleet", _rows(problem.fleet, _VEHICLE_FIELDS)), ("windows", problem.windows)]
    for name, value in entries:
        if isinstance(value, np.ndarray):
            yield name.encode()
            yield _array_bytes(value)
        elif value:
            yield json.dumps([name, value]).encode()


def _rows(records: Sequence[object], names: Collection[str]) -> list[list[Any]]:
    return [[getattr(record, name) for name in names] for record in records]


def _array_bytes(array: np.ndarray) -> memoryview:
    return np.ascontiguousarray(array, "<f8").data
