"""Route elimination, its lower bound, and the limit on a whole fleet."""

import math
import time
from pathlib import Path

import dant
import numpy as np
import pytest
from commands import run, run_json
from days import random_day

COUNTED = {"rounds": 40, "sub_iterations": 20, "fewest_vehicles": True}


def day_with_windows(seed, stops=120, **terms):
    """Narrow windows all over the day, so that short routes are cheaper than few routes."""
    draw = np.random.default_rng(seed)
    opens = draw.uniform(80, 800, stops)
    return dant.Instance(
        [(50, 50), *draw.uniform(0, 100, (stops, 2))],
        [0, *draw.integers(1, 10, stops)],
        [dant.VehicleType(200, **terms)],
        service_times=10,
        time_windows=[(0, 1000), *np.column_stack([opens, opens + 60])],
    )


def planted_shipments(seed, vehicles, each, count=None):
    """So many vehicles can serve all, since the windows are drawn around the times of their
    routes."""
    draw = np.random.default_rng(seed)
    points, windows, shipments = [(50, 50)], [(0, math.inf)], []
    for _ in range(vehicles):
        clock, here, first = 0, points[0], len(points)
        for _ in range(2 * each):
            there = np.clip(here + draw.normal(0, 15, 2), 0, 100)
            clock, here = clock + math.dist(here, there), there
            points.append(there)
            windows.append((max(clock - 40, 0), clock + 40))
            clock += 5
        for block in range(first, len(points), 4):
            shipments += [(block, block + 2, 1), (block + 1, block + 3, 1)]
    windows[0] = 0, max(closes for _, closes in windows[1:]) + 100
    fleet = [dant.VehicleType(10, count=count)]
    return dant.Instance(
        points, None, fleet, service_times=5, time_windows=windows, shipments=shipments
    )


def two_sizes(**more):
    """Small vans are so much cheaper that six of them beat two lorries."""
    fleet = [dant.VehicleType(2, name="van"), dant.VehicleType(6, distance_cost=9, name="lorry")]
    points = [(0, 0), *((10 + stop, stop % 3) for stop in range(12))]
    return dant.Instance(points, [0] + [1] * 12, fleet, **more)


@pytest.mark.parametrize("seed", range(3))
def test_fewer_vehicles_come_before_a_lower_cost(seed):
    day = day_with_windows(seed)
    fewest = dant.solve(day, **COUNTED)
    cheapest = dant.solve(day, **COUNTED | {"fewest_vehicles": False})
    assert fewest.feasible
    assert 1 < fewest.vehicle_bound <= len(fewest.routes) < len(cheapest.routes)
    assert (fewest.cost > cheapest.cost, cheapest.vehicle_bound) == (True, None)


@pytest.mark.parametrize("seed", range(3))
def test_shipments_need_no_more_vehicles_than_made_their_windows(seed):
    result = dant.solve(planted_shipments(seed, 6, 8), **COUNTED | {"rounds": 80})
    assert (result.feasible, len(result.routes) <= 6) == (True, True)


@pytest.mark.parametrize("seed", range(3))
def test_a_tight_fleet_with_long_routes_serves_every_shipment(seed):
    assert dant.solve(planted_shipments(seed, 4, 20, count=4), rounds=60).feasible


def test_a_mixed_fleet_changes_to_larger_vehicles():
    assert len(dant.solve(two_sizes()).routes) == 6
    result = dant.solve(two_sizes(), fewest_vehicles=True)
    assert (result.vehicle_types, result.vehicle_bound) == ([1, 1], 2)


def test_an_optional_stop_is_worth_a_vehicle_and_a_prize_is_not():
    stops = {"coordinates": [(0, 0), (1, 0), (2, 0)], "demands": [0, 1, 1]}
    stops["fleet"] = [dant.VehicleType(1)]
    optional = dant.Instance(**stops, optional=[False, False, True])
    assert dant.solve(optional, fewest_vehicles=True).unserved == []
    prized = dant.Instance(**stops, prizes=[0, 0, 1000])
    with pytest.warns(UserWarning, match="before prizes"):
        reasons = dant.solve(prized, fewest_vehicles=True).reasons
    assert (list(reasons), "further vehicle" in reasons[2]) == ([2], True)


def test_a_high_fixed_cost_empties_as_many_routes():
    options = COUNTED | {"rounds": 120}
    fewest = dant.solve(day_with_windows(5), **options)
    priced = dant.solve(day_with_windows(5, fixed_cost=1e4), **options | {"fewest_vehicles": False})
    assert len(priced.routes) == len(fewest.routes)


