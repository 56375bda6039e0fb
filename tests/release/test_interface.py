"""Programs written for a release keep working. The interface may grow, and may lose nothing."""

import json
import shutil

import dant
import pytest
import surface
from releases import RELEASES

RELEASED = {
    commit: json.loads((release.folder / "interface.json").read_text())
    for commit, release in RELEASES.items()
}
each_release = pytest.mark.parametrize("commit", RELEASES)


def each(part):
    return [(commit, key) for commit in RELEASES for key in RELEASED[commit][part]]


def lost(old, new, path=""):
    """The keys, list items and values of `old` that `new` no longer has."""
    if isinstance(old, dict) and isinstance(new, dict):
        kept = [key for key in old if key in new]
        missing = [f"{path}/{key}" for key in old if key not in new]
        return missing + [gap for key in kept for gap in lost(old[key], new[key], f"{path}/{key}")]
    if isinstance(old, list) and isinstance(new, list):
        return [f"{path}: {item}" for item in old if item not in new]
    return [] if old == new else [f"{path}: was {old}, is {new}"]


def test_the_comparison_allows_gains_and_finds_losses():
    old = {"a": {"b": [1, 2], "c": 3}, "d": 4}
    assert lost(old, {"a": {"b": [0, 1, 2], "c": 3}, "d": 4, "e": 5}) == []
    assert lost(old, {"a": {"b": [1], "c": 0}}) == ["/d", "/a/b: 2", "/a/c: was 3, is 0"]


@each_release
@pytest.mark.parametrize("part", ["names", "arguments", "prices", "flags"])
def test_nothing_public_is_lost(commit, part):
    assert lost(RELEASED[commit][part], getattr(surface, part)()) == []


@each_release
def test_no_attribute_is_lost(commit):
    assert lost(RELEASED[commit]["attributes"], surface.attributes(RELEASES[commit])) == []


@each_release
def test_arguments_keep_their_positions_and_new_ones_are_optional(commit):
    now = surface.arguments()
    for name, then in RELEASED[commit]["arguments"].items():
        assert now[name]["positional"][: len(then["positional"])] == then["positional"]
        added = now[name]["defaults"].keys() - then["defaults"].keys()
        assert [key for key in added if now[name]["defaults"][key] == "required"] == []


def test_trips_and_visits_unpack_as_they_did():
    release = RELEASES["c9a8fac"]
    plan = dant.read_plan(release.folder / "mixed-plan.json", release.read("mixed"))
    trip = plan.trips[0]
    of_a_trip = "vehicle vehicle_type cost distance load departure end visits"
    of_a_visit = "customer id arrival start departure load"
    for value, fields in (trip, of_a_trip), (trip.visits[0], of_a_visit):
        assert list(value) == [getattr(value, field) for field in fields.split()]


@pytest.mark.parametrize(("commit", "command"), each("commands"))
def test_a_command_keeps_its_status_and_the_keys_of_its_outputs(commit, command):
    shutil.copytree(RELEASES[commit].folder, ".", dirs_exist_ok=True)
    assert lost(RELEASED[commit]["commands"][command], surface.outcome(command)) == []


@pytest.mark.parametrize(("commit", "name"), each("flags"))
def test_the_commands_use_every_flag(commit, name):
    commands = [command.split() for _, command in each("commands")]
    used = {word for words in commands if name in ("", words[0]) for word in words}
    flags = RELEASED[commit]["flags"][name]
    assert [flag for flag in flags if flag[0] == "-" and flag not in used] == []
