"""Takes out of a decoded problem what VROOM ignores, before the types of the rest are checked."""

from collections.abc import Iterator, Mapping
from typing import Any

from dant.formats.vroom.stray_keys import StrayKeys
from dant.phrasing import quoted

Json = dict[str, Any]
_PLAN_MODE_KEYS = "service_at", "service_after", "service_before"


class Tidying:
    """Changes a problem in place. A value of a wrong type stays, for the schema to refuse. `known`
    has the keys of each kind of object."""

    def __init__(self, known: Mapping[str, frozenset[str]]) -> None:
        self._known, self._strays = known, StrayKeys(known)
        # The first place of each doubt.
        self._doubts: dict[str, str] = {}
        # The first step that has a key of plan mode.
        self.timed_step = ""

    def doubts(self) -> Iterator[str]:
        yield from self._strays.doubts()
        yield from (f"{path}: {doubt}" for doubt, path in self._doubts.items())

    def problem(self, problem: Any) -> None:
        if not self._object(problem, "problem", "the problem"):
            return
        for path, vehicle in self._objects(problem, "vehicles", "vehicle"):
            self._vehicle(vehicle, path)
        for path, job in self._objects(problem, "jobs", "job"):
            self._stop(job, path)
            self._amount(job, path)
        for path, shipment in self._objects(problem, "shipments", "shipment"):
            for key in "pickup", "delivery":
                if self._object(shipment.get(key), "shipment's step", f"{path}.{key}"):
                    self._stop(shipment[key], f"{path}.{key}")
        if isinstance(problem.get("matrices"), dict):
            self._matrices(problem)
        if "options" in problem and not self._object(problem["options"], "options", "options"):
            self._drop(problem, "options", "options", "it is ignored, as it is no object")

    def _object(self, fields: Any, kind: str, path: str) -> bool:
        """Whether it is an object. A key whose value is null counts as left out."""
        if not isinstance(fields, dict):
            return False
        if None in fields.values():
            for key in [key for key, value in fields.items() if value is None]:
                del fields[key]
        if not self._known[kind].issuperset(fields):
            self._strays.note(fields, kind, path)
        return True

    def _objects(self, owner: Json, key: str, kind: str, at: str = "") -> list[tuple[str, Json]]:
        """The objects in a list, with their paths."""
        if not isinstance(items := owner.get(key), list):
            return []
        found = ((f"{at}{key}[{number}]", item) for number, item in enumerate(items))
        return [(path, item) for path, item in found if self._object(item, kind, path)]

    def _drop(self, owner: Json, key: str, path: str, doubt: str) -> None:
        if owner.pop(key):
            self._doubts.setdefault(doubt, path)

    def _vehicle(self, vehicle: Json, path: str) -> None:
        _drop_altitude(vehicle.get("start"))
        _drop_altitude(vehicle.get("end"))
        self._window(vehicle.get("time_window"), path)
        self._object(vehicle.get("costs"), "costs", f"{path}.costs")
        if vehicle.get("profile") == "":
            del vehicle["profile"]
        for place, break_ in self._objects(vehicle, "breaks", "break", f"{path}."):
            self._windows(break_, place)
        for place, step in self._objects(vehicle, "steps", "step", f"{path}."):
            if step.get("type") in ("start", "end"):
                step.pop("id", None)
            if not self.timed_step and any(key in step for key in _PLAN_MODE_KEYS):
                self.timed_step = place

    def _stop(self, stop: Json, path: str) -> None:
        _drop_altitude(stop.get("location"))
        self._windows(stop, path)

    def _windows(self, owner: Json, path: str) -> None:
        if isinstance(windows := owner.get("time_windows"), list):
            for window in windows:
                self._window(window, path)

    def _window(self, window: Any, path: str) -> None:
        if isinstance(window, list) and len(window) > 2:
            del window[2:]
            self._doubts.setdefault("all but the first two values of a window are ignored", path)

    def _amount(self, job: Json, path: str) -> None:
        """A job's `amount` is the old name of its `delivery`."""
        if "amount" in job and ("delivery" in job or "pickup" in job):
            amount = job.pop("amount")
            if amount not in (job.get("delivery"), job.get("pickup")):
                self._doubts.setdefault("`amount` is ignored beside `delivery` or `pickup`", path)

    def _matrices(self, problem: Json) -> None:
        profiles = problem["matrices"]
        for name, matrices in list(profiles.items()):
            if not self._object(matrices, "matrices", f"matrices.{name[:60]}"):
                doubt = "it is ignored, as it is no object with `durations`"
                self._drop(profiles, name, f"matrices, {quoted(name)}", doubt)
            elif self._known["matrices"].isdisjoint(matrices):
                del profiles[name]
        if profiles and "matrix" in problem:
            if problem["matrix"] == profiles.get("car", {}).get("durations"):
                del problem["matrix"]
            else:
                self._drop(problem, "matrix", "matrix", "it is ignored beside `matrices`")


def _drop_altitude(location: Any) -> None:
    if isinstance(location, list):
        del location[2:]
