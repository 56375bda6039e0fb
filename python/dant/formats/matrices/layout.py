"""The rows that a matrix must have, and what can be wrong with it in any format."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dant.errors import InputError
from dant.formats.draft import FileRows
from dant.model import limits
from dant.model.arrays import Floats, Id

HOW_TO_FORBID = "to forbid a leg, use inf or leave it empty"


def absurd(value: float) -> str:
    return f"{value:g} is no cost or time; {HOW_TO_FORBID}"


class Layout(NamedTuple):
    """A matrix without labels has the instance's rows in the order of its file. If the instance is
    one day of that file, it may also have all the file's rows."""

    ids: Sequence[Id]
    file_rows: FileRows | None
    # A minute in the matrix's unit, for values that state theirs.
    minute: float = 1.0
    # What the rows stand for, in messages.
    subject: str = "the depot and the stops"

    @property
    def sizes(self) -> list[int]:
        return [len(self.ids), *([self.file_rows.total] if self.file_rows else [])]

    def picked(self, size: int) -> Sequence[int]:
        """The instance's rows in a matrix of `size` rows."""
        return self.file_rows.kept if self.file_rows and size != len(self.ids) else range(size)

    def require_shape(self, shape: Sequence[int]) -> None:
        if tuple(shape) not in [(size, size) for size in self.sizes]:
            size, nodes = " by ".join(map(str, shape)) or "a single number", len(self.ids)
            size = f"one row of {size}" if len(shape) == 1 else size
            raise InputError(f"the matrix is {size}, but {self.subject} make {nodes} by {nodes}")
        limits.require_size(shape[0], matrix=True)

    def cut(self, matrix: Floats) -> Floats:
        self.require_shape(matrix.shape)
        rows = self.picked(len(matrix))
        return matrix if len(rows) == len(matrix) else matrix[np.ix_(rows, rows)]
