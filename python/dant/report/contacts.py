"""Which of the columns that travel along are a stop's name, and which its address."""

from collections.abc import Sequence

from dant.model.instance import Instance
from dant.tables import looks, vocabulary
from dant.tables.cells import text


class Contacts:
    def __init__(self, instance: Instance) -> None:
        self._instance, headings = instance, list(instance.attributes)
        self._addresses = [own for own in headings if _is_address(own)]
        self.names = [own for own in headings if _is_name(own)]
        if instance.reading._vroom:
            self.names = headings
        self._others = [own for own in headings if own not in self.names + self._addresses]

    def name(self, node: int) -> str:
        """Empty if only the id names it."""
        return ", ".join(self._cells(self.names, node).values())

    def address(self, node: int) -> str:
        return ", ".join(self._cells(self._addresses, node).values())

    def remarks(self, node: int) -> str:
        """All other cells, each after its heading."""
        return "; ".join(map(": ".join, self._cells(self._others, node).items()))

    def _cells(self, headings: Sequence[str], node: int) -> dict[str, str]:
        if not headings:
            return {}
        cells = ((str(own), self._instance.attributes[own][node]) for own in headings)
        return {heading: text(cell) for heading, cell in cells if cell is not None and text(cell)}


def _is_name(heading: str) -> bool:
    known, words = vocabulary.words("person"), vocabulary.heading_words(str(heading))
    return bool(words) and (known | vocabulary.words("link")).issuperset(words)


def _is_address(heading: str) -> bool:
    return looks.has_word(str(heading), "address") and not looks.has_word(str(heading), "elsewhere")
