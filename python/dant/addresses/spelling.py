"""The words of an address, and the ways in which each may be spelt. words.toml has the lists."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from dant.tables.vocabulary import UMLAUTS, plain

BRITISH_POSTCODE = re.compile(r"([a-z]{1,2}[0-9][a-z0-9]?) ?[0-9][abd-hjlnp-uw-z]{2}\b")
# Abbreviations with a point inside, as "P.zza", "V.le" and "n.º".
_POINTED = r"[cflpv]\.(?:zz?a|l[ei]|lli|so|go|da)\b|n\.o\b"
# What precedes a word, the word, and a point behind it.
_WORD = re.compile(
    rf"([\W_]*)(\b{BRITISH_POSTCODE.pattern}|{_POINTED}|[^\W\d_]+|[0-9]+)"
    r"(?=(\.?))"
)
_BREAK = re.compile(r"[,;|()\[\]\n\r\t]|\s[-/\u2013\u2014]\s")
_LIGATURES = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o"})
# Roman numerals up to 39, as in "Albert II" and "Via XX Settembre".
_ROMAN_ONES = "", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"
_NUMERALS = {"x" * (value // 10) + _ROMAN_ONES[value % 10]: str(value) for value in range(2, 40)}
# What follows the digits of an ordinal number.
ORDINAL_ENDINGS = frozenset(["st", "nd", "rd", "th", "er", "re", "ere", "eme", "ieme", "ste", "de"])
# A kind of street at the end of a word counts behind at least this many letters.
_SHORTEST_STEM = 2


class Word(NamedTuple):
    # In lower case and without accents: letters, digits, or a British postcode.
    text: str
    # The text, and what else it may mean, as "strasse" for "str" and "staedtle" for "städtle".
    spellings: tuple[str, ...]
    # The spaces and punctuation before it.
    gap: str
    # Whether it is the first word, or follows a comma or the like.
    starts_part: bool
    # If it is a kind of street, such as "av", or ends in one: the words that this may stand for.
    kinds: tuple[str, ...]
    # In lower case, with its accents.
    typed: str

    @property
    def is_number(self) -> bool:
        return self.text.isdecimal()

    @property
    def is_a_numeral(self) -> bool:
        return len(self.text) > 1 and self.text in _NUMERALS

    @property
    def names_a_kind(self) -> bool:
        return bool(self.kinds)


def split(text: str) -> list[Word]:
    """The words of a text. Digits and letters are apart, so "12a" is two words."""
    found: list[Word] = []
    for gap, typed, _, point in _WORD.findall(unicodedata.normalize("NFKC", text).lower()):
        letters, spellings, kinds = _spellings(typed, bool(point))
        starts_part = not found or (gap != " " and _BREAK.search(gap) is not None)
        found.append(Word(letters, spellings, gap, starts_part, kinds, typed))
    return found


@cache
def word_list(key: str) -> frozenset[str]:
    """The words of one of the lists in words.toml, in all languages."""
    return frozenset(form for entry in _entries(key) for word in entry for form in _plain(word))


@lru_cache(1 << 16)
def _spellings(typed: str, has_point: bool) -> tuple[str, tuple[str, ...], tuple[str, ...]]:
    """A word's `text`, `spellings` and `kinds`."""
    forms = _plain(typed.replace(".", "").replace(" ", ""))
    text = forms[0]
    # A numeral is known by its value alone, so that "III" is no slip for "II".
    if len(text) > 1 and text in _NUMERALS:
        return text, (_NUMERALS[text],), ()
    ways = (text, f"{text}.") if has_point else (text,)
    meanings = [word for way in ways for word in _meanings().get(way, ())]
    found, kinds = [*forms, *meanings], []
    if text in word_list("kinds"):
        kinds = meanings or [text]
    for ending, kind in () if kinds else _endings():
        letters = ending.removesuffix(".") if has_point else ending
        if text.endswith(letters) and len(text) >= len(letters) + _SHORTEST_STEM:
            found += [form.removesuffix(letters) + kind for form in forms]
            kinds.append(kind)
    return text, tuple(dict.fromkeys(found)), tuple(kinds)


def _plain(word: str) -> list[str]:
    """The word without accents, and then with its umlauts spelt out."""
    word = word.translate(_LIGATURES)
    return list(dict.fromkeys([plain(word), plain(word.translate(UMLAUTS))]))


@cache
def _meanings() -> dict[str, list[str]]:
    """The words that each abbreviation may stand for."""
    found: dict[str, list[str]] = {}
    for word, *abbreviations in (*_entries("kinds"), *_entries("short"), *_entries("counting")):
        for abbreviation in abbreviations:
            found.setdefault(plain(abbreviation), []).append(plain(word))
    return found


@cache
def _endings() -> list[tuple[str, str]]:
    """Each way to type an ending, with the ending in full."""
    return [(plain(way), plain(entry[0])) for entry in _entries("endings") for way in entry]


def _entries(key: str) -> Iterator[list[str]]:
    for language in _languages().values():
        yield from filter(None, map(str.split, language.get(key, "").split(",")))


@cache
def _languages() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8"))
