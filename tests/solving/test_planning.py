"""What a planner asks for beyond cheap routes: margins, and a new plan at noon."""

from pathlib import Path

import dant
import pytest
from commands import run, run_json
from dant import Instance, VehicleType
from samples import LINE, save

ORDERS = Path(__file__).parents[2] / "examples/orders.xlsx"


def test_a_route_tells_when_it_may_leave_and_a_stop_its_slack():
    instance = Instance(
        LINE, fleet=[VehicleType(max_duration=50)], time_windows=[(0, 200), (0, 70), (60, 90)]
    )
    plan = dant.check(instance, [[1, 2]])
    assert (plan.trips[0].departure, plan.departure_windows, plan.slacks) == (
        40,
        [(30, 60)],
        [[20, 30]],
    )


def test_a_margin_is_kept_before_every_window_ends():
    def least_slack(*options):
        plan = run_json("solve", ORDERS, "--capacity", 120, "--rounds", 10, *options)
        return min(s for route in plan["routes"] for s in route["slacks"] if s is not None)

    assert least_slack() < 1
    assert least_slack("--margin", 15) >= 15 - 1e-6


def test_a_window_shorter_than_the_margin_is_met_as_it_opens():
    instance = Instance(LINE[:2], time_windows=[(0, 99), (30, 33)], margin=10)
    assert dant.solve(instance).trips[0].visits[0].start == 30


MORNING = """id,x,y,demand,service,from,until
depot,0,0,,,08:00,18:00
a,10,0,1,20,,
b,20,0,1,20,,09:45
c,30,0,1,20,10:00,
d,40,0,1,20,12:00,
"""


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_a_new_plan_keeps_what_is_begun_though_orders_have_changed(extension):
    before = run_json("solve", save("s.csv", MORNING), "--capacity", 9, "-o", f"old.{extension}")
    (old,) = before["routes"]
    now = old["starts"][old["stops"].index("b")] + 5
    save("s.csv", MORNING.replace("d,40,0,1,20,12:00,", "late,21,0,1,5,,\nerrand,31,0,0,5,,"))
    options = "--capacity", 9, "--keep", f"old.{extension}", "--now", now
    first, second = run_json("solve", "s.csv", *options)["routes"]
    begun = old["stops"].index("b") + 1
    for key in "stops", "starts":
        assert first[key][:begun] == old[key][:begun]
    # The new delivery's goods are at the depot, but an errand needs none.
    assert ({"c", "errand"} <= set(first["stops"]), second["stops"]) == (True, ["late"])
    assert (first["vehicle"], second["vehicle"], second["departure"]) == (1, 2, now)


def test_a_stop_whose_window_is_over_is_not_served_in_the_past():
    instance = Instance(LINE, time_windows=[(0, 999), (0, 99), (0, 50)])
    result = dant.solve(instance, keep=dant.check(instance, [[1]]), now=60, partial=True)
    assert (result.routes, result.reasons) == ([[1]], {2: "its window ended before 60"})


@pytest.mark.parametrize("options", [["--now", "9:00"], ["--keep", "p.sol"]])
def test_keep_and_now_go_together(options):
    save("p.sol", "Route #1: 1 2 3 4\n")
    done = run("solve", save("s.csv", MORNING), "--capacity", 9, *options, status=2)
    assert "--keep and --now go together" in done.stderr


@pytest.mark.parametrize(
    ("options", "vehicle", "name"),
    [
        ({"depots": 2}, {}, "several depots"),
        ({"prizes": 1}, {}, "optional stops, prizes"),
        ({"shipments": [(1, 2, 0)]}, {}, "shipments"),
        ({}, {"breaks": [(1, (5, 9))], "shift": (0, 99)}, "shifts, breaks"),
    ],
)
def test_the_paper_preset_names_what_its_model_lacks(options, vehicle, name):
    with pytest.raises(dant.InputError, match=f"the paper preset has no {name};"):
        dant.solve(Instance(LINE, fleet=[VehicleType(**vehicle)], **options), preset="paper")
