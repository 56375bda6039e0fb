"""The benchmark formats of further constraints."""

from pathlib import Path

import dant
import pytest
from commands import run
from samples import CORDEAU, DIALECT, LI_LIM, TINY, read_vrplib, save


def ids_of(plan):
    return [[visit.id for visit in trip.visits] for trip in plan.trips]


def test_pyvrps_dialect_is_read_in_full():
    result = dant.solve(read_vrplib(DIALECT))
    assert sorted(ids_of(result)[0]) == [1, 3, 4]
    assert (ids_of(result)[1], result.cost, result.feasible) == ([5], 6 + 2 + 3, True)
    assert result.reasons.keys() == {5}
    dant.write("plan.sol", result)
    assert Path("plan.sol").read_text().splitlines()[1:] == ["Route #2: 4", "Cost 11"]
    assert dant.read_plan("plan.sol", result.instance).routes == result.routes


def test_a_group_takes_its_cheapest_member():
    text = TINY.replace("DEPOT_S", "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 3 2\n2 4\n3 5\nDEPOT_S")
    result = dant.solve(read_vrplib(text))
    assert (sorted(id_ for ids in ids_of(result) for id_ in ids), result.unserved) == (
        [2, 4, 5],
        [],
    )


def test_amounts_may_have_several_kinds():
    text = TINY.replace("1 0\n2 4\n3 5\n4 6\n5 3", "1 0 0\n2 4 1\n3 5 1\n4 6 0\n5 3 0")
    text = text.replace("CAPACITY : 10", "CAPACITY_SECTION\n1 10 1\n2 10 1\n3 10 1")
    assert [len(trip.load) for trip in dant.solve(read_vrplib(text)).trips] == [2, 2, 2]


def test_a_shipment_of_li_and_lim_is_picked_up_first():
    result = dant.solve(dant.read(save("a.txt", LI_LIM)))
    assert (result.routes, [visit.load for visit in result.trips[0].visits]) == ([[2, 1]], [6, 0])


def test_cordeaus_depots_come_last_also_in_a_sol_file():
    result = dant.solve(dant.read(save("p", CORDEAU)))
    assert (ids_of(result), result.cost, result.trips[1].duration) == ([[1], [2]], 4, 5)
    dant.write("p.sol", result)
    assert Path("p.sol").read_text().splitlines()[:2] == ["Route #1: 0", "Route #2: 1"]
    assert dant.read_plan("p.sol", result.instance).routes == result.routes


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (LI_LIM, "2 2 0\n", "2 0 0\n", "line 3: .* stop 1: the shipment has one half only"),
        (LI_LIM, "-6", "-5", "line 3: .* -5 and its partner's 6 are not one amount"),
        (CORDEAU, "2 1 2 2", "1 1 2 2", "line 1: .* type 1 are not supported"),
        (CORDEAU, "4 100 0 0 0 0 0\n", "", "line 1: .* truncated"),
        (CORDEAU, "3 5 1 2 1 2", "3 5 1 2 1", "line 5: .* not a whole row for node 2"),
        (
            DIALECT,
            "1 1\n2 2\nVEHICLES_R",
            "1 1\n2 3\nVEHICLES_R",
            "line 52: .* node 3 is not a depot",
        ),
        (DIALECT, "2 5 6", "2 5 7", "line 58: .* there is no node 7"),
        (DIALECT, "2 5 6\n", "", "line 56: .* a line for each vehicle from 1 to 2"),
        (DIALECT, "1 3\nDEPOT", "1 3 4\n2 4 5\nDEPOT", "customer 4: .* one shipment or group"),
    ],
    ids=range(9),
)
def test_a_fault_is_named_with_its_place(text, old, new, message):
    with pytest.raises(dant.InputError, match=f"a.txt.*{message}"):
        dant.read(save("a.txt", text.replace(old, new)))


@pytest.mark.parametrize(
    ("cost", "remark"),
    [
        (370, "is 10 times ours"),
        (37_071, "is 1,000 times ours with --rounding exact"),
        (37_500, "no rounding rule would match"),
    ],
)
def test_a_cost_in_smaller_units_is_recognised(cost, remark):
    save("a.sol", f"Route #1: 1 2\nRoute #2: 3 4\nCost: {cost}\n")
    assert remark in run("check", save("a.vrp", TINY), "a.sol").stdout
