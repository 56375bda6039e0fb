"""The time limit and signals outside the search: while the command reads and writes."""

import os
import re
import signal
import subprocess
from pathlib import Path

import dant
import pytest
from commands import DANT, patched, run, run_json, wait_for
from dant.formats.plans.files import FORMATS
from dant.formats.plans.writing_time import writing_seconds
from samples import TINY, generated, save

STALL = "import time\ndef stall(*_, **__): open('stalled', 'w').close(); "
SLOW = STALL + "time.sleep(999)"
# As a library's call may, this keeps the GIL and lets no signal handler run.
DEAF = STALL + "sum(range(10**15))"


def slow_reader(stall):
    return patched(f"{stall}\nimport dant; dant.read = stall")


SLOW_CSV = patched(
    f"{SLOW}\nfrom dant.formats.plans.files import FORMATS\n"
    "FORMATS['.csv'] = FORMATS['.csv']._replace(render=stall)"
)


def start(program, *arguments):
    environment = os.environ | {"TMPDIR": os.getcwd()}
    command = [DANT[0], *program, *arguments]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment)


def test_a_limit_that_leaves_no_time_to_search_says_so():
    said = run("solve", generated(200), "--time-limit", 0.01).stderr
    assert re.search("limit of 0.01 s left no time to improve .*: starting and reading took", said)


@pytest.mark.parametrize("options", [["--time-limit", 0], ["--time-limit", 600, "--rounds", 1]])
def test_no_warning_is_given_where_the_limit_took_nothing_away(options):
    assert "warning" not in run("solve", generated(200), *options).stderr


@pytest.mark.parametrize("stall", [SLOW, DEAF], ids=["slow", "deaf"])
def test_reading_is_given_up_after_the_time_limit(stall):
    said = run("solve", "any.csv", "--time-limit", 0.1, dant=slow_reader(stall), status=3).stderr
    assert said.count("the time limit passed while the input was still being read") == 1


@pytest.mark.parametrize("stall", [SLOW, DEAF], ids=["slow", "deaf"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_reading(number, stall):
    with start(slow_reader(stall), "solve", "any.csv") as process:
        wait_for(Path("stalled").exists)
        process.send_signal(number)
        assert process.communicate(timeout=60)[1] == "interrupted\n"
    assert process.returncode == 128 + number


def test_a_signal_ends_writing_and_the_plan_is_safe():
    outputs = "-o", save("plan.csv", "before"), "-o", "plan.sol", "-o", "plan.html"
    with start(SLOW_CSV, "solve", save("tiny.vrp", TINY), *outputs) as process:
        wait_for(Path("stalled").exists)
        process.send_signal(signal.SIGINT)
        said = process.communicate(timeout=60)[1]
    assert process.returncode == 128 + signal.SIGINT
    assert re.search("plan.csv.*plan.html could not be written: interrupted", said)
    assert Path("plan.csv").read_text() == "before"
    for path in "plan.sol", re.search(r"saved in (\S+);", said)[1]:
        assert run_json("check", "tiny.vrp", path)["cost"] == 37


def test_the_allowance_for_writing_grows_with_routes_and_with_columns():
    def allowance(capacity, columns):
        notes = {f"note {at}": ["ring twice"] * 2001 for at in range(columns)}
        day = dant.Instance([(0, 0)] * 2001, 1, [dant.VehicleType(capacity)], attributes=notes)
        return writing_seconds(day, [FORMATS[".xlsx"].rates])

    assert 1.5 * allowance(100, 0) < min(allowance(2, 0), allowance(100, 10))
