"""Numbers and text as people type them into cells."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any

from dant.phrasing import quoted
from dant.tables import vocabulary

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\+?inf(inity)?", re.IGNORECASE)
# Numbers such as 1,234, which read one way in English and another in most of Europe.
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"[-+]?\d{1,3}([ '\u2019\u00a0\u202f\u2009]\d{3})+([.,]\d+)?")
_DECIMAL = {
    mark: re.compile(rf"(?m)^(?!{_TWO_WAYS.pattern}$)[-+]?[\d{other}]*[{mark}]\d+$")
    for mark, other in (".,", ",.")
}
_UNIT = re.compile(r"(?m)(?<=\d) ?[^\W\d_][\w.]{0,20}$")
# The minus sign, and the wide forms of digits and signs that East Asian keyboards type.
_SIGNS = {0x2212: "-"} | {0xFEE0 + ord(sign): sign for sign in "+,-.0123456789"}
_TICKS = "\u2713", "\u2714", "\u2714\ufe0f", "\u2611", "\u2705"


class CellError(ValueError):
    """Why a cell is refused. The table adds the row and the column."""


class Uncalculated(str):
    """A workbook's formula, in place of the result that it lacks."""

    __slots__ = ()


class Formatted(str):
    """A workbook's number, followed by a space and the unit that its format shows."""

    __slots__ = ()

    @classmethod
    def of(cls, value: float, unit: str) -> "Formatted":
        digits = text(value)
        # A further 0 keeps the point from being taken to group thousands.
        return cls(f"{digits}{'0' * reads_two_ways(digits)} {unit}")


def text(cell: Any) -> str:
    if type(cell) is str:
        return cell
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, dt.time) and not cell.second:
        return cell.strftime("%H:%M")
    return str(cell)


def says(cell: Any, *keys: str) -> bool:
    """Whether the cell is one of the vocabulary's words for these keys."""
    return vocabulary.joined(text(cell)) in vocabulary.words(*keys)


def is_yes(cell: Any) -> bool:
    return cell in _TICKS or says(_without_zero_decimals(cell), "yes")


def is_yes_or_no(cell: Any) -> bool:
    return is_yes(cell) or cell == "-" or says(_without_zero_decimals(cell), "no")


def _without_zero_decimals(cell: Any) -> str:
    """Programs write 1.0 and 0.0 in a column that has gaps."""
    return re.sub(r"^([01])[.,]0{1,2}$", r"\1", text(cell))


def yes(cell: Any) -> bool:
    if not is_yes_or_no(cell):
        raise CellError(f"{quoted(cell)} is not yes or no")
    return is_yes(cell)


def items(listing: str) -> list[str]:
    """The items of a cell such as "fridge, tail lift"."""
    return [
        item for part in re.split(r"[,;|\n]", listing) if (item := part.strip()) not in ("", "-")
    ]


def figures(cells: Iterable[Any]) -> str:
    """The cells that are text, each on a line and without a unit."""
    lines = "\n".join([cell for cell in cells if type(cell) is str])
    return lines if _has_no_letters(lines) else _UNIT.sub("", lines)


def suffixes(cells: Iterable[Any]) -> list[str]:
    """The words that follow numbers, as units do."""
    lines = "\n".join([cell for cell in cells if isinstance(cell, str)])
    return [] if _has_no_letters(lines) else _UNIT.findall(lines)


def _has_no_letters(text: str) -> bool:
    return text.isascii() and text.lower() == text.upper()


def decimal_mark(figures: str) -> str | None:
    """The decimal mark that some line shows beyond doubt, unless lines contradict each other."""
    marks = [mark for mark, shown in _DECIMAL.items() if mark in figures and shown.search(figures)]
    return marks[0] if len(marks) == 1 else None


def assumed_mark(delimiter: str, figures: str) -> str | None:
    """The decimal mark for numbers such as 1,234, if no other number in the file shows it.

    Among whole numbers the separator may well group thousands, except for a point in a file
    that separates by commas. Where every number has three decimals, it does not.
    """
    if not re.search(r"(?m)^(?!0$)\d+$", figures):
        return "," if delimiter != "," and "," in figures else "."
    return "." if delimiter != ";" and "," not in figures else None


def reads_two_ways(figure: str) -> bool:
    return _TWO_WAYS.fullmatch(figure) is not None


def number(cell: Any, mark: str | None) -> float:
    """Parses a number. `mark` is the decimal mark to assume in one such as 1,234; None refuses
    that."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        try:
            return float(cell)
        except OverflowError:
            raise CellError("the number is too large") from None
    if isinstance(cell, Formatted):
        return float(cell.partition(" ")[0])
    given = str(cell).translate(_SIGNS).removeprefix("'").removesuffix("°")
    if mark == "." and _PLAIN.fullmatch(given):
        return float(given)
    if _TWO_WAYS.fullmatch(given):
        whole, decimal = re.sub("[.,]", "", given), given.replace(",", ".")
        if mark is None:
            raise CellError(
                f"{quoted(cell)} could mean {whole} or {float(decimal):g}; write it without a"
                " thousands separator, or with another number of decimals"
            )
        return float(decimal if mark in given else whole)
    if _SPACED.fullmatch(given):
        given = re.sub(r"[^-+\d.,]", "", given)
    for group, point in (",", r"\."), (".", ","):
        grouped = rf"[-+]?[1-9]\d{{0,2}}([{group}]\d{{3}})+({point}\d+)?"
        if re.fullmatch(grouped, given):
            given = given.replace(group, "")
    given = given.replace(",", ".")
    if not _PLAIN.fullmatch(given):
        raise CellError(f"{quoted(cell)} is not a number")
    return float(given)
