"""Plans and checkpoints that the release wrote open, whole."""

import json
import shutil
import struct
from pathlib import Path

import dant
import pytest
import surface
from surface import SAMPLES

STORED = json.loads((SAMPLES / "stored.json").read_text())
each_checkpoint = pytest.mark.parametrize("file", STORED["checkpoints"])


@pytest.mark.parametrize("extension", surface.PLAN_FORMATS)
@pytest.mark.parametrize("name", STORED["plans"])
def test_a_plan_opens_with_its_routes_vehicles_and_cost(name, extension):
    plan = dant.read_plan(SAMPLES / f"{name}-plan.{extension}", surface.read(name))
    assert surface.facts(plan) == STORED["plans"][name]
    assert plan.feasible == (name != "partial")


@pytest.mark.parametrize("name", STORED["plans"])
def test_a_json_plan_keeps_its_history_and_its_values(name):
    path = SAMPLES / f"{name}-plan.json"
    then, plan = json.loads(path.read_text()), dant.read_plan(path, surface.read(name))
    assert list(map(list, plan.history)) == then["history"]
    dant.write("plan.json", plan)
    now = json.loads(Path("plan.json").read_text())
    for old, new in zip(then["routes"], now["routes"], strict=True):
        assert {key: new[key] for key in old} == old


def resume(file, **options):
    name, preset = file.removesuffix(".checkpoint").split("-")
    shutil.copy(SAMPLES / file, file)
    options |= surface.SOLVE
    return dant.solve(surface.read(name), preset=preset, checkpoint=file, **options)


@each_checkpoint
def test_a_checkpoint_opens_with_its_plan_and_its_counters(file):
    result, then = resume(file, progress=lambda _: True), STORED["checkpoints"][file]
    assert surface.facts(result) == then["plan"]
    assert (result.rounds, result.steps) == (surface.PAUSE, then["steps"])
    assert list(map(list, result.history)) == then["history"]


@each_checkpoint
def test_a_checkpoint_keeps_its_ants_and_trails(file):
    """Saved again before any round, the state is the same to the byte, with empty later parts."""

    def version_and_state(path):
        content = Path(path).read_bytes()
        version, header_bytes = struct.unpack_from("<II", content, 8)
        return version, content[24 + header_bytes : -32]

    resume(file, progress=lambda _: True)
    assert Path(file).read_bytes() != (SAMPLES / file).read_bytes(), "it was not saved again"
    version, state = version_and_state(SAMPLES / file)
    assert (version, version_and_state(file)) == (1, (3, state + b"\0\0\0"))


@each_checkpoint
def test_the_search_goes_on_from_a_checkpoint(file):
    result, then = resume(file), STORED["checkpoints"][file]
    assert (result.feasible, result.rounds) == (True, surface.SOLVE["rounds"])
    assert result.steps > then["steps"]
    assert round(result.cost, 6) <= then["plan"]["cost"]


@pytest.mark.parametrize("name", [*(f"plan.{e}" for e in surface.PLAN_FORMATS), "solve.checkpoint"])
def test_the_first_samples_of_format_1_still_open(name):
    folder = Path(__file__).parent.parent / "format-1"
    instance = dant.read(folder / "instance.vrp")
    if name.startswith("plan"):
        plan = dant.read_plan(folder / name, instance)
    else:
        plan = dant.solve(instance, rounds=3, checkpoint=shutil.copy(folder / name, name))
    routes = json.loads((folder / "plan.json").read_text())["routes"]
    assert surface.facts(plan)["routes"] == [route["stops"] for route in routes]
    assert (plan.feasible, plan.cost) == (True, 5454)
