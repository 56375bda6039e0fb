"""The town and the postcode among the words of an address that are not its street."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from dant.addresses.offline import keys
from dant.addresses.offline.index import Names
from dant.addresses.offline.slips import Slips
from dant.addresses.spelling import ORDINAL_ENDINGS, Word, listed

_MOST_WORDS = 6
# The fewest letters in the name of a town, and of a country, that may have a slip.
_TOWN_WITH_A_SLIP, _COUNTRY_WITH_A_SLIP = 4, 7
# Shorter words that are not known are such as a country's code or a flat's letter.
_SHORTEST_UNKNOWN = 3
_POSTCODE_DIGITS = 4, 5, 6


class Town(NamedTuple):
    text: str
    keys: frozenset[str]


class Whereabouts(NamedTuple):
    # The towns and districts that the map knows, the most telling first.
    towns: tuple[Town, ...] = ()
    # The postcode's key, or "".
    postcode: str = ""
    # Words that may be a town which the map lacks, or more of the street's name.
    unknown: tuple[Word, ...] = ()


@dataclass
class _Found:
    """What some words hold. A town behind a postcode comes first, and so does that postcode."""

    towns: list[Town] = field(default_factory=list)
    postcodes: list[str] = field(default_factory=list)
    unknown: list[Word] = field(default_factory=list)


class TownSearch:
    def __init__(self, names: Names) -> None:
        self._towns, self._postcodes = names.towns, names.postcodes
        self._town_slips, self._country_slips = Slips(names.towns), Slips(names.countries)
        lists = map(listed, ("units", "remarks", "numbers", "links"))
        self._harmless = names.countries.union(ORDINAL_ENDINGS, *lists)
        self._town_of = lru_cache(1 << 14)(self._find_town)

    def find(self, before: Sequence[Word], after: Sequence[Word]) -> Whereabouts:
        """Reads the words `before` and `after` the street and its number."""
        found = _Found()
        for part in _parts(after):
            self._scan(part, found)
        # Words in front are mostly a name, which may hold a town or a year: "Garage 2000 Schaan".
        for part in () if found.towns else _parts(before):
            self._scan(part, in_front := _Found())
            if not in_front.unknown and not _is_remark(part):
                found.towns += in_front.towns
                found.postcodes += [key for key in in_front.postcodes if key in self._postcodes]
        return Whereabouts(tuple(found.towns), next(iter(found.postcodes), ""), (*found.unknown,))

    def _scan(self, part: Sequence[Word], found: _Found) -> None:
        is_remark, at = _is_remark(part), 0
        while at < len(part):
            word, follows = part[at], part[at - 1].text if at else ""
            if town_and_end := self._town_at(part, at):
                town, at = town_and_end
                if _is_postcode(follows):
                    found.postcodes.insert(0, keys.postcode_key(follows))
                found.towns.insert(0 if _is_postcode(follows) else len(found.towns), town)
                continue
            at += 1
            if _is_postcode(word.text):
                if not is_remark and follows not in listed("units"):
                    found.postcodes.append(keys.postcode_key(word.text))
            elif not (is_remark or self._is_harmless(word, part[at : at + 1])):
                found.unknown.append(word)

    def _is_harmless(self, word: Word, following: Sequence[Word]) -> bool:
        if word.is_number or len(word.text) < _SHORTEST_UNKNOWN or word.text in self._harmless:
            return True
        # Before a small number, a word is such as "Studio 2".
        if any(other.is_number and not _is_postcode(other.text) for other in following):
            return not word.names_a_kind
        is_long = len(word.text) >= _COUNTRY_WITH_A_SLIP
        return is_long and bool(self._country_slips.nearest(word.text, 1)[1])

    def _town_at(self, part: Sequence[Word], start: int) -> tuple[Town, int] | None:
        """The longest town that begins at a word, and its end."""
        words = part[start : start + _MOST_WORDS]
        letters = next((at for at, word in enumerate(words) if word.is_number), len(words))
        for size in range(letters, 0, -1):
            if town := self._town_of(tuple(words[:size])):
                return town, start + size
        return None

    def _find_town(self, words: tuple[Word, ...]) -> Town | None:
        typed = keys.keys(words) + keys.keys_without_links(words)
        found = [key for key in typed if key in self._towns]
        is_plain = all(word.text in self._harmless for word in words)
        if not (found or is_plain) and len(typed[0]) >= _TOWN_WITH_A_SLIP:
            found = [key for way in typed for key in self._town_slips.nearest(way, 1)[1]]
        return Town(as_name(words), frozenset(found)) if found else None


def as_name(words: Sequence[Word]) -> str:
    return " ".join(word.typed for word in words).title()


def _is_postcode(text: str) -> bool:
    return text.isdecimal() and len(text) in _POSTCODE_DIGITS


def _is_remark(part: Sequence[Word]) -> bool:
    """Whether the words are a name or a remark: in brackets, or with such as "GmbH" or "c/o"."""
    texts = [word.text for word in part]
    return "(" in part[0].gap or texts[:2] == ["c", "o"] or not listed("remarks").isdisjoint(texts)


def _parts(words: Sequence[Word]) -> list[list[Word]]:
    """The words between commas."""
    parts: list[list[Word]] = []
    for word in words:
        if word.starts_part or not parts:
            parts.append([])
        parts[-1].append(word)
    return parts
