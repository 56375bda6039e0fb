"""What an instance from `Instance.replace` keeps of its original's reading.

`Instance` imports this module, so an instance has the type `Any` here.
"""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from dant.errors import InputError
from dant.model.fleet import VehicleType, doubts_of_sizes, labels
from dant.model.reading import Reading
from dant.phrasing import listed, quoted

MATRICES = "costs", "times", "distances", "profiles"

# By a note's topic, the arguments that it tells of.
_NOTES = {
    **dict.fromkeys(["fleet", "at home", "breaks"], ("fleet",)),
    "loads": ("fleet", "demands", "collections", "shipments", "load_names"),
    "costs": ("fleet", "costs"),
    "times": ("times", "time_windows", "clock_times"),
    "units": ("metric", "speed", "rounding", "clock_times", *MATRICES),
    "traffic": ("traffic",),
    "carried": ("attributes",),
}
_NOTES_ON_ROADS = "roads", "caution"
# An answer in VROOM's format repeats nothing of these from its problem.
_NOT_IN_VROOM_ANSWERS = {
    *("name", "attributes", "clock_times", "speed", "traffic", "margin", "eager_breaks"),
    *("open_routes", "max_vehicles", "demands", "collections", "deliveries_first"),
    *("service_times", "setup_times", "service_profiles", "places", "release_times", "skills"),
    *("lateness_costs", "max_lateness", "max_ride_times", "optional", "prizes", "allowed_types"),
    *("preferred_types", "preference_costs"),
}
# What such an answer does repeat of a vehicle, or cannot express.
_in_vroom_answers = attrgetter(
    "name", "count", "start", "end", "breaks", "profile", "distance_cost", "reload_depots"
)
_on_roads = attrgetter("profile", "height", "weight")


class Original(NamedTuple):
    """`Instance` takes this in place of a reading."""

    instance: Any
    # The arguments that `replace` was given.
    given: frozenset[str]

    def row_labels(self, nodes: int) -> list[str] | None:
        """The labels by which the original put frames in order, if it has as many nodes."""
        return self.instance._row_labels if nodes == len(self.instance.ids) else None

    def reading_for(self, new: Any) -> tuple[Reading, list[str]]:
        """The part of the reading that is still true, and the doubts that are new. Refuses changes
        that leave other arguments with a false meaning."""
        old = self.instance
        changed = {name for name in self.given if not _is_unchanged(name, old, new)}
        origins = _origins(old.fleet, new.fleet)
        if len(old.ids) != len(new.ids):
            self._refuse_indices(["shipments", "groups"], "the number of nodes has changed")
        self._require_fresh_legs(changed)

        has_other_nodes = (len(old.ids), old.depots) != (len(new.ids), new.depots) or (
            "ids" in changed and not changed.isdisjoint(["coordinates", "costs"])
        )
        reading = _without_nodes(old.reading) if has_other_nodes else old.reading
        reading = _for_places(reading, old, new, changed)
        reading = _for_fleet(reading, old.fleet, new.fleet, origins)
        reading = _for_changes(reading, new, changed, keeps_kinds=old.load_names == new.load_names)

        heeded = doubts_of_sizes(new.fleet) if reading._roads else []
        doubts = [doubt for doubt in new._doubts if doubt not in (*old._doubts, *heeded)]
        doubts += _doubts_of_changes(old, new, changed, on_roads=bool(reading._roads))
        warnings = [w for w in reading.warnings if w in new._doubts or w not in old._doubts]
        return replace(reading, warnings=(*warnings, *doubts)), doubts

    def require_fresh_type_indices(self, fleet: Any) -> None:
        """Refuses a fleet in which kept indices would mean other types."""
        if not isinstance(fleet, Sequence) or not all(isinstance(v, VehicleType) for v in fleet):
            return
        origins = _origins(self.instance.fleet, fleet)
        if any(origin not in (None, index) for index, origin in enumerate(origins)):
            cause = "the fleet's types have changed places"
            self._refuse_indices(["allowed_types", "preferred_types"], cause)

    def _refuse_indices(self, names: Sequence[str], cause: str) -> None:
        for name in names:
            if name not in self.given and any(getattr(self.instance, name) or ()):
                raise InputError(f"{name} holds indices, and {cause}; replace {name} too")

    def _require_fresh_legs(self, changed: Set[str]) -> None:
        old = self.instance
        kept = [name for name in MATRICES if name not in self.given and _has(old, name)]
        if "coordinates" in changed and old.reading._roads and kept:
            raise InputError(
                "the legs are those of the roads between the former coordinates; read the changed"
                f" stops with `roads`, or replace {listed(kept)} too"
            )


def _has(instance: Any, matrix: str) -> bool:
    stored = getattr(instance, f"_{matrix}")
    return stored is not None and len(stored) > 0


def _is_unchanged(name: str, old: Any, new: Any) -> bool:
    """An argument that holds matrices counts as changed whenever it is given."""
    if name in (*MATRICES, "traffic", "service_profiles", "attributes"):
        return False
    before, after = getattr(old, name), getattr(new, name)
    if name == "fleet":
        # Re-planning adds types without a vehicle.
        return after[: len(before)] == before and all(v.count == 0 for v in after[len(before) :])
    if name == "ids":
        return bool(before == after) or tuple(before) == tuple(after)
    if isinstance(before, np.ndarray) or isinstance(after, np.ndarray):
        return np.array_equal(before, after)
    return bool(before == after)


