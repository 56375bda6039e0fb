"""What test_cluster.py runs under mpiexec. A failed assertion aborts the job."""

import os
import signal
import sys
import time
import traceback

import dant
import numpy as np
import pytest
from dant.cluster import heartbeat, mpi
from dant.cluster.load_balancer import LoadBalancer
from dant.cluster.work_split import WorkSplit
from dant.model.generator import generate
from dant.solving import schedule
from days import random_day
from delivery_days import whole_day
from mpi4py import MPI
from samples import long_routes
from town import Town

WORLD = MPI.COMM_WORLD
QUICK = {"rounds": 5, "sub_iterations": 3, "threads": 1}


def everything():
    random = np.random.default_rng(1)
    starts = random.uniform(0, 200, 41)
    return dant.Instance(
        costs=random.uniform(1, 30, (41, 41)),
        times=random.uniform(1, 20, (41, 41)),
        demands=[0, *random.uniform(1, 5, 40)],
        time_windows=[(0, 400), *np.column_stack([starts, starts + 80])[1:]],
        fleet=[dant.VehicleType(12, count=8), dant.VehicleType(30, count=3, fixed_cost=20)],
    )


def same_routes():
    runs, day = 0, random_day(5, 40)
    for instance, options in (
        (generate(1500, 1), {}),
        (generate(50, 1), {"preset": "paper", "subproblems": 3}),
        (everything(), {}),
        (generate(120, 1), {"rounds": 26, "sub_iterations": 100, "ants": 5}),
        (long_routes("tour"), {"subproblems": 4}),
        (long_routes("windows"), {"subproblems": 5}),
        (dant.Instance(**whole_day(Town(300, seed=1))), {"subproblems": 4, "sub_iterations": 5}),
        (everything(), {"preset": "paper", "rounds": 2}),
        (random_day(3, 60), {"partial": True, "subproblems": 3, "rounds": 8}),
        (random_day(3, 40, clock_share=1), {"partial": True, "subproblems": 3}),
        (everything().replace(traffic=[(60, 2), (120, 1)], lateness_costs=1), {"subproblems": 2}),
        (everything(), {"fewest_vehicles": True, "rounds": 12}),
        (random_day(9, 40), {"partial": True, "balance": 1, "master_iterations": 1}),
        (day, {"keep": dant.solve(day, partial=True, **QUICK), "now": 25, "partial": True}),
    ):
        options = QUICK | options
        alone = dant.solve(instance, **options).routes if WORLD.rank == 0 else None
        # Ranks that waited in the broadcast would spin, and take the cores from the root.
        heartbeat.wait(WORLD.Ibarrier().Test)
        alone = WORLD.bcast(alone)
        for groups in {2: (1, 2), 3: (None, 2), 8: (None, 3)}[WORLD.size]:
            given = instance if WORLD.rank == 0 else None
            result = dant.solve(given, comm=WORLD, parallel_subproblems=groups, **options)
            assert (result.routes, result.ranks) == (alone, WORLD.size)
            runs += 1
    return f"{runs} runs agree"


def on_halves():
    instance = generate(80, WORLD.rank % 2)
    result = dant.solve(instance, comm=WORLD.Split(WORLD.rank % 2), **QUICK)
    assert (result.routes, result.ranks) == (dant.solve(instance, **QUICK).routes, 2)


def failures():
    instance = generate(60, 1)
    with pytest.raises(dant.InputError, match="ants"):
        dant.solve(instance, comm=WORLD, ants=0 if WORLD.rank == 0 else 5)
    steps = "share_of_subproblems", "record_speed", "exchange_status"
    for owner, step in (LoadBalancer, "share"), *((WorkSplit, step) for step in steps):
        with pytest.MonkeyPatch.context() as patch:
            if WORLD.rank == 3:
                patch.setattr(owner, step, lambda *_: 1 / 0)
            with pytest.raises(
                ZeroDivisionError if WORLD.rank == 3 else RuntimeError, match="zero"
            ):
                dant.solve(instance, comm=WORLD, preset="paper", parallel_subproblems=2, **QUICK)
    assert dant.solve(instance, comm=WORLD, **QUICK).feasible


def long_messages():
    mpi.PIECE_BYTES = 5000
    with mpi.MpiRanks.on(WORLD) as ranks:
        expected = [bytes([rank]) * (3000 * rank) for rank in range(ranks.size)]
        assert ranks.exchange(expected[ranks.rank]) == expected
        assert (
            ranks.broadcast(np.arange(9999) if ranks.is_root else None) == np.arange(9999)
        ).all()


