"""`--start` late in the day, when some vehicles' shifts are over."""

import dant
import pytest
from commands import run
from dant import VehicleType
from samples import save

STOPS = """\
id,x,y,demand,window,vehicle
north,0,0,,06:00-20:00,
south,0,-9,,06:00-12:00,
a,10,0,1,,
b,0,-10,1,,
"""
EARLY = VehicleType(9, count=2, name="early", shift=(360, 720), breaks=[(30, (540, 600))])
LATE = VehicleType(9, count=1, name="late", shift=(480, 1140), fixed_cost=50)


def afternoon(*fleet, stops=STOPS, start="13:00", **options):
    path = save("stops.csv", stops)
    return dant.read(path, fleet=list(fleet), depot=["north", "south"], start=start, **options)


@pytest.mark.parametrize("start", ["12:00", "13:00"])
@pytest.mark.parametrize(
    ("home", "cause"),
    [
        (EARLY, "the shift ends"),
        (VehicleType(9, count=2, name="early", shift=(360, 720), start=None), "the shift ends"),
        (VehicleType(9, count=2, name="early", start=1), "the depot 'south' closes"),
        (VehicleType(9, count=2, name="early", start=1, end=0), "the depot 'south' closes"),
        (VehicleType(9, count=2, name="early", end=1), "the depot 'south' closes"),
    ],
)
def test_a_vehicle_whose_day_is_over_stays_at_home_and_keeps_its_number(home, cause, start):
    instance = afternoon(home, LATE, start=start)
    result = dant.solve(instance, rounds=2)
    (trip,) = result.trips
    assert (result.feasible, trip.vehicle, trip.departure) == (True, 3, int(start[:2]) * 60)
    assert ("at home", f"early: {cause} at 12:00 (--start)") in instance.reading.notes
    assert not dant.check(instance, [[2, 3]], vehicle_types=[0]).feasible


def test_an_open_route_needs_no_depot_to_end_at():
    instance = afternoon(VehicleType(9, count=1, end=1), open_routes=True)
    assert dant.solve(instance, rounds=2).feasible


def test_a_stop_that_is_tied_to_a_vehicle_at_home_is_unserved():
    instance = afternoon(EARLY, LATE, stops=STOPS.replace("a,10,0,1,,", "a,10,0,1,,early"))
    result = dant.solve(instance, rounds=2, partial=True)
    assert result.reasons == {2: "every vehicle that may serve it stays at home: early"}


def test_a_start_that_leaves_no_vehicle_is_refused():
    with pytest.raises(dant.InputError, match=r"every vehicle; .* the shift ends at 19:00"):
        afternoon(EARLY, LATE, VehicleType(9, count=0), start="19:30")


@pytest.mark.parametrize("depot", [0, None])
def test_a_break_before_the_start_holds_no_vehicle_up(depot):
    breaks = (30, (660, 720)), (15, (785, 790))
    instance = afternoon(VehicleType(9, count=1, start=depot, end=0, breaks=breaks))
    result = dant.solve(instance, rounds=2)
    *before, last = result.breaks[0]
    assert result.feasible and 785 <= last[1] <= 790
    assert all(end <= 780 for *_, end in before)
    assert any(topic == "breaks" for topic, _ in instance.reading.notes) == (depot is None)


@pytest.mark.parametrize("depot", [0, None])
def test_a_vehicle_works_though_no_rest_fits_into_what_is_left_of_its_shift(depot):
    van = VehicleType(9, count=1, start=depot, end=0, shift=(360, 820), rest=(270, 45))
    assert dant.solve(afternoon(van), rounds=2).feasible


def test_the_summary_names_the_vehicle_at_home_and_does_not_call_it_idle():
    save(
        "fleet.csv", "name,capacity,shift start,shift end\nAnna,9,06:00,12:00\nBen,9,12:00,18:00\n"
    )
    options = "--fleet", "fleet.csv", "--start", "13:00", "--rounds", 1, "--balance", 5
    save("stops.csv", "id,x,y,demand\ndepot,0,0,\na,10,0,1\n")
    said = run("solve", "stops.csv", *options).stdout
    assert "Anna: the shift ends at 12:00" in said and "idle" not in said