def _origins(old: Sequence[VehicleType], new: Sequence[VehicleType]) -> list[int | None]:
    """Each new type's index among the old, if it has one: by its name, or else by its values, or
    else by its place."""
    firsts = {vehicle.name or vehicle: index for index, vehicle in reversed(list(enumerate(old)))}

    def origin(index: int, vehicle: VehicleType) -> int | None:
        key, there = vehicle.name or vehicle, old[index] if index < len(old) else None
        if there and key == (there.name or there):
            return index
        is_in_place = there and not (there.name or vehicle.name) and len(new) >= len(old)
        return firsts.get(key, index if is_in_place else None)

    return [origin(index, vehicle) for index, vehicle in enumerate(new)]


def _without_nodes(reading: Reading) -> Reading:
    """The part that holds for any stops: the units, the calendar and the drivers."""
    return Reading(
        in_seconds=reading.in_seconds,
        _first_day=reading._first_day,
        _km=reading._km,
        _load_units=reading._load_units,
        _drivers=reading._drivers,
    )


def _for_places(reading: Reading, old: Any, new: Any, changed: Set[str]) -> Reading:
    """Without the addresses of stops that have moved, and without roads that no leg follows."""
    if "coordinates" in changed:
        moved = {
            node: match
            for node, match in reading._addresses.items()
            if new.coordinates is None
            or not np.array_equal(old.coordinates[node], new.coordinates[node])
        }
        placings = [match.placing for match in moved.values() if match.doubt]
        reading = replace(
            reading,
            warnings=tuple(w for w in reading.warnings if not any(p in w for p in placings)),
            _addresses={n: match for n, match in reading._addresses.items() if n not in moved},
        )
    if not reading._roads:
        return reading
    if changed & {"coordinates", "metric"} or not _has(new, "costs"):
        notes = tuple(note for note in reading.notes if note[0] not in _NOTES_ON_ROADS)
        return replace(reading, notes=notes, _roads=None)
    if changed.isdisjoint(MATRICES):
        return reading
    return replace(reading, _roads=replace(reading._roads, cut_off={}))


def _for_fleet(
    reading: Reading,
    old: Sequence[VehicleType],
    new: Sequence[VehicleType],
    origins: Sequence[int | None],
) -> Reading:
    """Drivers, starting routes and VROOM's vehicles follow their types."""
    if old == new:
        return reading
    drivers = dict[int | None, str](enumerate(reading._drivers))
    return replace(
        reading,
        routes=_routes(reading.routes, old, new, origins),
        _drivers=tuple(drivers.get(origin, "") for origin in origins) if drivers else (),
        _vroom=reading._vroom and _vroom_source(reading._vroom, old, new, origins),
        _earlier=None,
    )


def _routes(
    routes: Sequence[tuple[int, ...]],
    old: Sequence[VehicleType],
    new: Sequence[VehicleType],
    origins: Sequence[int | None],
) -> tuple[tuple[int, ...], ...]:
    """Route k belongs to vehicle k, so they can follow only types of single vehicles."""
    if not all(vehicle.count in (0, 1) for vehicle in (*old, *new)):
        return ()
    present = (index for index, vehicle in enumerate(old) if vehicle.count)
    by_type = dict[int | None, tuple[int, ...]](zip(present, routes, strict=False))
    kept = [by_type.pop(origin, ()) for origin, v in zip(origins, new, strict=True) if v.count]
    return tuple(kept) if any(kept) else ()


def _vroom_source(
    source: Any,
    old: Sequence[VehicleType],
    new: Sequence[VehicleType],
    origins: Sequence[int | None],
) -> Any:
    """None unless each type is one of the problem's vehicles. Types without a vehicle may follow
    them, as re-planning adds those."""
    used = max(index for index, vehicle in enumerate(new, 1) if vehicle.count != 0)
    stated = dict(enumerate(source.vehicles))
    vehicles = []
    for vehicle, origin in zip(new[:used], origins, strict=False):
        if origin not in stated or _in_vroom_answers(vehicle) != _in_vroom_answers(old[origin]):
            return None
        vehicles.append(stated.pop(origin))
    return source._replace(vehicles=vehicles)


def _for_changes(reading: Reading, new: Any, changed: Set[str], *, keeps_kinds: bool) -> Reading:
    """Without the parts that tell of a changed argument."""
    lengths = {"metric", "profiles", "distances", *(() if _has(new, "distances") else ["costs"])}
    has_vroom = keeps_kinds and changed <= {"fleet", *_NOT_IN_VROOM_ANSWERS}
    return replace(
        reading,
        notes=tuple(note for note in reading.notes if changed.isdisjoint(_NOTES.get(note[0], ()))),
        _id_heading="" if "ids" in changed else reading._id_heading,
        _vroom=reading._vroom if has_vroom else None,
        _earlier=reading._earlier if changed <= {"name"} else None,
        _km=reading._km if changed.isdisjoint(lengths) else None,
        _load_units=reading._load_units if keeps_kinds else (),
    )


def _doubts_of_changes(old: Any, new: Any, changed: Set[str], *, on_roads: bool) -> Iterator[str]:
    if "speed" in changed and "metric" not in changed and _has(new, "times"):
        yield "speed does not apply, since the instance has times; a speed_factor would"
    known = set(map(_on_roads, old.fleet))
    resized = [
        quoted(label)
        for label, vehicle in zip(labels(new.fleet), new.fleet, strict=True)
        if (vehicle.height or vehicle.weight) and _on_roads(vehicle) not in known
    ]
    if on_roads and resized:
        yield (
            f"the new height and weight of {listed(resized)} do not change the roads; give the"
            " fleet to dant.read"
        )
