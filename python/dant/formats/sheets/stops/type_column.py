"""Which column of a table of stops tells pickups from deliveries."""

from dant.tables import vocabulary
from dant.tables.columns import hints, stop_types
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
        if _speaks_of_types(table.header[at]):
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
    named = hints.has_word(heading, "kind") and not hints.has_word(heading, "fulfilment")
    return named or is_a_pair or stop_types.asks_for_pickups(heading)
