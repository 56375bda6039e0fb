import os
import shutil
import sys
import threading
from pathlib import Path

import compare
import jobs
import pytest
import release
import results
from samples import TINY, save
from suites import cases

pytestmark = pytest.mark.skipif(
    not shutil.which("taskset") or len(os.sched_getaffinity(0)) < 2,
    reason="it pins runs to two cores",
)


@pytest.fixture(autouse=True)
def _a_suite_of_one_instance(tmp_path, monkeypatch):
    os.mkdir("x")
    save("x/tiny.vrp", TINY)
    save("x/tiny.sol", "Route #1: 1 2\nRoute #2: 3 4\n")
    monkeypatch.setenv("DANT_INSTANCES", str(tmp_path))


def test_a_pair_runs_at_the_same_time_and_trades_cores(monkeypatch):
    both = threading.Barrier(2, timeout=60)

    def meet(job, cores):
        both.wait()
        return job.solver, job.seed, *cores

    monkeypatch.setattr(jobs, "measure", meet)
    (case,), (a, b, *_) = cases("x"), sorted(os.sched_getaffinity(0))
    pairs = [[jobs.Job(name, case, 1, seed) for name in ("dant", "release")] for seed in (1, 2)]
    assert list(jobs.run_side_by_side(pairs)) == [
        ("dant", 1, a),
        ("release", 1, b),
        ("dant", 2, b),
        ("release", 2, a),
    ]


@pytest.mark.parametrize("way", ["--side-by-side", "--solvers"])
def test_a_trial_runs_the_release_with_its_own_python_and_records_nothing(way, monkeypatch, capsys):
    # Building the real release takes minutes, so a script stands in for its interpreter.
    python = Path(save("python", f'#!/bin/sh\necho >> calls\nexec "{sys.executable}" "$@"\n'))
    python.chmod(0o755)
    monkeypatch.setattr(release, "python", lambda: str(python.absolute()))
    monkeypatch.setattr(results, "_FILE", Path("results.csv"))
    monkeypatch.setattr(compare, "publish", pytest.fail)
    arguments = f"compare.py x {way} dant release --seeds 1 --scales 100 --trial"
    monkeypatch.setattr(sys, "argv", arguments.split())
    compare.main()
    printed = capsys.readouterr().out
    for solver in "dant", "release":
        assert f"x at 100 of the budget, {solver}: 0.00 (" in printed
    assert (Path("calls").read_text(), results.load()) == ("\n", [])
