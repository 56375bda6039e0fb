"""The roles of the columns in a table of vehicles."""

from collections.abc import Collection, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import Any

from dant.errors import InputError
from dant.formats.sheets import ends, load_kinds
from dant.formats.sheets.vehicles.capacities import FOR
from dant.phrasing import listed, quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts, rates, windows
from dant.tables.columns.windows import Group
from dant.tables.headings.matching import FURTHER, Headings, Rule, key, rule
from dant.tables.headings.table import Table
from dant.tables.values import cells, ranges, times, units
from dant.tables.values.ids import IdIndex

SHIFT = Group("shift", "shift start", "shift end")
# By the role of each break's length, the roles of its window.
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
REGULAR, OVERTIME = "regular duration", "overtime cost"
# "Rest" and "rest length" are headings of a break, so the rest's length has another name.
DRIVING, REST = "driving before rest", "driving rest"
# "Weight" is a heading of a capacity, so the gross weight has another name.
HEIGHT, WEIGHT = "vehicle height", "vehicle weight"
_LENGTHS = "longest duration", "longest driving", "reload time"
_TEXTS = (
    "driver",
    "skills",
    "reload depots",
    "cost matrix",
    "time matrix",
    "profile",
    "start depot",
    "end depot",
)
_OF_DEPOTS_TOO = "start", "from", "end", "to", "finish"
# A larger number is more likely a vehicle's name than a count.
_MOST_ALIKE = 99


