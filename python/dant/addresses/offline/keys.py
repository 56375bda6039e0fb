"""The keys under which names are indexed: their words without case, accents, spaces or punctuation,
once for each way to spell out the abbreviations."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product

from dant.addresses.spelling import ORDINAL_ENDINGS, Word, listed, split

_MOST_KEYS = 24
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
    """Keys for the short forms that still mean the street: without links, with initials, and with
    "str" at the end, in which a slip hides the abbreviation."""
    yield from keys_without_links(words)
    for key in keys(words):
        if key.endswith(("strasse", "straat")):
            yield key[: key.rindex("str") + len("str")]
    if given := _given_names(words):
        for form in words, _without_links(words):
            yield from _joined(
                (word.text[0], word.text) if word in given else word.spellings[:2]
                for word in _without_ordinals(form)
            )


def partial_keys(words: Sequence[Word]) -> Iterator[str]:
    """Keys for parts of a name: "Avenue Poincaré" and "Raymond Poincaré" for "Avenue Raymond
    Poincaré"."""
    given = _given_names(words)
    if given and listed("qualifiers").isdisjoint(word.text for word in given):
        kept = _without_links(words)
        yield from keys([word for word in kept if word not in given])
        yield from keys([word for word in kept if not is_kind(word)])


def town_keys(name: str) -> list[str]:
    """The keys of a town's name, also without what stands in brackets and by its first word."""
    words, bare = split(name), split(re.sub(r"\(.*?\)", "", name))
    found = [*keys(words), *keys(bare), *keys_without_links(bare)]
    first = bare[0].text if bare else ""
    if len(first) >= _SHORTEST_FIRST_WORD and first not in listed("short") | listed("qualifiers"):
        found.append(first)
    return [key for key in dict.fromkeys(found) if key]


def postcode_key(postcode: str) -> str:
    """A postcode's first four or more digits, without the zeros that spreadsheets drop in front. It
    is empty for such as the British."""
    found = re.search(r"\d{4,}", postcode)
    return found[0].lstrip("0") if found else ""


def is_kind(word: Word) -> bool:
    """Whether the word is a kind of street on its own, as "rue" is and "Landstraße" is not."""
    return word.text in listed("kinds")


def _given_names(words: Sequence[Word]) -> list[Word]:
    """The words before the last, if a name has its kind apart: "Josef" in "Josef-Murr-Weg"."""
    names = [word for word in _without_links(words) if not is_kind(word)]
    if len(names) == len(_without_links(words)) or any(word.is_number for word in names):
        return []
    return names[:-1] if len(names) <= _MOST_GIVEN_NAMES + 1 else []


def _without_links(words: Sequence[Word]) -> list[Word]:
    return [word for word in words if word.text not in listed("links")]


def _without_ordinals(words: Sequence[Word]) -> Iterator[Word]:
    for at, word in enumerate(words):
        if not (at and not word.gap and words[at - 1].is_number and word.text in ORDINAL_ENDINGS):
            yield word


def _joined(spellings: Iterable[Sequence[str]]) -> list[str]:
    ways = islice(product(*spellings), _MOST_KEYS)
    return [_THREE_ALIKE.sub(r"\1\1", "".join(way)) for way in ways]
