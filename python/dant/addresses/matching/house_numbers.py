"""House numbers, as an address has them beside its street and as the map has them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from dant.addresses.spelling import ORDINAL_ENDINGS, Word, word_list

# Words that follow a house number as a letter does, as in "4 bis".
_SUFFIX_WORDS = "bis", "ter", "quater"
# What stands between the numbers of "3-7" and "12/3".
_JOINS = "-", "/", "+", "\u2013"
_MOST_DIGITS = 5
LOWEST_POSTCODE = 1000
# A range such as 3-7 stands for each of its numbers if it spans no more than this.
_WIDEST_RANGE = 20


class TypedNumber(NamedTuple):
    # It is made of the words from `start` up to `end`, with any "No." in front.
    start: int
    end: int
    # What it may mean, the likeliest first: "12/3" is "12-3", or flat 3 of "12".
    readings: tuple[str, ...]
    # The plain number, such as 12 for "12a".
    value: int
    # Whether it seems to count something else, as in "flat 3" and "2nd floor".
    is_of_a_unit: bool
    # What follows a slash. In front of a street, "3/12" may also be flat 3 of number 12.
    after_a_slash: str = ""


class MappedNumbers(NamedTuple):
    # The readings that mean a house of the map exactly.
    exact: frozenset[str]
    # Those that its range includes.
    included: frozenset[str]


def typed_numbers(words: Sequence[Word]) -> list[TypedNumber]:
    found: list[TypedNumber] = []
    for at, word in enumerate(words):
        is_new = not found or found[-1].end <= at
        if is_new and word.is_number and len(word.text) <= _MOST_DIGITS:
            found.append(_number_at(words, at))
    return found


def without_its_letter(words: Sequence[Word], number: TypedNumber) -> TypedNumber:
    """The number without a letter that stands apart and may begin the street: "4 W 5th Avenue"."""
    last = words[number.end - 1]
    if len(number.readings) > 1 or last.is_number or not last.gap:
        return number
    return number._replace(end=number.end - 1, readings=(str(number.value),))


def has_house_number(words: Sequence[Word]) -> bool:
    """Whether any number is too short for a postcode, and is no flat's or box's."""
    numbers = typed_numbers(words)
    return any(number.value < LOWEST_POSTCODE and not number.is_of_a_unit for number in numbers)


def _number_at(words: Sequence[Word], at: int) -> TypedNumber:
    first, end = _with_letter(words, at)
    readings, after_a_slash = [first], ""
    has_second = end < len(words) and words[end].is_number and words[end].gap.strip() in _JOINS
    # In "12 - 9490 Vaduz", a postcode follows.
    if has_second and (len(words[end].text) < 4 or len(words[at].text) > 2):
        join, (second, end) = words[end].gap.strip(), _with_letter(words, end)
        after_a_slash = second if join == "/" else ""
        readings = [f"{first}-{second}", first]
    elif end < len(words) and words[end].is_a_numeral and not words[end].starts_part:
        # The Dutch "12 II" is "12-2".
        readings, end = [f"{first}-{words[end].spellings[0]}", first], end + 1
    start = at
    while not words[start].starts_part and words[start - 1].text in word_list("numbers"):
        start -= 1
    before = "" if words[start].starts_part else words[start - 1].text
    is_of_a_unit = before in word_list("units") or _counts_a_floor(words, at, end)
    return TypedNumber(
        start, end, tuple(readings), int(words[at].text), is_of_a_unit, after_a_slash
    )


def _with_letter(words: Sequence[Word], at: int) -> tuple[str, int]:
    """The number at a word with any letter behind it, as in "12 a" and "4bis"; and their end."""
    digits = str(int(words[at].text))
    if at + 1 == len(words) or words[at + 1].starts_part:
        return digits, at + 1
    letter, following = words[at + 1], words[at + 2 : at + 3]
    is_letter = letter.text in _SUFFIX_WORDS or (len(letter.text) == 1 and not letter.is_number)
    # A letter that stands apart may begin what follows: "c/o", "D-80331", "r. Haute", "z. Hd.".
    begins_more = letter.gap and any(word.gap != " " and not word.starts_part for word in following)
    return (digits + letter.text, at + 2) if is_letter and not begins_more else (digits, at + 1)


def _counts_a_floor(words: Sequence[Word], at: int, end: int) -> bool:
    """Whether the number is an ordinal, or stands before a unit that has no number of its own."""
    following = words[end : end + 2]
    if not following or following[0].starts_part:
        return False
    if not following[0].gap and following[0].text in ORDINAL_ENDINGS:
        return True
    has_its_own = len(following) > 1 and following[1].is_number and not following[1].starts_part
    is_apart = words[at].starts_part or words[at - 1].is_number
    return following[0].text in word_list("units") and is_apart and not has_its_own


@lru_cache(1 << 14)
def mapped_numbers(text: str) -> MappedNumbers:
    """Reads a house number of the map, such as "12/A", "3-7" or "76, 76a"."""
    parts = [
        re.findall(r"(?<!\d)0*(\d{1,6})(?:[ /-]?([a-z]+))?", part)
        for part in re.split("[,;]", text.lower())
    ]
    exact = {"-".join(map("".join, part)) for part in parts}
    included = {"".join(number) for part in parts for number in part[:1]}
    for part in parts:
        if len(part) == 2 and "-" in text:
            low, high = (int(digits) for digits, _ in part)
            if 0 < high - low <= _WIDEST_RANGE:
                included.update(map(str, range(low, high + 1, 1 if (high - low) % 2 else 2)))
    return MappedNumbers(frozenset(exact), frozenset(included))


def plain_value(text: str) -> int | None:
    """The first number in a house number of the map."""
    found = re.search(r"\d{1,6}", text)
    return int(found[0]) if found else None
