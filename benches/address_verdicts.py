"""Judges what the lookup found for a retyped address, or for an invented one."""

from collections import defaultdict
from collections.abc import Iterable
from enum import Enum

from dant.model.address_match import AddressMatch
from mapped_houses import NEAR_METRES, House, folded, metres
from rapidfuzz.distance import DamerauLevenshtein
from retyping import Typed


class Verdict(Enum):
    FOUND = "found as a house"
    AMBIGUOUS = "ambiguous as typed"
    MISSED = "missed"
    OFF = f"a house over {NEAR_METRES} m off"
    REJECTED = "invented and not matched"
    MATCHED = "invented and matched"


class Judge:
    def __init__(self, houses: Iterable[House]) -> None:
        self._by_number: dict[str, list[House]] = defaultdict(list)
        for house in houses:
            self._by_number[folded(house.number)].append(house)

    def verdict(self, typed: Typed, match: AddressMatch) -> Verdict:
        if match.kind == "house" and match.position:
            is_near = metres(match.position, typed.house.position) <= NEAR_METRES
            return Verdict.FOUND if is_near else Verdict.OFF
        return Verdict.AMBIGUOUS if self._is_ambiguous(typed) else Verdict.MISSED

    def _is_ambiguous(self, typed: Typed) -> bool:
        """Whether the text fits a house elsewhere as well as the one that it means."""
        meant, street = typed.house, folded(typed.street)
        edits = DamerauLevenshtein.distance(street, folded(meant.street))
        return any(
            DamerauLevenshtein.distance(street, folded(other.street)) <= edits
            and (not typed.names_town or other.town == meant.town)
            and metres(other.position, meant.position) > NEAR_METRES
            for other in self._by_number[folded(meant.number)]
        )


def invented_verdict(match: AddressMatch) -> Verdict:
    is_matched = match.kind in ("house", "interpolated", "street")
    return Verdict.MATCHED if is_matched else Verdict.REJECTED
