"""Facts about traffic, paid lateness, overtime, rests and ride times."""

import math
import random
from dataclasses import replace

import dant
import numpy as np
import pytest
from dant import Instance, VehicleType
from dant.model.report import pack
from dant.solving.job import Job
from days import DAY, random_day
from replay import replay

# The depot and two stops on one road, ten apart.
ROAD = np.array([[0, 10, 20], [10, 0, 10], [20, 10, 0]])
ALWAYS = 0, 500


def on_the_road(van=None, **options):
    return Instance(costs=ROAD, fleet=[VehicleType(**van or {})], **options)


def driven(van=None, **options):
    """The route through both stops, which must keep every rule."""
    plan = dant.check(on_the_road(van, **options), [[1, 2]])
    assert plan.violations == []
    replay(plan)
    return plan


def broken(van=None, **options):
    return "; ".join(dant.check(on_the_road(van, **options), [[1, 2]]).violations)


def starts(plan):
    return pytest.approx([visit.start for visit in plan.trips[0].visits])


def only_leaving_at(time):
    """A vehicle that leaves its depot at that time, and does not return."""
    return {"time_windows": [(time, time), ALWAYS, ALWAYS], "open_routes": True}


class TestTraffic:
    @pytest.mark.parametrize("pace", [1.5, 1.5 * ROAD], ids=["factor", "matrix"])
    def test_the_rest_of_a_leg_is_covered_at_the_new_pace(self, pace):
        plan = driven(traffic=[(5, pace)], **only_leaving_at(0))
        assert (starts(plan), plan.cost) == ([12.5, 27.5], 20)

    def test_a_leg_may_span_many_periods(self):
        plan = driven(traffic=[(1, 2), (3, 4), (7, 0.5)], **only_leaving_at(0))
        assert starts(plan) == [10.5, 15.5]

    @pytest.mark.parametrize("seed", range(5))
    def test_leaving_later_never_arrives_earlier(self, seed):
        draw = random.Random(seed)
        traffic = [
            (start, draw.choice([1, ROAD]) * draw.uniform(0.05, 8)) for start in range(3, 60, 7)
        ]
        plans = (driven(traffic=traffic, **only_leaving_at(time / 2)) for time in range(120))
        ends = [plan.trips[0].end for plan in plans]
        assert ends == sorted(set(ends))

    def test_a_route_leaves_after_the_rush_when_that_is_cheapest(self):
        plan = driven({"duration_cost": 1}, traffic=[(0, 3), (100, 1)])
        assert (plan.trips[0].departure, plan.cost) == pytest.approx((100, 80))

    def test_a_route_whose_time_is_free_ends_first(self):
        (trip,) = driven(traffic=[(0, 3), (100, 1)]).trips
        assert (trip.departure, trip.end) == pytest.approx((0, 100 + 20 / 3))

    def test_a_route_leaves_in_the_rush_as_late_as_a_window_allows(self):
        windows = [ALWAYS, (0, 102.5), ALWAYS]
        plan = driven({"duration_cost": 1}, traffic=[(0, 3), (100, 1)], time_windows=windows)
        assert plan.trips[0].departure == pytest.approx(77.5)
        assert plan.departure_windows == [pytest.approx((0, 77.5))]

    def test_driving_time_counts_the_time_in_traffic(self):
        assert "driv" in broken({"max_driving": 79}, traffic=[(0, 2)])
        assert driven({"max_driving": 79}, traffic=[(0, 2), (200, 1)]).cost == 40

    def test_a_speed_factor_applies_on_top(self):
        for pace in 3, 3 * ROAD:
            assert starts(driven({"speed_factor": 2}, traffic=[(0, pace)])) == [15, 30]

    def test_a_vehicle_with_its_own_times_heeds_factors_but_no_matrix(self):
        van, profiles = {"profile": "bike"}, {"bike": {"times": 2 * ROAD}}
        assert starts(driven(van, profiles=profiles, traffic=[(0, 3)])) == [60, 120]
        with pytest.warns(dant.InputWarning, match="bike"):
            assert starts(driven(van, profiles=profiles, traffic=[(0, 3 * ROAD)])) == [20, 40]

    def test_a_rush_hour_can_take_a_second_vehicle(self):
        day = on_the_road(service_times=5, time_windows=[ALWAYS, (0, 40), (0, 42)])
        assert dant.solve(day).routes == [[1, 2]]
        assert sorted(dant.solve(day.replace(traffic=[(0, 2)])).routes) == [[1], [2]]

    def test_balance_evens_out_the_durations_that_the_routes_really_have(self):
        """The first van would be quicker after the rush, but its time is free, so it ends first."""
        fleet = [VehicleType(7, count=1, shift=(start, 2000)) for start in (0, 500)]
        loads, traffic = [0] + [1] * 8, [(0, 3), (500, 1)]
        day = Instance(
            None, loads, fleet, costs=10 - 10 * np.eye(9), service_times=loads, traffic=traffic
        )
        result = dant.solve(day, balance=5, threads=1)
        assert [len(route) for route in result.routes] == [2, 6]

    def test_a_stop_that_only_empty_roads_bring_within_reach_is_served(self):
        day = on_the_road(time_windows=[ALWAYS, ALWAYS, (0, 12)], traffic=[(0, 0.5)])
        assert dant.solve(day).feasible


