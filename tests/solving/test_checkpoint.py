import shutil
import struct
from pathlib import Path

import dant
import pytest
from dant.model.generator import generate
from samples import save

# What format 5 adds to an older state.
NO_ELIMINATION = struct.pack("<BBd", 0, 0, 1.0)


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


def test_a_start_that_beats_the_checkpoint_is_kept():
    instance = generate(150, 1)
    good = dant.solve(instance, rounds=40)
    assert dant.solve(instance, rounds=0, checkpoint="c").cost > good.cost
    assert dant.solve(instance, rounds=1, checkpoint="c", initial=good).cost <= good.cost


@pytest.mark.parametrize(
    ("version", "options", "pause", "added"),
    [
        (2, {"rounds": 10}, 4, b"\0\0" + NO_ELIMINATION),
        (3, {"rounds": 40, "ants": 4, "sub_iterations": 2}, 22, NO_ELIMINATION),
        (
            4,
            {"rounds": 20, "sub_iterations": 4, "balance": 1, "balance_idle": True},
            3,
            NO_ELIMINATION,
        ),
        (5, {"rounds": 20, "sub_iterations": 4, "fewest_vehicles": True}, 3, b""),
    ],
)
def test_the_sample_of_a_format_still_opens(version, options, pause, added):
    folder = Path(__file__).parent.parent / f"format-{version}"
    instance = dant.read(folder / "instance.vrp")
    options = options | {"checkpoint": shutil.copy(folder / "solve.checkpoint", "c")}
    result = dant.solve(instance, progress=lambda _: True, partial=True, **options)
    plan = dant.read_plan(folder / "plan.sol", instance)
    assert (result.rounds, result.routes) == (pause, plan.routes)
    assert state_of("c") == state_of(folder / "solve.checkpoint") + added
    assert dant.solve(instance, partial=True, **options).rounds == options["rounds"]


@pytest.mark.parametrize("name", ["untimed", "breaks"])
def test_a_checkpoint_opens_though_its_vroom_problem_is_now_read_in_another_way(name):
    """Release 01be022 wrote these, with other costs and with its breaks in another order."""
    folder = Path(__file__).parent.parent / "format-3"
    instance = dant.read(folder / f"{name}.json")
    options = {"rounds": 6, "checkpoint": shutil.copy(folder / f"{name}.checkpoint", "c")}
    with pytest.raises(dant.InputError, match="another instance"):
        dant.solve(
            dant.read(folder / f"{'breaks' if name == 'untimed' else 'untimed'}.json"), **options
        )
    costs = []
    result = dant.solve(
        instance, progress=lambda state: costs.append(state.cost) or True, **options
    )
    plan = dant.read_plan(folder / f"{name}.sol", instance)
    assert (result.rounds, result.routes, costs) == (3, plan.routes, [pytest.approx(plan.cost)])
    assert dant.solve(instance, **options).rounds == 6


def state_of(path):
    content = Path(path).read_bytes()
    return content[24 + int.from_bytes(content[12:16], "little") : -32]
