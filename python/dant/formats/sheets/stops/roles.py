"""The roles of the columns in a table of stops."""

from collections.abc import Collection
from functools import cache

from dant.formats.sheets import load_kinds
from dant.tables import vocabulary
from dant.tables.columns import rates
from dant.tables.columns.windows import Group
from dant.tables.headings.matching import FURTHER, Headings, Rule, rule

DEGREES, PLANE = ("latitude", "longitude"), ("x", "y")
PLACES = *DEGREES, *PLANE, "position"
WINDOWS = [Group(f"window{n}", f"window start{n}", f"window end{n}") for n in ("", *FURTHER)]
RELEASE = Group("", "release time", "")
PREFERENCES = USUAL_DRIVER, PREFERENCE_COST = "usual driver", "preference cost"
# Who may serve a stop, and whether at all. Sheets use such headings for other things too.
CONDITIONS = (
    "set-up",
    "prize",
    "priority",
    "required",
    "optional",
    "one of",
    "skills",
    "vehicle",
    "driver",
    *PREFERENCES,
)
COLLECTION = "demand to collect"
DELAYS = LATE_COST, MOST_LATE, LONGEST_RIDE = "late cost", "most lateness", "longest ride"
ADDRESS, STREET, HOUSE_NUMBER = "address", "street", "house number"
POSTCODE, TOWN, STATE, COUNTRY = "postcode", "town", "state", "country"
ADDRESS_LINES = tuple(ADDRESS + suffix for suffix in ("", *FURTHER))
ADDRESS_PARTS = *ADDRESS_LINES, STREET, HOUSE_NUMBER, POSTCODE, TOWN, STATE, COUNTRY
# How an address was found, as `dant locate` writes it.
MATCH = "match"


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
        *(rule("stops", role, "place") for role in PLACES),
        Rule("demand", loads, vocabulary.preferred("stops", "demand"), around),
        Rule(COLLECTION, ["", *loads], around=around, subject=vocabulary.words("collect")),
        *(rule("stops", role, "time") for role in ("service", "date", "release time")),
        *(rule("stops", role, "time", numbered=True) for role in WINDOWS[0][1:]),
        window._replace(names=[*window.names, ""]),
        *(rule("stops", role) for role in ("shipment", *CONDITIONS)),
        rule("stops", LATE_COST)._replace(around=rates.unit_words()),
        *(rule("stops", role) for role in (MOST_LATE, LONGEST_RIDE)),
    ]

    if by_address or not has_costs:
        rules += [
            rule("stops", ADDRESS, "addressee", numbered=True),
            *(rule("stops", role, "addressee") for role in ADDRESS_PARTS[len(ADDRESS_LINES) :]),
            Rule(MATCH, [MATCH]),
        ]

    def has_places(roles: Collection[str]) -> bool:
        if by_address and (ADDRESS in roles or STREET in roles):
            return True
        return not has_costs and (
            "position" in roles or any(set(axes) <= {*roles} for axes in (DEGREES, PLANE))
        )

    return Headings(rules, has_places, () if by_address else (*ADDRESS_PARTS, MATCH))
