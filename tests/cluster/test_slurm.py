"""The manual's script and its promises, under a real Slurm."""

import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import dant
import pytest
from commands import DANT, run, wait_for
from launchers import needs_mpich, needs_open_mpi, ranks_running, read_until
from samples import TINY, generated, save
from slurm import one_node

pytestmark = pytest.mark.system

MANUAL = Path(__file__).parents[2] / "docs" / "cluster.md"
TWO_TASKS = "--nodes=1", "--ntasks-per-node=2", "--cpus-per-task=1"


@pytest.fixture(scope="module")
def node(tmp_path_factory):
    if len(getattr(os, "sched_getaffinity", lambda _: ())(0)) < 2:
        pytest.skip("it needs Linux and two cores")
    with one_node(tmp_path_factory.mktemp("slurm")) as slurm:
        yield slurm


@pytest.fixture
def slurm(node):
    yield node
    node.ask("scancel", "--signal=KILL", "--partition=all", "--full", "--quiet")


def submit(slurm, change=lambda script: script):
    """The manual's script, in a home that has dant, on a site whose module is Debian's Open MPI."""
    if "pmix" not in slurm.ask("sh", "-c", "srun --mpi=list 2>&1").split():
        pytest.skip("Slurm's PMIx needs libpmix-dev")
    os.rename(generated(300), "big.vrp")
    os.mkdir("dant")
    os.symlink(sys.prefix, "dant/.venv")
    (script,) = re.findall("```bash\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    module = '() { [ "$*" = "load openmpi" ] && export MPI4PY_LIBMPI=libmpi.so.40; }'
    site = {"HOME": os.getcwd(), "BASH_FUNC_module%%": module}
    words = "sbatch", "--parsable", "--output=log", *TWO_TASKS, save("job", change(script))
    return slurm.ask(*words, env=os.environ | site)


def log():
    return Path("log").read_text() if Path("log").exists() else ""


def state(slurm, job):
    return slurm.ask("squeue", "--noheader", "--states=all", "--format=%T", f"--job={job}")


def end_of(slurm, job):
    wait_for(lambda: state(slurm, job) not in ("PENDING", "RUNNING", "COMPLETING"), pause=0.2)
    return state(slurm, job)


def kill_the_second_rank():
    (rank,) = ranks_running("SLURM_PROCID=1")
    os.kill(rank, signal.SIGKILL)


def written(plan="big.sol", instance="big.vrp"):
    return dant.read_plan(plan, dant.read(instance))


@needs_open_mpi
def test_the_documented_script_solves_on_all_ranks(slurm):
    job = submit(slurm, lambda script: re.sub(r"--time-limit \d+", "--time-limit 2", script))
    assert end_of(slurm, job) == "COMPLETED", log()
    assert "2 ranks" in log() and "warning" not in log()
    assert written().feasible


@needs_open_mpi
def test_the_documented_script_resumes_when_requeued_and_ends_when_a_rank_is_killed(slurm):
    job = submit(slurm)
    wait_for(Path("big.sol").exists)
    slurm.ask("scontrol", "requeue", job)
    wait_for(lambda: state(slurm, job) == "PENDING", pause=0.2)
    first_run, first_plan = log(), written()
    assert "stopped by an interrupt" in first_run and first_plan.feasible
    slurm.ask("scontrol", "update", f"job={job}", "StartTime=now")
    wait_for(lambda: "best cost" in log().partition("resuming from big.checkpoint")[2])
    assert log().startswith(first_run)
    kill_the_second_rank()
    assert end_of(slurm, job) == "FAILED"
    # Under PMIx, Slurm may kill the root too. The checkpoint remains in any case.
    saved = dant.solve(first_plan.instance, checkpoint="big.checkpoint", progress=lambda _: True)
    assert saved.rounds > 0 and saved.cost <= first_plan.cost


@needs_mpich
def test_the_root_outlives_a_killed_rank_and_writes_its_workbook(slurm):
    solve = [*DANT, "solve", generated(300), "--time-limit", "600", "-o", "plan.xlsx"]
    # As in a job that was submitted from a shell under PMIx.
    launcher = (
        "PMIX_NAMESPACE=slurm.pmix.0.0",
        "timeout",
        "-sKILL",
        100,
        "srun",
        "--mpi=pmi2",
    )
    command = slurm.inside(*launcher, "-n2", *solve)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as job:
        read_until(job.stderr, "best cost")
        kill_the_second_rank()
        os.kill(*ranks_running("SLURM_PROCID=0"), signal.SIGTERM)
        assert "rank 1 has not answered" in job.communicate()[1]
    assert job.returncode != 0
    assert written("plan.xlsx", "made.vrp").feasible


def test_one_task_on_one_core_draws_no_warning(slurm):
    prefix = slurm.inside("srun", "--quiet", "-n1", "-c1")
    assert run("solve", save("tiny.vrp", TINY), "-q", prefix=prefix).stderr == ""


def test_a_job_that_a_task_submits_solves_alone(slurm):
    solve = shlex.join([*DANT, "solve", save("tiny.vrp", TINY), "-o", "plan.sol"])
    first_task = '[ "$SLURM_PROCID" != 0 ] || sbatch --parsable --output=log --wrap "$0"'
    job = slurm.ask("srun", "--mpi=pmi2", "-n2", "sh", "-c", first_task, solve)
    assert end_of(slurm, job) == "COMPLETED", log()
    assert "dant runs alone" in log() and written("plan.sol", "tiny.vrp").feasible


@needs_mpich
def test_a_batch_script_that_runs_itself_hands_its_ranks_on(slurm):
    solve = shlex.join([*DANT, "solve", save("tiny.vrp", TINY)])
    script = f'#!/bin/sh\nif [ "$1" ]; then {solve}; exit; fi\nsrun --mpi=pmi2 sh "$0" task\n'
    job = slurm.ask("sbatch", "--parsable", "--output=log", "-n2", save("job", script))
    assert (end_of(slurm, job), log().count("2 ranks")) == ("COMPLETED", 1), log()
