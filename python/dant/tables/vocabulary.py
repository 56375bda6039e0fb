"""The words of sheets in several languages, which `languages/` keeps as data."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).with_name("languages")
_PREFERRED = "preferred"
# Sections that say nothing of the language of a sheet of stops.
_WITHOUT_A_VOTE = "status", "states", "codes", "ends"
_ACCENTS = re.compile("[\u0300-\u036f]")
UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})

Language = dict[str, dict[str, list[str]]]


def plain(text: str) -> str:
    """The text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold().replace("\u2019", "'")


def words_of(text: object) -> list[str]:
    return re.findall(r"[^\W_]+", plain(str(text)))


def heading_words(heading: str) -> list[str]:
    """The words of a heading, which may be in camel case, as "timeFrom" is."""
    return words_of(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))


def joined(text: object) -> str:
    """The `plain` text without spaces and punctuation."""
    return "".join(words_of(text))


@cache
def _load(name: str) -> Language:
    import tomllib  # Deferred: a benchmark file needs no words.

    text = (_FOLDER / f"{name}.toml").read_text("utf-8")
    return {
        section: {key: [name.strip() for name in names.split(",")] for key, names in lists.items()}
        for section, lists in tomllib.loads(text).items()
    }


@cache
def languages() -> dict[str, Language]:
    """All languages by name, English first."""
    found = {file.stem for file in _FOLDER.glob("*.toml")}
    return {name: _load(name) for name in ["english", *sorted(found - {"english", _PREFERRED})]}


def spellings(section: str, key: str) -> Iterator[str]:
    """A key's names as the languages write them, and with umlauts spelt out."""
    for language in languages().values():
        for name in language.get(section, {}).get(key, ()):
            yield from dict.fromkeys((name, name.lower().translate(UMLAUTS)))


@cache
def names(section: str, key: str) -> tuple[str, ...]:
    """A key's names in all languages, each `joined`."""
    return tuple(dict.fromkeys(map(joined, spellings(section, key))))


def preferred(section: str, key: str) -> tuple[str, ...]:
    return tuple(map(joined, _load(_PREFERRED).get(section, {}).get(key, ())))


@cache
def words(*keys: str) -> frozenset[str]:
    return frozenset(name for key in keys for name in names("words", key))


def codes(key: str, among: Iterable[Language] | None = None) -> list[tuple[str, ...]]:
    """The sets of short forms for a key, such as ("p", "d"), in some languages or in all."""
    chosen = languages().values() if among is None else among
    lists = (names for language in chosen for names in language.get("codes", {}).get(key, ()))
    return [tuple(map(joined, names.split("/"))) for names in lists]


@cache
def meanings(section: str) -> dict[str, str]:
    """The key of each name in a section."""
    keys = list(languages()["english"][section])
    return {name: key for key in reversed(keys) for name in names(section, key)}


@cache
def pattern(key: str) -> str:
    """A regular expression that matches a key's words in `plain` text."""
    found = sorted({plain(name) for name in spellings("words", key)}, key=lambda w: (-len(w), w))
    return f"(?:{'|'.join(map(re.escape, found))})"


@cache
def numbered(key: str) -> dict[str, int]:
    """Months or weekdays by their number from 1, with every abbreviation that fits only one."""
    found: dict[str, set[int]] = {}
    for language in languages().values():
        for number, name in enumerate(map(joined, language["words"][key]), 1):
            for size in range(2, len(name) + 1):
                found.setdefault(name[:size], set()).add(number)
    return {name: min(numbers) for name, numbers in found.items() if len(numbers) == 1}


def likely_languages(headings: Iterable[str]) -> list[Language]:
    """The languages that know the most of these headings' words, English words aside."""

    def known(language: Language) -> set[str]:
        sections = (language[name] for name in language.keys() - _WITHOUT_A_VOTE)
        lists = (names for section in sections for names in section.values())
        return {word for names in lists for name in names for word in words_of(name)}

    english, *others = languages().values()
    used = {word for heading in headings for word in words_of(heading)}
    used -= known(english) | known(_load(_PREFERRED))
    votes = [len(used & known(language)) for language in others]
    return [
        language for language, count in zip(others, votes, strict=True) if count == max(votes) > 0
    ]
