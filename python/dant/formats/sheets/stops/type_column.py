"""Which column of a table of stops tells pickups from deliveries."""

from functools import cache

from dant.formats.sheets.stops.roles import COLLECTION
from dant.tables import vocabulary
from dant.tables.columns import hints, stop_types
from dant.tables.headings.matching import Headings, Rule
from dant.tables.headings.table import Table
from dant.tables.values import cells


def assign_type(table: Table) -> None:
    """A column headed "type" has the role, unless it names neither depots nor pickups and the cells
    of another leave no doubt."""
    table.take("type")
    if (column := table.columns.get("type")) is not None and (
        "type" in table.chosen.headings
        or any(cells.says(cell, "depot") for cell in table.sample(column))
        or stop_types.of_a_column(table, column).pickups
    ):
        return
    for at in table.free_columns():
        # Yes under "Return" may as well announce goods to take back after a delivery.
        if _speaks_of_types(table.header[at]) and COLLECTION not in table.matches[at]:
            types = stop_types.of_a_column(table, at)
            if types.pickups and not types.others:
                table.columns["type"] = at
                return


def _speaks_of_types(heading: str) -> bool:
    """Whether the heading is such as "Activity", "P/D", "Pickup or delivery" or "is_pickup"."""
    if hints.has_word(heading, "delivered"):
        # An order whose "delivery type" is "pickup" is fetched by the customer.
        return hints.has_word(heading, "pickup")
    words = set(vocabulary.words_of(heading))
    is_a_pair = any(words == set(pair) for pair in vocabulary.codes("types"))
    named = bool(_headings().match(heading)) and not hints.has_word(heading, "fulfilment")
    return named or is_a_pair or stop_types.asks_for_pickups(heading)


@cache
def _headings() -> Headings:
    """The kind of an order or of a visit, and not that of a customer or of a payment."""
    around = vocabulary.words("kind", "link", "number", "ordered", "freight", "estimated", "time")
    around = around.union(vocabulary.preferred("stops", "service"))
    return Headings([Rule("type", sorted(vocabulary.words("kind")), around=around)], bool)