class TestLateness:
    WINDOWS = ALWAYS, (0, 4), (0, 15)

    def test_a_late_vehicle_stays_late(self):
        plan = driven(time_windows=self.WINDOWS, lateness_costs=[0, 2, 3])
        assert (plan.lateness, plan.cost_parts["lateness"]) == ([[6, 5]], 27)

    def test_a_stop_is_late_by_its_most_and_no_more(self):
        assert driven(time_windows=self.WINDOWS, max_lateness=6).cost == 40
        assert "lateness" in broken(time_windows=self.WINDOWS, max_lateness=5.9)

    def test_a_stop_without_a_cost_or_a_most_is_never_late(self):
        assert "reaches customer 2" in broken(time_windows=self.WINDOWS, lateness_costs=[0, 1, 0])

    def test_a_depot_and_a_shift_are_never_late(self):
        assert broken(time_windows=[(0, 39), ALWAYS, ALWAYS], lateness_costs=1)
        assert broken({"shift": (0, 39)}, time_windows=[ALWAYS] * 3, lateness_costs=1)

    def test_lateness_counts_from_the_margin(self):
        plan = driven(time_windows=self.WINDOWS, lateness_costs=1, margin=2)
        assert plan.lateness == [[8, 7]]

    @pytest.mark.parametrize(("price", "start"), [(1, 20), (9, 40)])
    def test_a_vehicle_pays_or_waits_for_the_next_window_whichever_is_cheaper(self, price, start):
        windows = [[ALWAYS], [(10, 10)], [(0, 15), (40, 50)]]
        plan = driven({"duration_cost": 1}, time_windows=windows, lateness_costs=[0, 0, price])
        assert starts(plan) == [10, start]

    def test_a_route_leaves_so_that_it_can_wait_for_a_window_within_its_longest_duration(self):
        windows = [[ALWAYS], [(0, 11), (12, 13), (14, 60)], [(0, 15), (40, 50)]]
        plan = driven({"max_duration": 45}, time_windows=windows, lateness_costs=[0, 0, 1])
        assert (plan.trips[0].departure, plan.cost) == (20, 40)

    @pytest.mark.parametrize(("price", "departure"), [(0.5, 40), (2, 0)])
    def test_a_route_leaves_late_if_waiting_is_dearer(self, price, departure):
        windows = [ALWAYS, (0, 10), (60, 70)]
        plan = driven({"duration_cost": 1}, time_windows=windows, lateness_costs=price)
        assert plan.trips[0].departure == departure

    @pytest.mark.parametrize(("price", "vehicles"), [(1, 1), (9, 2)])
    def test_lateness_is_weighed_against_a_second_vehicle(self, price, vehicles):
        windows = [ALWAYS, (0, 10), (0, 20)]
        day = on_the_road(service_times=5, time_windows=windows, lateness_costs=price)
        assert len(dant.solve(day).routes) == vehicles


class TestOvertime:
    def test_overtime_is_paid_on_top_of_time(self):
        plan = driven({"duration_cost": 1, "regular_duration": 25, "overtime_cost": 2})
        assert (plan.cost_parts["time"], plan.cost_parts["overtime"], plan.cost) == (40, 30, 110)

    def test_the_longest_duration_remains_a_limit(self):
        assert broken({"regular_duration": 25, "overtime_cost": 2, "max_duration": 39})

    @pytest.mark.parametrize(("price", "vehicles"), [(1, 1), (3, 2)])
    def test_overtime_is_weighed_against_a_second_vehicle(self, price, vehicles):
        day = on_the_road({"regular_duration": 50, "overtime_cost": price}, service_times=10)
        assert len(dant.solve(day).routes) == vehicles


