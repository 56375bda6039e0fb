"""Which roles a heading may have, by a role's names and by the words that may stand around them."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from dant.tables import vocabulary
from dant.tables.values import units

# How well a heading matches, from the best: a preferred name, a name, one among further words, or
# one among words that are less sure.
PREFERRED, NAMED, COMPOSED, LOOSE = range(4)
# The suffixes of the roles of a second and third window or break.
FURTHER = " 2", " 3"
_LONGEST = 80
_MOST_WORDS = 7
_LIKE_UNITS = {"deg", "units", "pcs", "in"}
# A word boundary without a space, as in "timeFrom" and "from2", but not in "dm3".
_WORD_BOUNDARY = re.compile(
    r"(?<=[a-z])(?=[A-Z][a-z])|(?i:(?<=[a-z]{2})(?<!dm|cm|ft)(?=[1-3](?![a-z\d])))"
)

Rank = tuple[int, int]


class Rule(NamedTuple):
    role: str
    # The role's names, as `vocabulary.joined` gives them. An empty name matches a heading that
    # consists only of `around` words.
    names: Sequence[str]
    preferred: Sequence[str] = ()
    around: frozenset[str] = frozenset()
    # The heading must also have one of these words, such as "break" in "break from".
    subject: frozenset[str] = frozenset()
    # Whether a 2 or a 3 in the heading gives a role with that suffix.
    numbered: bool = False
    # Further words that may stand around a name, for a match that all others outrank.
    loosely_around: frozenset[str] = frozenset()


def rule(section: str, role: str, *around: str, numbered: bool = False) -> Rule:
    """A rule with the vocabulary's names for the role. `around` are keys of the vocabulary's
    words."""
    names, preferred = vocabulary.names(section, role), vocabulary.preferred(section, role)
    return Rule(role, names, preferred, vocabulary.words(*around), numbered=numbered)


class Headings:
    """The rules for one kind of table. `suffices` says whether a set of roles makes such a
    table. `lesser` roles count towards a header only where the others do not suffice. There, so do
    the `telling` roles, if each has a name among the words of some heading."""

    def __init__(
        self,
        rules: Iterable[Rule],
        suffices: Callable[[Collection[str]], bool],
        lesser: Iterable[str] = (),
        telling: Iterable[str] = (),
    ) -> None:
        self.rules, self.suffices, self.lesser = list(rules), suffices, frozenset(lesser)
        self.telling = frozenset(telling)
        self._ranks = [
            {name: (NAMED, at) for at, name in enumerate(rule.names)}
            | {name: (PREFERRED, at) for at, name in enumerate(rule.preferred)}
            for rule in self.rules
        ]

    @property
    def roles(self) -> list[str]:
        endings = ((rule.role, ("", *FURTHER) if rule.numbered else ("",)) for rule in self.rules)
        return list(dict.fromkeys(role + end for role, ends in endings for end in ends))

    def is_told_by(self, headings: Iterable[str]) -> bool:
        """Whether each `telling` role is named in a heading of its own, as in "shop_lat" and
        "shop_lon"."""
        pairs = zip(self.rules, self._ranks, strict=True)
        names = {rule.role: ranks.keys() for rule, ranks in pairs if rule.role in self.telling}
        named = [
            {role for role in names if not names[role].isdisjoint(_words(heading))}
            for heading in headings
            if len(heading) <= _LONGEST
        ]
        return bool(names) and all({role} in named for role in names)

    def match(self, heading: str) -> dict[str, Rank]:
        found: dict[str, Rank] = {}
        if len(heading) > 2 * _LONGEST or not re.search(r"[^\W\d_]", heading):
            return found
        words = _words(heading)
        digits = [word for word in words if word in ("1", "2", "3")]
        for rule, ranks in zip(self.rules, self._ranks, strict=True):
            numbered = rule.numbered and len(digits) == 1
            rest = tuple(word for word in words if not (numbered and word in digits))
            if rank := _rank(rest, rule, ranks):
                role = f"{rule.role} {digits[0]}" if numbered and digits != ["1"] else rule.role
                found[role] = min(rank, found.get(role, rank))
        return found


def _rank(words: tuple[str, ...], rule: Rule, ranks: dict[str, Rank]) -> Rank | None:
    forms = _without_units(words)
    if not rule.subject:
        if exact := [ranks[key] for key in map("".join, forms) if key and key in ranks]:
            return min(exact)
    elif not any(word in "".join(words) for word in rule.subject):
        return None
    if not (rule.around or rule.subject):
        return None
    choices = [(COMPOSED, rule.around)]
    choices += [(LOOSE, rule.around | rule.loosely_around)] if rule.loosely_around else []
    for quality, around in choices:
        cores = {core for form in forms for core in _cores(form, around, rule.subject)}
        if found := [ranks[core][1] for core in cores if core in ranks]:
            return quality, min(found)
    return None


def key(heading: object) -> str:
    """A heading without its case, accents, spacing and unit."""
    return "".join(_without_units(_words(str(heading)[: 2 * _LONGEST]))[-1])


@lru_cache(1024)
def _words(heading: str) -> tuple[str, ...]:
    bare = units.BRACKETS.sub(" ", heading)
    words = vocabulary.words_of(_WORD_BOUNDARY.sub(" ", bare))
    return tuple(" ".join(words).replace("pick up", "pickup").split())


@lru_cache(1024)
def _without_units(words: tuple[str, ...]) -> list[tuple[str, ...]]:
    """The words, followed by their versions with one trailing unit after another removed."""
    forms = [words]
    while len(words) > 1 and (words[-1] in _LIKE_UNITS or units.named(words[-1])):
        forms.append(words := words[:-1])
    return forms


@lru_cache(1024)
def _cores(words: tuple[str, ...], around: frozenset[str], subject: frozenset[str]) -> set[str]:
    """What may be left without the words around a name, also where they are written as one."""
    if not 0 < len(words) <= _MOST_WORDS or sum(map(len, words)) > _LONGEST:
        return set()
    links, spare = vocabulary.words("link"), around | subject
    choices = [
        _peeled(word, spare) | ({""} if word in links and 0 < at < len(words) - 1 else set())
        for at, word in enumerate(words)
    ]
    # The "de" of "hora de entrega" is no "from".
    inner = {word for word in words[1:-1] if word in links}
    return set(map("".join, islice(product(*choices), 5000))) - inner


def _peeled(word: str, spare: frozenset[str]) -> set[str]:
    """A word with any of the `spare` ones taken off its ends, as "lieferzeitvon" gives "von"."""
    found, pending = {word}, [word]
    while pending:
        part = pending.pop()
        rests = {""} if part in spare else set()
        for cut in range(2, len(part) - 1):
            head, tail = part[:cut], part[cut:]
            # German and Dutch join words with an s.
            if cut > 2 and not spare.isdisjoint((head, head.removesuffix("s"))):
                rests.add(tail)
            if tail in spare and (len(tail) > 2 or tail in ("nr", "id")):
                rests |= {head, head.removesuffix("s")}
        pending += rests - found
        found |= rests
    return found
