"""The options of traffic, lateness and the costs of vehicles, on every command."""

import os
from pathlib import Path

import dant
import numpy as np
import pytest
from commands import run, run_json
from dant.cli.same_command import Command, require_same
from samples import save

# The stop is 30 minutes away, and its window ends 40 minutes after the depot opens.
SHEET = "id,x,y,window\ndepot,0,0,07:00-18:00\na,30,0,07:00-07:40\n"
OPTIONS = ["--traffic", "07:00-09:00=2", "--late-cost", 3, "--max-late", "0:30"]
OPTIONS += ["--hourly-cost", 30, "--fixed-cost", 100]


def test_every_command_prices_traffic_lateness_hours_and_vehicles():
    sheet, cost = save("s.csv", SHEET), 60 + 3 * 20 + 2 * 30 + 100
    assert run_json("solve", sheet, *OPTIONS, "-o", "plan.sol")["cost"] == pytest.approx(cost)
    assert run_json("check", sheet, "plan.sol", *OPTIONS)["cost"] == pytest.approx(cost)
    assert str(cost) in run("report", sheet, "plan.sol", *OPTIONS, "-o", "plan.csv").stdout
    run("check", sheet, "plan.sol", *OPTIONS[:2], status=1)


def test_a_checkpoint_resumes_only_in_the_same_traffic():
    np.save("rush.npy", [[0, 35], [35, 0]])
    command = "solve", save("s.csv", SHEET), "--traffic", "7-9=rush.npy", "--checkpoint", "c"
    run(*command, "--rounds", 2)
    assert "resuming" in run(*command, "--rounds", 3).stderr
    np.save("rush.npy", [[0, 36], [35, 0]])
    assert "instance" in run(*command, "--rounds", 4, status=2).stderr


def test_inspect_shows_traffic_lateness_rides_overtime_and_rests():
    stops = "id,x,y,window,type,shipment,max ride,late cost per hour\ndepot,0,0,7:00-18:00,,,,\n"
    stops += "a,1,0,8:00-9:00,pickup,S,0:45,30\nb,2,0,,delivery,S,,\n"
    fleet = "capacity,regular hours,overtime cost,driving before rest,rest\n9,8,12,4:30,45\n"
    files = save("s.csv", stops), "--fleet", save("f.csv", fleet), "--strict"
    periods = "--traffic", save("t.csv", "from,until,factor,note\n16,18,1.4,home\n")
    shown = " ".join(run("inspect", *files, *periods, *OPTIONS).stdout.split())
    for text in (
        "late cost per hour late cost 30 -> 30 per h",
        "note not used home",
        "traffic 07:00 to 09:00 factor 2, 16:00 to 18:00 factor 1.4",
        "lateness at 2 stops, by at most 30 min, for 0.5 to 3 per min",
        "rides at most 45 min for 1 shipment",
        "fixed cost 100, 30 per hour, overtime 12 per hour after 480 min",
        "a rest of 45 min after driving 270 min",
    ):
        assert text in shown


@pytest.mark.parametrize("value", ["t.csv", "7-9=t.csv"])
def test_a_file_of_traffic_is_never_overwritten(value):
    files = save("s.csv", SHEET), "-o", save("t.csv", "0,1\n1,0\n")
    assert "also an input" in run("solve", *files, "--traffic", value, status=2).stderr


@pytest.mark.parametrize("word", ["7-9=rush.npy", "--traffic=7-9=rush.npy", "--times=rush.npy"])
def test_ranks_may_not_mean_different_matrices(word, monkeypatch):
    os.mkdir("other")
    Path("rush.npy").touch(), Path("other/rush.npy").touch()
    root = Command.here([word])
    monkeypatch.chdir("other")
    with pytest.raises(dant.InputError, match=r"rank 1 has its own .*other/rush\.npy"):
        require_same([root, Command.here([word])])


@pytest.mark.parametrize("command", [["solve", "s.csv"], ["report", "s.csv", "plan.sol"]])
@pytest.mark.parametrize(
    ("option", "table"),
    [("--traffic", "from,until,factor\n7,9,m.csv\n"), ("--fleet", "name,time matrix\nv,m.csv\n")],
    ids=["traffic", "fleet"],
)
def test_a_matrix_that_a_table_names_is_never_overwritten(command, option, table):
    os.mkdir("city")
    save("s.csv", SHEET), save("plan.sol", "Route #1: 1\n"), save("city/m.csv", "0,30\n30,0\n")
    done = run(*command, option, save("city/t.csv", table), "-o", "city/m.csv", status=2)
    assert "also an input" in done.stderr
    assert Path("city/m.csv").read_text() == "0,30\n30,0\n"


def test_options_of_lateness_are_typed_like_cells():
    sheet = save("s.csv", "id,x,y,window,max late\ndepot,0,0,7:00-18:00,\na,1,0,8:00-9:00,any\n")
    shown = run("inspect", sheet, "--late-cost", "0,5", "--max-late", "unlimited").stdout
    assert "by any time, for 0.5 per min" in shown
    assert "any -> unlimited" in shown
    assert "could mean" in run("inspect", sheet, "--fixed-cost", "1,500", status=2).stderr
