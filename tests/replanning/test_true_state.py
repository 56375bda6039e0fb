"""Days on a line, planned anew from states that can be worked out by hand."""

import json
import math
import pickle
import warnings
from pathlib import Path

import dant
import pytest
from dant import Instance, VehicleType


def line(places, *vans, **columns):
    """A depot at 0, and stops by their ids. Each column maps ids to values."""
    ids = ["depot", *places]
    defaults = {"time_windows": (0, 999), "max_lateness": 0}
    given = {
        name: [values.get(id_, defaults.get(name, 0)) for id_ in ids]
        for name, values in columns.items()
        if isinstance(values, dict)
    }
    points = [(0, 0), *((x, 0) for x in places.values())]
    fleet = vans or [VehicleType(count=1)]
    return Instance(points, fleet=fleet, ids=ids, **columns | given)


def planned(day, *routes):
    nodes = [[day.ids.index(id_) for id_ in route.split()] for route in routes]
    return dant.check(day, nodes)


def anew(day, keep, now, *status, **options):
    return dant.solve(day, keep=keep, now=now, status=list(status) or None, rounds=3, **options)


def starts(plan):
    return {v.id: round(v.start, 6) for trip in plan.trips for v in trip.visits}


def reasons(plan):
    return {plan.instance.ids[stop]: reason for stop, reason in plan.reasons.items()}


def stored(plan, day, name="plan.json", **options):
    dant.write(name, plan)
    with warnings.catch_warnings(action="ignore"):
        return dant.read_plan(name, day, **options)


ABC = {"a": 10, "b": 20, "c": 30}
ONE_EACH = dict.fromkeys(ABC, 1)


def test_a_vehicle_reaches_nothing_in_the_past():
    windows = {"far": (200, 210), "west": (0, 130)}
    keep = planned(line({"far": 100}, time_windows=windows), "far")
    assert keep.trips[0].departure == 100
    plan = anew(line({"far": 100, "west": -5}, time_windows=windows), keep, 110)
    assert starts(plan) == {"far": 200}
    assert reasons(plan) == {"west": "cannot be reached by 130, but at 305 at the earliest"}


@pytest.mark.parametrize("source", ["result", "json", "csv", "xlsx"])
@pytest.mark.parametrize("has_matrix", [False, True])
def test_a_stop_that_leaves_the_sheet_still_took_its_time(source, has_matrix):
    def day(places):
        xs = [0, *places.values()]
        matrix = {"costs": [[abs(a - b) for b in xs] for a in xs]} if has_matrix else {}
        return line(places, service_times={"b": 100}, **matrix)

    keep, after = planned(day(ABC), "a b c"), day({"a": 10, "c": 30, "new": 35})
    keep = keep if source == "result" else stored(keep, after, f"p.{source}", lenient=True)
    plan = anew(after, keep, 50)
    assert starts(plan)["a"] == 10 and min(starts(plan)["c"], starts(plan)["new"]) >= 130
    assert plan.feasible and plan.cost == pytest.approx(70)


def test_what_is_done_stays_whatever_the_new_sheet_says():
    keep = planned(line(ABC, demands=ONE_EACH), "a b c")
    van = VehicleType(1, count=1, skills=["x"])
    after = line(
        ABC | {"a": 90},
        van,
        demands=ONE_EACH,
        time_windows={"a": (50, 60)},
        service_times={"a": 40},
        traffic=[(0, 3.0), (10, 1.0)],
    )
    plan = anew(after, keep, 10)
    assert plan.trips[0].visits[0] == keep.trips[0].visits[0] and starts(plan)["b"] == 20


@pytest.mark.parametrize("has_matrix", [False, True])
def test_a_vehicle_goes_on_from_the_old_address_of_a_stop_that_has_moved(has_matrix):
    def day(x):
        return line({"a": x}, **{"costs": [[0, abs(x)], [abs(x), 0]]} if has_matrix else {})

    keep = planned(day(100), "a")
    for kept in keep, stored(keep, day(-100)):
        assert starts(anew(day(-100), kept, 93)) == {"a": 300}


