"""Counts a text file's lines, cells and words piece by piece, in constant memory."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dant.errors import InputError
from dant.tables import limits

_PIECE = 1 << 22
_SEPARATORS = b",;\t|"
_LINES = bytes.maketrans(b"\r", b"\n")
_WORDS = bytes.maketrans(b'\r\t ;"', b"\n" * 5)


class SizeLimit(NamedTuple):
    """The size limits for one kind of file."""

    lines: int
    # The limit from which `lines` follows, as messages state it.
    reason: str
    cells: int = limits.TABLE_CELLS
    # A word in capitals after which the lines are counted anew.
    heading: bytes = b""


def pieces(source: Path | bytes) -> Iterator[bytes]:
    if isinstance(source, bytes):
        yield from (source[at : at + _PIECE] for at in range(0, len(source), _PIECE))
        return
    with source.open("rb") as file:
        while piece := file.read(_PIECE):
            yield piece


def require_within_limits(source: Path | bytes, most: SizeLimit) -> None:
    """Refuses a file with too many lines or cells. Lines that hold only separators do not count."""
    size = len(source) if isinstance(source, bytes) else source.stat().st_size
    ends = (piece.translate(_LINES, _SEPARATORS + b' "\0') for piece in pieces(source))
    if size > 2 * most.lines and _has_more_runs(ends, most.lines, most.heading):
        raise InputError(f"there are more than {most.lines:,} lines; the limit is {most.reason}")
    if size > most.cells:
        # A cell may hold other separators than the file's own, but fewer of them.
        counts = np.zeros(len(_SEPARATORS) + 1, np.int64)
        for piece in pieces(source):
            counts += [
                np.count_nonzero(np.frombuffer(piece, np.uint8) == separator)
                for separator in _SEPARATORS + b"\n"
            ]
            if counts.max() > most.cells:
                raise InputError(f"there are more than the limit of {most.cells:,} cells")


def has_more_words(text: str, start: int, end: int, most: int) -> bool:
    """Whether spaces and semicolons part a stretch of text into more than `most` words."""
    parts = (text[at : min(at + _PIECE, end)] for at in range(start, end, _PIECE))
    words = (part.encode(errors="replace").translate(_WORDS) for part in parts)
    return end - start > 2 * most and _has_more_runs(words, most)


def _has_more_runs(pieces: Iterable[bytes], most: int, heading: bytes = b"") -> bool:
    """Whether there are more than `most` runs of bytes between line feeds."""
    count, before = 0, b"\n"
    last = b""
    for piece in filter(None, pieces):
        if heading:
            # The word may lie across two pieces.
            at, last = (last + piece).upper().rfind(heading), piece[-len(heading) :]
            if at >= 0:
                count, before, piece = 0, b"x", piece[at:] or b"x"
        breaks = np.frombuffer(before + piece, np.uint8) == ord("\n")
        count += int(np.count_nonzero(breaks[:-1] & ~breaks[1:]))
        before = piece[-1:]
        if count > most:
            return True
    return False
