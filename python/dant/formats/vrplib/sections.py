"""Runs of numbers in the benchmark formats, which may wrap over lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, islice

import numpy as np

from dant.errors import InputError
from dant.model import limits
from dant.model.arrays import Floats
from dant.phrasing import quoted
from dant.tables.files.sizes import has_more_words
from dant.tables.files.text import line_at

_CHUNK = 1 << 20
_SPACE = re.compile(r"\s|$")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def normalise(text: str) -> str:
    """Turns semicolons, quotes and commas into spaces, and decimal commas into points."""
    if not any(mark in text for mark in ';",'):
        return text
    text = text.replace(";", " ").replace('"', " ")
    text = re.sub(r"(?<!\d),|,(?![-+\d])", " ", text)
    spaced = re.search(r"\d[^\S\n]+[-+\d]", text)
    if not spaced or "." in text:
        # Then the commas separate, unless they stand among spaces and so must group thousands.
        return text if spaced else text.replace(",", " ")
    with_comma = (match[0] for match in re.finditer(r"(?<!\S)[^\s,]+,\S+", text))
    return text if all(map(_GROUPED.fullmatch, with_comma)) else text.replace(",", ".")


def scalar(text: str, what: str) -> float:
    """One number, which may have a decimal comma."""
    if _GROUPED.fullmatch(text):
        raise InputError(f"{what}: {_cause(text)}")
    value = _number(text.replace(",", "."))
    if value is None:
        raise InputError(f"{what}: {_cause(text)}")
    return value


@dataclass(frozen=True)
class Section:
    """The numbers between two offsets of a file's text."""

    name: str
    text: str
    start: int
    end: int

    @property
    def body(self) -> str:
        return normalise(self.text[self.start : self.end])

    def error(self, cause: str, index: int | None = None) -> InputError:
        """An error at the number with this index, or else at the section's heading."""
        offset = self.start
        if index is not None:
            token = next(islice(re.finditer(r"\S+", self.body), index, None), None)
            offset += token.start() if token else len(self.body.rstrip())
        return InputError(f"line {line_at(self.text, offset)}: {self.name}: {cause}")

    def values(self) -> Floats:
        parts = [np.empty(0)]
        for chunk in _chunks(self.body):
            words = chunk.split()
            try:
                if "_" in chunk:
                    raise ValueError
                parts.append(np.fromiter(map(float, words), np.float64, len(words)))
            except ValueError:
                index = next(i for i, word in enumerate(words) if _number(word) is None)
                raise self.error(_cause(words[index]), sum(map(len, parts)) + index) from None
        return np.concatenate(parts)

    def line_lengths(self) -> list[int]:
        """The number of values on each line that has any."""
        return [size for line in self.body.split("\n") if (size := len(line.split()))]

    def lists(self) -> list[tuple[int, list[int]]]:
        """The whole numbers of each line that has any, with the index of its first."""
        values = self.values()
        if (wrong := (values != np.floor(values)) | ~(np.abs(values) < 1e15)).any():
            raise self.error(
                f"{values[wrong.argmax()]:g} is not a whole number", int(wrong.argmax())
            )
        sizes = self.line_lengths()
        numbers = values.astype(int).tolist()
        starts = accumulate(sizes, initial=0)
        return [(at, numbers[at : at + size]) for at, size in zip(starts, sizes, strict=False)]

    def width(self, count: int | None) -> int:
        """The width of rows of a number and some amounts: 2, unless all `count` lines have more
        values."""
        first = self.text[self.start : min(self.end, self.start + 4096)].strip().partition("\n")[0]
        width = len(normalise(first).split())
        if not 2 < width <= 1 + limits.LOAD_KINDS:
            return 2
        lines = self.line_lengths()
        return width if set(lines) == {width} and count in (None, len(lines)) else 2

    def rows(self, count: int | None, *widths: int) -> Floats:
        """`count` rows, or any number, of the first of `widths` that fits."""
        most = limits.CUSTOMERS + 1
        if has_more_words(self.text, self.start, self.end, most * max(widths)):
            raise self.error(
                f"there are more rows than the limit of {limits.CUSTOMERS:,} customers"
            )
        values = self.values()
        for width in widths:
            if len(values) == width * (len(values) // width if count is None else count):
                return values.reshape(-1, width)
        lengths = self.line_lengths()
        usual = next((w for w in widths if lengths.count(w) > len(lengths) / 2), None)
        odd = next((row for row, length in enumerate(lengths) if length != usual), None)
        if usual and odd is not None:
            cause = f"this line has {lengths[odd]} values, and the others {usual}"
            cut = "; is the file truncated?" if odd == len(lengths) - 1 else ""
            raise self.error(cause + cut, odd * usual)
        width = usual or widths[0]
        cause = (
            f"{len(values):,} values do not make {f'{count:,} ' if count else ''}rows of {width}"
        )
        cut = "; is the file truncated?" if count and len(values) < count * width else ""
        raise self.error(cause + cut)


def _chunks(text: str) -> Iterator[str]:
    """Pieces that end between words, so that not all words are in memory at once."""
    start = 0
    while start < len(text):
        space = _SPACE.search(text, min(start + _CHUNK, len(text)))
        end = space.end() if space else len(text)
        yield text[start:end]
        start = end


def _number(word: str) -> float | None:
    try:
        return None if "_" in word else float(word)
    except ValueError:
        return None


def _cause(word: str) -> str:
    if _GROUPED.fullmatch(word):
        plain, decimal = word.replace(",", ""), word.replace(",", ".")
        return f"{quoted(word)} could mean {plain} or {decimal}; write one of these"
    return f"{quoted(word)} is not a number"
