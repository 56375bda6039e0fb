"""A release's plan is the same in all its formats, as `dant compare` sees it."""

import json

import dant
import pytest
from dant.formats.plans.earlier import read_earlier
from dant.replanning.recording import record_of
from dant.report.changes import compare
from dant.report.progress import in_words
from releases import RELEASES

PLANS = [
    (commit, name, file)
    for commit, release in RELEASES.items()
    for name in json.loads((release.folder / "stored.json").read_text())["plans"]
    for file in release.plan_files(name)
]


@pytest.mark.parametrize(("commit", "name", "file"), PLANS)
def test_nothing_changes_between_the_formats_of_a_plan(commit, name, file):
    release = RELEASES[commit]
    instance = release.read(name)
    old = read_earlier(release.folder / file, instance, None)
    new = dant.read_plan(release.folder / f"{name}-plan.json", instance)
    assert in_words(compare(old.record, record_of(new), instance)) == "none"
    assert (old.cost, old.source) == (pytest.approx(new.cost), "checked")
