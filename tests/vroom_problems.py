"""Small problems in VROOM's format, and their answers."""

import json
from operator import itemgetter
from pathlib import Path

import dant
from samples import VROOM, save
from vroom_days import ask_vroom


def read(problem=VROOM, **options):
    return dant.read(save("day.json", json.dumps(problem)), **options)


def answer(problem, **options):
    dant.write("day.vroom.json", dant.solve(read(problem), **options))
    return json.loads(Path("day.vroom.json").read_text())


def changed(path, value, problem=VROOM):
    """A copy with the value at a path such as "jobs.0.id" replaced, or deleted by None."""
    problem = owner = json.loads(json.dumps(problem))
    *steps, last = (int(step) if step.isdecimal() else step for step in path.split("."))
    for step in steps:
        owner = owner[step]
    owner[last] = value
    if value is None:
        del owner[last]
    return problem


LEGS = [[0, 700, 1500], [800, 0, 900], [1300, 1100, 0]]


def small(jobs=({}, {}), **vehicle):
    metres = [[11 * leg for leg in row] for row in LEGS]
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0} | vehicle],
        "jobs": [{"id": at, "location_index": at} | job for at, job in enumerate(jobs, 1)],
        "matrices": {"car": {"durations": LEGS, "distances": metres}},
    }


def rest(id_, service, *window):
    return {"id": id_, "service": service} | ({"time_windows": [window]} if window else {})


def steps_of(found, kind):
    return [step for step in found["routes"][0]["steps"] if step["type"] == kind]


def comparable(found):
    """An answer without its computing times and its distances, which pyvroom leaves out. VROOM
    lists unassigned tasks in no order."""
    if isinstance(found, list):
        return list(map(comparable, found))
    if not isinstance(found, dict):
        return found
    if "code" in found:
        found = found | {"unassigned": sorted(found["unassigned"], key=itemgetter("type", "id"))}
    return {k: comparable(v) for k, v in found.items() if k not in ("computing_times", "distance")}


def assert_answered_as_by_vroom(problem):
    ours = answer(problem, rounds=3)
    assert comparable(ours) == comparable(ask_vroom(problem))
    return ours
