"""`dant compare`."""

import csv
from pathlib import Path

import dant
import pytest
from commands import run, run_json
from morning import FLEET, first_plan, orders, plan_of, replanned

CHANGES = {"cancelled": ["w4"], "new": ["s1", "s2"]}
COMMAND = "compare", "orders.csv", "--fleet", "fleet.csv"


def save(name, columns):
    with open(name, "w", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])


@pytest.fixture
def plans():
    save("orders.csv", orders(**CHANGES))
    save("fleet.csv", FLEET)
    old, new = first_plan(), plan_of(["e1 e2 e4 e3", "", "w1 w2 w3 n1 n2 n3", "s1"], **CHANGES)
    for extension in "json", "csv", "xlsx", "sol":
        dant.write(f"old.{extension}", old)
        dant.write(f"new.{extension}", new)
    return old, new


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_every_change_is_found_without_warnings_of_the_old_orders(plans, extension):
    old, new = plans
    files = f"old.{extension}", f"new.{extension}"
    found = run_json(*COMMAND, *files, "--strict", status=1)
    ids = {key: [stop["id"] for stop in found[key]] for key in ("new", "cancelled", "unserved")}
    assert ids == {"new": ["s1"], "cancelled": ["w4"], "unserved": ["n4"]}
    assert [(s["id"], s["old_vehicle"], s["new_vehicle"]) for s in found["moved"]] == [
        (id_, 2, 3) for id_ in ("n1", "n2", "n3")
    ]
    assert [(s["id"], s["old_start"], s["new_start"]) for s in found["shifted"]] == [
        ("e4", 550, 540),
        ("e3", 530, 560),
    ]
    assert (found["added_vehicles"], found["dropped_vehicles"]) == ([4], [2])
    assert found["left_out"] == ["s2"] and found["new_cost"] == pytest.approx(new.cost)
    cost = (None, "unknown") if extension == "csv" else (old.cost, "stated")
    assert (found["old_cost"], found["old_cost_source"]) == cost


def test_the_summary_has_each_kind_of_change(plans):
    lines = run(*COMMAND, "old.json", "new.json", status=1).stdout.splitlines()
    assert [" ".join(line.split()) for line in lines[1:]] == [
        "cost 240 -> 211.62 (-28.38, -11.8%); the old cost is the one that old.json states, for"
        " its own orders",
        "vehicles 3 -> 3; added: 4; dropped: 2",
        *("new 1 stop", "s1: vehicle 4, at 08:10"),
        *("cancelled 1 stop", "w4: was on vehicle 3"),
        *("unserved 1 stop", "n4: was on vehicle 2"),
        "left out 1 stop in neither plan: s2",
        "moved 3 stops",
        "n1: vehicle 2 -> 3, 08:10 -> 09:32",
        "n2: vehicle 2 -> 3, 08:30 -> 09:52",
        "n3: vehicle 2 -> 3, 08:50 -> 10:12",
        "shifted 2 stops by more than 5 min",
        "e3: vehicle 1, 08:50 -> 09:20",
        "e4: vehicle 1, 09:10 -> 09:00",
        "reordered the stops of vehicle 1",
    ]


def test_an_old_cost_that_cannot_be_known_is_not_guessed(plans):
    assert "old cost is not known" in run(*COMMAND, "old.csv", "new.csv", status=1).stdout


def test_stops_that_go_by_position_draw_a_warning(plans):
    assert "matched by their positions" in run(*COMMAND, "old.sol", "new.sol", status=1).stderr


def test_the_outputs_have_the_marks_and_never_replace_a_plan(plans):
    run(*COMMAND, "old.json", "new.json", "-o", "{vehicle}.html", status=1)
    assert "<mark>from vehicle 2</mark>" in Path("3-Cleo.html").read_text()
    done = run(*COMMAND, "old.json", "new.json", "-o", "old.json", status=2)
    assert "also an input" in done.stderr


def test_the_new_plan_must_be_for_the_present_orders(plans):
    assert "no customer 'w4'" in run(*COMMAND, "new.json", "old.json", status=2).stderr


def test_long_lists_are_cut_in_the_summary_and_whole_in_json():
    save("orders.csv", orders())
    save("fleet.csv", FLEET)
    dant.write("old.json", first_plan())
    dant.write("new.json", plan_of(["n1 n2 n3 n4", "w1 w2 w3 w4", "e1 e2 e3 e4"]))
    summary = run(*COMMAND, "old.json", "new.json").stdout
    assert "and 2 more" in summary and "240 -> 240 (the same)\n" in summary
    assert len(run_json(*COMMAND, "old.json", "new.json")["moved"]) == 12


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_a_day_that_was_planned_anew_is_compared_with_its_past(extension):
    save("orders.csv", orders(cancelled=["w4"], new=["s1"]))
    save("fleet.csv", FLEET)
    dant.write("old.json", first_plan())
    dant.write(new := f"new.{extension}", replanned())
    found = run_json(*COMMAND, "old.json", new, status=1)
    assert [stop["id"] for stop in found["failed"] + found["unserved"]] == ["e2", "n3", "n4"]
    assert found["moved"] == found["shifted"] == found["left_out"] == []
    again = run_json(*COMMAND, new, new, status=1)
    assert not any(again[key] for key in ("new", "failed", "unserved", "moved", "shifted"))
    assert again["old_cost"] == pytest.approx(again["new_cost"])


def test_a_cancelled_stop_is_found_in_a_plan_without_times(plans):
    Path("typed.csv").write_text("vehicle,id\n1,e1\n3,w4\n")
    found = run_json(*COMMAND, "typed.csv", "new.json", status=1)
    assert [(s["id"], s["old_vehicle"], s["old_start"]) for s in found["cancelled"]] == [
        ("w4", 3, None)
    ]
