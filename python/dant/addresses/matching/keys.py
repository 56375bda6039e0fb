"""The keys under which names are indexed: their words without case, accents, spaces or punctuation,
once for each way to spell out the abbreviations."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, product

from dant.addresses.spelling import BRITISH_POSTCODE, ORDINAL_ENDINGS, Word, split, word_list

_MOST_KEYS = 128
# "Schlossstraße" is also written with two.
_THREE_ALIKE = re.compile(r"([a-z])\1\1+")
# A town's first word names it, as in "Frankfurt am Main", if it has at least this many letters.
_SHORTEST_FIRST_WORD = 5
_MOST_GIVEN_NAMES = 3


def keys(words: Sequence[Word]) -> list[str]:
    return _joined(word.spellings for word in _without_ordinals(words))


def keys_without_links(words: Sequence[Word]) -> list[str]:
    """The keys without such words as "de la". There are none if the name has no such word, or if
    only a kind of street would be left."""
    kept = _without_links(words)
    return keys(kept) if len(kept) < len(words) and not all(map(is_kind, kept)) else []


def shortened_keys(words: Sequence[Word]) -> Iterator[str]:
    """Keys for the short forms that still mean the street: without links, and with "str" at
    the end, in which a slip hides the abbreviation."""
    yield from keys_without_links(words)
    for key in keys(words):
        if key.endswith(("strasse", "straat")):
            yield key[: key.rindex("str") + len("str")]


def initial_keys(words: Sequence[Word]) -> Iterator[str]:
    """Keys with initials, as "J.-Murr-Weg" has."""
    if given := _given_names(words):
        for form in words, _without_links(words):
            yield from _joined(
                (word.text[0], word.text) if word in given else word.spellings[:2]
                for word in _without_ordinals(form)
            )


def partial_keys(words: Sequence[Word]) -> Iterator[str]:
    """Keys for parts of a name: "Avenue Poincaré" and "Raymond Poincaré" for "Avenue Raymond
    Poincaré"."""
    given, kept = _given_names(words), _without_links(words)
    if given and word_list("qualifiers").isdisjoint(word.text for word in given):
        yield from keys([word for word in kept if word not in given])
    if any(map(is_kind, kept)):
        yield from keys([word for word in kept if not is_kind(word)])


def town_keys(*names: str) -> frozenset[str]:
    """The keys of towns' names: whole, without what stands in brackets, in each language of such
    as "Biel/Bienne", and by the first word."""
    return frozenset(key for name in names for key in _town_keys(name) if key)


@lru_cache(1 << 16)
def _town_keys(name: str) -> list[str]:
    found = keys(split(name))
    for words in map(split, re.sub(r"\(.*?\)", "", name).split("/")):
        found += [*keys(words), *keys_without_links(words)]
        first = words[0].text if words else ""
        is_common = first in word_list("short") or first in word_list("qualifiers")
        found += [first] * (len(first) >= _SHORTEST_FIRST_WORD and not is_common)
    return found


def postcode_key(postcode: str) -> str:
    """A postcode's first four or more digits, without the zeros that spreadsheets drop in front; or
    the first half of a British one. It is empty for any other."""
    if british := BRITISH_POSTCODE.match(postcode.lower()):
        return british[1]
    found = re.search(r"\d{4,}", postcode)
    return found[0].lstrip("0") if found else ""


def street_names(name: str) -> list[str]:
    """The names in one such as "Rue Haute - Hoogstraat"."""
    return [part.strip() for part in re.split(r";| [-/] ", name)]


def is_kind(word: Word) -> bool:
    """Whether the word is a kind of street on its own, as "rue" is and "Landstraße" is not."""
    return word.text in word_list("kinds")


def _given_names(words: Sequence[Word]) -> list[Word]:
    """The words before the last, if a name has its kind apart: "Josef" in "Josef-Murr-Weg"."""
    names = [word for word in _without_links(words) if not is_kind(word)]
    if len(names) == len(_without_links(words)) or any(word.is_number for word in names):
        return []
    return names[:-1] if len(names) <= _MOST_GIVEN_NAMES + 1 else []


def _without_links(words: Sequence[Word]) -> list[Word]:
    return [word for word in words if word.text not in word_list("links")]


def _without_ordinals(words: Sequence[Word]) -> Iterator[Word]:
    for at, word in enumerate(words):
        follows_digits = at and not word.gap and words[at - 1].is_number
        if not (follows_digits and (word.text in ORDINAL_ENDINGS or word.text == "e")):
            yield word


def _joined(spellings: Iterable[Sequence[str]]) -> list[str]:
    ways = islice(product(*spellings), _MOST_KEYS)
    return [_THREE_ALIKE.sub(r"\1\1", "".join(way)) for way in ways]
