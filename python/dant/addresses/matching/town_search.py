"""The town and the postcode among the words of an address that are not its street."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from dant.addresses.matching import keys
from dant.addresses.matching.index import Names
from dant.addresses.matching.slips import Slips
from dant.addresses.spelling import BRITISH_POSTCODE, ORDINAL_ENDINGS, Word, word_list

_MOST_WORDS = 6
# The fewest letters in the name of a town, and of a country, that may have a slip.
_TOWN_WITH_A_SLIP, _COUNTRY_WITH_A_SLIP = 4, 7
# Shorter words that are not known are mostly such as a country's code.
_SHORTEST_UNKNOWN = 3
_POSTCODE_DIGITS = 4, 5, 6


class Town(NamedTuple):
    text: str
    keys: frozenset[str]


class Locality(NamedTuple):
    """Where an address says that its street is."""

    # The towns and districts that the map knows, the most telling first.
    towns: tuple[Town, ...]
    regions: tuple[Town, ...]
    # The postcode's key, or "".
    postcode: str
    # Words that are likely a town which the map lacks, or more of the street's name.
    unknown: tuple[Word, ...]
    # Words that are likelier a name or a remark, but may be such a town.
    passed_over: tuple[Word, ...]


@dataclass
class _Found:
    """What some words hold. A town behind a postcode comes first, and so does that postcode."""

    towns: list[Town] = field(default_factory=list)
    postcodes: list[str] = field(default_factory=list)
    unknown: list[Word] = field(default_factory=list)
    passed_over: list[Word] = field(default_factory=list)


class TownSearch:
    def __init__(self, names: Names) -> None:
        self._towns, self._regions, self._postcodes = names.towns, names.regions, names.postcodes
        self._town_slips, self._country_slips = Slips(names.towns), Slips(names.countries)
        lists = map(word_list, ("units", "remarks", "numbers", "links"))
        self._harmless = names.countries.union(ORDINAL_ENDINGS, *lists)
        self._town_of = lru_cache(1 << 14)(self._find_town)

    def find(self, before: Sequence[Word], after: Sequence[Word]) -> Locality:
        """Reads the words `before` and `after` the street and its number."""
        found = _Found()
        for part in _parts(after):
            self._scan(part, found)
        for part in () if found.towns else _parts(before):
            self._scan_in_front(part, found)
        regions = tuple(town for town in found.towns if town.keys <= self._regions)
        towns = tuple(town for town in found.towns if town not in regions)
        postcode = next(iter(found.postcodes), "")
        return Locality(towns, regions, postcode, (*found.unknown,), (*found.passed_over,))

    def _scan_in_front(self, part: Sequence[Word], found: _Found) -> None:
        """Words in front are mostly a name, which may hold a town or a year: "Garage 2000"."""
        if _is_remark(part):
            return
        # The letters of "CH-9470 Buchs" are the country's.
        start = int(len(part) > 1 and part[1].gap == "-" and len(part[0].text) <= _SHORTEST_UNKNOWN)
        if _is_postcode(part[start].text) and len(part) > start + 1:
            self._scan(part, found)
            return
        self._scan(part, in_front := _Found())
        if not in_front.unknown:
            found.towns += in_front.towns
            found.postcodes += [key for key in in_front.postcodes if key in self._postcodes]
        elif len(part) == 1:
            found.passed_over += in_front.unknown

    def _scan(self, part: Sequence[Word], found: _Found) -> None:
        is_remark, at = _is_remark(part), 0
        while at < len(part):
            word, previous = part[at], part[at - 1].text if at else ""
            # "West Springfield" is not Springfield.
            is_qualified = previous in word_list("qualifiers") and previous not in self._harmless
            if not is_qualified and (town_and_end := self._town_at(part, at)):
                town, at = town_and_end
                if _is_postcode(previous):
                    found.postcodes.insert(0, keys.postcode_key(previous))
                found.towns.insert(0 if _is_postcode(previous) else len(found.towns), town)
                continue
            at += 1
            if _is_postcode(word.text):
                # Neither "Postfach 1234" nor "Tel. 079 1234" has a postcode.
                if previous not in word_list("units") and not (is_remark and at == len(part)):
                    found.postcodes.append(keys.postcode_key(word.text))
                    is_remark = False
            elif not self._is_harmless(word):
                is_a_unit = not word.names_a_kind and _is_small_number(part[at : at + 1])
                is_likely = len(word.text) >= _SHORTEST_UNKNOWN and not (is_remark or is_a_unit)
                if is_likely:
                    found.unknown.append(word)
                elif "(" not in part[0].gap and not _is_care_of(part):
                    found.passed_over.append(word)

    def _is_harmless(self, word: Word) -> bool:
        if word.is_number or len(word.text) == 1 or word.text in self._harmless:
            return True
        is_long = len(word.text) >= _COUNTRY_WITH_A_SLIP
        return is_long and bool(self._country_slips.nearest(word.text, 1)[1])

    def _town_at(self, part: Sequence[Word], start: int) -> tuple[Town, int] | None:
        """The longest town that begins at a word, and its end."""
        words = part[start : start + _MOST_WORDS]
        letters = next((at for at, word in enumerate(words) if not word.text.isalpha()), len(words))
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
    return len(text) in _POSTCODE_DIGITS if text.isdecimal() else bool(BRITISH_POSTCODE.match(text))


def _is_small_number(words: Sequence[Word]) -> bool:
    return any(word.is_number and not _is_postcode(word.text) for word in words)


def _is_remark(part: Sequence[Word]) -> bool:
    """Whether the words are a name or a remark: in brackets, or with such as "GmbH" or "c/o"."""
    has_a_remark = any(word.text in word_list("remarks") for word in part)
    return has_a_remark or "(" in part[0].gap or _is_care_of(part)


def _is_care_of(part: Sequence[Word]) -> bool:
    return [word.text for word in part[:2]] == ["c", "o"]


def _parts(words: Sequence[Word]) -> list[list[Word]]:
    """The words between commas."""
    parts: list[list[Word]] = []
    for word in words:
        if word.starts_part or not parts:
            parts.append([])
        parts[-1].append(word)
    return parts