@pytest.mark.parametrize("word", ["failed", "open"])
def test_a_shipment_that_is_not_picked_up_is_not_delivered(word):
    day = line(ABC, shipments=[(1, 2, 1)])
    plan = anew(day, planned(day, "a b c"), 25, {"id": "a", "status": word})
    assert starts(plan).get("b", math.inf) > starts(plan).get("a", 25) >= 25
    assert len(plan.unserved) == 2 * (word == "failed")


@pytest.mark.parametrize("place", [{"id": "a", "status": "at"}, {"x": 11, "y": 0.1}])
def test_a_position_on_an_earlier_leg_leaves_the_later_stops_to_be_done(place):
    points = [(0, 0), (10, 0), (20, 0), (20, 10)]
    day = Instance(points, ids=["depot", *ABC], fleet=[VehicleType(count=1)])
    with pytest.warns(dant.InputWarning, match=r"taken not to have served b.* c, as its position"):
        found = starts(anew(day, planned(day, "a b c"), 35, {"vehicle": 1} | place))
    assert found["a"] == 10 and min(found["b"], found["c"]) > 43


def test_done_rows_that_end_early_draw_a_warning_unless_the_vehicle_is_on_time():
    day, row = line(ABC), {"id": "a", "status": "done"}
    with pytest.warns(dant.InputWarning, match="should have served b by now"):
        assert starts(anew(day, planned(day, "a b c"), 25, row))["b"] == 25
    on_time = {"vehicle": 1, "status": "on time"}
    assert starts(anew(day, planned(day, "a b c"), 25, row, on_time))["b"] == 20


def test_times_that_cannot_be_driven_are_doubted_or_refused():
    day = line(ABC, VehicleType(count=1, shift=(480, 999)), clock_times=True)
    keep, first = planned(day, "a b c"), {"id": "a", "status": "done", "time": "8:10"}
    with pytest.warns(dant.InputWarning, match="cannot have been at b as early as reported"):
        anew(day, keep, 492, first, {"id": "b", "status": "done", "time": "8:11"})
    with pytest.raises(
        dant.InputError, match=r"row .*has 01:10, but vehicle 1 cannot leave before"
    ):
        anew(day, keep, 800, first | {"time": "1:10"})


def test_a_repaired_vehicle_goes_on_with_its_goods():
    day = line(ABC, demands=ONE_EACH)
    broken = anew(day, planned(day, "a b c"), 15, {"vehicle": 1, "status": "out of service"})
    plan = anew(day, stored(broken, day), 50, {"vehicle": 1, "x": 15, "y": 0})
    assert (starts(plan)["a"], plan.stranded, plan.feasible) == (10, {}, True)
    assert min(starts(plan)["b"], starts(plan)["c"]) >= 55


def test_a_vehicle_goes_round_a_forbidden_leg_home():
    def day(*ids):
        legs = {("a", "depot"): math.inf}
        nodes = ["depot", *ids]
        costs = [[legs.get((a, b), 10) for b in nodes] for a in nodes]
        return Instance(
            costs=costs, ids=nodes, time_windows=[(0, 99), (0, 99), (0, 20)][: len(nodes)]
        )

    keep = planned(day("a", "b"), "a b")
    plan = anew(day("a", "b"), keep, 6, {"vehicle": 1, "delay": 5})
    assert (starts(plan)["a"], plan.trips[0].end) == (15, 35)


def test_an_optional_shipment_that_is_picked_up_is_delivered():
    day = line(ABC, shipments=[(1, 3, 1)], prizes={"a": 99, "c": 1})
    assert "c" in starts(anew(day, planned(day, "a b c"), 12))


def test_a_parked_vehicle_has_not_left():
    day = line(ABC, VehicleType(count=1, shift=(50, 500)), demands=ONE_EACH)
    keep = planned(day, "a b c")
    assert anew(day, keep, 10, {"vehicle": 1, "id": "depot", "status": "at"}).trips == keep.trips
    overdue = anew(day, keep, 55, {"vehicle": 1, "id": "depot", "status": "at"})
    assert overdue.trips[0].departure == 55
    with pytest.warns(dant.InputWarning, match="not due to have left, so its position is not"):
        assert anew(day, keep, 10, {"vehicle": 1, "x": 3, "y": 0}).trips == keep.trips


