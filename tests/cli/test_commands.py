import subprocess
import sys
from pathlib import Path

import dant
import pytest
from commands import run, run_json
from dant.formats.plans.files import FORMATS
from samples import TINY, generated, save

PAIR = (
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {}\nCAPACITY: 1\n"
    "DEMAND_SECTION\n1 0\n2 1\nNODE_COORD_SECTION\n{}\n"
)


def test_a_small_stated_cost_is_not_waved_through():
    save("case.vrp", PAIR.format("EXACT_2D", "1 0 0 2 0 1e-5"))
    assert "differs" in run("check", "case.vrp", save("p.sol", "Route #1: 1\nCost 0.01\n")).stdout


def test_check_names_the_rounding_that_would_match(instances):
    done = run("check", instances / "cmt/CMT6.vrp", instances / "cmt/CMT6.sol")
    assert "would match with --rounding exact" in done.stdout


def test_the_terminal_shows_text_as_it_is():
    save("stops.csv", "id,x,y,demand\ndepot,0,0,0\n[bold]\x1b[2J,1,1,9\n")
    assert (
        "customer [bold]\\x1b[2J has" in run("solve", "stops.csv", "--capacity", 1, status=1).stderr
    )


def test_a_start_from_yesterdays_plan_says_what_changed():
    orders = "id,x,y,demand\ndepot,0,0,\na,1,0,1\n{},2,0,1\n"
    run("solve", save("old.csv", orders.format("b")), "--capacity", 5, "-o", "plan.csv")
    save("new.csv", orders.format("c"))
    done = run("solve", "new.csv", "--capacity", 5, "--initial", "plan.csv")
    assert "dropped: b" in done.stderr
    assert "added: c" in done.stderr
    refused = run("check", "new.csv", "plan.csv", "--capacity", 5, status=2)
    assert "column 'id': the instance has no customer 'b'" in refused.stderr


def test_the_built_in_example_is_solved():
    done = run("solve", "--rounds", 1)
    assert "best cost" in done.stderr
    for fact in "built-in example", "cost", "vehicles", "load", "rounding   nearest":
        assert fact in done.stdout


def test_json_is_all_that_standard_output_holds():
    document = run_json("solve", save("tiny.vrp", TINY), "--seed", 4, "--threads", 3, "--rounds", 2)
    expected = {"cost": 37, "feasible": True, "seed": 4, "threads": 3, "ranks": 1, "rounds": 2}
    assert document.items() >= expected.items() | {("stopped_by", "rounds")}
    assert sorted(map(sorted, (route["stops"] for route in document["routes"]))) == [[2, 3], [4, 5]]
    assert document["seconds"] > 0


def test_quiet_prints_nothing():
    done = run("solve", save("tiny.vrp", TINY), "--quiet")
    assert done.stdout + done.stderr == ""


def test_the_gap_is_to_the_solution_beside_the_instance():
    save("tiny.sol", "Route #1: 1 2\nRoute #2: 3\nRoute #3: 4\n")
    assert "-15.91% to 44 in tiny.sol" in run("solve", save("tiny.vrp", TINY)).stdout


def test_check_lists_violations_and_exits_with_1():
    done = run(
        "check", save("tiny.vrp", TINY), save("bad.sol", "Route #1: 1 2 3\nCost 5"), status=1
    )
    for fact in "carries 15", "customer 5 is not served", "no rounding rule would match":
        assert fact in done.stdout


def test_a_partial_plan_is_written_and_marked():
    save("stops.csv", "id,x,y,demand\ndepot,0,0,\na,1,0,6\nb,2,0,6\nc,3,0,6\n")
    document = run_json(
        "solve", "stops.csv", "--capacity", 10, "--vehicles", 2, "-o", "p.csv", status=1
    )
    assert (document["feasible"], len(document["unserved"])) == (False, 1)
    assert "unserved" in Path("p.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.vrp"], "absent.vrp: No such file"),
        (["solve", "."], "Is a directory"),
        (["solve", "tiny.vrp", "-o", "plan.doc"], "extension"),
        (["solve", "tiny.vrp", "-o", "nowhere/plan.sol"], "does not exist"),
        (["solve", "tiny.vrp", "--checkpoint", "./tiny.vrp"], "also an input"),
        (["solve", "tiny.vrp", "--capacity", "nan"], "capacity must be a number"),
        (["solve", "tiny.vrp", "--time-limit", "-1"], "time_limit"),
        (["solve", "tiny.vrp", "--nonsense"], "No such option"),
        (["generate", "--customers", "-3", "-o", "a.vrp"], "customers"),
    ],
)
def test_bad_usage_exits_with_2(arguments, message):
    save("tiny.vrp", TINY)
    assert message in run(*arguments, status=2).stderr


def test_an_input_is_never_overwritten_not_even_through_a_link():
    Path("link.csv").symlink_to(save("stops.csv", "x,y\n0,0\n1,1\n"))
    run("solve", "stops.csv", "-o", "link.csv", status=2)
    assert Path("stops.csv").read_text() == "x,y\n0,0\n1,1\n"


def test_report_converts_a_plan():
    run("solve", generated(50), "--rounds", 1, "-o", "plan.json")
    run("report", "made.vrp", "plan.json", "-o", "plan.html", "-o", "plan.sol")
    assert "Cost over time" in Path("plan.html").read_text()
    assert "matches" in run("check", "made.vrp", "plan.sol").stdout


def test_generate_depends_on_the_seed_and_the_layout():
    def made(*flags):
        run("generate", "--customers", 30, "-o", "made.vrp", *flags)
        return dant.read("made.vrp").coordinates.tolist()

    assert made("--seed", 1) == made("--seed", 1) != made("--seed", 2)
    assert made() != made("--layout", "clustered")


def test_help_has_examples_and_the_version_is_shown():
    assert "dant solve orders.xlsx" in run("--help").stdout
    assert run("--version").stdout == f"dant {dant.__version__}\n"


def test_help_needs_no_numpy_and_names_every_format():
    command = [sys.executable, "-X", "importtime", "-m", "dant", "solve", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "typer" in done.stderr
    assert "numpy" not in done.stderr
    assert all(extension in done.stdout for extension in FORMATS)


def test_heavy_libraries_load_only_when_used():
    code = (
        "import sys, dant.cli.main; dant.solve(dant.Instance([(0, 0), (1, 1)]));"
        " print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    ).stdout.split()
    heavy = {"mpi4py", "matplotlib", "bokeh", "jinja2", "xlsxwriter", "python_calamine", "pandas"}
    assert "dant.solving.solve" in loaded
    assert not heavy & set(loaded)


def test_a_benchmark_file_loads_no_reader_of_stop_tables():
    code = "import sys, dant; dant.read(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, save("tiny.vrp", TINY)]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "dant.formats.reader" in loaded
    assert "dant.formats.sheets.stops.table" not in loaded
