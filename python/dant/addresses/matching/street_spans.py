"""Which runs of an address's words may be its street, and which house number each would have."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from dant.addresses.matching import keys
from dant.addresses.matching.house_numbers import (
    LOWEST_POSTCODE,
    TypedNumber,
    has_house_number,
    typed_numbers,
    without_its_letter,
)
from dant.addresses.spelling import Word, word_list

_MOST_WORDS = 10


class Span(NamedTuple):
    """The words from `start` up to `end`, which may be a street."""

    start: int
    end: int
    number: TypedNumber | None


class StreetSpans:
    """Takes the keys of the map's towns and postcodes, to tell them from streets and numbers."""

    def __init__(self, towns: Collection[str], postcodes: Collection[str]) -> None:
        self._towns, self._postcodes = towns, postcodes

    def by_likelihood(self, words: Sequence[Word]) -> Iterator[list[Span]]:
        """The spans with a house number, and then those without. Between them come those that a
        comma parts from it and that name no kind of street: "Meier" in "Anna Meier, 49 Dorf"."""
        spans = list(self.of(words))
        yield [span for span in spans if span.number and not _is_loose(words, span, span.number)]
        yield [span for span in spans if span.number and _is_loose(words, span, span.number)]
        yield [span for span in spans if not span.number and self._may_lack_a_number(words, span)]

    def of(self, words: Sequence[Word]) -> Iterator[Span]:
        numbers = [number for number in typed_numbers(words) if not number.is_of_a_unit]
        ending = {
            way.end: way
            for number in numbers
            if not _ends_a_street(words, number)
            for way in (number, without_its_letter(words, number))
        }
        starting = {number.start: number._replace(after_a_slash="") for number in numbers}
        for start in range(len(words)):
            if not _may_begin(words, start, after_a_number=start in ending):
                continue
            for end in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1):
                is_last = end == len(words) or words[end].starts_part
                if is_last or _may_end(words, start, end):
                    before = ending.get(start)
                    if before and self._is_a_town(words[start:end], before, words):
                        before = None
                    yield Span(start, end, self._house_number(words, before, starting.get(end)))
                if is_last:
                    break

    def _is_a_town(self, name: Sequence[Word], before: TypedNumber, words: Sequence[Word]) -> bool:
        """Whether the words after a number are a town, as in "9490 Vaduz" and "Unknown 5 Vaduz",
        though a street has that name too."""
        is_in_front = words[before.start].starts_part and before.value < LOWEST_POSTCODE
        return not is_in_front and self._names_a_town(name)

    def _names_a_town(self, name: Sequence[Word]) -> bool:
        return any(key in self._towns for key in keys.keys(name))

    def _house_number(
        self, words: Sequence[Word], before: TypedNumber | None, after: TypedNumber | None
    ) -> TypedNumber | None:
        """Chooses between the numbers on both sides of a street."""
        if after and self._is_a_postcode(words, after, has_rival=before is not None):
            return before
        if not (before and after):
            return before or after
        # "12 Oak Street 3" has its number in front, and "Studio 54 Landstraße 12" behind.
        leads = words[before.start].starts_part and str(before.value) not in self._postcodes
        is_apart = words[before.end].starts_part and not words[after.start].starts_part
        return before if leads and not is_apart else after

    def _is_a_postcode(
        self, words: Sequence[Word], number: TypedNumber, *, has_rival: bool
    ) -> bool:
        if len(words[number.start].text) < 4 or not words[number.start].is_number:
            return False
        is_apart = words[number.start].starts_part
        return has_rival or is_apart or str(number.value) in self._postcodes

    def _may_lack_a_number(self, words: Sequence[Word], span: Span) -> bool:
        """Whether words without a house number may be the street. They are not if others look more
        like one, as in "Café Rotenboden, Unknown Street 5"; nor if they are a town."""
        name, others = words[span.start : span.end], [*words[: span.start], *words[span.end :]]
        has_a_rival = any(word.names_a_kind and len(word.text) > 2 for word in others)
        if any(word.names_a_kind for word in name):
            # In "Windsor Court, Kings Road", the other is a building.
            return not (all(map(keys.is_kind, name)) or (has_a_rival and has_house_number(words)))
        if has_a_rival:
            return False
        return name[0].starts_part and not (has_house_number(words) or self._names_a_town(name))


def _is_loose(words: Sequence[Word], span: Span, number: TypedNumber) -> bool:
    has_a_kind = any(word.names_a_kind for word in words[span.start : span.end])
    return words[max(span.start, number.start)].starts_part and not has_a_kind


def _may_begin(words: Sequence[Word], at: int, *, after_a_number: bool) -> bool:
    """Whether a street may begin at a word. "Landstraße" does not in "Alte Landstraße"."""
    word = words[at]
    if word.starts_part or after_a_number or words[at - 1].is_number:
        return True
    if " " not in word.gap:
        return word.gap == "/"
    before = words[at - 1]
    # A point makes an initial of a link, as in "Rossi S.p.A.".
    is_link = before.text in word_list("links") and "." not in word.gap
    # Nor is a kind meant in "Haus C" or "Frick Est.".
    is_kind = (
        keys.is_kind(before) and len(before.text) > 1 and before.text not in word_list("remarks")
    )
    # A company may end in a kind: "Café de la Place Rue Haute 5".
    ends_a_company = keys.is_kind(word) and word.text not in word_list("qualifiers")
    if is_kind and ends_a_company and not before.starts_part:
        return True
    return not (is_link or is_kind or before.text in word_list("qualifiers"))


def _may_end(words: Sequence[Word], start: int, end: int) -> bool:
    """Whether a street may end before a word of the same part. "Rue du Port" does not in "Rue du
    Port de Monaco", nor "Rotenboden" in "Rotenboden Weg", nor "Impasse" before any name."""
    following = words[end]
    if all(map(keys.is_kind, words[start:end])):
        return following.is_number and all(word.starts_part for word in words[end + 1 : end + 2])
    if following.is_number:
        return True
    # In "Via Roma n. 5", the n is not north.
    is_compass = not word_list("compass").isdisjoint(following.spellings)
    if is_compass and not any(word.is_number for word in words[end + 1 : end + 2]):
        return False
    if following.text in word_list("links") - word_list("before towns"):
        return False
    if keys.is_kind(following) and not any(word.names_a_kind for word in words[start:end]):
        return False
    return " " in following.gap or following.gap == "/" or words[end - 1].is_number


def _ends_a_street(words: Sequence[Word], number: TypedNumber) -> bool:
    """Whether a number belongs to the words before it, as in "Unknown Street 5 Rotenboden"."""
    first = words[number.start]
    if first.starts_part:
        return False
    follows_a_kind = words[number.start - 1].names_a_kind
    return follows_a_kind and not any(map(keys.is_kind, words[number.end : number.end + 1]))
