"""Runs that are long enough for a colony: its crossover, its pheromone and its phases."""

import time
from types import SimpleNamespace

import dant
import pytest
from brute_force import route_costs
from dant.model.generator import generate
from dant.solving.schedule import Schedule, StopRules
from dant.solving.settings import Settings
from days import random_day
from replay import replay
from samples import long_routes

# The quick start has four rounds, the annealing lasts to about round 20, and crossover follows.
COLONY = {"rounds": 40, "sub_iterations": 10, "ants": 4}


def roomy_day(seed):
    """A random day with vehicles for all its stops, so that a colony gets to work."""
    customers = 15 + seed % 30
    return random_day(seed, customers, vehicles=customers // (1 + seed % 2))


@pytest.mark.parametrize("seed", range(30))
def test_crossover_keeps_every_rule_on_any_threads(seed):
    day = roomy_day(seed)
    options = COLONY | {"partial": True, "balance": float(seed % 7 == 0)}
    one, three = (dant.solve(day, threads=threads, **options) for threads in (1, 3))
    assert one.routes == three.routes
    assert route_costs(one) == pytest.approx([trip.cost for trip in one.trips])
    replay(one)


@pytest.mark.parametrize("kind", ["open", "matrices", "windows", "mixed"])
def test_long_routes_take_part_in_crossover(kind):
    instance, costs = long_routes(kind), []
    options = COLONY | {"sub_iterations": 2}
    result = dant.solve(instance, progress=lambda state: costs.append(state.cost), **options)
    assert result.feasible
    assert result.cost < costs[25]


def total(**options):
    return sum(dant.solve(generate(150, seed), rounds=40, **options).cost for seed in range(6))


def test_a_colony_beats_one_ant_with_the_same_steps():
    assert total() < total(ants=1, alpha=0)


def test_alpha_weighs_the_pheromone():
    instance = generate(300, 1)
    runs = [dant.solve(instance, alpha=alpha, **COLONY) for alpha in (0, 5, 1000)]
    assert len({run.steps for run in runs}) == 3


@pytest.mark.parametrize("pause", [2, 12, 24, 37])
@pytest.mark.parametrize("instance", [generate(200, 1), roomy_day(4)], ids=["plain", "full"])
def test_a_colony_resumes_in_every_stage(instance, pause):
    options = COLONY | {"partial": True}
    dant.solve(instance, checkpoint="c", progress=lambda state: state.rounds == pause, **options)
    resumed, unbroken = (dant.solve(instance, checkpoint=file, **options) for file in ("c", None))
    assert (resumed.routes, resumed.steps) == (unbroken.routes, unbroken.steps)


def test_a_run_that_is_stopped_early_has_a_good_plan():
    instance = generate(300, 1)
    first, short = (dant.solve(instance, rounds=rounds).cost for rounds in (0, 10))
    stopped = dant.solve(instance, rounds=2000, progress=lambda state: state.rounds == 25)
    assert stopped.cost < short + 0.1 * (first - short)


def test_a_higher_limit_starts_a_new_generation():
    instance, options = generate(300, 1), COLONY | {"checkpoint": "c"}
    short = dant.solve(instance, **options)
    assert dant.solve(instance, **options | {"rounds": 400}).cost < short.cost


@pytest.mark.parametrize("options", [{}, {"ants": 2, "threads": 3}, {"master_iterations": 1}])
def test_a_timed_colony_ends_with_its_run(options):
    instance = generate(60, 1)
    result = dant.solve(instance, time_limit=1, **{"ants": 4, "threads": 2} | options)
    assert result.stopped_by == "time_limit"
    assert result.cost < dant.solve(instance, rounds=0).cost


def test_no_thread_works_on_after_a_callback_fails():
    def fail(state):
        if state.fraction > 0.1:
            raise KeyError

    with pytest.raises(KeyError) as caught:
        dant.solve(generate(100, 1), time_limit=5, ants=4, threads=2, progress=fail)
    # The traceback keeps the search alive.
    before = time.process_time()
    time.sleep(0.5)
    assert caught.tb
    assert time.process_time() - before < 0.1


def test_rules_that_may_end_a_run_early_leave_it_to_one_ant():
    def heeds_pheromone(**rules):
        options = {"rounds": 60, "sub_iterations": 100} | rules
        off, on = (dant.solve(generate(200, 1), alpha=alpha, **options) for alpha in (0, 1000))
        return off.steps != on.steps

    assert heeds_pheromone()
    assert not heeds_pheromone(patience=59)


def test_a_long_run_starts_with_short_rounds_for_its_scout():
    schedule = Schedule(StopRules(1000), Settings.of("fast"), 500, time.monotonic())
    master = SimpleNamespace(score=(0, 0, 0, 1), round=0, steps=0)
    first = schedule.instruction(master, 1)
    schedule.counters.search_seconds = 100
    assert 10 * first.seconds < schedule.instruction(master, 1).seconds
