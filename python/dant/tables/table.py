"""A grid with a header, whose columns are found by name."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, TypeVar

from dant.errors import InputError
from dant.phrasing import listed, quoted
from dant.tables import cells
from dant.tables.grids import TOP_ROWS, Grid, Judge, Row

T = TypeVar("T")

# Each role's column names, without case, spaces or units. The first is the role's own name.
Roles = Mapping[str, Sequence[str]]

_MINUTES = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1 / 60),
    **dict.fromkeys(("min", "mins", "minutes"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hours"), 60.0),
}
_LOADS = {
    **{unit: unit for unit in ("kg", "t", "lb", "l", "m3")},
    **{"tons": "t", "tonnes": "t", "lbs": "lb"},
}
_UNITS = {*_MINUTES, *_LOADS, "m", "km", "deg", "units", "pcs", "in"}
_TOTALS = re.compile(
    r"(grand |sub ?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|итого|合计|合計)\W*",
    re.IGNORECASE,
)


def heading_words(heading: Any) -> list[str]:
    plain = unicodedata.normalize("NFKD", str(heading)).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def column_key(heading: Any) -> str:
    """A heading without its case, accents, spacing and unit."""
    words = heading_words(re.sub(r"\([^()]*\)|\[[^][]*]", " ", str(heading)[:200]))
    while len(words) > 1 and words[-1] in _UNITS:
        words.pop()
    return "".join(words)


def load_unit(heading: str) -> str | None:
    """From a heading such as "weight (kg)"."""
    return next((_LOADS[word] for word in heading_words(heading) if word in _LOADS), None)


def measure(heading: str) -> str | None:
    """What the unit in a heading measures: "weight" or "volume"."""
    unit = load_unit(heading)
    return unit and ("volume" if unit in ("l", "m3") else "weight")


def _roles_in(row: Row, roles: Roles) -> int:
    keys = {column_key(cell) for cell in row if isinstance(cell, str)}
    return sum(not keys.isdisjoint(names) for names in roles.values())


def judge(roles: Roles) -> Judge:
    return lambda rows: max((_roles_in(row, roles) for row in rows), default=0)


class Table:
    def __init__(
        self,
        grid: Grid,
        roles: Roles,
        *,
        ranked: Iterable[str] = (),
        repeatable: Iterable[str] = (),
    ) -> None:
        """Of several columns for a `ranked` role the first by name wins; otherwise that is an
        error, unless one bears the role's own name. The caller chooses among the `candidates` for a
        `repeatable` role."""
        scores = [_roles_in(row, roles) for row in grid.rows[:TOP_ROWS]]
        if not any(scores):
            example = ", ".join(names[0] for names in roles.values())
            raise InputError(f"no header row was found; it needs column names such as {example}")
        self._grid, self._top = grid, scores.index(max(scores))
        self.header = list(map(cells.text, grid.rows[self._top]))
        self.rows = grid.rows[self._top + 1 :]
        self._require_rectangle()
        keys = list(map(column_key, self.header))
        self.columns: dict[str, int] = {}
        self.candidates: dict[str, list[int]] = {}
        for role, names in roles.items():
            found = [at for name in names for at, key in enumerate(keys) if key == name]
            self.candidates[role] = found
            if len(found) > 1 and role not in repeatable:
                first, second = found[:2]
                clear = role in ranked or keys[first] == names[0]
                if keys[first] == keys[second] or not clear:
                    raise self.header_error(
                        f"the columns {quoted(self.header[first])}"
                        f" and {quoted(self.header[second])}"
                        f" could both be the {role}; keep that name for one of them, and rename"
                        " the other"
                    )
            if found:
                self.columns[role] = found[0]
        self._mark: str | None = None

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def heading(self, role: str) -> str:
        return self.header[self.columns[role]]

    def describe(self, roles: Iterable[str]) -> str:
        return ", ".join(f"{role} = {quoted(self.heading(role))}" for role in roles)

    def cells(self, role: str) -> list[Any]:
        column = self.columns.get(role)
        return [""] * len(self.rows) if column is None else [row[column] for row in self.rows]

    def texts(self, role: str) -> list[str]:
        return list(map(cells.text, self.cells(role)))

    def column_texts(self, column: int) -> list[str]:
        return [cells.text(row[column]) for row in self.rows]

    def holds_numbers(self, column: int) -> bool:
        try:
            return bool([cells.number(row[column], ".") for row in self.rows if row[column] != ""])
        except cells.CellError:
            return False

    def place(self, row: int, role: str | None = None) -> str:
        column = f", column {quoted(self.heading(role))}" if role and role in self else ""
        return self._grid.place(self._top + 1 + row) + column

    def error(self, row: int, role: str | None, cause: str) -> InputError:
        return InputError(f"{self.place(row, role)}: {cause}")

    def header_error(self, cause: str) -> InputError:
        return self.error(-1, None, cause)

    def missing(self, what: str) -> InputError:
        found = listed([quoted(heading) for heading in self.header if heading], 20)
        return self.header_error(f"there is no column for {what}; the columns are {found}")

    def refuse_totals(self, *needed: str) -> None:
        """A row is taken for totals if it says so and lacks one of the `needed` cells, or ends
        the table when none is needed."""
        columns = [self.columns[role] for role in needed]
        for index, row in enumerate(self.rows):
            lacking = any(row[at] == "" for at in columns) or index == len(self.rows) - 1
            first = next(cell for cell in row if cell != "")
            if lacking and isinstance(first, str) and _TOTALS.fullmatch(first):
                raise self.error(index, None, f"{quoted(first)} looks like a totals row; delete it")

    def learn_decimal_mark(self, roles: Iterable[str], *, pasted: Sequence[str] = ()) -> None:
        """`pasted` columns often come from a program that writes points in any country, so among
        semicolons their points say nothing of the other columns."""
        shown = [cell for role in roles for cell in self.cells(role)]
        for cell in chain.from_iterable(map(self.cells, pasted)):
            if self._grid.delimiter != ";" or "." not in str(cell):
                shown.append(cell)
        self._mark = cells.decimal_mark(shown)

    def parse(self, role: str, parse: Callable[[Any], T], default: T | None) -> list[T]:
        """Every cell of a column. An empty one is an error unless there is a `default`."""
        values: list[T] = []
        try:
            for cell in self.cells(role):
                if cell != "":
                    values.append(parse(cell))
                elif default is not None:
                    values.append(default)
                else:
                    raise cells.CellError(f"the {role} is missing")
        except cells.CellError as error:
            raise self.error(len(values), role, str(error)) from None
        return values

    def mark(self, role: str) -> str | None:
        """The decimal mark for numbers such as 1,234 in this column."""
        return self._mark or assumed_mark(self._grid, self.cells(role))

    def numbers(self, role: str, default: float | None = None) -> list[float]:
        mark = self.mark(role)
        return self.parse(role, lambda cell: cells.number(cell, mark), default)

    def minutes_per_unit(self, role: str) -> float | None:
        """From a heading such as "service (s)"."""
        words = heading_words(self.heading(role))[1:] if role in self else []
        return next((_MINUTES[word] for word in words if word in _MINUTES), None)

    def durations(self, role: str, default: float) -> list[float]:
        """Numbers as they are, but in minutes if written as H:MM or headed with a unit."""
        mark, factor = self.mark(role), self.minutes_per_unit(role) or 1.0
        with_seconds = role in self and re.search(r"(?i)(?<![:\w])mm?:ss", self.heading(role))

        def duration(cell: Any) -> float:
            if with_seconds and (shown := re.fullmatch(r"(\d{1,3}):([0-5]\d)", str(cell))):
                return int(shown[1]) + int(shown[2]) / 60
            minutes = cells.clock_minutes(cell)
            return factor * cells.number(cell, mark) if minutes is None else minutes

        return self.parse(role, duration, default)

    def _require_rectangle(self) -> None:
        while self.header and not self.header[-1]:
            self.header.pop()
        width = len(self.header)
        full = len(self._grid.rows[self._top])
        for index, row in enumerate(self.rows):
            if len(row) > full and any(cell != "" for cell in row[full:]):
                cause = f"there are {len(row)} cells, but the header has {full}"
                raise self.error(index, None, f"{cause}; does a value hold the separator?")
            last = index == len(self.rows) - 1
            if len(row) < width and last and self._grid.ends_abruptly:
                cause = f"there are {len(row)} cells, but the header has {width}"
                raise self.error(index, None, f"{cause}; is the file truncated?")
            row.extend([""] * (width - len(row)))


def assumed_mark(grid: Grid, column: Sequence[Any]) -> str | None:
    """For numbers such as 1,234, when no other number in the file shows its decimal mark.

    Among whole numbers the separator may well group thousands, except for a point in a file
    that separates by commas. Where every number has three decimals, it does not.
    """
    written = [cell for cell in column if isinstance(cell, str) and cell not in ("", "0")]
    if not any(cell.isdecimal() for cell in written):
        return "," if grid.delimiter != "," and any("," in cell for cell in written) else "."
    return "." if grid.delimiter != ";" and not any("," in cell for cell in written) else None