@pytest.mark.filterwarnings("ignore:.*is followed")
def test_a_status_corrects_what_was_only_taken_as_done():
    day = line(ABC, demands=ONE_EACH)
    keep = anew(day, planned(day, "a b c"), 25)
    with pytest.warns(dant.InputWarning, match="has b as done by vehicle 1, but the status"):
        plan = anew(day, keep, 26, {"vehicle": 1, "status": "out of service", "time": 12})
    assert plan.stranded == {2: 1, 3: 1}
    assert starts(anew(day, keep, 26, {"id": "b", "status": "open"}))["b"] >= 26


def test_stops_that_are_open_as_planned_change_nothing():
    day = line(ABC, demands=ONE_EACH)
    keep = planned(day, "a b c")
    assert starts(anew(day, keep, 12, {"id": "c", "status": "open"})) == starts(keep)


def test_a_delay_on_a_leg_outlasts_the_next_plan():
    day = line(ABC)
    late = anew(day, planned(day, "a b c"), 19, {"vehicle": 1, "delay": 8})
    for keep in late, stored(late, day), stored(late, day, "plan.csv"):
        assert starts(anew(day, keep, 21))["b"] == 28


def test_a_trip_under_way_does_not_start_with_a_collection():
    van, loads = VehicleType(count=1), {"demands": {"a": 1, "c": 1}, "collections": {"b": 1}}
    keep = planned(line(ABC, van, deliveries_first=True, **loads), "a c b")
    day = line({"b": 20, "c": 30}, van, deliveries_first=True, **loads)
    assert list(starts(anew(day, keep, 5))) == ["c", "b"]


def test_a_leg_in_progress_meets_the_new_traffic():
    keep = planned(line(ABC), "a b c")
    assert starts(anew(line(ABC, traffic=[(14, 2.0)]), keep, 14))["b"] == 14 + 2 * 6


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_new_traffic_does_not_move_a_stored_departure(name):
    windows = {"a": (40, 40)}
    jam = line(ABC, time_windows=windows, traffic=[(20, 4.0)])
    keep = stored(planned(line(ABC, time_windows=windows), "a b c"), jam, name)
    assert anew(jam, keep, 45).trips[0].departure == 30


def test_a_late_stop_is_paid_for_or_unserved():
    windows = {"b": (0, 22), "c": (0, 32)}
    day = line(ABC, time_windows=windows, lateness_costs={"b": 2}, max_lateness={"b": 50})
    plan = anew(day, planned(day, "a b c"), 25, {"vehicle": 1, "delay": 10})
    assert starts(plan) == {"a": 10, "b": 30}
    assert (plan.lateness, plan.cost_parts["lateness"]) == ([[0, 8]], 16)
    assert reasons(plan) == {"c": "cannot be reached by 32, but at 40 at the earliest"}


def test_a_vehicle_passes_the_stop_that_it_can_no_longer_serve():
    day = line(ABC, time_windows={"b": (0, 22)})
    plan = anew(day, planned(day, "a b c"), 21, {"vehicle": 1, "delay": 5})
    assert (starts(plan), list(reasons(plan)), plan.cost) == ({"a": 10, "c": 35}, ["b"], 60)


def test_reported_times_decide_the_order_and_the_rest():
    day = line(ABC, demands={"a": 1, "b": 2, "c": 4})
    done = [{"id": id_, "status": "done", "time": t} for id_, t in (("a", 35), ("b", 22))]
    plan = anew(day, planned(day, "a b c"), 40, *done)
    assert [(v.id, v.start, v.load) for v in plan.trips[0].visits] == [
        ("b", 22, 5),
        ("a", 35, 4),
        ("c", 55, 0),
    ]


def test_an_unreported_stop_before_a_done_one_is_named():
    day = line(ABC)
    with pytest.warns(dant.InputWarning, match="1 stop of vehicle 1 not in the status.*: a"):
        anew(day, planned(day, "a b c"), 25, {"id": "b", "status": "done"})


def test_an_open_stop_is_served_after_all():
    day = line(ABC, demands=ONE_EACH)
    plan = anew(day, planned(day, "a b c"), 20, {"id": "a", "status": "open"})
    assert starts(plan)["a"] > 20 == starts(plan)["b"] and plan.trips[0].visits[0].load == 2


