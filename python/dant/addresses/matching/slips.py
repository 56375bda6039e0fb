"""The keys that a mistyped name may mean."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from rapidfuzz import process
from rapidfuzz.distance import OSA


class Slips:
    """Finds keys within a few slips of a typed one. A slip is a letter that is missing, added or
    wrong, or two letters that are swapped."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._keys = keys

    def nearest(self, typed: str, most: int) -> tuple[int, list[str]]:
        """The fewest slips, up to `most`, that make a key of `typed`, and those keys."""
        digits = _digits(typed)
        found = [
            (int(slips), key)
            for length in range(len(typed) - most, len(typed) + most + 1)
            if (keys := self._by_length.get(length))
            for key, slips, _ in process.extract(
                typed, keys, scorer=OSA.distance, score_cutoff=most, limit=None
            )
            # "5th Avenue" is no slip for "6th Avenue".
            if _digits(key) == digits
        ]
        fewest = min(found)[0] if found else most
        return fewest, [key for slips, key in found if slips == fewest]

    @cached_property
    def _by_length(self) -> dict[int, list[str]]:
        found = defaultdict(list)
        for key in self._keys:
            found[len(key)].append(key)
        return found


def _digits(key: str) -> str:
    return re.sub(r"\D+", "", key)
