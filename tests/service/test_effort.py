"""When the search for a request ends."""

import json
import time
from itertools import pairwise

import dant
import pytest
from dant.service import effort
from dant.service.answering import Answerer
from service_speed import KINDS, request_of
from vroom_days import ask_vroom, merit


@pytest.fixture
def solves(monkeypatch):
    """The arguments and the result of each call of `solve`. A search for a time is cut short."""
    calls = []

    def solve(instance, **settings):
        calls.append((settings, dant.solve(instance, **{"rounds": 0} | settings)))
        return calls[-1][1]

    monkeypatch.setattr(effort, "solve", solve)
    return calls


def answer(problem, most_seconds=300, **options):
    body = json.dumps(problem | {"options": options}).encode()
    return Answerer((), threads=1, most_seconds=most_seconds).answer(body)


def test_the_search_ends_with_the_first_cooling_that_gains_next_to_nothing(solves):
    effort.settled_plan(dant.read(request_of("windows", 100, 1)), time.monotonic() + 200, 1, 0)
    costs = [result.cost for _, result in solves[1:]]
    gains = [1 - after / before for before, after in pairwise(costs)]
    assert len(gains) > 1
    assert min(gains[:-1]) > 0.002 >= gains[-1] >= 0


@pytest.mark.parametrize("kind", KINDS)
def test_a_request_gets_the_same_routes_every_time_and_on_any_threads(kind):
    problem = request_of(kind, 30, 1)
    assert answer(problem)["routes"] == answer(problem, t=2)["routes"]


@pytest.mark.parametrize("kind", KINDS)
def test_small_requests_are_no_dearer_than_with_vroom(kind):
    problems = [request_of(kind, 20, seed) for seed in range(20)]
    ours, theirs = (
        [sum(column) for column in zip(*map(merit, map(solver, problems)), strict=True)]
        for solver in (answer, ask_vroom)
    )
    assert ours <= theirs


def test_a_lower_exploration_level_searches_less(solves):
    steps = []
    for level in 0, 3, 5:
        answer(request_of("loads", 50, 1), x=level)
        steps.append(solves[-1][1].steps)
    assert steps[0] < steps[1] < steps[2]


@pytest.mark.parametrize(
    ("stops", "most_seconds", "options", "seconds"),
    [(600, 300, {}, 10), (600, 4, {}, 4), (50, 300, {"l": 60}, 60)],
)
def test_a_search_for_a_time_has_the_requests_limit_or_else_ten_seconds(
    solves, stops, most_seconds, options, seconds
):
    answer(request_of("loads", stops, 1), most_seconds, **options)
    ((settings, _),) = solves
    assert "rounds" not in settings
    assert seconds / 2 < settings["time_limit"] <= seconds


def test_with_an_exploration_level_a_time_limit_is_only_a_ceiling(solves):
    answer(request_of("loads", 50, 1), l=60, x=5)
    assert solves[-1][1].stopped_by == "rounds"


def test_a_request_with_no_time_at_all_is_still_answered():
    assert answer(request_of("windows", 50, 1), l=0)["summary"]["routes"] > 0