class TestRests:
    def test_a_driver_rests_on_the_way(self):
        plan = driven({"rest": (15, 4)})
        assert (plan.rests, plan.trips[0].end) == ([[(1, 15, 19), (2, 34, 38)]], 48)

    def test_a_long_leg_has_several_rests(self):
        assert [done for done, _, _ in driven({"rest": (4, 1)}).rests[0]].count(2) == 5

    def test_a_leg_that_ends_as_the_driving_time_does_needs_no_rest(self):
        assert driven({"rest": (40, 4)}).rests == [[]]

    @pytest.mark.parametrize(("length", "end"), [(6, 46), (5, 51)])
    def test_a_long_break_is_a_rest_and_a_short_one_is_not(self, length, end):
        plan = driven({"rest": (25, 6), "breaks": [(length, (20, 20))], "shift": (0, 52)})
        assert plan.trips[0].end == end

    def test_a_long_break_is_taken_as_late_as_the_driving_time_allows(self):
        plan = driven({"rest": (25, 6), "breaks": [(6, (21, 30))], "shift": (0, 46)})
        assert plan.breaks == [[(2, 25, 31)]]

    def test_a_long_wait_is_a_rest(self):
        plan = driven({"rest": (25, 6)}, time_windows=[ALWAYS, (10, 10), (30, 30)])
        assert plan.trips[0].end == 50

    def test_service_is_no_rest(self):
        assert driven({"rest": (25, 6)}, service_times=10).trips[0].end == 66

    def test_a_driver_stretches_a_short_wait_into_a_rest(self):
        plan = driven({"rest": (25, 6)}, time_windows=[ALWAYS, (10, 10), (24, 30)])
        assert (plan.rests, plan.trips[0].end) == ([[(1, 20, 26)]], 46)

    def test_a_rest_can_make_a_stop_late(self):
        assert "reaches customer 2" in broken(
            {"rest": (15, 4)}, time_windows=[ALWAYS, ALWAYS, (0, 23)]
        )


class TestRideTimes:
    SHIPMENTS = ((1, 2, 0),)

    def test_a_ride_lasts_from_leaving_the_pickup_to_starting_the_delivery(self):
        driven(shipments=self.SHIPMENTS, service_times=7, max_ride_times=10)
        assert "ride time" in broken(shipments=self.SHIPMENTS, max_ride_times=9.9)

    def test_a_vehicle_waits_before_a_pickup(self):
        windows = [(0, 0), ALWAYS, (60, 70)]
        plan = driven(
            shipments=self.SHIPMENTS, max_ride_times=15, time_windows=windows, open_routes=True
        )
        assert starts(plan) == [45, 60]

    def test_a_driver_rests_before_a_pickup_to_keep_a_ride_short(self):
        plan = driven({"rest": (15, 4)}, shipments=self.SHIPMENTS, max_ride_times=10)
        assert plan.rests[0][0] == (0, 10, 14)

    def test_a_route_leaves_after_a_rush_that_makes_a_ride_too_long(self):
        plan = driven(shipments=self.SHIPMENTS, max_ride_times=10, traffic=[(0, 2), (100, 1)])
        assert starts(plan) == [100, 110]

    def test_a_shipment_that_cannot_ride_fast_enough_is_left_out_with_a_reason(self):
        result = dant.solve(on_the_road(shipments=self.SHIPMENTS, max_ride_times=9), partial=True)
        assert (result.routes, list(result.reasons)) == ([], [1, 2])


def test_a_route_that_few_departures_make_feasible_is_found():
    legs = [[0, 32, 29, 25, 33], [32, 0, 55, 47, 4], [29, 55, 0, 46, 58], [25, 47, 46, 0, 46]]
    day = Instance(
        costs=[*legs, [33, 4, 58, 46, 0]],
        fleet=[VehicleType(count=1, rest=(88, 30), duration_cost=1)],
        service_times=5,
        time_windows=[(0, 900), (144, 387), (165, 457), (173, 200), (112, 276)],
        traffic=[(136, 2), (279, 1)],
        shipments=[(1, 2, 1)],
        max_ride_times=67,
    )
    assert dant.solve(day, threads=1).routes == [[4, 3, 1, 2]]


