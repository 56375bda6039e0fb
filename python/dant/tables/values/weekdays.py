"""Days of the week in one cell, such as "Mon-Fri", "Di, Do", "du lundi au jeudi" or "MWF"."""

import re
from collections.abc import Collection, Iterable
from functools import cache

from dant.tables import vocabulary

# Days from 1 for Monday to 7 for Sunday.
Week = frozenset[int]

EVERY_DAY: Week = frozenset(range(1, 8))
WORKING_DAYS: Week = frozenset(range(1, 6))
_GROUPS = {"working days": WORKING_DAYS, "weekend": EVERY_DAY - WORKING_DAYS, "daily": EVERY_DAY}
_LONGEST = 120
_DASH = "-"


def of_texts(texts: Collection[str], headings: Iterable[str]) -> dict[str, Week]:
    """The days of those texts that name any. "Di" is Tuesday in German and Sunday in French, so
    all are read in the language that fits the most of them, or else that of the `headings`. A text
    that still has two readings is left out."""
    readings = {
        name: {text: days for text in texts if (days := _days(text, name))}
        for name in vocabulary.languages()
    }
    most = max(map(len, readings.values()))
    best = [name for name, reading in readings.items() if len(reading) == most]
    if any(readings[name] != readings[best[0]] for name in best):
        likely = vocabulary.likely_languages(headings) or [vocabulary.languages()["english"]]
        best = [name for name in best if vocabulary.languages()[name] in likely] or best
    first, *others = (readings[name] for name in best)
    return {
        text: days
        for text, days in first.items()
        if all(other.get(text, days) == days for other in others)
    }


def _days(text: str, language: str) -> Week | None:
    if len(text) > _LONGEST:
        return None
    if group := _group(vocabulary.joined(text)):
        return group
    plain = re.sub(r"[- ]feiras?\b", "", vocabulary.plain(text))
    plain = re.sub(r"[\u2010-\u2015~]|\.\.|\b(t/m|tot en met)\b", _DASH, plain)
    # "Mrs" is not Monday, Thursday and Saturday.
    if re.fullmatch(r"[A-Z][a-z]+\.?", text) and len(_named(plain.rstrip("."), language, 0)) > 1:
        return None
    days: list[int] = []
    in_range = False
    # "Lun-Mer-Ven" is a list.
    is_list = re.search(r"-[\w. ]+-", plain) and not re.search(r"\w\.? +\w", plain)
    for word in re.findall(r"[^\W_]+|-", plain):
        if named := _named(word, language, days[-1] if days else 0):
            while in_range and days[-1] % 7 + 1 != named[0]:
                days.append(days[-1] % 7 + 1)
            days += named
            in_range = False
        elif days and (word == _DASH or word in vocabulary.words("through")):
            in_range = not is_list
        elif word not in vocabulary.words("and", "on"):
            return None
    return None if in_range else frozenset(days)


def _group(word: str) -> Week | None:
    return next((days for key, days in _GROUPS.items() if word in vocabulary.words(key)), None)


def _named(word: str, language: str, previous: int) -> list[int]:
    """The days of one word. It may run short forms together, as "TuTh" does."""
    forms, short = _forms(language)
    if group := _group(word):
        return sorted(group)
    if len(word) > 1 and (day := forms.get(word) or forms.get(re.sub(r"(?<=...)s$", "", word))):
        return [day]
    parts = short.findall(word)
    if "".join(parts) != word:
        return []
    days = []
    for part in parts:
        # The second T of "MTWTF" is Thursday.
        later = (day for form, day in forms.items() if form[0] == part and day > previous)
        previous = forms[part] if forms[part] > previous else min(later, default=forms[part])
        days.append(previous)
    return days if days == sorted(set(days)) else []


@cache
def _forms(language: str) -> tuple[dict[str, int], re.Pattern[str]]:
    """The day of each name, abbreviation and letter, and a pattern for the shortest of these."""
    words = vocabulary.languages()[language]
    found: dict[str, set[int]] = {}
    for day, name in enumerate(map(vocabulary.joined, words["words"]["weekdays"]), 1):
        for size in range(2, len(name) + 1):
            found.setdefault(name[:size], set()).add(day)
    forms = {form: min(days) for form, days in found.items() if len(days) == 1}
    for codes in vocabulary.codes("weekdays", [words]):
        forms |= {code: day for day, code in enumerate(codes, 1)}
    short = sorted((form for form in forms if len(form) < 3), key=len, reverse=True)
    return forms, re.compile("|".join(short))
