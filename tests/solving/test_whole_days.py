"""Days with all that drivers have, which are large enough for cells and pieces."""

import math

import dant
import pytest
from delivery_days import shipments_on_one_route, ten_days, whole_day, with_kinds_of_van
from town import Town

DAYS = {
    "slots": lambda: whole_day(Town(700, seed=1, roads=True)),
    "wide windows": lambda: whole_day(Town(700, seed=1), slots=False),
    "1,000 kinds of van": lambda: with_kinds_of_van(whole_day(Town(200, seed=1)), 1000),
    "shipments on one route": lambda: shipments_on_one_route(Town(900, seed=1)),
    "ten days": lambda: ten_days(Town(200, seed=1)),
}


@pytest.mark.parametrize("name", DAYS)
def test_counted_rounds_improve_a_whole_day_alike_on_any_threads(name):
    instance = dant.Instance(**DAYS[name]())
    # Four subproblems are more than these routes fill, so the routes are cut into pieces.
    settings = {"seed": 1, "subproblems": 4, "sub_iterations": 6, "ants": 1}
    first = dant.solve(instance, rounds=0, **settings)
    one, two = (dant.solve(instance, rounds=6, threads=threads, **settings) for threads in (1, 2))
    assert one.routes == two.routes
    assert one.feasible and one.cost < first.cost


def test_a_gap_between_two_windows_is_kept_where_nothing_else_limits_time():
    always = [(0, math.inf)]
    instance = dant.Instance(
        coordinates=[(0, 0), (12, 0), (12, 5)],
        time_windows=[always, [(0, 10), (20, math.inf)], always],
    )
    plan = dant.solve(instance, rounds=1)
    starts = {visit.customer: visit.start for trip in plan.trips for visit in trip.visits}
    assert plan.feasible and starts[1] >= 20
