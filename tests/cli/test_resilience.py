import json
import os
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

import dant
import pytest
from commands import DANT, patched, run, run_json, wait_for
from samples import TINY, generated, save


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_an_endless_round_and_the_plan_is_written(preset, number):
    flags = ["--preset", preset, "--rounds", "1", "--sub-iterations", "1000000000", "--json"]
    command = [*DANT, "solve", generated(200), *flags, "-o", "plan.sol"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"best cost" in process.stderr.readline()
        time.sleep(0.2)
        process.send_signal(number)
        output, _ = process.communicate(timeout=60)
    assert (process.returncode, json.loads(output)["stopped_by"]) == (128 + number, "interrupt")
    assert dant.read_plan("plan.sol", dant.read("made.vrp")).feasible


def test_a_signal_in_the_middle_of_a_class_definition_is_an_interrupt():
    signalled_while_defining = patched(
        "import signal, dant.cli.app\n"
        "class Field:\n"
        "    def __set_name__(*_): signal.raise_signal(signal.SIGTERM)\n"
        "dant.cli.app.app = lambda **_: type('Route', (), {'stops': Field()})"
    )
    assert run(dant=signalled_while_defining, status=128 + signal.SIGTERM).stderr == "interrupted\n"


def test_a_signal_that_strikes_in_a_finaliser_is_not_lost():
    signalled_in_a_finaliser = patched(
        "import signal, dant\n"
        "class Lock:\n"
        "    def __del__(self): signal.raise_signal(signal.SIGTERM)\n"
        "def read(*given, read=dant.read, **options):\n"
        "    Lock()\n"
        "    return read(*given, **options)\n"
        "dant.read = read"
    )
    arguments = "solve", generated(50), "--rounds", 3
    run(*arguments, dant=signalled_in_a_finaliser, status=128 + signal.SIGTERM)


def test_a_long_run_refreshes_its_output():
    with subprocess.Popen(
        [*DANT, "solve", generated(500), "--time-limit", "600", "-o", "p.json"]
    ) as process:
        wait_for(Path("p.json").exists)
        process.kill()
    assert dant.read_plan("p.json", dant.read("made.vrp")).feasible


def test_a_plan_that_cannot_be_written_is_delivered_elsewhere(tmp_path):
    def limit(size):
        return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    arguments = "solve", save("tiny.vrp", TINY), "-o", save("plan.xlsx", "before")
    environment = os.environ | {"TMPDIR": str(tmp_path), "HOME": str(tmp_path)}
    # Under the limit, Python would leave truncated byte code that breaks every later import.
    environment["PYTHONDONTWRITEBYTECODE"] = "1"
    said = run(*arguments, status=3, preexec_fn=limit(4000), env=environment).stderr
    assert run_json("check", "tiny.vrp", re.search(r"saved in (\S+);", said)[1])["cost"] == 37
    said = run(*arguments, status=3, preexec_fn=limit(10), env=environment).stderr
    assert json.loads(said[said.index("{") :])["cost"] == 37
    assert Path("plan.xlsx").read_text() == "before"


def test_the_plan_is_written_when_the_terminal_closes():
    terminal, own_end = os.openpty()
    command = [*DANT, "solve", generated(200), "--time-limit", "600", "-o", "plan.csv"]
    with subprocess.Popen(command, stdout=own_end, stderr=own_end) as process:
        os.close(own_end)
        shown = b""
        while b"best cost" not in shown:
            shown += os.read(terminal, 4096)
        os.close(terminal)
        process.send_signal(signal.SIGHUP)
        assert process.wait(timeout=60) == 128 + signal.SIGHUP
    assert dant.read_plan("plan.csv", dant.read("made.vrp")).feasible


def test_a_better_plan_beside_the_instance_is_not_lost(tmp_path):
    best = run_json("solve", generated(80), "--rounds", 30, "-o", "made.sol")["cost"]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    said = run("solve", "made.vrp", "--rounds", 0, "-o", "made.sol", env=environment).stderr
    assert run_json("check", "made.vrp", re.search(r"saved in (\S+);", said)[1])["cost"] == best


def breaking(extensions, error):
    return patched(
        "from dant.formats.plans.files import FORMATS\n"
        f"def fail(_): raise {error}\n"
        f"for own in {extensions}: FORMATS[own] = FORMATS[own]._replace(render=fail)"
    )


@pytest.mark.parametrize(
    ("broken", "error"),
    [
        ([".csv"], "AttributeError('no such tool')"),
        ([".csv"], "MemoryError"),
        ([".csv", ".xlsx"], "BaseException('a panic')"),
        ([".json"], "SystemExit(0)"),
    ],
)
def test_no_error_of_a_writer_costs_the_plan_or_another_output(broken, error, tmp_path):
    outputs = ["plan.sol", "plan.json", "plan.csv", "plan.xlsx"]
    arguments = "solve", save("tiny.vrp", TINY), *(f"--output={name}" for name in outputs)
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    said = run(*arguments, dant=breaking(broken, error), status=3, env=environment).stderr
    whole = [name for name in outputs if Path(name).suffix not in broken]
    assert sorted(map(str, Path().glob("plan.*"))) == sorted(whole)
    assert said.count("could not be written") == len(broken)
    for path in *whole, re.search(r"saved in (\S+);", said)[1]:
        assert dant.read_plan(path, dant.read("tiny.vrp")).cost == 37


def test_an_error_in_a_refresh_does_not_end_the_search(tmp_path):
    command = [DANT[0], *breaking([".sol"], "KeyError(7)"), "solve", generated(200)]
    command += ["--time-limit", "600", "-o", "plan.sol", "-o", "plan.json"]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment) as process:
        wait_for(Path("plan.json").exists)
        process.terminate()
        assert process.communicate(timeout=60)[1].count(b"could not be refreshed") == 1
    assert json.loads(Path("plan.json").read_text())["stopped_by"] == "interrupt"
