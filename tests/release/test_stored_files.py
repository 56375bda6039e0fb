"""Plans and checkpoints that a release wrote open, whole."""

import json
import shutil
import struct
from pathlib import Path

import dant
import pytest
import surface
from releases import RELEASES

STORED = {
    commit: json.loads((release.folder / "stored.json").read_text())
    for commit, release in RELEASES.items()
}
# The samples whose plans leave out a required stop.
PARTIAL = {"partial"}
# What the present format has behind the state of each earlier one.
NO_ELIMINATION = struct.pack("<BBd", 0, 0, 1.0)
EMPTY_LATER_PARTS = {1: b"\0\0\0" + NO_ELIMINATION, 3: NO_ELIMINATION}


def each(part):
    return [(commit, key) for commit in RELEASES for key in STORED[commit][part]]


each_checkpoint = pytest.mark.parametrize(("commit", "file"), each("checkpoints"))


@pytest.mark.parametrize(
    ("commit", "name", "file"),
    [(c, name, file) for c, name in each("plans") for file in RELEASES[c].plan_files(name)],
)
def test_a_plan_opens_with_its_routes_vehicles_and_cost(commit, name, file):
    release = RELEASES[commit]
    plan = dant.read_plan(release.folder / file, release.read(name))
    assert surface.facts(plan) == STORED[commit]["plans"][name]
    assert plan.feasible == (name not in PARTIAL)


@pytest.mark.parametrize(("commit", "name"), each("plans"))
def test_a_json_plan_keeps_its_history_and_its_values(commit, name):
    path = RELEASES[commit].folder / f"{name}-plan.json"
    then, plan = json.loads(path.read_text()), dant.read_plan(path, RELEASES[commit].read(name))
    assert list(map(list, plan.history)) == then["history"]
    dant.write("plan.json", plan)
    now = json.loads(Path("plan.json").read_text())
    for old, new in zip(then["routes"], now["routes"], strict=True):
        assert {key: new[key] for key in old} == old


def test_a_plan_keeps_its_departures_slacks_and_breaks():
    release = RELEASES["01be022"]
    plan = dant.read_plan(release.folder / "full-plan.sol", release.read("full"))
    assert surface.timetables(plan) == STORED["01be022"]["timetables"]


def resume(commit, file, *, pause):
    shutil.copy(RELEASES[commit].folder / file, file)
    return RELEASES[commit].solve(file, pause=pause)


@each_checkpoint
def test_a_checkpoint_opens_with_its_plan_and_its_counters(commit, file):
    result, then = resume(commit, file, pause=True), STORED[commit]["checkpoints"][file]
    assert surface.facts(result) == then["plan"]
    assert result.rounds == RELEASES[commit].checkpoints[file].rounds
    assert result.steps == then["steps"]
    assert list(map(list, result.history)) == then["history"]


@each_checkpoint
def test_a_checkpoint_keeps_its_ants_and_trails(commit, file):
    """Saved again before any round, the state is the same to the byte, with empty later parts."""

    def version_and_state(path):
        content = Path(path).read_bytes()
        version, header_bytes = struct.unpack_from("<II", content, 8)
        return version, content[24 + header_bytes : -32]

    resume(commit, file, pause=True)
    sample = RELEASES[commit].folder / file
    assert Path(file).read_bytes() != sample.read_bytes(), "it was not saved again"
    version, state = version_and_state(sample)
    assert version == RELEASES[commit].checkpoint_format
    assert version_and_state(file) == (5, state + EMPTY_LATER_PARTS[version])


@each_checkpoint
def test_the_search_goes_on_from_a_checkpoint(commit, file):
    result, then = resume(commit, file, pause=False), STORED[commit]["checkpoints"][file]
    options = RELEASES[commit].checkpoints[file].options
    assert (result.feasible, result.rounds) == (True, options["rounds"])
    assert result.steps > then["steps"]
    # A plan may rightly cost more if it is more even, or serves more stops.
    if "balance" not in options and len(result.unserved) >= len(then["plan"]["unserved"]):
        assert round(result.cost, 6) <= then["plan"]["cost"]


@pytest.mark.parametrize(
    "name", ["plan.sol", "plan.json", "plan.csv", "plan.xlsx", "solve.checkpoint"]
)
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


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
@pytest.mark.parametrize(
    ("commit", "name", "file"),
    [(c, name, file) for c, name in each("plans") for file in RELEASES[c].plan_files(name)],
)
def test_a_day_is_planned_anew_from_a_stored_plan(commit, name, file):
    release = RELEASES[commit]
    instance = release.read(name)
    plan = dant.read_plan(release.folder / file, instance)
    times = sorted(visit.start for trip in plan.trips for visit in trip.visits)
    now = times[len(times) // 2] + 1.5
    again = dant.solve(instance, keep=plan, now=now, rounds=2)

    def done(plan):
        visits = ((trip.vehicle, visit) for trip in plan.trips for visit in trip.visits)
        return {(vehicle, v.id): v.start for vehicle, v in visits if v.start < now}

    expected = done(plan)
    if file.endswith(".vroom.json"):
        # This format's routes leave as early as they can, and its times are whole.
        answer = json.loads((release.folder / file).read_text())
        steps = (step for route in answer["routes"] for step in route["steps"])
        stops = (step for step in steps if step["type"] in ("job", "pickup", "delivery"))
        stated = sorted(step["arrival"] + step["waiting_time"] for step in stops)
        expected = [start for start in stated if start < now]
        assert sorted(done(again).values()) == pytest.approx(expected, abs=1)
    else:
        assert done(again) == pytest.approx(expected)
    assert len(again.unserved) <= len(plan.unserved)


def test_a_day_is_planned_anew_without_an_earlier_releases_checkpoint():
    release = RELEASES["01be022"]
    file = Path(shutil.copy(release.folder / "full.checkpoint", "c"))
    instance, before = release.read("full"), file.read_bytes()
    keep = dant.read_plan(release.folder / "full-plan.json", instance)
    with pytest.warns(dant.InputWarning, match="planned anew by other rules"):
        assert dant.solve(instance, keep=keep, now=600, rounds=2, checkpoint=file).feasible
    assert file.read_bytes() == before
