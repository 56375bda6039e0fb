"""The replay accepts a true timetable, and no longer once any time in it is changed."""

import pytest
from dant import Instance, VehicleType
from dant.model.events import Event
from dant.model.plan import Trip, Visit
from replay import BREAK, DRIVE, REST, SERVE, WAIT, Stated, confirm

VAN = {
    "shift": (0, 200),
    "breaks": [(2, (34, 34))],
    "rest": (25, 6),
    "fixed_cost": 7,
    "duration_cost": 1,
    "regular_duration": 70,
    "overtime_cost": 2,
}
DAY = Instance(
    costs=[[10 * abs(a - b) for b in range(4)] for a in range(4)],
    fleet=[VehicleType(**VAN)],
    service_times=1,
    time_windows=[(0, 200), (0, 12), (45, 60), (0, 200)],
    traffic=[(5, 2), (40, 1)],
    lateness_costs=3,
    shipments=[(1, 2, 0)],
    max_ride_times=29,
    prizes=[0, 0, 0, 4],
)
# Worked out on paper. Half of the first leg is left when the rush begins. The driving time runs out
# halfway to the second stop, and again on the way home.
EVENTS = [
    (DRIVE, 0, 0, 15),
    (SERVE, 0, 15, 16),
    (DRIVE, 1, 16, 26),
    (REST, 1, 26, 32),
    (DRIVE, 1, 32, 34),
    (BREAK, 1, 34, 36),
    (DRIVE, 1, 36, 42),
    (WAIT, 1, 42, 45),
    (SERVE, 1, 45, 46),
    (DRIVE, 2, 46, 63),
    (REST, 2, 63, 69),
    (DRIVE, 2, 69, 72),
]
VISITS = [Visit(1, 1, 15, 15, 16, 0), Visit(2, 2, 42, 45, 46, 0)]
ROUTE = Stated(
    Trip(1, DAY.fleet[0], cost=132, distance=40, load=0, departure=0, end=72, visits=VISITS),
    breaks=[(1, 34, 36)],
    rests=[(1, 26, 32), (2, 63, 69)],
    lateness=[3, 0],
    events=[Event(*event, 0) for event in EVENTS],
)
PARTS = {"distance": 40, "time": 72, "vehicles": 7, "overtime": 4, "lateness": 9, "prizes": 4}
PARTS["preferences"] = 0


def refuses(route=ROUTE, day=DAY, parts=PARTS, cost=136):
    try:
        confirm(day, [route], parts, cost)
    except AssertionError:
        return True
    return False


def with_trip(**changes):
    return ROUTE._replace(trip=ROUTE.trip._replace(**changes))


def with_item(items, at, item):
    return [*items[:at], item, *items[at + 1 :]]


def falsified(by):
    for name in "departure", "end", "cost", "distance":
        yield with_trip(**{name: getattr(ROUTE.trip, name) + by})
    for at, visit in enumerate(VISITS):
        for name in "arrival", "start", "departure":
            wrong = visit._replace(**{name: getattr(visit, name) + by})
            yield with_trip(visits=with_item(VISITS, at, wrong))
        yield ROUTE._replace(lateness=with_item(ROUTE.lateness, at, ROUTE.lateness[at] + by))
    for name in "breaks", "rests":
        pauses = getattr(ROUTE, name)
        for at, (done, start, end) in enumerate(pauses):
            for wrong in (start + by, end), (start, end + by), (start + by, end + by):
                yield ROUTE._replace(**{name: with_item(pauses, at, (done, *wrong))})
            yield ROUTE._replace(**{name: pauses[:at] + pauses[at + 1 :]})
    for at, event in enumerate(ROUTE.events):
        for change in {"start": event.start + by}, {"end": event.end + by}, {"stops_done": 3}:
            yield ROUTE._replace(events=with_item(ROUTE.events, at, event._replace(**change)))


def test_a_true_timetable_is_confirmed():
    confirm(DAY, [ROUTE], PARTS, 136)


@pytest.mark.parametrize("by", [-1, -0.001, 0.001, 1])
def test_a_false_time_or_cost_is_caught(by):
    assert [route for route in falsified(by) if not refuses(route)] == []
    assert refuses(cost=136 + by)
    assert all(refuses(parts=PARTS | {name: part + by}) for name, part in PARTS.items())


@pytest.mark.parametrize(
    "change",
    [
        {"traffic": [(5, 2), (41, 1)]},
        {"max_lateness": 2},
        {"lateness_costs": None},
        {"max_ride_times": 28},
        {"release_times": [0, 0, 1, 0]},
        {"margin": 1},
        {"time_windows": [(0, 71), (0, 12), (45, 60), (0, 200)]},
        {"time_windows": [(0, 200), (0, 12), (46, 60), (0, 200)]},
    ],
    ids=str,
)
def test_a_timetable_for_another_day_is_caught(change):
    assert refuses(day=DAY.replace(**change))


@pytest.mark.parametrize(
    "change",
    [
        {"shift": (1, 200)},
        {"shift": (0, 71)},
        {"max_duration": 71},
        {"max_driving": 52},
        {"rest": (24, 6)},
        {"rest": (26, 6)},
        {"rest": (25, 7)},
        {"breaks": [(2, (35, 40))]},
        {"speed_factor": 1.01},
    ],
    ids=str,
)
def test_a_timetable_for_another_vehicle_is_caught(change):
    assert refuses(with_trip(vehicle_type=VehicleType(**VAN | change)))
