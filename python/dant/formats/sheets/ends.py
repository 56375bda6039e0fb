"""Headings that name one end of a route or of a shipment, as "start_lat" and "Abholadresse" do."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache, lru_cache

from dant.tables import vocabulary
from dant.tables.headings.matching import COMPOSED, Headings, Rank, Rule, rule
from dant.tables.values import units

POSITIONS = "latitude", "longitude", "x", "y", "position"
ADDRESSES = "address", "street", "house number", "postcode", "town", "state", "country"
PLACES = *POSITIONS, *ADDRESSES
START, END = "start", "end"
PICKUP, DELIVERY = "pickup", "delivery"
# By end, the keys of its words in the vocabulary. The end that is tried first comes first, so that
# "end depot lat" is no start.
OF_A_ROUTE = {END: ("end",), START: ("start", "home", "depot")}
OF_A_SHIPMENT = {PICKUP: ("pickup", "from"), DELIVERY: ("delivery", "to")}

_LONGEST = 80
# The most words in a name of an end, as in "ship to".
_MOST_WORDS = 2

Ends = Mapping[str, tuple[str, ...]]


class HeadingsWithEnds(Headings):
    """Adds roles such as "start latitude" to the `known` ones: one for each of the `ends` and
    `roles`. Only those of places are found by their headings."""

    def __init__(self, known: Headings, ends: Ends, roles: Collection[str]) -> None:
        of_ends = [f"{end} {role}" for end in ends for role in roles]
        rules = [*known.rules, *(Rule(role, ()) for role in of_ends)]
        super().__init__(rules, known.suffices, [*known.lesser, *of_ends], known.telling)
        self._known, self._ends = known, ends

    def match(self, heading: str) -> dict[str, Rank]:
        found = self._known.match(heading)
        if of_an_end := place_of_an_end(heading, self._ends):
            end, rest = of_an_end
            found |= {f"{end} {role}": (COMPOSED, 0) for role in _places().match(rest)}
        return found


def place_of_an_end(heading: str, ends: Ends) -> tuple[str, str] | None:
    """For the heading of a position or an address at one of the `ends`: that end, and the heading
    without it."""
    for end, keys in ends.items():
        if rest := _place_without(heading, keys):
            return end, rest
    return None


def is_a_place(heading: str) -> bool:
    return bool(_places().match(heading))


def names_only(heading: str, keys: tuple[str, ...]) -> bool:
    """Whether the heading says no more than an end, as "Pickup" and "start point" do."""
    spare = _words("around") | vocabulary.words("link")
    rests = without(units.BRACKETS.sub(" ", heading), keys)
    return any(spare.issuperset(vocabulary.words_of(rest)) for rest in rests)


def without(heading: str, keys: tuple[str, ...]) -> Iterator[str]:
    """The ways to read a heading without a word for an end. Brackets stay, as they hold units."""
    if len(heading) > _LONGEST:
        return
    names, brackets = _words(*keys), units.bracketed(heading)
    bare = units.BRACKETS.sub(" ", heading)
    if vocabulary.joined(brackets) in names:
        yield bare.strip()
    words, links = vocabulary.heading_words(bare), vocabulary.words("link") | {"l"}
    for size in range(_MOST_WORDS, 0, -1):
        for at in range(len(words) - size + 1):
            if "".join(words[at : at + size]) in names:
                before = words[:at]
                # The "de" of "heure de livraison" is no "from".
                while len(before) > 1 and before[-1] in links:
                    before.pop()
                yield " ".join([*before, *words[at + size :], brackets]).strip()
    for at, word in enumerate(words):
        for cut in () if word in names else range(len(word) - 1, 1, -1):
            # German and Dutch join words with an s.
            if not names.isdisjoint((word[:cut], word[:cut].removesuffix("s"))):
                yield " ".join([*words[:at], word[cut:], *words[at + 1 :], brackets]).strip()


@lru_cache(1024)
def _place_without(heading: str, keys: tuple[str, ...]) -> str | None:
    spare = _words("around", "home", "depot")
    for rest in without(heading, keys):
        words = vocabulary.words_of(units.BRACKETS.sub(" ", rest))
        kept = [word for word in words if word not in spare | vocabulary.words("link")]
        for form in rest, " ".join([*kept, units.bracketed(rest)]).strip():
            if _places().match(form):
                return form
    return None


@cache
def _words(*keys: str) -> frozenset[str]:
    lists = (vocabulary.names("words" if key == "depot" else "ends", key) for key in keys)
    return frozenset(name for names in lists for name in names)


@cache
def _places() -> Headings:
    return Headings([rule("stops", role) for role in PLACES], bool)
