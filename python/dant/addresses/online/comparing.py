"""How an address as typed compares with one of a server's answers."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from rapidfuzz.distance import OSA

from dant.addresses.online.services import Hit
from dant.addresses.spelling import Word, listed, split

# A name of this many letters may have one slip.
_LETTERS_FOR_A_SLIP = 7
_MOST_SPELLINGS = 32
# A number of this many digits is taken for a postcode, unless it stands where a house's does.
_POSTCODE_DIGITS = 4
# Such as 12, 12a, 12 bis, 12-14 and 12/3. In "12 A-6800", the letter is the country's.
_NUMBER = r"\d+(?: ?(?:bis|ter|quater|[a-z])\b(?!-\d{4}))?(?:[-/]\d{1,3}[a-z]?)*(?!\w)"


class Span(NamedTuple):
    """The typed words that spell a name."""

    words: range
    slips: int


class Comparison:
    def __init__(self, typed: Sequence[Word], hit: Hit) -> None:
        self.hit, self._typed = hit, typed
        towns = self._covered(*(name for town in hit.towns for name in _short_names(town)))
        self._postcode = self._covered(hit.postcode, slips=0)
        self._regions, self._name = self._covered(*hit.regions), self._covered(hit.name)
        self._around = towns | self._postcode | self._regions
        # The words of the hit's street, if the address has that street.
        self.street = next(filter(self._is_whole_name, self._spans(hit.street)), None)
        in_street = set(self.street.words if self.street else ())
        # The house number that was asked for, or "".
        self.number = self._number(self.street.words) if self.street else ""
        self._town = (towns | self._postcode) - in_street
        # How many words beside the street the hit accounts for.
        self.agreement = len((self._around | self._name) - in_street)

    @property
    def has_the_number(self) -> bool:
        return not _numbers(self.number).isdisjoint(_numbers(self.hit.number.lower(), listing=True))

    @property
    def is_the_named_place(self) -> bool:
        """Whether the address is the hit's name, and else only says where that is."""
        others = (
            word for at, word in enumerate(self._typed) if at not in self._name | self._around
        )
        return bool(self._name) and all(_is_link(word) or _is_postcode(word) for word in others)

    @property
    def is_in_another_town(self) -> bool:
        """Whether words follow the street, of which none is the hit's town or postcode."""
        after = range(self.street.words.stop if self.street else 0, len(self._typed))
        return not self._town and any(map(self._is_unexplained, after))

    @property
    def has_another_postcode(self) -> bool:
        return bool(self.hit.postcode and not self._postcode) and any(
            _is_postcode(word) and word.text not in self.number for word in self._typed
        )

    @property
    def is_unconfirmed(self) -> bool:
        """Whether a word before the street may be a part of its name, or another town."""
        start = self.street.words.start if self.street else 0
        touches = start and not self._typed[start].starts_part
        suspects = range(start) if not self._town else [start - 1] if touches else []
        return any(self._is_unexplained(at) and not self._is_company(at, start) for at in suspects)

    def _is_unexplained(self, at: int) -> bool:
        word = self._typed[at]
        if at in self._around | self._name or self._is_company(at, len(self._typed)):
            return False
        if word.is_number:
            return _is_postcode(word) and bool(self.hit.postcode) and word.text not in self.number
        ordinary = "links", "numbers", "units", "remarks"
        is_ordinary = any(word.text in listed(key) for key in ordinary)
        return len(word.text) > 2 and not is_ordinary and word.text not in self.number

    def _is_company(self, at: int, limit: int) -> bool:
        """Whether the run of words from here, up to a comma, a number or `limit`, ends in a legal
        form or another remark."""
        end = at + 1
        while end < limit and not (self._typed[end].starts_part or self._typed[end].is_number):
            end += 1
        return self._typed[end - 1].text in listed("remarks")

    def _covered(self, *names: str, slips: int = 1) -> set[int]:
        spans = (span for name in names for span in self._spans(name) if span.slips <= slips)
        return {at for span in spans for at in span.words}

    def _spans(self, name: str) -> list[Span]:
        return _spans(tuple(self._typed), name)

    def _is_whole_name(self, span: Span) -> bool:
        """False for "Landstrasse" in "Alte Landstrasse", and for "Rue Victor" in "Rue Victor
        Hugo"."""
        typed, (start, stop) = self._typed, (span.words.start, span.words.stop)
        if start and not typed[start].starts_part and not typed[start - 1].is_number:
            before = typed[start - 1]
            is_qualifier = not listed("qualifiers").isdisjoint(before.spellings)
            is_joined = typed[start].gap == "-" or before.names_a_kind or is_qualifier
            if is_joined and len(before.text) > 1 and start - 1 not in self._around:
                return False
        while stop < len(typed) and not typed[stop].starts_part and _is_link(typed[stop]):
            stop += 1
        if stop == len(typed) or typed[stop].starts_part or typed[stop].is_number:
            return True
        following = typed[stop].text
        return stop in self._around or any(
            following in listed(key) for key in ("numbers", "units", "remarks")
        )

    def _number(self, street: range) -> str:
        """The number beside the street: behind it or before it, and first within its part."""
        head, tail = (
            "".join(word.gap + word.text for word in words)
            for words in (self._typed[: street.start], self._typed[street.stop :])
        )
        head += self._typed[street.start].gap
        behind = re.match(rf"(\W*)(?:(?:{'|'.join(listed('numbers'))})\W*)?({_NUMBER})", tail)
        before = re.search(rf"(?:(\b[a-z]+)\W*)?(?<![\d/-])({_NUMBER})(\W*)$", head)
        found = []
        if behind and street.stop not in self._postcode:
            is_apart, is_long = "," in behind[1], re.match(rf"\d{{{_POSTCODE_DIGITS}}}", behind[2])
            if not (is_apart and is_long):
                found.append((2 * bool(is_apart or is_long), behind[2]))
        if before and before[1] not in listed("units") and street.start - 1 not in self._postcode:
            found.append((1 + 2 * ("," in before[3]), before[2]))
        return min(found)[1] if found else ""


