import math
import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import dant
import numpy as np
import pytest
from dant import Instance, VehicleType
from dant.model.generator import generate
from samples import both_presets, quick


@both_presets
@pytest.mark.parametrize(
    ("points", "demands", "cost", "routes"),
    [
        ([(0, 0)], [0], 0, 0),
        ([(0, 0), (3, 4)], [0, 1], 10, 1),
        ([(0, 0), (3, 4), (6, 8)], [0, 5, 5], 20, 1),
        ([(0, 0), (3, 4), (6, 8)], [0, 6, 5], 30, 2),
        ([(0, 0)] + [(3, 4)] * 20, [0] + [1] * 20, 20, 2),
        ([(0, 0), (0, 1), (1, 1), (1, 0)], [0, 0, 0, 0], 4, 1),
    ],
)
def test_degenerate_instances_get_their_optimum(preset, points, demands, cost, routes):
    result = dant.solve(Instance(points, demands, [VehicleType(10)]), preset=preset)
    assert (result.feasible, result.cost, len(result.routes)) == (True, cost, routes)


@both_presets
def test_customers_at_the_depot_cost_nothing(preset):
    result = quick(Instance([(2, 2)] * 9, [0] + [1] * 8, [VehicleType(3)]), preset=preset)
    assert (result.feasible, result.cost) == (True, 0)


def test_thousands_of_identical_points_fill_their_vehicles():
    instance = Instance([(0, 0)] + [(3, 4)] * 5000, [0] + [1] * 5000, [VehicleType(50)])
    assert quick(instance).cost <= 1030  # A hundred full routes cost 1000.


def test_one_long_route_on_the_globe_needs_no_table():
    points = np.random.default_rng(1).uniform(0, 1, (2200, 2))
    result = quick(Instance(points, metric="great_circle"), rounds=1, sub_iterations=1)
    assert result.feasible
    assert result.cost < 1.25 * 0.7124 * 111.2 * math.sqrt(2200)


@both_presets
def test_routes_do_not_depend_on_the_number_of_threads(preset):
    instance = generate(120 if preset == "paper" else 2500, 3)
    one, two, seven = (quick(instance, preset=preset, threads=n).routes for n in (1, 2, 7))
    assert one == two == seven
    assert one != quick(instance, preset=preset, seed=2).routes


@both_presets
@pytest.mark.parametrize("exponent", [-100, -20, 20, 100])
def test_the_scale_of_coordinates_does_not_matter(preset, exponent):
    base = generate(60, 1)
    plain, scaled = (
        quick(
            Instance(base.coordinates * 2.0**power, base.demands, base.fleet),
            preset=preset,
            rounds=30,
        )
        for power in (0, exponent)
    )
    assert scaled.cost / 2.0**exponent == pytest.approx(plain.cost, rel=0.02)


@both_presets
def test_the_search_improves_on_the_savings_plan(preset):
    instance = generate(100, 2)
    first = dant.solve(instance, rounds=0, preset=preset)
    assert quick(instance, preset=preset, rounds=8, sub_iterations=40).cost < 0.99 * first.cost


def test_fractions_that_add_up_to_the_capacity_fit():
    instance = Instance([(0, 0), (9, 0), (9, 1)], [0, 0.1, 0.2], [VehicleType(0.3)])
    assert len(dant.solve(instance).routes) == 1


@pytest.mark.filterwarnings("error")
def test_numpy_numbers_serve_as_settings():
    instance = Instance([(0, 0), (3, 4)], [0, 1], [VehicleType(np.float32(10))])
    dant.write("plan.json", dant.solve(instance, threads=np.int64(1), seed=np.int64(2)))
    assert dant.read_plan("plan.json", instance).cost == 10


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": math.nan},
        {"time_limit": -1},
        {"rounds": 1.5},
        {"threads": 0},
        {"seed": -1},
        {"preset": "best"},
        {"persistence": 1.5},
        {"alpha": math.inf},
        {"ants": 0},
        {"parallel_subproblems": 0},
    ],
)
def test_a_wrong_setting_is_refused_by_name(options):
    with pytest.raises(dant.InputError, match=next(iter(options))):
        dant.solve(generate(5, 1), **options)


@both_presets
@pytest.mark.parametrize(
    "options",
    [
        {"alpha": 1000, "beta": 1000, "persistence": 0},
        {"alpha": 0, "beta": 0, "persistence": 1},
        {"ants": 1, "elitists": 1, "neighborhood": 1},
        {"ants": 9, "elitists": 500, "subproblems": 500, "master_iterations": 2},
        {"subproblems": 1, "master_iterations": 0},
    ],
)
def test_extreme_settings_still_give_a_plan(preset, options):
    assert quick(generate(50, 1), preset=preset, rounds=12, **options).feasible


def test_the_paper_preset_refuses_what_it_has_no_memory_for():
    with pytest.raises(dant.InputError, match="limited to 5,000"):
        dant.solve(generate(5001, 1), preset="paper")


def cost_of(seed):
    return quick(generate(100, 1), seed=seed, threads=2).cost


def test_python_threads_and_forked_children_solve_alike():
    alone = [cost_of(seed) for seed in range(3)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(cost_of, range(3))) == alone
    with multiprocessing.get_context("fork").Pool(2) as children:
        assert children.map(cost_of, range(3)) == alone
