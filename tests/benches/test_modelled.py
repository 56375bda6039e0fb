import os
import shutil
import subprocess
import sys
from pathlib import Path

import modelled
import pytest
from commands import run_json, stops_of
from dant.model.generator import generate
from dant.solving.schedule import StopRules
from dant.solving.settings import Settings
from modelled import Model
from network import MPIEXEC, delayed_hosts
from samples import generated

needs_hosts = pytest.mark.system(
    found=bool(shutil.which("ip"))
    and Path(MPIEXEC).exists()
    and os.access("/dev/net/tun", os.W_OK)
    and not subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode,
    reason="it needs MPICH, network namespaces and TUN devices",
)


def played(model):
    while model.play():
        pass
    return model


def test_modelled_ranks_find_the_routes_of_one_rank_in_counted_rounds():
    settings, rules = Settings.of("fast", ants=4, sub_iterations=20), StopRules(rounds=40)
    one, four = (played(Model(generate(100, 1), settings, rules, n, n, 1.0)) for n in (1, 4))
    assert (one.master.cost, one.master.steps) == (four.master.cost, four.master.steps)
    assert four.seconds > 40 * 3 * 2, "a round has three exchanges of two hops"


def test_a_job_that_outlasts_its_round_is_handed_in_whole_and_later(monkeypatch):
    class Worker:
        jobs = iter([b"first", b"second", b"third"])

        def do_job(self):
            return next(self.jobs)

    monkeypatch.setattr(modelled, "_timed", lambda work: (work(), 1.5))
    thread, by_round = modelled._JobThread(Worker(), 0.0), []
    for end in 1, 2, 3, 4:
        thread.work_until(end)
        by_round.append(thread.collect(end))
    assert by_round == [[], [b"first"], [b"second"], []]


def test_a_modelled_colony_anneals_and_crosses_its_ants(monkeypatch):
    # All work then takes no time, but for a job, so the rounds do not depend on the machine.
    def timed(work):
        return work(), 0.02 * (getattr(work, "__name__", "") == "do_job")

    monkeypatch.setattr(modelled, "_timed", timed)
    monkeypatch.setattr(Model, "_shortest_round", lambda *_: 0.02)
    monkeypatch.setattr(
        Model, "_iterate", lambda self, *given, real=Model._iterate: real(self, *given) + 0.01
    )
    model = Model(generate(100, 1), Settings.of("fast", ants=4), StopRules(2), 4, 4, 1e-4)
    first, phases = model.master.cost, []
    while model.play():
        phases.append(model._phase)
    assert list(dict.fromkeys(phases)) == [None, "Annealing", "Crossover"]
    assert model.master.cost < first


@needs_hosts
def test_an_exchange_between_delayed_hosts_takes_at_least_the_delay():
    program = (
        "from mpi4py import MPI; world = MPI.COMM_WORLD; world.Barrier(); start = MPI.Wtime()\n"
        "for _ in range(10): world.Barrier()\n"
        "if world.rank == 0: print(MPI.Wtime() - start)"
    )
    with delayed_hosts(2, 0.02) as launcher:
        printed = subprocess.check_output([*launcher, sys.executable, "-c", program], timeout=60)
    assert float(printed) > 8 * 0.02


@needs_hosts
def test_delayed_hosts_find_the_routes_of_one_process():
    options = "solve", generated(300), "--rounds", "5"
    with delayed_hosts(3, 1e-3) as launcher:
        spread = run_json(*options, prefix=launcher)
    assert (spread["ranks"], stops_of(spread)) == (3, stops_of(run_json(*options)))