def test_a_failed_stop_keeps_its_goods_on_board_and_is_not_tried_again():
    day = line(ABC, demands=ONE_EACH)
    plan = anew(day, planned(day, "a b c"), 15, {"id": "a", "status": "failed"})
    for again in plan, anew(day, stored(plan, day), 25):
        assert reasons(again) == {"a": "the visit failed at 10"} and again.feasible
        assert [visit.load for visit in again.trips[0].visits] == [2, 1]


def test_a_vehicle_goes_on_from_its_reported_position():
    day = line(ABC, demands=ONE_EACH)
    plan = anew(day, planned(day, "a b c"), 15, {"vehicle": 1, "x": 50, "y": 0, "time": 18})
    assert starts(plan) == {"a": 10, "c": 38, "b": 48}


@pytest.mark.parametrize("fleet", ["status", "count", "row"])
def test_goods_on_a_broken_vehicle_are_stranded_for_good(fleet):
    red, blue = (VehicleType(9, count=1, name=name) for name in ("red", "blue"))
    keep = planned(line(ABC, red, blue, demands=ONE_EACH), "", "a b c")
    vans = {"status": [red, blue], "count": [red, VehicleType(count=0, name="blue")], "row": [red]}
    day = line(ABC, *vans[fleet], demands=ONE_EACH)
    with warnings.catch_warnings(record=True, action="always") as warned:
        broken = [{"vehicle": "blue", "status": "out of service"}] * (fleet == "status")
        plan = anew(day, keep, 15, *broken)
    assert ["the fleet no longer has it" in str(w.message) for w in warned] == [True][len(broken) :]
    for again in plan, anew(day, plan, 60), anew(day, stored(plan, day), 60):
        assert (starts(again), again.stranded) == ({"a": 10}, {2: 2, 3: 2})
        assert reasons(again)["b"] == "its goods are stranded on vehicle 2"


def test_a_vehicle_that_has_not_left_is_held_up_or_replaced():
    day = line(ABC, VehicleType(count=2, shift=(50, 999)), demands=ONE_EACH)
    keep = planned(day, "a b c")
    late = anew(day, keep, 55, {"vehicle": 1, "delay": 20}, stability=99)
    assert [(t.vehicle, t.departure) for t in stored(late, day).trips] == [(1, 70)]
    broken = anew(day, keep, 10, {"vehicle": 1, "status": "out of service"})
    assert [trip.vehicle for trip in anew(day, broken, 20).trips] == [2]


def test_a_new_delivery_needs_a_reload_and_waits_for_its_order():
    van = VehicleType(3, count=1, reload_depots=[0], reload_time=5)
    keep = planned(line(ABC, van, demands=ONE_EACH), "a b c")
    day = line(ABC | {"new": 25}, van, demands=ONE_EACH | {"new": 3})
    plan = anew(day, keep, 12)
    assert starts(plan) == {"a": 10, "b": 20, "c": 30, "depot": 60, "new": 90}
    for now in 45, 62, 70:
        assert starts(plan := anew(day, pickle.loads(pickle.dumps(plan)), now))["new"] == 90


def test_a_vehicle_that_left_for_a_new_order_keeps_its_departure():
    day = line(ABC, VehicleType(count=2), demands=ONE_EACH)
    plan = anew(day, anew(day, planned(day, "a"), 60), 65)
    assert [trip.departure for trip in plan.trips] == [0, 60]


def test_the_driving_behind_a_vehicle_counts_towards_its_rest():
    day = line(ABC, VehicleType(count=1, rest=(25, 7)))
    keep = planned(day, "a b c")
    for now in 5, 20, 27, 33, 50:
        plan = dant.solve(day, keep=keep, now=now, rounds=0)
        assert [start for _, start, _ in plan.rests[0]] == pytest.approx([25, 57])


def test_a_break_that_is_taken_stays_and_a_missed_one_is_due_at_once():
    day = line(ABC, VehicleType(count=1, breaks=[(5, (12, 14))]))
    keep = planned(day, "a b c")
    assert anew(line({"a": 10, "c": 30}, *day.fleet), keep, 40).breaks == [[(1, 12, 17)]]
    with pytest.warns(dant.InputWarning, match="missed the window of break 1"):
        plan = anew(day, keep, 20, {"vehicle": 1, "delay": 15})
    assert [pause[1:] for pause in plan.breaks[0]] == [(20, 25)]


