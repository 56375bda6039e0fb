"""Ids on their way into a spreadsheet and back."""

import unicodedata
from collections.abc import Sequence
from functools import cached_property

# A spreadsheet takes a cell that starts with one of these for a formula, or drops the apostrophe.
_FORMULA_STARTS = "=", "+", "-", "@", "\t", "\r", "'"


def escape_formula(text: str) -> str:
    """Text that a spreadsheet will not run. `IdIndex` undoes the change."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


class IdIndex:
    def __init__(self, ids: Sequence[int | str], *, escaped: bool = False) -> None:
        """`escaped` says that the text to be looked up has been through `escape_formula`."""
        self._exact = {str(id_): node for node, id_ in enumerate(ids)}
        self._escaped = escaped

    def find(self, text: str) -> int | None:
        """The node with this id; failing that, the only one that differs just in case, or that a
        spreadsheet might have turned into it, as it turns 007 into 7."""
        if self._escaped and text.startswith("'") and text[1:] in self._exact:
            return self._exact[text[1:]]
        return self._exact[text] if text in self._exact else self._loose.get(_loosely(text))

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        loose: dict[str, int | None] = {}
        for text, node in self._exact.items():
            loose[_loosely(text)] = None if _loosely(text) in loose else node
        return loose


def _loosely(text: str) -> str:
    text = unicodedata.normalize("NFC", text.strip().removeprefix("'").casefold())
    return text.lstrip("0") or "0" if text.isdecimal() else text