@cache
def headings() -> Headings:
    time, shifts = vocabulary.words("time"), frozenset(vocabulary.names("fleet", "shift"))
    breaks = frozenset(vocabulary.names("fleet", "break"))
    name = rule("fleet", "name")
    rules = [
        name._replace(names=[*name.names, *sorted(vocabulary.words("number"))]),
        *(rule("fleet", role) for role in ("count", "capacity", *_NUMBERS, *_LENGTHS, *_TEXTS)),
        rule("fleet", "longest distance"),
        rule("fleet", "shift", "time"),
        *(rule("fleet", role) for role in (REGULAR, DRIVING)),
        rule("fleet", REST, "length"),
        rule("fleet", OVERTIME)._replace(around=rates.unit_words()),
        rule("fleet", HEIGHT)._replace(
            around=vocabulary.words("utmost").union(vocabulary.meanings("heights"))
        ),
        rule("fleet", WEIGHT, "utmost"),
        # "Max (h)" and "Max km" both come down to this.
        Rule("limit", ["max"]),
        *(
            kind_rule._replace(role=FOR + kind_rule.role)
            for kind_rule in load_kinds.headings().rules
        ),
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
        shift_names = vocabulary.names("fleet", f"shift {side}")
        rules += [
            Rule(f"shift {side}", shift_names + names, around=time | shifts),
            of_a_break(f"break {side}", names),
        ]
    return ends.HeadingsWithEnds(Headings(rules, lambda _: False), ends.OF_A_ROUTE, ends.PLACES)


def assign_roles(table: Table, doubts: list[str]) -> None:
    """Gives the columns their roles, except capacities, and the starts and ends that depend on the
    depots."""
    for at in table.candidates("distance cost"):
        # As in "rate (per hour)".
        if unit := units.in_heading(table.header[at], ["time"]):
            del table.matches[at]["distance cost"]
            table.matches[at] |= {"cost per hour": (1, 0)} if unit.name == "h" else {}
    for at in table.candidates("limit"):
        way, time = (
            units.in_heading(table.header[at], [measure]) for measure in ("distance", "time")
        )
        if way and not time:
            table.columns.setdefault("longest distance", at)
        elif not way and (time or vocabulary.joined(table.header[at]) == "max"):
            table.columns.setdefault("longest duration", at)
    table.take("count", count, firm=True)
    table.take("cost per hour", rates.rate)
    for role in _NUMBERS:
        table.take(role, lambda cell: cells.says(cell, "unlimited") or amounts.money(cell, "."))
    table.take("longest distance", partial(amounts.quantity, mark=".", named=units.named))
    table.take(SHIFT.whole, partial(ranges.windows, mark="."))
    table.take(OVERTIME, rates.rate)
    for role in REGULAR, DRIVING, REST:
        table.take(role, amounts.limit)
    for length, group in BREAKS.items():
        for role in group:
            table.take(role, windows.parser(group, role))
        if length == "break" and DRIVING in table and REST not in table:
            _assign_rest(table)
        table.take(length, amounts.duration)
        if length in table and not any(role in table for role in group):
            column = table.pass_over(length)
            for_a_rest = f". For a rest after driving, add a column '{DRIVING}'"
            doubts.append(
                f"no break is planned for the column {quoted(table.names[column])}, as it needs a"
                f" column '{group.whole}' too; add one, or {table.option('ignore', column)}"
                + for_a_rest
                * (length == "break" and DRIVING not in table)
            )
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


def _assign_rest(table: Table) -> None:
    """Beside a driving time, a column such as "rest" or "pause" is the length of the rest that
    follows it, unless a break's window needs that column."""
    lengths, around = ["", *sorted(vocabulary.words("length"))], vocabulary.words("time")
    known = Headings([Rule(REST, lengths, around=around, subject=vocabulary.words("rest"))], bool)
    rests = [at for at in table.free_columns() if known.match(table.header[at])]
    rests, breaks = (
        [at for at in found if table.may_fit(at, amounts.duration)]
        for found in (rests, table.candidates("break"))
    )
    spare = list(dict.fromkeys([*rests, *breaks]))
    if "break" not in table and breaks and any(role in table for role in BREAKS["break"]):
        spare.remove(min(breaks, key=rests.__contains__))
    if spare:
        table.columns[REST] = spare[0]


def assign_route_ends(
    table: Table, depots: Sequence[Any], placed: Collection[str], doubts: list[str]
) -> None:
    """A column "start" or "end" holds depots or times, and one such as "base" may hold towns.
    `placed` are the roles of the ends that some row gives by their place."""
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
        named = table.sample(table.columns[depot_role]) if depot_role in table else []
        is_sure = depot_role in table.chosen.headings or depot_role in placed
        if named and not is_sure and not any(map(is_depot, named)):
            column = table.pass_over(depot_role)
            doubts.append(
                f"the column {quoted(table.names[column])} is ignored, as it names none of the"
                f" depots, which are {listed(depots)}; correct it, or add"
                f" {table.option('ignore', column)}. A street address needs --addresses"
            )


def refuse_places(table: Table) -> None:
    """Refuses a place that --column names, for an instance to which no depot can be added."""
    for role in (f"{end} {place}" for end in ends.OF_A_ROUTE for place in ends.PLACES):
        if role in table:
            raise InputError(f"--column: a vehicle has a {role} only with a table of stops")


def count(cell: Any, mark: str | None = ".") -> float:
    """Parses a number of vehicles. "yes", as under "available", is 1."""
    if cells.says(cell, "unlimited"):
        return float("inf")
    worded = not cells.text(cell)[-1].isdecimal() and cells.says(cell, "yes", "no")
    return float(cells.yes(cell)) if worded else cells.number(cell, mark)


def _settle_number(table: Table, doubts: list[str]) -> None:
    """A column such as "number" may count the vehicles of a type, or name one."""
    if "count" not in table or "count" in table.chosen.headings:
        return
    column, texts = table.columns["count"], table.texts("count")
    numbers = sorted({int(text) for text in texts if text.isdecimal() and len(text) < 19})
    if len(numbers) < len(texts):
        return
    in_a_row = len(texts) > 1 and all(b - a == 1 for a, b in pairwise(numbers))
    has_types = "name" in table and len(set(table.texts("name"))) == len(texts)
    large, vague = numbers[0] > _MOST_ALIKE, key(table.header[column]) == "number"
    of_one_each = "driver" in table or (not has_types and ("name" in table or large))
    as_names = (large and in_a_row) or (vague and of_one_each)
    if as_names:
        table.columns["name"] = table.columns.pop("count")
    unusual = large and len(texts) > 1 and not has_types
    if as_names or unusual or (vague and (in_a_row or large or not has_types)):
        read = "naming one vehicle each" if as_names else "how many vehicles there are"
        ways = [table.option(role, column) for role in ("name", "count")]
        doubts.append(
            f"the column {quoted(table.names[column])} is read as {read}; settle it with"
            f" {ways[0]} or {ways[1]}"
        )
