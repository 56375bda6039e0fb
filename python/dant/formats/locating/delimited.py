"""Text with separators, in which each field that is not edited stays as it was typed."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from dant.formats.locating.edits import Edits, Value, degrees_text
from dant.tables.values import cells

# A spreadsheet takes a field that starts so for a formula, unless it is only a number.
_FORMULA = re.compile(r'("?)(?=[=@]|[-+](?![\d .,]*"?$))')
_QUOTED = re.compile(r'[ \u200b]*"((?:[^"]|"")*+)"[ \u200b]*')

# The fields of a row, each with its quotation marks.
Record = list[str]


class Dialect(NamedTuple):
    delimiter: str
    line_end: str = "\r\n"
    # Without the byte-order mark, Excel garbles all but English names.
    encoding: str = "utf-8-sig"


def records_of(text: str, delimiter: str) -> list[Record]:
    """Splits the text into the same rows as `text_grid` does. The module csv would lose the
    quotation marks and the spaces."""
    mark = re.escape(delimiter)
    records: list[Record] = [[]]
    pattern = rf"(?P<field>{_QUOTED.pattern}|[^{mark}\n]*)(?P<end>[{mark}\n])"
    for found in re.finditer(pattern, text.removesuffix("\n") + "\n"):
        records[-1].append(found["field"])
        if found["end"] == "\n":
            records.append([])
    return records[:-1]


def text_of(field: str) -> str:
    found = _QUOTED.fullmatch(field)
    return found[1].replace('""', '"') if found else field


def field_of(text: str, delimiter: str) -> str:
    needs_quotes = any(mark in text for mark in (delimiter, '"', "\n", "\r"))
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def defuse(records: Iterable[Record]) -> int:
    """Puts a space before each field that a spreadsheet would run, and returns their number. Unlike
    an apostrophe, a space is no part of an id or an address when the file is read."""
    count = 0
    for record in records:
        for at, field in enumerate(record):
            if found := _FORMULA.match(field):
                record[at] = f"{found[1]} {field[found.end() :]}"
                count += 1
    return count


def decimal_mark(columns: Sequence[Sequence[str]], delimiter: str) -> str:
    """The mark of the first column that shows one. Positions with another would change how numbers
    such as 1,234 are read."""
    figures = list(map(cells.figures, columns))
    shown = [*map(cells.decimal_mark, figures), *two_way_marks(figures, delimiter)]
    return next(filter(None, shown), "," if delimiter == ";" else ".")


def two_way_marks(figures: Iterable[str], delimiter: str) -> Iterator[str]:
    """For each column with numbers such as 1,234, the mark that this delimiter suggests."""
    for column in figures:
        if any(map(cells.reads_two_ways, column.split("\n"))):
            yield cells.assumed_mark(delimiter, column) or "."


def write(records: Sequence[Record], dialect: Dialect, mark: str, edits: Edits) -> bytes:
    def field(value: Value) -> str:
        text = value if isinstance(value, str) else degrees_text(value).replace(".", mark)
        return field_of(text, dialect.delimiter)

    lines = []
    for number, record in enumerate(records, 1):
        if changes := edits.cells.get(number):
            record = record + [""] * (max(changes) + 1 - len(record))
            for column, value in changes.items():
                record[column] = field(value)
        lines.append(dialect.delimiter.join(record) + dialect.line_end)
    return "".join(lines).encode(dialect.encoding, "replace")
