"""`-` for standard input and standard output."""

import io
import json
import os
import pty
import re
import signal
import subprocess
import sys
from pathlib import Path

import dant
import morning
import pytest
from commands import DANT, patched, run, run_json, stops_of
from geocoders import MockGeocoder, houses
from samples import CLEAN, TINY, VROOM, save

MPIEXEC = Path(sys.executable).with_name("mpiexec")
PROBLEM = json.dumps(VROOM)
SOLUTION = "Route #1: 1 2\nRoute #2: 3 4\n"
QUICK = "--rounds", "1"


def started(*arguments):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([*DANT, *arguments], text=True, **pipes)


def test_vrooms_problem_gets_vrooms_answer_and_nothing_else():
    done = run("solve", "-", "-o", "-", "-o", "plan.json", *QUICK, input=PROBLEM)
    assert json.loads(done.stdout)["code"] == 0
    assert re.search("wrote +standard output", done.stderr)
    assert sorted(os.listdir()) == ["plan.json"]


def test_any_other_instance_gets_the_json_plan():
    text = run("generate", "--customers", 9, "-o", "-").stdout
    done = run("solve", "-", "-o", "-", "-q", *QUICK, input=text)
    assert json.loads(done.stdout)["feasible"] and not done.stderr and not os.listdir()


def test_workbooks_go_in_and_come_out():
    path = Path(__file__).parents[2] / "examples" / "orders.xlsx"
    command = [*DANT, "solve", "-", "--capacity", "120", "-o", "-.xlsx", *QUICK]
    done = subprocess.run(command, input=path.read_bytes(), capture_output=True, check=True)
    assert dant.read_plan(io.BytesIO(done.stdout), dant.read(path, capacity=120)).feasible


def test_the_instance_or_a_plan_may_be_piped_into_every_command():
    tiny, solution = save("tiny.vrp", TINY), save("a.sol", SOLUTION)
    assert "standard input: 3 rows" in run("inspect", "-", input=CLEAN).stdout
    assert run_json("check", "-", solution, input=TINY)["feasible"]
    table = run("report", tiny, "-", "-o", "-.csv", input=SOLUTION).stdout
    assert run_json("check", tiny, "-", input=table)["feasible"]
    done = run("compare", tiny, "-", solution, "-o", "-.sol", input=table)
    assert done.stdout.startswith(SOLUTION) and "the same" in done.stderr


@pytest.mark.parametrize(
    ("option", "text", "shown"),
    [
        ("--fleet", "name,capacity\nlorry,77\n", "capacity 77"),
        ("--costs", "0,1,2\n1,0,3\n2,3,0\n", "costs +standard input"),
        ("--traffic", "from,until,factor\n07:00,09:00,1.5\n", "factor 1.5"),
    ],
)
def test_a_table_of_an_option_may_be_piped(option, text, shown):
    assert re.search(shown, run("inspect", save("a.csv", CLEAN), option, "-", input=text).stdout)


def test_a_day_is_planned_anew_from_a_piped_status():
    columns = morning.orders()
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    save("a.csv", "".join(",".join(map(str, row)) + "\n" for row in rows))
    dant.write("a.json", dant.solve(dant.read("a.csv", capacity=9), rounds=1))
    command = "solve", "a.csv", "--capacity", 9, "--keep", "a.json", "--now", "08:45", *QUICK
    done = run(*command, "--status", "-", input="id,status\nnobody,done\n", status=2)
    assert "standard input, row 2" in done.stderr


def test_a_piped_sheet_is_located():
    with MockGeocoder() as server:
        houses(server, 2)
        text = 'id;address\ndepot;"Mühlweg 1, Aubach"\na;"Mühlweg 2, Aubach"\n'
        done = run("locate", "-", "-o", "-", "--addresses", server.url, input=text)
    assert done.stdout.startswith("id;address;latitude") and "2 house" in done.stderr


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("check - -", "only one input"),
        ("solve - --traffic -", "only one input"),
        ("solve - -o - --json", "would both write"),
        ("solve - -o - -o -.csv", "would both write"),
        ("solve - -o -.pdf", "the extension must be"),
        ("solve - --checkpoint -", "needs a file"),
        ("solve -", "standard input: the file is empty"),
        ("solve - http://localhost/?key=1", "each URL needs"),
    ],
)
def test_a_misuse_is_refused_on_standard_error(command, message):
    done = run(*command.split(), input="", status=2)
    assert message in done.stderr and not done.stdout


