"""The roles of the columns in a table of stops."""

from collections.abc import Collection
from functools import cache
from itertools import product

from dant.formats.sheets import ends, load_kinds
from dant.tables import vocabulary
from dant.tables.columns import rates
from dant.tables.columns.windows import Group
from dant.tables.headings.matching import FURTHER, Headings, Rule, rule

DEGREES, PLANE = ("latitude", "longitude"), ("x", "y")
PLACES = *DEGREES, *PLANE, "position"
WINDOWS = [Group(f"window{n}", f"window start{n}", f"window end{n}") for n in ("", *FURTHER)]
RELEASE = Group("", "release time", "")
PREFERENCES = USUAL_DRIVER, PREFERENCE_COST = "usual driver", "preference cost"
SKILLS = tuple(f"skills{n}" for n in ("", *FURTHER))
# Before a skill's name, the role of a column that says yes or no to it.
NEEDS = "needs "
DAYS, CLOSED_DAYS = "days", "closed days"
# The roles of columns that say yes or no to one day each.
WEEKDAYS = tuple(f"on {day}" for day in ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"))
# Who may serve a stop, and whether at all. Sheets use such headings for other things too.
CONDITIONS = (
    "set-up",
    "prize",
    "priority",
    "required",
    "optional",
    "one of",
    *SKILLS,
    "vehicle",
    "driver",
    *PREFERENCES,
)
COLLECTION = "demand to collect"
DELAYS = LATE_COST, MOST_LATE, LONGEST_RIDE = "late cost", "most lateness", "longest ride"
ADDRESS, STREET, HOUSE_NUMBER = "address", "street", "house number"
SUFFIX = "house number suffix"
POSTCODE, TOWN, STATE, COUNTRY = "postcode", "town", "state", "country"
ADDRESS_LINES = tuple(ADDRESS + suffix for suffix in ("", *FURTHER))
ADDRESS_PARTS = *ADDRESS_LINES, STREET, HOUSE_NUMBER, SUFFIX, POSTCODE, TOWN, STATE, COUNTRY
# How an address was found, and why a house is doubtful, as `dant locate` writes them.
MATCH, DOUBT = "match", "doubt"
IS_DEPOT = "is depot"
TIMES = frozenset(["service", *(role for group in WINDOWS for role in group)])
# What each end has, where a shipment has one row; and the roles for that, such as "pickup service".
_AT_EACH_END = *ends.PLACES, *sorted(TIMES)
OF_ENDS = frozenset(f"{end} {role}" for end in ends.OF_A_SHIPMENT for role in _AT_EACH_END)


@cache
def headings(*, has_costs: bool = False, by_address: bool = False) -> Headings:
    """`by_address` says that the user has named a source for addresses, so that these make a table
    of stops as positions do."""
    window, loads, around = (
        rule("stops", "window", "time", numbered=True),
        load_kinds.names(),
        load_kinds.around(),
    )
    rules = [
        rule("stops", "id", "number"),
        rule("stops", "type"),
        Rule(IS_DEPOT, _marks()),
        *(
            _loosely(rule("stops", role, "place"), *["destination"] * (not has_costs))
            for role in PLACES
        ),
        Rule("demand", loads, vocabulary.preferred("stops", "demand"), around),
        Rule(COLLECTION, ["", *loads], around=around, subject=vocabulary.words("collect")),
        _loosely(rule("stops", "service", "time"), "estimated"),
        *(rule("stops", role, "time") for role in ("date", "release time")),
        *(rule("stops", role) for role in (DAYS, CLOSED_DAYS)),
        *(
            _loosely(rule("stops", role, "time", numbered=True), "opening")
            for role in WINDOWS[0][1:]
        ),
        window._replace(names=[*window.names, ""]),
        *(
            rule("stops", role, numbered=role == SKILLS[0])
            for role in ("shipment", *CONDITIONS)
            if role not in SKILLS[1:]
        ),
        rule("stops", LATE_COST)._replace(around=rates.unit_words()),
        *(rule("stops", role) for role in (MOST_LATE, LONGEST_RIDE)),
    ]

    if by_address or not has_costs:
        rules += [
            rule("stops", ADDRESS, "addressee", numbered=True),
            *(rule("stops", role, "addressee") for role in ADDRESS_PARTS[len(ADDRESS_LINES) :]),
            *(Rule(role, [role]) for role in (MATCH, DOUBT)),
        ]

    def has_places(roles: Collection[str]) -> bool:
        if by_address and (ADDRESS in roles or STREET in roles):
            return True
        return not has_costs and (
            "position" in roles or any(set(axes) <= {*roles} for axes in (DEGREES, PLANE))
        )

    lesser = () if by_address else (*ADDRESS_PARTS, MATCH, DOUBT)
    known = Headings(rules, has_places, lesser, () if has_costs else DEGREES)
    return ends.HeadingsWithEnds(known, ends.OF_A_SHIPMENT, _AT_EACH_END)


def _marks() -> list[str]:
    """The names of a column that marks the depots, such as "is depot" and "depot flag"."""
    pairs = product(vocabulary.names("ends", "is"), vocabulary.names("words", "depot"))
    # A single letter stands only before the word, as "depote" is none.
    return [name for a, b in pairs for name in (a + b, b + a)[: 1 + (len(a) > 1)]]


def _loosely(strict: Rule, *around: str) -> Rule:
    return strict._replace(loosely_around=vocabulary.words(*around))
