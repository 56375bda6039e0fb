"""The street of the map that some words of an address name, exactly or with a slip."""

from collections.abc import Sequence
from typing import NamedTuple

from dant.addresses.matching import keys
from dant.addresses.matching.index import Names, StreetKeys
from dant.addresses.matching.slips import Slips
from dant.addresses.matching.street_spans import Span, StreetSpans
from dant.addresses.spelling import Word, word_list

# The fewest letters in a name that may have one slip, and two.
_FOR_ONE_SLIP, _FOR_TWO_SLIPS = 4, 17
# The fewest letters beside its kind: "Amweg" is no slip for "Auweg".
_SHORTEST_STEM = 3
# When readings are compared by the letters that they explain, a slip costs this many.
_SLIP_COST = 2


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
    def __init__(self, names: Names) -> None:
        self._names, self._spans = names, StreetSpans(names.towns, names.postcodes)
        # Keys with initials or without a word are only found exactly.
        self._slips = Slips(names.keys.keys() | names.shortened_keys.keys())

    def find(self, words: Sequence[Word]) -> FoundStreet | None:
        """Of the likeliest spans that name a street, the one that explains the most letters."""
        for spans in self._spans.by_likelihood(words):
            if found := self._best(words, spans):
                return found
        return None

    def similar(self, words: Sequence[Word]) -> list[int]:
        """Streets to suggest for an address whose own is not found."""
        spans = (span for span in self._spans.of(words) if span.number)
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
                    mistyped = self._with_slips(words, span, key)
                    best = (
                        mistyped if mistyped and (not best or mistyped.score > best.score) else best
                    )
        return best

    def _exact(
        self, words: Sequence[Word], span: Span, full: list[str], bare: list[str]
    ) -> FoundStreet | None:
        names = self._names
        if known := [key for key in full if key in names.keys]:
            return FoundStreet(span, _streets(known, names.keys), max(known, key=len))
        tables = names.keys, names.shortened_keys, names.initial_keys
        if known := [key for key in full + bare if any(key in table for table in tables)]:
            streets = _streets(known, *tables)
            return FoundStreet(span, streets, max(known, key=len))
        # In "Hans Banzer-Straße", the word before is another given name, and not a company's.
        first = words[span.start]
        is_whole = first.starts_part or keys.is_kind(first) or words[span.start - 1].is_number
        is_whole &= not any(key in names.towns for key in full)
        if is_whole and (known := [key for key in full + bare if key in names.partial_keys]):
            return FoundStreet(span, _streets(known, names.partial_keys), known[0], is_partial=True)
        return None

    def _with_slips(self, words: Sequence[Word], span: Span, typed: str) -> FoundStreet | None:
        if len(typed) < _FOR_ONE_SLIP:
            return None
        slips, found = self._slips.nearest(typed, 1 + (len(typed) >= _FOR_TWO_SLIPS))
        # "Ave" is no slip for "Rue", "Rietg." none for "Riet", and "East" none for "West".
        for kinds in filter(None, (word.kinds for word in words[span.start : span.end])):
            found = [key for key in found if any(_has_stem_and(kind, key) for kind in kinds)]
        for word in words[span.start : span.end]:
            if word.text in word_list("compass"):
                found = [key for key in found if word.text in key]
        streets = tuple(dict.fromkeys(street for key in found for street in self._of(key)))
        return FoundStreet(span, streets, max(found, key=len), slips) if found else None

    def _of(self, key: str) -> tuple[int, ...]:
        return self._names.keys.get(key) or self._names.shortened_keys[key]


def _has_stem_and(kind: str, key: str) -> bool:
    return kind in key and len(key) - len(kind) >= _SHORTEST_STEM


def _streets(found: Sequence[str], *tables: StreetKeys) -> tuple[int, ...]:
    streets = (street for key in found for table in tables for street in table.get(key, ()))
    return tuple(dict.fromkeys(streets))