def timed():
    """The ranks' clocks disagree by hours."""
    real = time.monotonic
    time.monotonic = lambda: real() + 9999 * WORLD.rank
    colony = {"ants": 8, "threads": 1, "time_limit": 3}
    for options in {}, {"preset": "paper"}, colony, colony | {"parallel_subproblems": 2}:
        result = dant.solve(generate(200, 1), comm=WORLD, **{"time_limit": 0.7} | options)
        assert set(WORLD.allgather((result.stopped_by, result.cost))) == {
            ("time_limit", result.cost)
        }


def halted_on_one_rank():
    """Its first plan, or its repair of an overbooked day, is then not that of the others."""
    real = WorkSplit.exchange_status

    def interrupt(*_):
        if WORLD.rank == 2:
            os.kill(os.getpid(), signal.SIGINT)
            time.sleep(0.1)

    def then_interrupt(*arguments):
        status = real(*arguments)
        interrupt()
        return status

    overbooked = dant.Instance(generate(600, 1).coordinates, 1, [dant.VehicleType(29, count=20)])
    for step, patched in (
        ("__enter__", lambda entered: interrupt() or entered),
        ("exchange_status", then_interrupt),
    ):
        with pytest.MonkeyPatch.context() as patch, pytest.raises(dant.Interrupted) as caught:
            patch.setattr(WorkSplit, step, patched)
            dant.solve(overbooked, comm=WORLD, partial=True, subproblems=4, **QUICK)
        result = caught.value.result
        assert WORLD.allgather(result.routes) == [result.routes] * WORLD.size
        assert result.rounds == 0


def uneven():
    """Whatever is left at a round's pause is shared out again, and no route changes."""
    instance, options = generate(1500, 1, capacity=50), QUICK | {"subproblems": 32}
    alone, pool, pools = dant.solve(instance, **options), LoadBalancer.pool, []
    schedule._SHARE_BEFORE_THE_PAUSE = 0
    LoadBalancer.pool = lambda *arguments: pools.append(1) or pool(*arguments)
    assert dant.solve(instance, comm=WORLD, **options).routes == alone.routes
    assert len(pools) == 2 * options["rounds"]


def in_the_second_round(rank, act):
    calls = iter(range(10**9))
    WorkSplit.record_speed = lambda *_: next(calls) == 1 and WORLD.rank == rank and act()


def freeze():
    os.kill(os.getpid(), signal.SIGSTOP)


def lose(rank, patience, act=freeze, **options):
    """MPICH's launcher ends a job when a rank dies, but not when one freezes."""
    heartbeat.BEAT_SECONDS = 0.1
    setattr(heartbeat, "_ROOT_PATIENCE" if rank else "_OTHERS_PATIENCE", patience)
    in_the_second_round(rank, act)
    with pytest.raises(RuntimeError) as caught:
        dant.solve(generate(60, 1), comm=WORLD, threads=1, **options)
    if rank:
        result = caught.value.result
        assert result.feasible and result.rounds >= 1 and result.stopped_by == "rank_failure"
    print(caught.value, flush=True)
    time.sleep(0.2)


def lost_in_counted_rounds():
    lose(2, (1, 2), rounds=9)


def lost_before_the_time_limit():
    lose(2, (2, 1e9), time_limit=3)


def lost_to_an_error_of_mpi():
    def fail():
        raise MPI.Exception(MPI.ERR_OTHER)

    def break_mpi():
        complete = heartbeat.Heartbeat.complete
        heartbeat.Heartbeat.complete = lambda self, _: complete(self, fail)

    lose(2, (1, 2), break_mpi, rounds=9)


def lost_root():
    lose(0, (1, 2), rounds=9)


def slow():
    heartbeat.BEAT_SECONDS, heartbeat._ROOT_PATIENCE = 0.1, (1.5, 1.5)
    in_the_second_round(1, lambda: time.sleep(3))
    assert dant.solve(generate(60, 1), comm=WORLD, **QUICK).stopped_by == "rounds"


if __name__ == "__main__":
    try:
        outcome = globals()[sys.argv[1]]()
    except BaseException:
        traceback.print_exc()
        WORLD.Abort(1)
    if WORLD.rank == 0:
        print(outcome or "done")