def test_a_terminal_is_neither_waited_for_nor_sent_a_workbook():
    main, terminal = pty.openpty()
    assert "a terminal" in run("solve", "-", stdin=terminal, status=2).stderr
    done = subprocess.run([*DANT, "solve", "-o", "-.xlsx"], stdout=terminal, stderr=subprocess.PIPE)
    assert done.returncode == 2 and b"a terminal" in done.stderr
    os.close(main)
    os.close(terminal)


def test_a_file_may_still_be_named_by_a_dash():
    run("solve", save("./-", TINY), "-o", "./-.sol", *QUICK, input="")
    assert Path("-.sol").read_text().startswith("Route")


def test_the_file_behind_standard_input_is_not_overwritten():
    with Path(save("day.json", PROBLEM)).open() as file:
        assert "also an input" in run("solve", "-", "-o", "day.json", stdin=file, status=2).stderr


def test_a_piped_instance_resumes_from_its_checkpoint():
    run("solve", save("tiny.vrp", TINY), "--checkpoint", "state", *QUICK)
    assert "resuming" in run("solve", "-", "--checkpoint", "state", *QUICK, input=TINY).stderr


def test_a_time_limit_ends_the_wait_for_input():
    with started("solve", "-", "--time-limit", "0.1") as process:
        assert process.wait(60) == 3 and "still being read" in process.stderr.read()


def test_the_default_limit_leaves_the_wait_out():
    late = patched(
        "from dant.cli import streams, time_limit\n"
        "streams.StandardInput.waited = 1000; time_limit._STARTED -= 1000"
    )
    assert run_json("solve", "-", input=TINY, dant=late)["stopped_by"] == "converged"


def test_a_signal_ends_the_wait_for_input():
    with started("solve", "-") as process:
        # More than a pipe holds, so that dant is reading once this has been written.
        process.stdin.write(" " * (1 << 19))
        process.stdin.flush()
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 128 + signal.SIGTERM


def test_the_plan_is_rescued_from_a_closed_pipe(monkeypatch, tmp_path):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with started("solve", "-", "-o", "-", "-o", "a.sol", *QUICK) as process:
        process.stdout.close()
        process.stdin.write(TINY)
        process.stdin.close()
        errors = process.stderr.read()
    assert process.returncode == 3 and Path("a.sol").exists()
    assert "standard output could not be written (Broken pipe)\n" in errors
    saved = re.search("saved in (.*);", errors)[1]
    assert dant.read_plan(saved, dant.read(TINY.encode())).feasible


def test_a_generated_instance_that_meets_a_closed_pipe_is_a_failure():
    with started("generate", "--customers", "20000", "-o", "-") as process:
        process.stdout.close()
        assert process.wait(60) == 3 and "could not be written" in process.stderr.read()


def test_the_output_is_alone_when_standard_error_is_closed():
    closing = ["sh", "-c", 'exec "$@" 2>&-', "sh"]
    done = run("solve", "-", "-o", "-", *QUICK, input=PROBLEM, prefix=closing)
    assert json.loads(done.stdout)["code"] == 0


@pytest.mark.skipif(not MPIEXEC.exists(), reason="the mpich extra is missing")
def test_under_a_launcher_the_root_reads_and_writes():
    command = "solve", "-", "-o", "-", "--threads", 1, *QUICK
    plan = json.loads(run(*command, input=TINY, prefix=[MPIEXEC, "-n", "2"]).stdout)
    assert plan["ranks"] == 2 and sum(map(len, stops_of(plan))) == 4
