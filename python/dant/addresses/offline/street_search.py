"""Which words of an address are its street, and which its house number."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from dant.addresses.offline import keys
from dant.addresses.offline.house_numbers import (
    LOWEST_POSTCODE,
    TypedNumber,
    has_house_number,
    typed_numbers,
    without_its_letter,
)
from dant.addresses.offline.index import Names, StreetKeys
from dant.addresses.offline.slips import Slips
from dant.addresses.spelling import Word, listed

_MOST_WORDS = 10
# The fewest letters in a name that may have one slip, and two.
_FOR_ONE_SLIP, _FOR_TWO_SLIPS = 4, 17
# When readings are compared by the letters that they explain, a slip costs this many.
_SLIP_COST = 2


class Span(NamedTuple):
    """The words from `start` up to `end`, which may be a street."""

    start: int
    end: int
    number: TypedNumber | None


class FoundStreet(NamedTuple):
    span: Span
    # Several, if the map spells the name in several ways or the slips lead to several.
    streets: tuple[int, ...]
    # The key that matched.
    key: str
    slips: int = 0
    # Whether the address has only a part of the name.
    is_partial: bool = False

    @property
    def score(self) -> int:
        return len(self.key) - _SLIP_COST * self.slips


class StreetSearch:
    def __init__(self, names: Names, postcodes: Collection[str]) -> None:
        self._names, self._postcodes = names, postcodes
        self._slips = Slips(names.keys.keys() | names.shortened_keys.keys())

    def find(self, words: Sequence[Word]) -> FoundStreet | None:
        """The street beside a house number that explains the most letters, or else any street."""
        spans = list(self._spans(words))
        numbered = [span for span in spans if span.number]
        return self._best(words, numbered) or self._best(
            words,
            [span for span in spans if not span.number and self._may_lack_a_number(words, span)],
        )

    def similar(self, words: Sequence[Word]) -> list[int]:
        """Streets to suggest for an address whose own is not found."""
        spans = (span for span in self._spans(words) if span.number)
        typed = [keys.keys(words[span.start : span.end])[-1] for span in spans]
        nearest = [self._slips.nearest(key, 2) for key in typed if len(key) > 2 * _FOR_ONE_SLIP]
        return [street for _, found in sorted(nearest) for key in found for street in self._of(key)]

    def _best(self, words: Sequence[Word], spans: Sequence[Span]) -> FoundStreet | None:
        found, unknown = [], []
        for span in sorted(spans, key=lambda span: span.end - span.start):
            name = words[span.start : span.end]
            full, bare = keys.keys(name), keys.keys_without_links(name)
            if exact := self._exact(words, span, full, bare):
                found.append(exact)
            else:
                unknown.append((span, full + bare))
        best = max(found, key=lambda street: street.score, default=None)
        for span, typed in unknown:
            for key in typed:
                # A longer name with a slip may be the better reading: "Untre Gasse" is not "Gasse".
                if best is None or len(key) + 1 - _SLIP_COST > best.score:
                    mended = self._mended(words, span, key)
                    best = mended if mended and (not best or mended.score > best.score) else best
        return best

    def _exact(
        self, words: Sequence[Word], span: Span, full: list[str], bare: list[str]
    ) -> FoundStreet | None:
        names = self._names
        if known := [key for key in full if key in names.keys]:
            return FoundStreet(span, _streets(known, names.keys), max(known, key=len))
        if known := [
            key for key in full + bare if key in names.keys or key in names.shortened_keys
        ]:
            streets = _streets(known, names.keys, names.shortened_keys)
            return FoundStreet(span, streets, max(known, key=len))
        # In "Hans Banzer-Straße", the word before is another given name, and not a company's.
        first = words[span.start]
        is_whole = first.starts_part or keys.is_kind(first) or words[span.start - 1].is_number
        if is_whole and (known := [key for key in full + bare if key in names.partial_keys]):
            return FoundStreet(span, _streets(known, names.partial_keys), known[0], is_partial=True)
        return None

    def _mended(self, words: Sequence[Word], span: Span, typed: str) -> FoundStreet | None:
        if len(typed) < _FOR_ONE_SLIP:
            return None
        slips, found = self._slips.nearest(typed, 1 + (len(typed) >= _FOR_TWO_SLIPS))
        # "Ave" is no slip for "Rue".
        for kind in filter(keys.is_kind, words[span.start : span.end]):
            found = [key for key in found if any(way in key for way in kind.spellings)]
        streets = tuple(dict.fromkeys(street for key in found for street in self._of(key)))
        return FoundStreet(span, streets, max(found, key=len), slips) if found else None

    def _of(self, key: str) -> tuple[int, ...]:
        return self._names.keys.get(key) or self._names.shortened_keys[key]

    def _spans(self, words: Sequence[Word]) -> Iterator[Span]:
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
        return any(key in self._names.towns for key in keys.keys(name))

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
        if any(word.names_a_kind and len(word.text) > 2 for word in others):
            return False
        if any(word.names_a_kind for word in name):
            return not all(map(keys.is_kind, name))
        return name[0].starts_part and not (has_house_number(words) or self._names_a_town(name))


def _streets(found: Sequence[str], *tables: StreetKeys) -> tuple[int, ...]:
    streets = (street for key in found for table in tables for street in table.get(key, ()))
    return tuple(dict.fromkeys(streets))


def _may_begin(words: Sequence[Word], at: int, *, after_a_number: bool) -> bool:
    """Whether a street may begin at a word. "Landstraße" does not in "Alte Landstraße"."""
    word = words[at]
    if word.starts_part or after_a_number or words[at - 1].is_number:
        return True
    if " " not in word.gap:
        return word.gap == "/"
    before = words[at - 1]
    # A point makes an initial of a link, as in "Rossi S.p.A.".
    is_link = before.text in listed("links") and "." not in word.gap
    # Nor is a kind meant in "Haus C" or "Frick Est.".
    is_kind = keys.is_kind(before) and len(before.text) > 1 and before.text not in listed("remarks")
    # A company may end in such a word: "Café de la Place Rue Haute 5".
    return keys.is_kind(word) or not (is_link or is_kind or before.text in listed("qualifiers"))


def _may_end(words: Sequence[Word], start: int, end: int) -> bool:
    """Whether a street may end before a word of the same part. "Rue du Port" does not in "Rue du
    Port de Monaco", nor does "Impasse" before any name."""
    following = words[end]
    if following.is_number:
        return True
    if following.text in listed("links") - listed("before towns"):
        return False
    is_apart = " " in following.gap or following.gap == "/" or words[end - 1].is_number
    return is_apart and not all(map(keys.is_kind, words[start:end]))


def _ends_a_street(words: Sequence[Word], number: TypedNumber) -> bool:
    """Whether a number belongs to the words before it, as in "Unknown Street 5 Rotenboden"."""
    first = words[number.start]
    if first.starts_part:
        return False
    follows_a_kind = words[number.start - 1].names_a_kind
    return follows_a_kind and not any(map(keys.is_kind, words[number.end : number.end + 1]))
