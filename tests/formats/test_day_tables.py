"""The columns of further constraints in tables of stops and of vehicles."""

import csv
import math
from pathlib import Path

import dant
import pytest
from commands import run, run_json
from samples import DAY, DAY_FLEET, read_table, save

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")


def read_day(stops=DAY, fleet=DAY_FLEET):
    return dant.read(save("stops.csv", stops), fleet=save("fleet.csv", fleet))


def test_every_column_of_a_day_is_read():
    day = read_day()
    assert (day.ids, day.depots) == (("North", "South", *"abcdef"), 2)
    assert day.load_names == ("weight", "volume")
    assert (day.demands[3].tolist(), day.collections[3].tolist()) == ([100, 3], [50, 0])
    assert day.time_windows[2].tolist() == [[480, 540], [840, 900]]
    assert (day.skills[2], day.allowed_types[3], day.priorities[2]) == ({"fridge"}, {1}, 2)
    assert (day.release_times[3], day.setup_times[2]) == (570, 5)
    assert (day.shipments, day.groups) == (((4, 5, (20, 1)),), ((6, 7),))
    assert day.optional.tolist() == [False] * 6 + [True] * 2
    van = {"skills": ["fridge", "ramp"], "breaks": [(30, (720, 780))], "duration_cost": 0.1}
    van |= {"max_stops": 9, "max_distance": 500, "speed_factor": 1.2, "reload_depots": [0]}
    assert day.fleet == (
        dant.VehicleType((500, 4), count=1, name="van", shift=(480, 960), **van),
        dant.VehicleType((900, 9), count=1, name="lorry", shift=(420, 900), start=1, end=None),
    )


@pytest.mark.parametrize("extension", ["sol", "json", "csv", "xlsx"])
def test_the_plan_of_such_a_day_reads_back(extension):
    result = dant.solve(
        read_day(
            DAY.replace("c,pickup,3,0,20,1", "g,,2,0,450,0,,,fridge,,,,,,,\nc,pickup,3,0,20,1")
        )
    )
    assert (result.feasible, 0 in result.routes[0]) == (True, True)
    dant.write(f"plan.{extension}", result)
    again = dant.read_plan(f"plan.{extension}", result.instance)
    assert (again.routes, again.vehicle_types, again.cost) == (result.routes, [0, 1], result.cost)


def test_drivers_sheets_show_breaks_loads_slack_and_reasons():
    result = dant.solve(read_day(DAY.replace("Fridge", "crane")), partial=True)
    for extension in "csv", "html", "png":
        dant.write(f"plan.{extension}", result)
    with pytest.warns(dant.InputWarning, match="in a plane"):
        dant.write("plan.geojson", result)
    rows = list(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    by_id = {row["id"]: row for row in rows}
    assert (by_id[""]["activity"], by_id[""]["start"], by_id[""]["departure"]) == (
        "break",
        "12:00",
        "12:30",
    )
    assert (by_id["c"]["activity"], by_id["c"]["load after: weight"]) == ("pickup for d", "20")
    assert by_id["a"]["reason"] == "no vehicle has the skill crane"
    assert "a: no vehicle has the skill crane" in Path("plan.html").read_text()


def test_capacities_on_the_command_line_name_their_columns():
    save("s.csv", "id,x,y,Qty,Total weight (kg),Volume\ndepot,0,0,,,\na,1,0,1,4,6\nb,2,0,1,4,6\n")
    plan = run_json("solve", "s.csv", "--capacity", "weight=10", "--capacity", "volume=8")
    assert (plan["load_names"], [route["load"] for route in plan["routes"]]) == (
        ["weight", "volume"],
        [[4, 6]] * 2,
    )
    assert "'Qty' is copied to the outputs, but is not a constraint" in plan["warnings"][0]
    assert run_json("solve", "s.csv", "--capacity", "weight=10")["routes"][0]["load"] == 8
    assert (
        "no column for the load 'seats'"
        in run("solve", "s.csv", "--capacity", "seats=1", status=2).stderr
    )


def test_each_depot_has_vehicles_unless_their_number_is_limited():
    rows = "id,x,y,demand\nDepot A,0,0,0\nDepot B,50,0,\nDepot Road,2,0,1\nb,47,0,1\n"
    assert dant.solve(read_table(rows)).cost == 10
    with pytest.warns(dant.InputWarning, match="dealt out evenly to the 2 depots"):
        assert [
            (vehicle.start, vehicle.count) for vehicle in read_table(rows, vehicles=3).fleet
        ] == [
            (0, 2),
            (1, 1),
        ]


def test_what_is_collected_takes_room():
    by_column = read_table("id,x,y,demand,Returns\ndepot,0,0,,\na,1,0,1,6\nb,2,0,1,6\n")
    assert len(dant.solve(by_column).routes) == 2
    by_row = read_table("id,type,x,y,demand\nD,depot,0,0,\na,Pickup,1,0,9\nb,delivery,2,0,9\n")
    assert dant.solve(by_row).routes == [[2, 1]]


def test_a_vehicle_may_have_matrices_of_its_own():
    save("bike.csv", "0,1\n1,0\n")
    fleet = save("fleet.csv", "name,capacity,cost matrix\nvan,5,\nbike,5,bike.csv\n")
    result = dant.solve(
        read_table("id,x,y,demand\ndepot,0,0,\na,9,0,1\n", capacity=None, fleet=fleet)
    )
    assert (result.vehicle_types, result.cost) == ([1], 2)


@pytest.mark.parametrize(
    ("heading", "cell", "doubt"),
    [
        ("Skills", "fridge", "no vehicle has any skill"),
        ("Vehicle", "van 1", "names no vehicle of the fleet"),
        ("Priority", "whenever", "row 3, column 'Priority': .* so the column is not a constraint"),
    ],
)
def test_a_column_without_a_meaning_only_travels_through(heading, cell, doubt):
    with pytest.warns(dant.InputWarning, match=doubt):
        instance = read_table(f"id,x,y,demand,{heading}\ndepot,0,0,,\na,1,0,1,{cell}\n")
    assert (instance.attributes[heading], dant.solve(instance).feasible) == (["", cell], True)


def test_a_shift_is_a_window_or_else_a_length():
    fleets = (save("f.csv", f"capacity,shift\n9,{cell}\n") for cell in ("8:00-16:00", "8:00"))
    found = (
        read_table("id,x,y,demand\ndepot,0,0,\n", capacity=None, fleet=given).fleet[0]
        for given in fleets
    )
    assert [(vehicle.shift, vehicle.max_duration) for vehicle in found] == [
        ((480, 960), math.inf),
        ((0, math.inf), 480),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "d,delivery,5,0,,,,,,,S1",
            "d,delivery,5,0,,,,,,,",
            "stops.csv, row 6, column 'Shipment': .*'S1' needs",
        ),
        (
            "d,delivery,5,0,,",
            "d,delivery,5,0,7,1",
            "stops.csv, row 7, .* not that of its pickup in row 6",
        ),
        (",lorry,,,,09:30", ',"lorry, bus",,,,09:30', "stops.csv, row 5, .* no vehicle 'bus'"),
        ("lorry,South", "lorry,East", "fleet.csv, row 3, column 'depot': there is no depot 'East'"),
        ("12:00-13:00", "17:00-18:00", "fleet.csv, row 2: break 1 lies outside the shift"),
        ("12:00-13:00", "", "fleet.csv, row 2, column 'Break': a break needs both"),
    ],
)
def test_a_fault_is_named_with_its_place(old, new, message):
    with pytest.raises(dant.InputError, match=message):
        read_day(DAY.replace(old, new), DAY_FLEET.replace(old, new))
