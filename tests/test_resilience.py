import errno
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
from conftest import DANT, TINY, generated, run, run_json, save
from dant.model.generator import generate


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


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


def test_an_interrupt_in_python_carries_the_best_plan():
    def interrupt(state):
        if state.rounds == 2:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        dant.solve(generate(100, 1), rounds=10**6, progress=interrupt)
    assert caught.value.result.feasible
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_long_run_refreshes_its_output():
    with subprocess.Popen(
        [*DANT, "solve", generated(500), "--time-limit", "600", "-o", "p.json"]
    ) as process:
        wait_for(Path("p.json").exists)
        process.kill()
    assert dant.read_plan("p.json", dant.read("made.vrp")).feasible


def test_a_failed_write_keeps_the_previous_file(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        dant.write(save("plan.sol", "before"), dant.solve(generate(3, 1)))
    assert (os.listdir(), Path("plan.sol").read_text()) == (["plan.sol"], "before")


def test_a_plan_that_cannot_be_written_is_delivered_elsewhere(tmp_path):
    def limit(size):
        return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    arguments = "solve", save("tiny.vrp", TINY), "-o", save("plan.xlsx", "before")
    environment = os.environ | {"TMPDIR": str(tmp_path), "HOME": str(tmp_path)}
    said = run(*arguments, status=3, preexec_fn=limit(4000), env=environment).stderr
    assert run_json("check", "tiny.vrp", re.search(r"saved in (\S+);", said)[1])["cost"] == 37
    said = run(*arguments, status=3, preexec_fn=limit(10), env=environment).stderr
    assert json.loads(said[said.index("{") :])["cost"] == 37
    assert Path("plan.xlsx").read_text() == "before"


@pytest.mark.parametrize(("preset", "customers"), [("fast", 60), ("fast", 2000), ("paper", 60)])
@pytest.mark.parametrize("pause", [0, 5, 13])
def test_a_resumed_run_ends_as_an_unbroken_one(preset, customers, pause):
    instance, options = (
        generate(customers, 1),
        {"rounds": 16, "sub_iterations": 4, "preset": preset},
    )
    dant.solve(instance, checkpoint="c", progress=lambda s: s.rounds == pause, threads=1, **options)
    seen = []
    resumed = dant.solve(
        instance, checkpoint="c", progress=lambda s: seen.append(s.rounds), **options
    )
    assert seen[0] == pause
    assert resumed.routes == dant.solve(instance, **options).routes


@pytest.mark.parametrize(
    ("damage", "options", "message"),
    [
        (lambda data: data[:-9], {}, "truncated"),
        (lambda data: data[:400] + bytes([data[400] ^ 1]) + data[401:], {}, "checksum"),
        (lambda data: data[:8] + b"\x63" + data[9:], {}, "format 99"),
        (lambda data: b"my notes", {}, "not a dant checkpoint"),
        (bytes, {"seed": 2}, "seed was 1, and is now 2"),
        (bytes, {"instance": generate(40, 2)}, "another instance"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left_alone(damage, options, message):
    same = {"instance": generate(40, 1), "rounds": 2, "checkpoint": "c"}
    dant.solve(**same)
    content = damage(Path("c").read_bytes())
    save("c", content)
    with pytest.raises(dant.InputError, match=message):
        dant.solve(**same | options)
    assert Path("c").read_bytes() == content


@pytest.mark.parametrize(
    "name", ["plan.sol", "plan.json", "plan.csv", "plan.xlsx", "solve.checkpoint"]
)
def test_files_of_format_1_still_open(name):
    folder = Path(__file__).parent / "format-1"
    instance = dant.read(folder / "instance.vrp")
    if name.startswith("plan"):
        plan = dant.read_plan(folder / name, instance)
    else:
        plan = dant.solve(instance, rounds=3, checkpoint=save("c", (folder / name).read_bytes()))
    assert plan.routes == dant.read_plan(folder / "plan.sol", instance).routes
    assert plan.feasible


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("DIMENSION : 5", "DIMENSION : 1000000000", "more than the limit"),
        ("DIMENSION : 5", "DIMENSION : 9000000", "truncated"),
        ("DIMENSION : 5", "DIMENSION : 90000\nEDGE_WEIGHT_SECTION\n1", "larger than the limit"),
        ("CAPACITY : 10", "VEHICLES : 90000000\nCAPACITY_SECTION\n1 5", "truncated"),
    ],
)
def test_absurd_headers_allocate_nothing(old, new, message):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    done = run("solve", save("huge.vrp", TINY.replace(old, new)), status=2, preexec_fn=cap)
    assert message in done.stderr


def test_a_start_that_beats_the_checkpoint_is_kept():
    instance = generate(150, 1)
    good = dant.solve(instance, rounds=40)
    assert dant.solve(instance, rounds=0, checkpoint="c").cost > good.cost
    assert dant.solve(instance, rounds=1, checkpoint="c", initial=good).cost <= good.cost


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


def test_a_failed_write_names_the_file_that_was_asked_for():
    with pytest.raises(FileNotFoundError, match=r"nowhere/plan\.sol"):
        dant.write("nowhere/plan.sol", dant.solve(generate(3, 1)))