def test_the_checker_looks_past_departures_that_break_a_ride():
    """Early departures take too long, and some after them put a rest into a ride."""
    legs = [12, 31, 18, 12, 9, 1, 17, 12, 13, 17, 14, 12, 3, 8, 25]
    slots = [[(start, start + 120)] for start in [60, *[180] * 4, *[300] * 4, 360, *[420] * 4]]
    slots[9].insert(0, (60, 240))
    rides = {(2, 6): 115, (5, 9): 171, (11, 14): 217, (4, 7): 204, (8, 13): 194, (1, 3): 89}
    van = VehicleType(max_duration=405, shift=(25, 550), breaks=[(30, (240, 300))], rest=(84, 45))
    day = Instance(
        costs=np.tile(np.c_[legs], 15),
        fleet=[van],
        service_times=[0, 4, 3, 4, 3, 4, 4, 3, 2, 3, 2, 3, 3, 2, 4],
        time_windows=[[(0, 600)], *slots],
        lateness_costs=1,
        shipments=[(*stops, 0) for stops in rides],
        max_ride_times=list(rides.values()),
    )
    plan = dant.check(day, [list(range(1, 15))])
    assert plan.violations == []
    replay(plan)


def test_a_route_that_the_checker_rejects_is_repaired(monkeypatch):
    """The search seldom returns such a route, so the test hands one in."""
    plan_of = Job.plan_of
    monkeypatch.setattr(
        Job, "plan_of", lambda job, _, master: plan_of(job, pack([[1, 2]], [0]), master)
    )
    day = on_the_road(service_times=5, time_windows=[ALWAYS, (0, 40), (0, 42)], traffic=[(0, 2)])
    assert sorted(dant.solve(day).routes) == [[1], [2]]


def with_vans(day, **terms):
    return {"fleet": [replace(van, **terms) for van in day.fleet]}


HARMLESS = {
    "factors": lambda day: {"traffic": [(20, 1), (DAY**2, 3)]},
    "lateness": lambda day: {"lateness_costs": 1e6, "max_lateness": 0.5},
    "overtime": lambda day: with_vans(day, regular_duration=DAY**2, overtime_cost=5),
    "rest": lambda day: with_vans(day, rest=(DAY**2, 19)),
    "ride times": lambda day: {"max_ride_times": DAY**2 if day.shipments else None},
}


@pytest.mark.filterwarnings("ignore:no stop has a window")
@pytest.mark.parametrize("seed", range(40))
def test_harmless_values_change_no_cost(seed):
    day = random_day(seed, 10, clock_share=0)
    plan = dant.solve(day, rounds=2, sub_iterations=2, partial=True)
    for name, changes in HARMLESS.items():
        same = dant.check(day.replace(**changes(day)), plan.routes, plan.vehicle_types)
        assert (name, same.cost) == (name, pytest.approx(plan.cost))
        assert len(same.violations) == len(plan.violations)
        assert [t.end for t in same.trips] == pytest.approx([t.end for t in plan.trips])


# By the name in messages: two ways to use a feature, each as terms of the van and of the instance.
FEATURES = [
    ("traffic", [({}, {"traffic": [(start, 2)]}) for start in (5, 6)]),
    ("traffic", [({}, {"traffic": [(5, factor)]}) for factor in (2, 3)]),
    ("traffic", [({}, {"traffic": [(5, factor * ROAD)]}) for factor in (2, 3)]),
    ("paid lateness", [({}, {"lateness_costs": cost}) for cost in (2, 3)]),
    ("paid lateness", [({}, {"max_lateness": most}) for most in (2, 3)]),
    ("overtime", [({"regular_duration": 9, "overtime_cost": cost}, {}) for cost in (2, 3)]),
    ("overtime", [({"regular_duration": time, "overtime_cost": 1}, {}) for time in (2, 3)]),
    ("rests after driving", [({"rest": (15, length)}, {}) for length in (2, 3)]),
    ("ride times", [({}, {"shipments": [(1, 2, 0)], "max_ride_times": t}) for t in (20, 30)]),
]


def using(van, options):
    return on_the_road(van, time_windows=[ALWAYS] * 3, **options)


@pytest.mark.parametrize(("name", "ways"), FEATURES)
def test_the_paper_preset_refuses_each_by_name(name, ways):
    with pytest.raises(dant.InputError, match=f"the paper preset has no .*{name}"):
        dant.solve(using(*ways[0]), preset="paper")


