"""Addresses in streets that an extract lacks, though they sound as if it had them."""

import re
from collections.abc import Sequence
from itertools import product
from random import Random

from mapped_houses import House, Region, folded
from rapidfuzz.distance import DamerauLevenshtein
from rapidfuzz.process import extractOne

# Each language's kinds of street, as templates of the rest of the name.
_KINDS = {
    "de": ["{}strasse", "{}weg", "{}gasse", "{}platz", "{}ring", "{}allee"],
    "fr": ["Rue {}", "Avenue {}", "Boulevard {}", "Place {}", "Chemin {}", "Impasse {}", "Quai {}"],
}
_STEMS = {
    "de": "Ahorn, Amsel, Birken, Buchen, Drossel, Erlen, Falken, Föhren, Gerber, Hasel, Holunder,"
    " Kastanien, Kloster, Küfer, Lerchen, Linden, Mozart, Nelken, Oberried, Pappel, Quellen,"
    " Rebhalden, Rosen, Sägerei, Schiller, Sonnhalden, Tannen, Tulpen, Ulmen, Unterfeld, Ziegel",
    "fr": "des Acacias, des Cerisiers, des Lavandes, des Tilleuls, du Lavoir, du Vieux Moulin,"
    " de la Fontaine, de la Liberté, de Bretagne, de Toulouse, Émile Zola, Jean Moulin, Pasteur,"
    " Victor Hugo, Prince Henri, Princesse Louise, Saint-Honoré, du Général Foy, du 8 Mai",
}
# A name that is within this many edits of a real one may be that one with a slip.
_SLIP_EDITS = 2


def invent(
    region: Region, houses: Sequence[House], language: str, count: int, random: Random
) -> list[House]:
    """Every second one has the name and number of one of `houses` with another kind of street. The
    others have a new name. All are in real towns."""
    real, kinds = [folded(name) for name in region.names], _KINDS[language]

    def is_new(street: str) -> bool:
        distance = DamerauLevenshtein.distance
        return extractOne(folded(street), real, scorer=distance, score_cutoff=_SLIP_EDITS) is None

    stems = _STEMS[language].split(", ")
    new = [street for kind, stem in product(kinds, stems) if is_new(street := kind.format(stem))]
    other_kinds = [
        house._replace(street=street)
        for house, kind in product(houses, kinds)
        if (stem := _stem(house.street, kinds)) and is_new(street := kind.format(stem))
    ]
    return [
        random.choice(other_kinds)
        if number % 2
        else random.choice(houses)._replace(street=random.choice(new))
        for number in range(count)
    ]


def _stem(street: str, kinds: Sequence[str]) -> str | None:
    matches = (re.fullmatch(kind.format(r"(.*\w)"), street, re.IGNORECASE) for kind in kinds)
    return next((match[1] for match in matches if match), None)
