"""Plans a seeded day in the morning, and anew whenever its news come in."""

import csv
import json
import random
import warnings
from pathlib import Path
from typing import NamedTuple

import dant
from day_news import changed_book, next_moment, status_rows
from day_replay import Truth
from order_book import morning_book
from true_past import Row
from true_world import World

# The endings of the files from which a plan is kept, by turns. None stands for the `Result`.
_KEPT_AS = None, ".json", ".csv", None, ".json", ".xlsx"


class Step(NamedTuple):
    truth: Truth
    # The plan as JSON, and its file.
    plan: dict
    path: Path
    # What the planner was given, as arguments of `dant.solve`.
    arguments: dict
    rows: list
    warnings: list


def steps(seed, crew_share=0):
    """The morning's plan and two to four later ones. Their files go into the working folder."""
    draw, book = random.Random(f"news {seed}"), morning_book(seed, crew_share)
    truth = Truth(World(book.world()), book.sheet())
    step, result = _planned(0, truth, {"rounds": 1, "seed": seed, "partial": True}, [])
    yield step
    for number in range(1, draw.randint(2, 4) + 1):
        now = next_moment(draw, step.plan, truth.now)
        book = changed_book(draw, book, step.plan, now)
        sheet = book.sheet()
        rows = status_rows(draw, truth, step.plan, now, sheet)
        truth = truth.later(step.plan, now, rows, World(book.world()), sheet)
        arguments = {
            "keep": _kept(result, step.path, _KEPT_AS[(seed + number) % len(_KEPT_AS)]),
            "now": now,
            "rounds": draw.choice([0, 1, 1, 2]),
            "seed": seed,
            "stability": draw.choice([0, 0, 2, 50]),
        }
        if rows:
            arguments["status"] = write_status(Path(f"status-{number}.csv"), rows)
        step, result = _planned(number, truth, arguments, rows)
        yield step


def write_status(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([Row._fields, *rows])
    return path


def planned(sheet, path, **arguments):
    """Solves into a JSON file. Returns what that holds, the result, and the warnings. `keep` may
    be a path."""
    with warnings.catch_warnings(
        record=True, action="always", category=dant.InputWarning
    ) as warned:
        if isinstance(kept := arguments.get("keep"), Path):
            arguments["keep"] = dant.read_plan(kept, sheet, lenient=True)
        result = dant.solve(sheet, threads=1, **arguments)
        dant.write(path, result)
    return json.loads(path.read_text()), result, [str(w.message) for w in warned]


def _kept(result, path, ending):
    if ending in (".csv", ".xlsx"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", dant.InputWarning)
            dant.write(path.with_suffix(ending), result)
    return path.with_suffix(ending) if ending else result


def _planned(number, truth, arguments, rows):
    path = Path(f"plan-{number}.json")
    plan, result, warned = planned(truth.sheet, path, **arguments)
    return Step(truth, plan, path, arguments, rows, warned), result