@lru_cache(256)
def _spans(typed: tuple[Word, ...], name: str) -> list[Span]:
    """Where the typed words spell the name, the best first."""
    named = tuple(split(name))
    digits, found = [word.text for word in named if word.is_number], []
    for start in range(len(typed) if named else 0):
        for stop in range(start + 1, min(start + len(named) + 2, len(typed)) + 1):
            words = typed[start:stop]
            if stop > start + 1 and words[-1].starts_part:
                break
            pairs = product(_spellings(words), _spellings(named))
            slips = min((OSA.distance(a, b, score_cutoff=1) for a, b in pairs), default=2)
            may_slip = len(name) >= _LETTERS_FOR_A_SLIP and digits == [
                word.text for word in words if word.is_number
            ]
            if slips <= may_slip:
                found.append(Span(range(start, stop), slips))
    found.sort(key=lambda span: (span.slips, len(span.words)))
    # A longer span that only adds a letter or a link to a better one says nothing new.
    return [
        span
        for at, span in enumerate(found)
        if all(set(span.words).isdisjoint(better.words) for better in found[:at])
    ]


@lru_cache(4096)
def _spellings(words: tuple[Word, ...]) -> frozenset[str]:
    """The words as one, in each way that they may be meant. Links such as "de" may be left out."""
    ways = ((*word.spellings, *[""] * _is_link(word)) for word in words)
    return frozenset(map("".join, islice(product(*ways), _MOST_SPELLINGS))) - {""}


def _short_names(town: str) -> set[str]:
    """Such as "Biel" for "Biel/Bienne", and "Frankfurt" for "Frankfurt am Main"."""
    head = re.split(rf"[ -](?:{'|'.join(listed('links'))})[ -]", town)[0]
    return {town, head, *re.split(r"[/()]| - ", town)}


def _numbers(text: str, *, listing: bool = False) -> set[str]:
    """The houses in a number such as 12-14. In a typed 12/3, the 3 may be a flat; in the `listing`
    of a map, it belongs to the house."""
    text = text.replace(" ", "")
    found = {text, *re.split("[-;,]", text)} if listing else {text, re.split("[-/]", text)[0]}
    return {number.lstrip("0") for number in found} - {""}


def _is_link(word: Word) -> bool:
    return word.text in listed("links")


def _is_postcode(word: Word) -> bool:
    return word.is_number and len(word.text) >= _POSTCODE_DIGITS
