"""Keys that VROOM ignores, and which of them deserve a warning."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from dant.phrasing import counted, quoted

_MOST_WARNINGS = 10
# The most distinct keys that are judged, and the longest key that may be a slip.
_MOST_JUDGED, _LONGEST = 1_000, 40
# The keys of an answer's routes and steps. Only an answer has those in `_ONLY_OF_ANSWERS`.
_ONLY_OF_ANSWERS = frozenset(["arrival", "waiting_time", "violations"])
_OF_ANSWERS = _ONLY_OF_ANSWERS | {
    *("vehicle", "job", "cost", "setup", "service", "duration", "distance", "priority", "load"),
    *("amount", "delivery", "pickup", "geometry", "description", "location", "location_index"),
}
# Keys with one of these words state a constraint or a cost, unless they end in one of `_LABELS`.
_CONSTRAINTS = {
    *("max", "maximum", "min", "minimum", "limit", "allowed", "required", "skill", "skills"),
    *("window", "windows", "tw", "earliest", "latest", "deadline", "release", "shift", "break"),
    *("breaks", "service", "setup", "duration", "speed", "priority", "cost", "costs", "fixed"),
    *("capacity", "demand", "amount", "load", "weight", "volume", "quantity"),
}
_LABELS = {"id", "name", "code", "ref", "type", "unit", "center", "centre", "note", "notes"}
# By kind of object, the advice for keys that VROOM has elsewhere.
_ELSEWHERE = {
    "problem": dict.fromkeys(["g", "geometry"], "give `g` in `options`")
    | dict.fromkeys("ltxc", "it belongs in `options`"),
    "options": {"geometry": "did you mean `g`?"},
    "job": {"capacity": "did you mean `delivery`?", "demand": "did you mean `delivery`?"},
    "shipment": dict.fromkeys(
        ["location", "location_index", "setup", "service", "time_windows", "time_window"],
        "it belongs in the shipment's `pickup` or `delivery`",
    ),
    "shipment's step": dict.fromkeys(
        ["amount", "skills", "priority"], "it belongs to the shipment itself"
    )
    | dict.fromkeys(["delivery", "pickup"], "give the shipment an `amount`"),
    "vehicle": dict.fromkeys(
        ["fixed", "per_hour", "per_task_hour", "per_km"], "it belongs in `costs`"
    )
    | {"max_load": "did you mean `capacity`?"},
    "break": dict.fromkeys(["location", "location_index"], "a break has no place"),
}


class StrayKeys:
    """Gathers unknown keys, so that each gets one warning for each kind of object."""

    def __init__(self, known: Mapping[str, Collection[str]]) -> None:
        self._known = known
        # By kind of object and key, the first place and the number of objects.
        self._found: dict[tuple[str, str], tuple[str, int]] = {}

    def note(self, fields: Mapping[str, Any], kind: str, path: str) -> None:
        known, found = self._known[kind], self._found
        is_pasted = kind == "step" or not _ONLY_OF_ANSWERS.isdisjoint(fields)
        for key in fields:
            if key not in known and not (is_pasted and key in _OF_ANSWERS):
                first, objects = found.get((kind, key), (path, 0))
                if objects or len(found) < _MOST_JUDGED:
                    found[kind, key] = first, objects + 1

    def doubts(self) -> Iterator[str]:
        found = []
        for (kind, key), (path, objects) in self._found.items():
            if advice := _advice(key, kind, self._known[kind]):
                more = f", here and in {objects - 1:,} more" * (objects > 1)
                found.append(f"{path}: the key {quoted(key)} is ignored{more}; {advice}")
        yield from found[:_MOST_WARNINGS]
        if rest := found[_MOST_WARNINGS:]:
            yield f"ignored likewise: {counted(len(rest), 'further key')}"


def _advice(key: str, kind: str, known: Collection[str]) -> str:
    """What to do about a key that looks like a slip or a constraint; empty for any other."""
    if len(key) > _LONGEST:
        return ""
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", key)]
    if advice := _ELSEWHERE.get(kind, {}).get("_".join(words)):
        return advice
    if meant := _nearest("".join(words), known):
        return f"did you mean `{meant}`?"
    if kind == "options":
        return "the options are `g`, `l`, `t`, `x` and `c`"
    if _CONSTRAINTS.isdisjoint(words) or words[-1] in _LABELS:
        return ""
    return "VROOM's format has no such key there"


def _nearest(letters: str, known: Collection[str]) -> str:
    """The known key that is spelt alike. Longer keys may differ in more letters, and an `id` with
    a prefix such as "_" is another program's."""
    from rapidfuzz.distance import OSA  # Deferred: few problems need it.

    slips, meant = min((OSA.distance(letters, key.replace("_", "")), key) for key in known)
    return meant if meant != "id" and slips <= (len(meant) >= 4) + (len(meant) >= 9) else ""
