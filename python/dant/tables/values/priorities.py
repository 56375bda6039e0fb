"""Priorities as people type them: numbers, words, letters, or yes and no."""

import re
from collections.abc import Collection

from dant.tables import vocabulary
from dant.tables.values import cells

LEVELS = "low", "normal", "high", "urgent"
# P1 is more important than P2.
_LAST_RANK = 5
_RANK = re.compile(f"[Pp][0-{_LAST_RANK}]")


def of_a_word(text: str) -> int | None:
    """The level of a word, also with a number or a noun, as in "1 - Critical" or "low priority"."""
    words = vocabulary.words_of(re.sub(r"^[Pp]?\d\b|\(\d\)$", "", text))
    bare = [word for word in words if word not in vocabulary.words("priority")]
    name = "".join(bare or words)
    return next((level for level, key in enumerate(LEVELS) if name in vocabulary.words(key)), None)


def of_texts(texts: Collection[str]) -> dict[str, int]:
    """The levels of those texts of one column that are no numbers. Letters count only if all
    belong to one scale, as C is the highest of L, M, H, C and the lowest of A, B, C."""
    if all(cells.is_yes_or_no(text) and text != "-1" for text in texts):
        return {text: int(cells.yes(text)) for text in texts}
    levels = {text: level for text in texts if (level := of_a_word(text)) is not None}
    levels |= {text: _LAST_RANK - int(text[1]) for text in texts if _RANK.fullmatch(text)}
    letters = {text: text.lower() for text in texts if len(text) == 1 and text.isalpha()}
    for scale in vocabulary.codes("priorities"):
        if set(letters.values()) <= set(scale):
            return levels | {text: scale.index(letter) for text, letter in letters.items()}
    return levels


def scale_of(text: str) -> str:
    """The way in which a priority is written. Levels of different scales cannot be compared."""
    if _RANK.fullmatch(text):
        return "ranks"
    return "words" if any(map(str.isalpha, text)) else "numbers"
