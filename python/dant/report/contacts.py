"""Which of the carried columns are a stop's name, and which its address."""

from collections.abc import Sequence
from itertools import pairwise

from dant.model.address_match import MATCH_HEADINGS
from dant.model.instance import Instance
from dant.tables import vocabulary
from dant.tables.values.cells import says, text


class Contacts:
    def __init__(self, instance: Instance) -> None:
        self._instance, headings = instance, list(instance.attributes)
        self.names = [heading for heading in headings if _is_of(heading, "person")]
        self._addresses: list[str] = []
        for before, heading in pairwise(["", *headings]):
            # A house number, such as "No" after "Street".
            is_number = before in self._addresses[:1] and says(heading, "number")
            if heading not in self.names and (
                is_number or _is_of(heading, "address", "person", "number")
            ):
                self._addresses.append(heading)
        if instance.reading._vroom:
            self.names = headings
        # A driver is told of a doubtful position in words, and not by its kind of match.
        ours = [name for name in MATCH_HEADINGS if name in headings and instance.reading._addresses]
        known = self.names + self._addresses + ours[-1:]
        self._others = [heading for heading in headings if heading not in known]

    def name(self, node: int) -> str:
        """The stop's name, or "" if it has only an id."""
        return ", ".join(self._cells(self.names, node).values())

    def address(self, node: int) -> str:
        return ", ".join(self._cells(self._addresses, node).values())

    def remarks(self, node: int) -> str:
        """All other cells, each after its heading."""
        return "; ".join(map(": ".join, self._cells(self._others, node).items()))

    def _cells(self, headings: Sequence[str], node: int) -> dict[str, str]:
        if not headings:
            return {}
        cells = ((str(heading), self._instance.attributes[heading][node]) for heading in headings)
        return {heading: text(cell) for heading, cell in cells if _is_filled(cell)}


def _is_of(heading: str, kind: str, *beside: str) -> bool:
    """Whether the heading has a word of this kind, and otherwise only words of the kinds
    `beside`."""
    words = {word.rstrip("0123456789") for word in vocabulary.heading_words(str(heading))} - {""}
    known = vocabulary.words(kind)
    others = vocabulary.words("receiving", "link", *beside)
    return vocabulary.joined(heading) in known or (bool(words & known) and words <= known | others)


def _is_filled(cell: object) -> bool:
    """Whether the cell has a value. A frame has several marks for an empty cell."""
    return bool(cell) if isinstance(cell, str) else str(cell) not in ("None", "nan", "NaT", "<NA>")
