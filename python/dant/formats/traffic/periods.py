"""A period of traffic as it is typed."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.model import limits
from dant.model.traffic import FACTORS
from dant.phrasing import quoted
from dant.tables.files.opener import NAMES_NO_FILE
from dant.tables.values import cells
from dant.tables.values.ranges import Range

EXAMPLE = "07:00-09:00=1.6"


class StatedPeriod(NamedTuple):
    # What messages call it: the option with its value, or a file and a row.
    place: str
    bounds: Range
    # A factor as a float, or else the source of a matrix.
    pace: Any
    # Whether its plain numbers are in the instance's unit even among times of day.
    is_literal: bool = False


def pace_in(cell: Any, mark: str | None, folder: Path | None) -> float | Path:
    """Parses a factor, or the name of a matrix's file in `folder`, if there is one."""
    try:
        factor = cells.number(cell, mark)
    except cells.CellError as error:
        path = (folder or Path()) / cells.text(cell)
        has_extension = path.suffix[1:].isalpha()
        if folder is None and has_extension:
            raise cells.CellError(NAMES_NO_FILE) from None
        if folder and (has_extension or (cell != "" and os.path.exists(path))):
            return path
        if cells.reads_two_ways(cells.text(cell)):
            raise
        raise cells.CellError(
            f"{quoted(cell)} is neither a factor such as 1.6 nor a file of travel times"
        ) from error
    try:
        limits.require_number("the factor", _shortest(factor), *FACTORS, positive=True)
    except InputError as error:
        raise cells.CellError(str(error)) from None
    return factor


def _shortest(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) < 1e15 else value