@pytest.mark.parametrize(
    ("stated", "vehicle", "bound"),
    [
        ({"demands": [0] + [3] * 6}, {"capacity": 7}, 3),
        ({"demands": [0] + [3] * 6}, {"capacity": 7, "reload_depots": [0], "max_reloads": 1}, 2),
        ({"collections": [0] + [2] * 6}, {"capacity": 4}, 3),
        ({}, {"max_stops": 2}, 3),
        ({"service_times": 100}, {"max_duration": 250}, 3),
        (
            {"service_times": 30, "time_windows": [(0, 999)] + [(50, 60)] * 4 + [(200, 300)] * 2},
            {},
            4,
        ),
    ],
)
def test_each_limit_bounds_the_vehicles(stated, vehicle, bound):
    day = dant.Instance([(x, 0) for x in range(7)], fleet=[dant.VehicleType(**vehicle)], **stated)
    result = dant.solve(day, fewest_vehicles=True)
    assert (result.vehicle_bound, len(result.routes)) == (bound, bound)


def test_the_bound_allows_for_a_detour_that_saves_time():
    times = [[0, 1, 1, 1], [1, 0, 1, 99], [1, 99, 0, 1], [1, 99, 99, 0]]
    day = dant.Instance(costs=times, time_windows=[(0, 50), (1, 1), (0, 9), (3, 3)])
    result = dant.solve(day, fewest_vehicles=True)
    assert (result.routes, result.vehicle_bound) == ([[1, 2, 3]], 1)


@pytest.mark.parametrize("pause", [1, 3, 8, 15, 19, 26, 35])
def test_a_run_that_stops_during_the_elimination_resumes_to_the_same_routes(pause):
    day = day_with_windows(1)
    stopped = dant.solve(day, checkpoint="c", progress=lambda s: s.rounds == pause, **COUNTED)
    assert (stopped.rounds, dant.check(day, stopped.routes).feasible) == (pause, True)
    resumed = dant.solve(day, checkpoint="c", threads=3, **COUNTED)
    assert resumed.routes == dant.solve(day, threads=1, **COUNTED).routes


def test_a_checkpoint_belongs_to_one_aim():
    dant.solve(day_with_windows(1), rounds=1, checkpoint="c")
    with pytest.raises(dant.InputError, match="fewest_vehicles was False"):
        dant.solve(day_with_windows(1), rounds=2, checkpoint="c", fewest_vehicles=True)


def test_more_time_after_a_checkpoint_never_costs_a_vehicle():
    day, options = day_with_windows(2), {"checkpoint": "c", "fewest_vehicles": True}
    short = dant.solve(day, time_limit=0.3, **options)
    started = time.monotonic()
    longer = dant.solve(day, time_limit=1.2, **options)
    assert (longer.stopped_by, time.monotonic() > started + 0.3) == ("time_limit", True)
    assert (len(longer.routes), longer.cost) <= (len(short.routes), short.cost)


def test_a_target_cost_waits_for_the_elimination():
    day = day_with_windows(0)
    result = dant.solve(day, target=1e9, **COUNTED)
    assert result.stopped_by == "target"
    assert len(result.routes) == len(dant.solve(day, **COUNTED).routes)


def test_the_paper_preset_refuses_both_by_name():
    with pytest.raises(dant.InputError, match="fewest vehicles"):
        dant.solve(two_sizes(), preset="paper", fewest_vehicles=True)
    with pytest.raises(dant.InputError, match="limit on a mixed fleet"):
        dant.solve(two_sizes(max_vehicles=3), preset="paper")


@pytest.mark.parametrize("most", [2, 3, 4, 5])
def test_a_mixed_fleet_stays_within_its_limit(most):
    result = dant.solve(two_sizes(max_vehicles=most))
    assert (result.feasible, len(result.routes) <= most) == (True, True)


def test_the_checker_counts_the_whole_fleet():
    routes = [[1, 2], [3, 4], [5, 6], [7, 8, 9, 10, 11, 12]]
    plan = dant.check(two_sizes(max_vehicles=3), routes, [0, 0, 0, 1])
    assert plan.violations == ["4 vehicles are used in all, but only 3 are allowed"]
    assert len(dant.solve(plan.instance, initial=plan, rounds=0).routes) <= 3


