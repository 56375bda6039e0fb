"""The cells that are written into a sheet."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

# A text, or degrees.
Value = str | float


class Edits(NamedTuple):
    # By the row's number from 1, and then by the column's index from 0.
    cells: Mapping[int, Mapping[int, Value]]
    # The number of the header's row, and the indices of the columns that are added to it.
    header: int
    added: range


# Gives the content of the file with the edits made.
Writer = Callable[[Edits], bytes]


def degrees_text(degrees: float) -> str:
    return f"{degrees:.6f}"
