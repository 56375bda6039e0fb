"""The replay accepts a true plan of a small day, and names the rule that each corruption breaks."""

import copy
import json
from dataclasses import replace
from pathlib import Path

import pytest
from dant import Instance, VehicleType
from day_replay import Truth
from second_opinions import faults_of_check, setbacks
from simulated_day import planned, write_status
from true_past import Row
from true_world import World

NOW = 50
# Each vehicle has a street of its own, and windows settle the order of the stops.
STOPS = {
    "depot": ((0, 0), 0, (0, 900), ""),
    "done": ((20, 0), 2, (20, 20), "east"),
    "next": ((60, 0), 2, (0, 90), "east"),
    "pickup": ((70, 0), 0, (0, 120), "east"),
    "delivery": ((80, 0), 0, (0, 140), "east"),
    "last": ((90, 0), 2, (130, 170), "east"),
    "served": ((0, 20), 1, (20, 20), "north"),
    "stranded": ((0, 80), 1, (0, 200), "north"),
    "new": ((-10, 0), 3, (0, 300), "west"),
}
EAST = VehicleType(7, count=1, name="east", skills="east", breaks=[(4, (30, 30))], rest=(70, 10))
NORTH = VehicleType(7, count=1, name="north", skills="north")
WEST = VehicleType(7, count=1, name="west", skills="west")
ROWS = [Row("out of service", vehicle=2)]


def day(ids=tuple(STOPS), fleet=(EAST, NORTH, WEST), **changes):
    points, demands, windows, skills = zip(*(STOPS[id_] for id_ in ids), strict=True)
    arguments = {"ids": ids, "time_windows": windows, "skills": skills, "service_times": 2}
    arguments |= {"shipments": [(3, 4, 1)], "max_ride_times": 30}
    return Instance(points, demands, fleet, **arguments | changes)


class Noon:
    """The morning's plan, and the one from `NOW` on, with a new order and a breakdown."""

    def __init__(self):
        self.morning, *_ = planned(day(tuple(STOPS)[:-1]), Path("morning.json"), rounds=1)
        status = write_status(Path("status.csv"), ROWS)
        news = {"keep": Path("morning.json"), "now": NOW, "status": status}
        self.plan, *_ = planned(day(), Path("noon.json"), rounds=1, **news)
        self.east, self.north, self.west = (self._entry("routes", number) for number in (1, 2, 3))
        self.east_past, self.north_past = (self._entry("past", number) for number in (1, 2))

    def _entry(self, key, vehicle):
        return next(entry for entry in self.plan[key] if entry["vehicle"] == vehicle)

    def broken_rules(self, instance=None, rows=ROWS):
        world = World(instance or day())
        truth = Truth(world, world.day).later(self.morning, NOW, rows, world, world.day)
        return {rule for rule, _ in truth.faults(self.plan)}

    def shift(self, route, at, by, names=("arrival", "start", "departure")):
        """Moves a stop's times, in both places where the plan states them."""
        for name in names:
            route[f"{name}s"][at] += by
            if at < route["fixed"]:
                self._entry("past", route["vehicle"])["calls"][at][name] += by

    def append(self, route, stop):
        time = route["departures"][-1] + 100
        cells = {"stops": stop, "arrivals": time, "starts": time, "departures": time + 2}
        for key, cell in (cells | {"loads": 0}).items():
            route[key].append(cell)
        route["duration"] += 200


@pytest.fixture
def noon():
    return Noon()


def test_the_true_plan_has_no_fault(noon):
    assert noon.east["stops"] == ["done", "next", "pickup", "delivery", "last"]
    assert (noon.east["fixed"], noon.plan["stranded"]) == (2, ["stranded"])
    assert noon.broken_rules() == set()
    assert list(faults_of_check(day(), Path("noon.json"))) == []


def move_the_past_break(noon):
    for entry in noon.east, noon.east_past:
        entry["breaks"][0] |= {"start": 31, "end": 35}


def rest_in_the_past(noon):
    noon.east["rests"].insert(0, {"after": 1, "start": 36, "end": 46})


def hand_over_the_stranded_stop(noon):
    noon.append(noon.west, "stranded")
    noon.plan["unserved"].clear()


def renumber_a_vehicle(noon):
    noon.east["vehicle"] = noon.east_past["vehicle"] = 7


def turn_away_from_the_next_stop(noon):
    noon.east_past["calls"].pop()
    noon.east["fixed"] = 1