def test_a_shipment_on_board_keeps_its_vehicle_and_its_ride_time():
    day = line(ABC, VehicleType(count=2), shipments=[(1, 3, 1)], max_ride_times=25)
    keep = planned(day, "a b c")
    assert starts(anew(day, keep, 18, {"vehicle": 1, "delay": 4}))["c"] == 34
    plan = anew(day, keep, 19, {"vehicle": 1, "delay": 8})
    assert reasons(plan)["c"].endswith("at 38 at the earliest; its goods stay on vehicle 1")


def test_a_vehicle_that_cannot_keep_its_shift_goes_home_with_a_warning():
    day = line(ABC, VehicleType(count=1, shift=(0, 60)))
    with pytest.warns(dant.InputWarning, match="vehicle 1 ends at 70, after its shift ends"):
        plan = anew(day, planned(day, "a b c"), 60, {"vehicle": 1, "delay": 50})
    assert (starts(plan), plan.trips[0].end) == ({"a": 10}, 70)
    assert all("is not served" in violation for violation in stored(plan, day).violations)


def test_an_order_that_grew_after_loading_draws_a_warning():
    keep = planned(line(ABC, demands=ONE_EACH), "a b c")
    with pytest.warns(dant.InputWarning, match="less than is now ordered for c;"):
        anew(line(ABC, demands=ONE_EACH | {"c": 2}), keep, 5)
    dant.write("plan.json", anew(keep.instance, keep, 5))
    with pytest.warns(dant.InputWarning, match="less than is now ordered for c;"):
        dant.read_plan("plan.json", line(ABC, demands=ONE_EACH | {"c": 2}))


def test_the_checker_verifies_the_join():
    day = line(ABC | {"d": -10}, VehicleType(count=2), demands=ONE_EACH | {"d": 1})
    dant.write("plan.json", anew(day, planned(day, "a b c", "d"), 5))
    document = json.loads(Path("plan.json").read_text())
    first, second = document["routes"]
    second["stops"].append(first["stops"].pop(1))
    first["stops"].append("a")
    Path("plan.json").write_text(json.dumps(document))
    assert dant.read_plan("plan.json", day).violations == [
        "route 2 serves customer b, but does not have its goods on board",
        "customer a is planned, but is done or can no longer be served",
    ]
    with pytest.warns(dant.InputWarning, match="b on vehicle 2, but its goods are on vehicle 1"):
        mended = anew(day, dant.read_plan("plan.json", day), 6)
    assert "b" in [visit.id for visit in mended.trips[0].visits]


def test_progress_and_history_give_the_whole_days_cost():
    day, seen = line(ABC, VehicleType(count=1, fixed_cost=7, duration_cost=1)), []
    plan = anew(day, planned(day, "a b c"), 15, progress=lambda state: seen.append(state.cost))
    assert plan.cost == 127 == pytest.approx(seen[-1]) == pytest.approx(plan.history[-1][1])


def test_a_day_that_is_over_stays_as_it_is():
    day = line(ABC)
    keep = planned(day, "a b c")
    plan = anew(line(ABC | {"new": 5}), keep, 500)
    assert (starts(plan), plan.cost, list(reasons(plan))) == (starts(keep), 60, ["new"])
    assert anew(day, keep, 500).feasible


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"now": 10}, "was made at 15, so now cannot be 10"),
        ({"now": math.nan}, "now"),
        ({"keep": None, "now": None, "status": []}, "a status needs keep and now"),
        ({"keep": None, "now": None, "stability": 1}, "stability needs a plan"),
        ({"stability": -1}, "stability"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, cause):
    day = line(ABC)
    keep = anew(day, planned(day, "a b c"), 15)
    with pytest.raises(dant.InputError, match=cause):
        dant.solve(day, **{"keep": keep, "now": 20} | options)


def test_more_vehicles_on_the_road_than_in_the_fleet_are_refused():
    keep = planned(line(ABC, VehicleType()), "a", "b c")
    with pytest.raises(dant.InputError, match="2 vehicles of type 1 are on the road, but the"):
        anew(line(ABC), keep, 5)
