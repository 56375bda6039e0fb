"""What dant itself makes of a plan: `dant check`, and planning anew without any news."""

import io
import json
import re
import warnings
from contextlib import redirect_stdout
from pathlib import Path

import dant
from dant.cli.check import check
from dant.cli.options import InstanceOptions
from simulated_day import planned

_UNSERVED = re.compile(r".* is not served|no stop of the group .* is served")
_OF_A_SOLVE = {
    *("seconds", "rounds", "steps", "ranks", "threads", "seed", "preset", "stopped_by"),
    *("history", "balance_price", "warnings", "reasons"),
}


def faults_of_check(sheet, path, tolerance=1e-5):
    """No file holds every feature of a day, so the command gets its instance as it is."""

    class Options(InstanceOptions):
        def read(self, source, seconds=None):
            return sheet

    with redirect_stdout(io.StringIO()) as output, warnings.catch_warnings():
        warnings.simplefilter("ignore", dant.InputWarning)
        check(Path(), path, Options(), as_json=True)
    plan, checked = json.loads(path.read_text()), json.loads(output.getvalue())
    for violation in checked["violations"]:
        if not _UNSERVED.fullmatch(violation):
            yield "check", violation
    for key in sorted(plan.keys() - _OF_A_SOLVE):
        for text in _differences(key, plan[key], checked.get(key), tolerance):
            yield "check differs", text


def _differences(name, stated, checked, tolerance):
    if isinstance(stated, dict) and isinstance(checked, dict):
        for key in sorted({*stated, *checked}):
            yield from _differences(f"{name}.{key}", stated.get(key), checked.get(key), tolerance)
    elif isinstance(stated, list) and isinstance(checked, list) and len(stated) == len(checked):
        for at, pair in enumerate(zip(stated, checked, strict=True)):
            yield from _differences(f"{name}[{at}]", *pair, tolerance)
    elif stated != checked:
        are_numbers = isinstance(stated, int | float) and isinstance(checked, int | float)
        if not are_numbers or abs(stated - checked) > tolerance:
            yield f"{name} is {stated}, and {checked} when it is checked"


def faults_without_news(step, now):
    """Of planning anew at `now` from this step's plan, on the same sheet and without a search."""
    truth = step.truth
    plan, *_ = planned(truth.sheet, Path("calm.json"), keep=step.path, now=now, rounds=0)
    later = truth.later(step.plan, now, [], truth.world, truth.sheet)
    for rule, text in [*later.faults(plan), *setbacks(truth.sheet, step.plan, plan)]:
        yield f"{rule}, without news", f"at {now}: {text}"


def setbacks(sheet, kept, plan):
    """A stop may give way only to more important ones, and the cost may rise only for those."""
    before, after = _shortfall(sheet, kept), _shortfall(sheet, plan)
    if after > before:
        yield "worse", f"{kept['unserved']} were unserved, and now {plan['unserved']} are"
    if after == before and plan["cost"] > kept["cost"] + 1e-5:
        yield "worse", f"the cost rises from {kept['cost']} to {plan['cost']}"


def _shortfall(sheet, plan):
    """The priorities and the number of the required stops left out, then of the optional ones."""

    def of(column, node):
        return 0 if column is None else column[node]

    sums, left_out = [0] * 4, {sheet.ids.index(id_) for id_ in plan["unserved"]}
    groups = [group for group in sheet.groups if left_out & set(group)]
    for order in [*groups, *([node] for node in left_out.difference(*groups))]:
        is_optional = all(of(sheet.optional, node) for node in order)
        priority = max(of(sheet.priorities, node) for node in order)
        if priority or not (is_optional and any(of(sheet.prizes, node) for node in order)):
            sums[2 * is_optional] += priority
            sums[2 * is_optional + 1] += 1
    return sums