CORRUPTIONS = {
    "a done stop starts later": ("past", lambda n: n.shift(n.east, 0, 0.5, ["start"])),
    "a done stop is another": ("past", lambda n: n.east_past["calls"][0].update(id="last")),
    "a past load changes": ("past", lambda n: n.east_past["calls"][0].update(load=1)),
    "a past departure changes": ("past", lambda n: n.east_past.update(departure=-1)),
    "a route disagrees with its past": ("past", lambda n: n.east["starts"].__setitem__(0, 21)),
    "a vehicle forgets that it has left": ("past", lambda n: n.plan["past"].remove(n.east_past)),
    "a vehicle changes its number": ("past", renumber_a_vehicle),
    "a past break moves": ("past", move_the_past_break),
    "a vehicle turns away": ("heading", turn_away_from_the_next_stop),
    "a vehicle leaves before now": ("now", lambda n: n.west.update(departure=NOW - 1)),
    "a stop starts before now": ("now", lambda n: n.shift(n.east, 1, -20)),
    "a rest appears before now": ("now", rest_in_the_past),
    "the leg in progress is too quick": ("leg", lambda n: n.shift(n.east, 1, -1)),
    "a later leg is too quick": ("leg", lambda n: n.shift(n.east, 3, -1)),
    "the way home is too quick": ("leg", lambda n: n.west.update(duration=21)),
    "service is too short": ("service", lambda n: n.shift(n.east, 3, -1, ["departure"])),
    "a window is missed": ("window", lambda n: n.shift(n.west, 0, 300)),
    "a stop starts before it opens": ("window", lambda n: n.shift(n.east, 4, -1, ["start"])),
    "a rest is left out": ("rest", lambda n: n.east["rests"].pop(0)),
    "a break is left out": ("break", lambda n: n.east["breaks"].clear()),
    "a load is understated": ("load", lambda n: n.east["loads"].__setitem__(2, 0)),
    "goods change their vehicle": ("goods", hand_over_the_stranded_stop),
    "a new order joins a trip under way": ("goods", lambda n: n.append(n.east, "new")),
    "goods on board are forgotten": ("goods", lambda n: n.plan["on_board"].pop("last")),
    "stranded goods are not listed": ("stranded", lambda n: n.plan["stranded"].clear()),
    "other goods are called stranded": ("stranded", lambda n: n.plan["stranded"].append("last")),
    "a broken vehicle drives on": ("breakdown", lambda n: n.append(n.north, "stranded")),
    "a stop is served twice": ("served", lambda n: n.append(n.west, "new")),
    "a stop vanishes": ("served", lambda n: n.plan["routes"].remove(n.west)),
    "an unserved stop has no reason": ("served", lambda n: n.plan["reasons"].clear()),
    "a vehicle has two routes": ("fleet", lambda n: n.plan["routes"].append(n.west)),
}


@pytest.mark.parametrize("name", CORRUPTIONS)
def test_a_corrupted_plan_is_refused(noon, name):
    rule, corrupt = CORRUPTIONS[name]
    corrupt(noon)
    assert rule in noon.broken_rules()


def with_east(**changes):
    return {"fleet": (replace(EAST, **changes), NORTH, WEST)}


LATE = {"time_windows": [(0, 70) if id_ == "pickup" else row[2] for id_, row in STOPS.items()]}
# Each of the limits is met by the part of the day that is still to come, but not by the whole.
STRICTER_DAYS = {
    "traffic on the leg in progress": ("leg", {"traffic": [(NOW, 2), (NOW + 2, 1)]}),
    "too much lateness": ("window", LATE | {"max_lateness": 1}),
    "a ride": ("ride", {"max_ride_times": 9}),
    "driving before a rest": ("rest", with_east(rest=(65, 10))),
    "a second break": ("break", with_east(breaks=[(4, (30, 30)), (4, (100, 110))])),
    "capacity": ("capacity", with_east(capacity=2)),
    "a skill": ("skill", with_east(skills="none")),
    "the duration": ("limit", with_east(max_duration=220)),
    "the driving time": ("limit", with_east(max_driving=179)),
    "the distance": ("limit", with_east(max_distance=179)),
    "the number of stops": ("limit", with_east(max_stops=4)),
    "the shift": ("limit", with_east(shift=(0, 220))),
    "the number of vehicles": ("fleet", {"max_vehicles": 2}),
}


@pytest.mark.parametrize("name", STRICTER_DAYS)
def test_the_plan_is_refused_for_a_stricter_day(noon, name):
    rule, changes = STRICTER_DAYS[name]
    assert rule in noon.broken_rules(day(**changes))


@pytest.mark.parametrize(
    ("rule", "row"),
    [
        ("leg", Row("late", vehicle=1, delay=5)),
        ("leg", Row("late", vehicle=1, time=NOW + 5)),
        ("past", Row("done", "done", time=30)),
        ("past", Row("failed", "done")),
        ("past", Row("at", vehicle=1, x=30, y=5)),
        ("breakdown", Row("out of service", vehicle=1)),
    ],
)
def test_a_plan_that_ignores_a_row_of_the_status_is_refused(noon, rule, row):
    assert rule in noon.broken_rules(rows=[*ROWS, row])


def test_the_check_notices_a_wrong_cost_a_wrong_time_and_a_broken_rule(noon):
    assert "check" in dict(faults_of_check(day(**with_east(skills="none")), Path("noon.json")))
    noon.plan["cost"] += 1
    noon.shift(noon.east, 3, 1, ["start"])
    Path("noon.json").write_text(json.dumps(noon.plan))
    names = [text.split()[0] for _, text in faults_of_check(day(), Path("noon.json"))]
    assert names == ["cost", "routes[0].starts[3]"]


@pytest.mark.parametrize("change", [{"cost": 9999}, {"unserved": ["stranded", "last"], "cost": 0}])
def test_a_dearer_plan_and_one_that_serves_less_are_setbacks(noon, change):
    assert not list(setbacks(day(), noon.plan, copy.copy(noon.plan)))
    assert list(setbacks(day(), noon.plan, noon.plan | change))
