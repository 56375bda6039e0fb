import os
import signal

import dant
import pytest
from dant import Instance, VehicleType
from dant.model.generator import generate
from samples import quick


def test_each_stop_rule_is_named():
    instance = generate(60, 1)
    first = dant.solve(instance, rounds=0)
    assert (first.stopped_by, first.rounds) == ("rounds", 0)
    assert dant.solve(instance, time_limit=0.05).stopped_by == "time_limit"
    assert dant.solve(instance, time_limit=0.05, rounds=10**9).stopped_by == "time_limit"
    assert dant.solve(instance, patience=3).stopped_by == "patience"
    reached = dant.solve(instance, target=first.cost - 1, rounds=500)
    assert (reached.stopped_by, reached.cost < first.cost) == ("target", True)
    assert dant.solve(generate(6, 1)).stopped_by == "converged"


def test_the_callback_sees_checked_plans_and_can_stop():
    seen = []

    def watch(state):
        seen.append(state.cost)
        assert state.plan().cost == pytest.approx(state.cost)
        return state.rounds == 4

    result = dant.solve(generate(80, 1), rounds=100, progress=watch)
    assert (result.stopped_by, result.rounds) == ("callback", 4)
    assert seen == sorted(seen, reverse=True)


def test_a_tiny_instance_is_not_given_up_before_its_stop_rule():
    instance = Instance([(0, 0), (1, 0), (2, 0), (3, 0)], [0, 2, 2, 2], [VehicleType(3, count=2)])
    assert dant.solve(instance).stopped_by == "converged"
    result = dant.solve(instance, patience=100)
    assert (result.feasible, result.stopped_by) == (False, "patience")


def test_a_plan_of_an_earlier_round_cannot_be_asked_for_later():
    states = []
    result = quick(generate(40, 1), progress=states.append)
    assert states[-1].plan().routes == result.routes
    with pytest.raises(RuntimeError, match="before the callback returns"):
        states[0].plan()


def test_an_interrupt_in_python_carries_the_best_plan():
    def interrupt(state):
        if state.rounds == 2:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        dant.solve(generate(100, 1), rounds=10**6, progress=interrupt)
    assert caught.value.result.feasible
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