@pytest.mark.parametrize(("name", "ways"), FEATURES)
def test_a_checkpoint_tells_the_days_apart(name, ways):
    dant.solve(using(*ways[0]), rounds=1, checkpoint="c")
    for other in using(*ways[1]), using({}, {}):
        with pytest.raises(dant.InputError, match="another instance"):
            dant.solve(other, rounds=1, checkpoint="c")
    assert dant.solve(using(*ways[0]), rounds=1, checkpoint="c").feasible


@pytest.mark.parametrize("seed", range(6))
def test_a_day_with_all_of_them_resumes_from_its_checkpoint(seed):
    day = random_day(seed, 25, clock_share=1)
    options = {"rounds": 8, "sub_iterations": 4, "partial": True}
    dant.solve(day, checkpoint="c", progress=lambda state: state.rounds == 1 + seed, **options)
    resumed = dant.solve(day, checkpoint="c", **options)
    assert resumed.routes == dant.solve(day, **options).routes
    replay(resumed)


SHIPPED = {"shipments": [(1, 2, 0)]}


@pytest.mark.parametrize(
    ("van", "options", "message"),
    [
        ({}, {"traffic": [(9, 2), (5, 1)]}, "period 2 starts at 5.*overlap"),
        ({}, {"traffic": [(5, 2), (5, 1)]}, "period 2 starts at 5.*overlap"),
        ({}, {"traffic": [(0, 1), (5, 0)]}, "factor of traffic period 2"),
        ({}, {"traffic": [(5, -1)]}, "factor of traffic period 1"),
        ({}, {"traffic": [(5, math.nan)]}, "factor of traffic period 1"),
        ({}, {"traffic": [(5, "slow")]}, "factor of traffic period 1"),
        ({}, {"traffic": [(5, None)]}, "factor of traffic period 1"),
        ({}, {"traffic": [(-5, 2)]}, "start of traffic period 1"),
        ({}, {"traffic": [("07:00", 2)]}, "start of traffic period 1"),
        ({}, {"traffic": [(5, 9, 2)]}, "traffic period 1 has 3 parts"),
        ({}, {"traffic": [((5, 9), 2)]}, "traffic period 1"),
        ({}, {"traffic": (5, 2)}, "traffic period 1 must be a start and"),
        ({}, {"traffic": 1.6}, "traffic must be a list"),
        ({}, {"traffic": {5: 2}}, "traffic must be a list"),
        ({}, {"traffic": [(5, ROAD[:2, :2])]}, "traffic period 1's times"),
        ({}, {"traffic": [(5, -ROAD)]}, "traffic period 1's times"),
        ({}, {"traffic": [(5, np.where(ROAD == 20, math.inf, ROAD))]}, "for part of a day"),
        ({}, {"lateness_costs": -1}, "lateness_costs"),
        ({}, {"lateness_costs": math.inf}, "lateness_costs"),
        ({}, {"lateness_costs": [1, 1, 1]}, "lateness_costs.*depot"),
        ({}, {"max_lateness": [0, 5]}, "max_lateness"),
        ({}, {"max_lateness": math.nan}, "max_lateness"),
        ({}, {"max_ride_times": 5}, "limits on shipments, but there are none"),
        ({}, SHIPPED | {"max_ride_times": [5, 5]}, "2 values for 1 shipment"),
        ({}, SHIPPED | {"max_ride_times": -5}, "ride time of shipment 1"),
        ({}, SHIPPED | {"max_ride_times": ["long"]}, "ride time of shipment 1"),
        ({"overtime_cost": 1}, {}, "needs a regular_duration"),
        ({"regular_duration": -1}, {}, "regular_duration"),
        ({"regular_duration": 9, "overtime_cost": -1}, {}, "overtime_cost"),
        ({"rest": 45}, {}, "rest must be a driving time and a length"),
        ({"rest": (0, 45)}, {}, "driving time before a rest"),
        ({"rest": (270, 0)}, {}, "length of a rest"),
        ({"rest": (20, 45), "shift": (0, 40)}, {}, "rest of 45 does not fit"),
    ],
)
def test_bad_input_is_refused_by_name(van, options, message):
    with pytest.raises(dant.InputError, match=message):
        on_the_road(van, **options)


def test_lateness_without_windows_raises_a_doubt():
    with pytest.warns(dant.InputWarning, match="no stop has a window"):
        on_the_road(lateness_costs=1)
