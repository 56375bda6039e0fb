"""Which cells of a column call a stop a pickup, and which a delivery."""

from collections.abc import Collection
from typing import NamedTuple

from dant.tables import vocabulary
from dant.tables.columns import hints
from dant.tables.headings.table import Table
from dant.tables.values import cells

# A column with more distinct words than this does not hold the types of stops.
_MOST_TYPES = 6
_LONGEST = 24
_P_AND_D = "p", "d"


class Types(NamedTuple):
    """A column's distinct texts, those of depots aside."""

    pickups: list[str]
    deliveries: list[str]
    others: list[str]

    @property
    def doubtful(self) -> list[str]:
        """The unknown words that may mean pickups, such as "Swap" beside "Delivery"."""
        texts = [*self.pickups, *self.deliveries, *self.others]
        if len(texts) > _MOST_TYPES or any(len(text) > _LONGEST for text in texts):
            return []
        if self.deliveries:
            return [text for text in self.others if text.lower() != "d"]
        short = {vocabulary.joined(text) for text in texts}
        letters = {pair[0] for pair in vocabulary.codes("types") if short == set(pair)}
        letters |= {"p"} if short == {"p"} or short >= set(_P_AND_D) else set()
        return [text for text in self.others if vocabulary.joined(text) in letters]


def of_a_column(table: Table, column: int) -> Types:
    texts = [
        text for text in map(cells.text, table.sample(column)) if not cells.says(text, "depot")
    ]
    if asks_for_pickups(table.header[column]) and all(map(cells.is_yes_or_no, texts)):
        pickups = list(filter(cells.yes, texts))
        return Types(pickups, [text for text in texts if text not in pickups], [])
    pickup, delivery = _pair(table, column, texts)
    found = Types([], [], [])
    for text in texts:
        if cells.says(text, "pickup") or vocabulary.joined(text) == pickup:
            found.pickups.append(text)
        elif hints.has_word(text, "delivered") or vocabulary.joined(text) == delivery:
            found.deliveries.append(text)
        else:
            found.others.append(text)
    return found


def asks_for_pickups(heading: str) -> bool:
    """Whether yes under this heading marks a pickup, as under "is_pickup"."""
    words = [word for word in vocabulary.heading_words(heading) if word != "is"]
    return "".join(words) in vocabulary.words("pickup")


def _pair(table: Table, column: int, texts: Collection[str]) -> tuple[str | None, ...]:
    """The short forms by which the column tells pickups from deliveries. Other letters than P and
    D need the language of the headings, as R and C may also be residential and commercial."""
    short = {vocabulary.joined(text) for text in texts}
    if short >= set(_P_AND_D) and len(short) <= len(_P_AND_D) + 1:
        return _P_AND_D
    heading = table.header[column]
    is_sure = hints.has_word(heading, "kind") or "type" in table.chosen.headings
    for pair in vocabulary.codes("types"):
        if short == set(pair) and (
            len(pair[0]) > 1
            or set(pair) <= set(vocabulary.words_of(heading))
            or (is_sure and pair in _native_pairs(table))
        ):
            return pair
    return None, None


def _native_pairs(table: Table) -> list[tuple[str, ...]]:
    english = vocabulary.languages()["english"]
    return vocabulary.codes("types", [english, *vocabulary.likely_languages(table.header)])