def test_too_few_allowed_vehicles_are_proved_to_be():
    with pytest.raises(dant.InfeasibleError, match="demand of 12 is above the 6 that"):
        dant.solve(two_sizes(max_vehicles=1))
    assert len(dant.solve(two_sizes(max_vehicles=1), partial=True).unserved) == 6


def test_vehicles_under_way_count_against_the_limit():
    plan = dant.solve(two_sizes())
    with pytest.raises(dant.InputError, match="6 vehicles are used in all, but only 3"):
        dant.solve(two_sizes(max_vehicles=3), keep=plan, now=5)


@pytest.mark.parametrize("seed", range(20))
def test_no_stage_of_a_long_run_exceeds_the_limit(seed):
    day = random_day(seed, 45).replace(max_vehicles=3 + seed % 6)
    options = {"rounds": 30, "ants": 3, "sub_iterations": 3, "subproblems": 1 + seed % 2}
    result = dant.solve(day, partial=True, fewest_vehicles=seed % 3 == 0, **options)
    assert len(result.routes) <= day.max_vehicles


def test_the_command_line_has_the_aim_the_bound_and_the_limit():
    rows = "".join(f"{stop},{10 + stop},{stop % 3},1\n" for stop in range(1, 13))
    Path("stops.csv").write_text(f"id,x,y,demand\ndepot,0,0,0\n{rows}")
    Path("fleet.csv").write_text("name,count,capacity,fixed cost\nvan,9,2,0\nlorry,9,6,500\n")
    solve = "solve", "stops.csv", "--fleet", "fleet.csv"
    assert "2 of 18, which is the lower bound" in run(*solve, "--fewest-vehicles").stdout
    assert run_json(*solve, "--fewest-vehicles")["vehicle_bound"] == 2
    assert "vehicle_bound" not in run_json(*solve)
    assert "4 of 4" in run(*solve, "--vehicles", 4).stdout


@pytest.mark.parametrize("patience", [1, 2, 3, 7])
def test_patience_ends_a_run_though_every_cooling_eliminates(patience):
    result = dant.solve(day_with_windows(3, 40), patience=patience, fewest_vehicles=True)
    assert result.stopped_by == "patience"


def test_the_rounds_of_an_attempt_cost_no_patience():
    day = day_with_windows(0)
    impatient = dant.solve(day, patience=2, **COUNTED)
    assert impatient.rounds > 0.2 * COUNTED["rounds"]
    assert len(impatient.routes) == len(dant.solve(day, **COUNTED).routes)


def test_a_solution_file_with_fewer_vehicles_is_rescued_though_it_costs_more():
    sample = Path(__file__).parent.parent / "format-5" / "instance.vrp"
    Path("day.vrp").write_text(sample.read_text())
    day = dant.read("day.vrp")
    fewest, cheapest = dant.solve(day, **COUNTED), dant.solve(day, rounds=40)
    assert (len(fewest.routes) < len(cheapest.routes), fewest.cost > cheapest.cost) == (True, True)
    dant.write("day.sol", fewest)
    dant.write("start.sol", cheapest)
    options = "--fewest-vehicles", "--initial", "start.sol", "--rounds", 0, "-o", "day.sol"
    assert "held a better plan" in run("solve", "day.vrp", *options).stderr


def test_vans_of_a_start_give_way_to_dear_lorries():
    vans = dant.VehicleType(20, count=40, distance_cost=0.3)
    lorries = dant.VehicleType(70, count=20, fixed_cost=2000, distance_cost=2)
    day = day_with_windows(4, 80).replace(fleet=[vans, lorries])
    start = dant.solve(day, rounds=10, sub_iterations=20)
    fewest = dant.solve(day, initial=start, **COUNTED)
    assert (set(start.vehicle_types), len(fewest.routes) <= fewest.vehicle_bound + 1) == ({0}, True)
    capped = day.replace(max_vehicles=fewest.vehicle_bound + 2)
    assert dant.solve(capped, keep=start, now=0, rounds=40, sub_iterations=20).feasible


def test_idle_vehicles_cannot_share_the_work_of_the_fewest():
    with pytest.raises(dant.InputError, match="choose one"):
        dant.solve(two_sizes(max_vehicles=4), fewest_vehicles=True, balance=1, balance_idle=True)


def test_a_problem_in_vroom_s_format_takes_the_limit():
    day = dant.read(Path(__file__).parents[2] / "examples" / "vroom.json", vehicles=1)
    assert (day.max_vehicles, len(dant.solve(day, rounds=5).routes)) == (1, 1)
