"""The roles of the columns in a table of vehicles."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import pairwise
from typing import Any

from dant.phrasing import quoted
from dant.tables import amounts, cells, ranges, times, units, vocabulary, windows
from dant.tables.headings import FURTHER, Headings, Rule, key, rule
from dant.tables.ids import IdIndex
from dant.tables.table import Table
from dant.tables.windows import Group

SHIFT = Group("shift", "shift start", "shift end")
# Each break's length, and its window.
BREAKS = {
    f"break{n}": Group(f"break window{n}", f"break start{n}", f"break end{n}")
    for n in ("", *FURTHER)
}
_NUMBERS = (
    "cost per hour",
    "fixed cost",
    "distance cost",
    "most stops",
    "speed factor",
    "most reloads",
)
_LENGTHS = "longest duration", "longest driving", "reload time"
_TEXTS = (
    "driver",
    "skills",
    "reload depots",
    "cost matrix",
    "time matrix",
    "start depot",
    "end depot",
)
_OF_DEPOTS_TOO = "start", "from", "end", "to", "finish"
# Above this, a vehicle's number is likelier than a count.
_MOST_ALIKE = 99


@cache
def headings() -> Headings:
    time, shifts = vocabulary.words("time"), frozenset(vocabulary.names("fleet", "shift"))
    breaks = frozenset(vocabulary.names("fleet", "break"))
    name = rule("fleet", "name")
    rules = [
        name._replace(names=[*name.names, *sorted(vocabulary.words("number"))]),
        *(rule("fleet", own) for own in ("count", "capacity", *_NUMBERS, *_LENGTHS, *_TEXTS)),
        rule("fleet", "longest distance"),
        rule("fleet", "shift", "time"),
        # "Max (h)" and "Max km" both come down to this.
        Rule("limit", ["max"]),
    ]
    of_a_break = partial(Rule, around=time, subject=breaks, numbered=True)
    rules += [
        of_a_break("break", ["", *sorted(vocabulary.words("length"))]),
        of_a_break("break window", [""]),
    ]
    for side in "start", "end":
        names = vocabulary.preferred("stops", f"window {side}") + vocabulary.names(
            "stops", f"window {side}"
        )
        own = vocabulary.names("fleet", f"shift {side}")
        rules += [
            Rule(f"shift {side}", own + names, around=time | shifts),
            of_a_break(f"break {side}", names),
        ]
    return Headings(rules, lambda _: False)


def assign_roles(table: Table, doubts: list[str]) -> None:
    """All but capacities, and the starts and ends that depend on the depots."""
    for at in table.candidates("distance cost"):
        # As in "rate (per hour)".
        if unit := units.in_heading(table.header[at], ["time"]):
            del table.matches[at]["distance cost"]
            table.matches[at] |= {"cost per hour": (1, 0)} if unit.name == "h" else {}
    for at in table.candidates("limit"):
        if units.in_heading(table.header[at], ["distance"]):
            table.columns.setdefault("longest distance", at)
        elif not units.in_heading(table.header[at], units.LOADS):
            table.columns.setdefault("longest duration", at)
    table.take("count", count, firm=True)
    for role in _NUMBERS:
        table.take(role, lambda cell: cells.says(cell, "unlimited") or amounts.money(cell, "."))
    table.take("longest distance", partial(amounts.quantity, mark=".", named=units.named))
    table.take(SHIFT.whole, partial(ranges.windows, mark="."))
    for length, group in BREAKS.items():
        for role in group:
            table.take(role, windows.parser(group, role))
        table.take(length, amounts.duration)
    for role in _LENGTHS:
        table.take(role, amounts.duration)
    for at in table.candidates(SHIFT.whole):
        # A single time is the shift's length. A bare number may be the shift's own number.
        timed = units.in_heading(table.header[at], ["time"]) or key(table.header[at]) == "shift"
        if table.fits(
            at, amounts.duration if timed else lambda cell: times.duration(cell, ".") is not None
        ):
            table.columns.setdefault("longest duration", at)
    for role in *_TEXTS, "name":
        table.take(role)
    _settle_number(table, doubts)


def assign_ends(table: Table, depots: Sequence[Any]) -> None:
    """A column "start" or "end" holds depots or times."""
    index = IdIndex(depots)

    def is_depot(cell: Any) -> bool:
        return index.find(cells.text(cell)) is not None or cells.says(cell, "nowhere")

    for role, depot_role in zip(SHIFT[1:], ("start depot", "end depot"), strict=True):
        for at in table.candidates(role):
            bare = len(vocabulary.words_of(table.header[at])) == 1 and table.sample(at)
            of_depots = all(map(is_depot, table.sample(at)))
            timed = table.fits(at, windows.parser(SHIFT, role))
            if bare and (of_depots or (not timed and key(table.header[at]) in _OF_DEPOTS_TOO)):
                table.columns.setdefault(depot_role, at)
        table.take(role, windows.parser(SHIFT, role))


def count(cell: Any, mark: str | None = ".") -> float:
    return float("inf") if cells.says(cell, "unlimited") else cells.number(cell, mark)


def _settle_number(table: Table, doubts: list[str]) -> None:
    """A column "number" may count the vehicles of a type, or name one."""
    if (
        "count" not in table
        or "count" in table.chosen.headings
        or key(table.heading("count")) != "number"
    ):
        return
    column, texts = table.columns["count"], table.texts("count")
    numbers = sorted(int(text) for text in texts if text.isdecimal() and len(text) < 19)
    distinct = len(set(numbers)) == len(texts)
    in_a_row = len(texts) > 1 and all(b - a == 1 for a, b in pairwise(numbers))
    typed = "name" in table and len(set(table.texts("name"))) == len(texts)
    large = distinct and numbers[0] > _MOST_ALIKE
    as_names = distinct and (
        "driver" in table or (not typed and ("name" in table or large)) or (large and in_a_row)
    )
    if as_names:
        table.columns["name"] = table.columns.pop("count")
    if as_names or (distinct and (in_a_row or large or not typed)):
        read = "naming one vehicle each" if as_names else "how many vehicles there are"
        ways = [table.option(role, column) for role in ("name", "count")]
        doubts.append(
            f"the column {quoted(table.names[column])} is read as {read}; settle it with"
            f" {ways[0]} or {ways[1]}"
        )
