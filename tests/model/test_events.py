import pickle
from itertools import pairwise

import dant
import pytest
from dant import Instance, VehicleType
from dant.model.events import Activity, route_events
from days import random_day
from samples import LINE

DRIVE, WAIT, SERVE, BREAK, RELOAD, REST = Activity


def events_of(instance, route, **options):
    (events,) = route_events(dant.check(instance, [route]), **options)
    return events


def test_a_break_in_the_middle_of_a_leg_splits_the_drive():
    van = VehicleType(shift=(0, 99), breaks=[(5, (4, 4))])
    instance = Instance(
        LINE, fleet=[van], service_times=2, time_windows=[(0, 99), (0, 15), (40, 50)]
    )
    assert events_of(instance, [1, 2]) == [
        (DRIVE, 0, 0, 4, 4),
        (BREAK, 0, 4, 9, 4),
        (DRIVE, 0, 9, 15, 10),
        (SERVE, 0, 15, 17, 10),
        (DRIVE, 1, 17, 27, 20),
        (WAIT, 1, 27, 40, 20),
        (SERVE, 1, 40, 42, 20),
        (DRIVE, 2, 42, 62, 40),
    ]


def test_a_vehicle_that_rests_during_a_reload_still_waits_for_its_goods():
    van = VehicleType(reload_depots=[0], reload_time=3, breaks=[(5, (30, 30))])
    windows = [(0, 200), (10, 10), (0, 70)]
    instance = Instance(LINE, [0, 1, 1], [van], time_windows=windows, release_times=[0, 0, 50])
    assert events_of(instance, [1, 0, 2])[3:7] == [
        (RELOAD, 1, 20, 30, 20),
        (BREAK, 2, 30, 35, 20),
        (WAIT, 2, 35, 50, 20),
        (DRIVE, 2, 50, 70, 40),
    ]


def test_a_break_after_the_end_joins_the_route_only_on_request():
    instance = Instance(LINE, fleet=[VehicleType(breaks=[(5, (60, 70))])])
    assert [event[:4] for event in events_of(instance, [1])] == [
        (DRIVE, 0, 0, 10),
        (SERVE, 0, 10, 10),
        (DRIVE, 1, 10, 20),
    ]
    assert [event[:4] for event in events_of(instance, [1], enclose_breaks=True)] == [
        (DRIVE, 0, 40, 50),
        (SERVE, 0, 50, 50),
        (DRIVE, 1, 50, 60),
        (BREAK, 1, 60, 65),
    ]


@pytest.mark.parametrize("seed", range(30))
def test_events_fill_each_route_and_agree_with_its_visits(seed):
    solved = dant.solve(random_day(seed, 10), rounds=1, sub_iterations=2, partial=True)
    plan = pickle.loads(pickle.dumps(solved))
    for trip, events in zip(plan.trips, route_events(plan), strict=True):
        assert (events[0].start, events[-1].end) == (trip.departure, trip.end)
        assert all(before.end == event.start for before, event in pairwise(events))
        starts = [event.start for event in events if event.activity in (SERVE, RELOAD)]
        assert starts == [visit.start for visit in trip.visits]


def test_a_plan_made_with_keep_has_the_events_of_its_own_times():
    instance = Instance(LINE)
    plan = dant.solve(instance, keep=dant.check(instance, []), now=60, rounds=1)
    assert {events[0].start for events in route_events(plan)} == {60}
