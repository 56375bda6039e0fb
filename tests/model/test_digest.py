"""A checkpoint's digest covers every field of the model, and a new field only where it is used."""

import dataclasses
import hashlib
import math
from collections import namedtuple

import numpy as np
import pytest
from dant import Instance, VehicleType
from dant.model.digest import digest_of
from dant.model.fields import used_features
from dant.model.problem import CoreVehicleType, Problem, Profile, problem_of
from samples import LINE

PLAIN = {"coordinates": LINE, "demands": [0, 2, 3]}
MATRIX = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
FULL = PLAIN | {
    "fleet": [VehicleType(9, breaks=[(5, (10, 20))]), VehicleType(4, profile="bike")],
    "costs": MATRIX,
    "profiles": {"bike": {"times": MATRIX}},
    "time_windows": [[(0, 99)], [(0, 10), (30, 40)], [(5, 50)]],
    "prizes": [0, 0, 7],
}
# The digest reads these fields of a problem from the instance. Each comes with a change to it.
STATED_BY_THE_INSTANCE = {
    "speed": {"speed": 2},
    "open_routes": {"open_routes": True},
    "windows": {"time_windows": [(0, 99), (0, 40), (5, 50)]},
    "several_windows": {"time_windows": [[(0, 99)], [(0, 11), (30, 40)], [(5, 50)]]},
}


@pytest.fixture(params=[PLAIN, FULL], ids=["plain", "full"])
def instance(request):
    return Instance(**request.param)


def another(value):
    if isinstance(value, np.ndarray):
        return value + 1
    if isinstance(value, list | tuple):
        return [*value, value[0] if value else 1]
    if isinstance(value, str):
        return value + "x"
    return 7 if value in (None, math.inf) else value + 1


def extended(record, default, value):
    """The record, in a class that has one more field."""
    if isinstance(record, Problem):
        field = "tolls", object, dataclasses.field(default=default)
        kind = dataclasses.make_dataclass("Newer", [field], bases=(Problem,), frozen=True)
        return kind(**vars(record), tolls=value)
    # The new field need not be the last.
    kind = namedtuple("Newer", ["tolls", *record._fields])
    kind._field_defaults = record._field_defaults | {"tolls": default}
    return kind(value, *record)


def with_new_field(problem, owner, default, value, at=0):
    if owner == "problem":
        return extended(problem, default, value)
    records = enumerate(getattr(problem, owner))
    newer = [extended(record, default, value if k == at else default) for k, record in records]
    return dataclasses.replace(problem, **{owner: newer})


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (PLAIN, "ea388698fcac2b360f55a28f73c717324823eff7e5f356c52ed03f171c518bc9"),
        (FULL, "77d3df03b0d5ae5e556fec0bc40df1388c4beb9c55053066f234ea15788e1eb1"),
    ],
)
def test_a_digest_is_that_of_stored_checkpoints(arguments, expected):
    """If a new field fails this, its default does not mean that it is unused."""
    instance = Instance(**arguments)
    assert digest_of(instance, problem_of(instance)) == expected


@pytest.mark.parametrize("name", [field.name for field in dataclasses.fields(Problem)])
def test_every_field_of_a_problem_is_in_the_digest(name):
    for arguments in PLAIN, FULL:
        instance = other = Instance(**arguments)
        problem = problem_of(instance)
        if name in STATED_BY_THE_INSTANCE:
            other = Instance(**arguments | STATED_BY_THE_INSTANCE[name])
            changed = problem_of(other)
        elif name == "profiles":
            changed = dataclasses.replace(problem, profiles=[*problem.profiles, Profile(1, 1, 1)])
        else:
            changed = dataclasses.replace(problem, **{name: another(getattr(problem, name))})
        assert digest_of(other, changed) != digest_of(instance, problem)


@pytest.mark.parametrize(
    ("owner", "name"),
    [("profiles", name) for name in Profile._fields]
    + [("fleet", name) for name in CoreVehicleType._fields],
)
def test_every_field_of_a_profile_or_a_vehicle_is_in_the_digest(instance, owner, name):
    problem = problem_of(instance)
    for at, record in enumerate(getattr(problem, owner)):
        records = list(getattr(problem, owner))
        records[at] = record._replace(**{name: another(getattr(record, name))})
        changed = dataclasses.replace(problem, **{owner: records})
        assert digest_of(instance, changed) != digest_of(instance, problem)


@pytest.mark.parametrize("owner", ["problem", "profiles", "fleet"])
@pytest.mark.parametrize(
    ("default", "unused", "used"),
    [
        (None, None, [0, np.zeros(4), np.ones(4), np.ones((2, 2)), [np.ones(4)]]),
        (math.inf, math.inf, [0.0, 5.0, np.int64(6), None]),
        ((), [], [(1,), (1, 2), frozenset("ab")]),
        (True, True, [False]),
    ],
)
def test_a_new_field_changes_the_digest_only_where_it_is_used(
    instance, owner, default, unused, used
):
    problem = problem_of(instance)
    before, *after = (
        digest_of(instance, with_new_field(problem, owner, default, value))
        for value in (unused, *used)
    )
    assert before == digest_of(instance, problem)
    assert len({before, *after}) == 1 + len(used)


@pytest.mark.parametrize("owner", ["profiles", "fleet"])
def test_the_digest_tells_which_record_uses_a_new_field(owner):
    instance = Instance(**FULL)
    problems = (with_new_field(problem_of(instance), owner, 0, 5, at) for at in (0, 1))
    assert len({digest_of(instance, problem) for problem in problems}) == 2


def test_features_are_named_by_their_fields():
    problem = problem_of(Instance(**FULL))
    assert used_features([problem]) == ["several windows", "optional stops", "prizes"]
    assert used_features(problem.fleet) == ["matrices by vehicle", "breaks"]


def test_a_matrix_that_periods_share_is_hashed_once(monkeypatch):
    def digest(matrices):
        instance = Instance(**PLAIN, traffic=list(enumerate(matrices)))
        return digest_of(instance, problem_of(instance))

    of_copies, hashed, sha256 = digest(np.array([MATRIX] * 9)), [], hashlib.sha256
    monkeypatch.setattr(hashlib, "sha256", lambda *data: hashed.extend(data) or sha256(*data))
    assert digest([MATRIX] * 9) == of_copies
    assert len(hashed) == 1


def test_the_names_of_features_can_follow_the_word_no():
    van = VehicleType(max_stops=3, max_distance=9, max_driving=9, duration_cost=1)
    names = used_features(problem_of(Instance(LINE, fleet=[van])).fleet)
    assert names == ["limit on stops", "longest distance", "longest driving time", "cost per hour"]
