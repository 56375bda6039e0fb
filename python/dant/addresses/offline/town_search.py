"""The town and the postcode among the words of an address that are not its street."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from dant.addresses.offline import keys
from dant.addresses.offline.index import Names
from dant.addresses.offline.slips import Slips
from dant.addresses.spelling import ORDINAL_ENDINGS, Word, listed

_MOST_WORDS = 6
# The fewest letters in a town's name that may have a slip.
_FOR_A_SLIP = 4
# Shorter words that are not known are such as a country's code or a flat's letter.
_SHORTEST_UNKNOWN = 3


class Town(NamedTuple):
    # As typed, in lower case.
    text: str
    keys: frozenset[str]


class Whereabouts(NamedTuple):
    # The towns and districts that the map knows, the most telling first.
    towns: tuple[Town, ...] = ()
    # The postcode's key, or "".
    postcode: str = ""
    # Words that may be a town which the map lacks, or more of the street's name.
    unknown: str = ""
    # Whether such a word directly follows the street, as "Rouge" does in "5 Rue du Château Rouge".
    street_goes_on: bool = False


class TownSearch:
    def __init__(self, names: Names) -> None:
        self._towns, self._slips = names.towns, Slips(names.towns)
        lists = map(listed, ("units", "remarks", "numbers", "links"))
        self._harmless = names.countries.union(ORDINAL_ENDINGS, *lists)
        self._town_of = lru_cache(1 << 14)(self._find_town)

    def find(
        self, before: Sequence[Word], after: Sequence[Word], *, ends_in_street: bool = False
    ) -> Whereabouts:
        """Reads the words `before` and `after` the street and its number. Those before are mostly a
        name, which may hold that of a town."""
        towns, unknown = self._scan(after)
        if not towns:
            for part in _parts(before):
                found, rest = self._scan(part)
                towns += [] if rest else found
        long_numbers = (
            word.text for word in (*after, *before) if word.is_number and len(word.text) > 3
        )
        postcodes = [*self._before_a_town(after), *long_numbers]
        goes_on = ends_in_street and after[:1] == unknown[:1] != [] and not after[0].starts_part
        text = " ".join(word.text for word in unknown)
        return Whereabouts(tuple(towns), keys.postcode_key(" ".join(postcodes)), text, goes_on)

    def _before_a_town(self, words: Sequence[Word]) -> list[str]:
        """The long numbers that a town follows, which outrank such as a box's number."""
        return [
            word.text
            for at, word in enumerate(words[:-1])
            if word.is_number and len(word.text) > 3 and self._town_at(words, at + 1)
        ]

    def _scan(self, words: Sequence[Word]) -> tuple[list[Town], list[Word]]:
        """The towns among the words, and the words that are not known."""
        towns: list[Town] = []
        unknown: list[Word] = []
        for part in _parts(words):
            # Unknown words beside such as "GmbH" or "c/o" are a name or a remark.
            texts = [word.text for word in part]
            is_remark = texts[:2] == ["c", "o"] or not listed("remarks").isdisjoint(texts)
            at = 0
            while at < len(part):
                if found := self._town_at(part, at):
                    town, at = found
                    towns.insert(0 if _follows_a_postcode(part, at, town) else len(towns), town)
                    continue
                word, at = part[at], at + 1
                is_telling = len(word.text) >= _SHORTEST_UNKNOWN and not word.is_number
                if is_telling and word.text not in self._harmless and not is_remark:
                    unknown.append(word)
        return towns, unknown

    def _town_at(self, words: Sequence[Word], start: int) -> tuple[Town, int] | None:
        """The longest town that begins at a word, and its end."""
        run = 0
        for word in words[start : start + _MOST_WORDS]:
            if word.is_number or (run and word.starts_part):
                break
            run += 1
        for end in range(start + run, start, -1):
            if town := self._town_of(tuple(words[start:end])):
                return town, end
        return None

    def _find_town(self, words: tuple[Word, ...]) -> Town | None:
        typed = keys.keys(words) + keys.keys_without_links(words)
        found = [key for key in typed if key in self._towns]
        is_plain = all(word.text in self._harmless for word in words)
        if not (found or is_plain) and len(typed[0]) >= _FOR_A_SLIP:
            found = [key for way in typed for key in self._slips.nearest(way, 1)[1]]
        return Town(" ".join(word.text for word in words), frozenset(found)) if found else None


def _follows_a_postcode(part: Sequence[Word], end: int, town: Town) -> bool:
    start = end - len(town.text.split())
    return start > 0 and part[start - 1].is_number and len(part[start - 1].text) > 3


def _parts(words: Sequence[Word]) -> list[list[Word]]:
    """The words between commas."""
    parts: list[list[Word]] = []
    for word in words:
        if word.starts_part or not parts:
            parts.append([])
        parts[-1].append(word)
    return parts
