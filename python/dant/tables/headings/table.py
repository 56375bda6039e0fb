"""A grid with a header, whose columns are given roles and then parsed."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, islice
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.phrasing import listed, option, quoted
from dant.tables import limits, vocabulary
from dant.tables.files.grids import TOP_ROWS, Fit, Grid, Judge, Row
from dant.tables.headings import matching
from dant.tables.headings.faults import Faults
from dant.tables.headings.matching import PREFERRED, Headings, Rank
from dant.tables.values import cells

T = TypeVar("T")

# How many distinct cells of a column are tried, to see whether it fits a role.
_SAMPLE = 200
# How many cells of a row are tried, to see whether it is the header.
_MOST_JUDGED = 400
_ROWS_AT_ONCE = 1000
_UNCALCULATED = (
    "is not a value but a formula that was never calculated; open the workbook in a spreadsheet"
    " and save it"
)


@dataclass
class Chosen:
    """What the user says of a table's columns, by their headings."""

    headings: dict[str, str] = field(default_factory=dict)
    # By role, a unit or a form that replaces the heading's own, such as "(mm:ss)".
    units: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    # What --column puts before this table's roles.
    prefix: str = ""


class Alternate(NamedTuple):
    """A column that stands in for another in some rows. Its role is the other's with a prefix."""

    column: int
    role_prefix: str


class Coded(NamedTuple, Generic[T]):
    """A column's distinct cells, parsed, with None for an empty or a faulty one. `codes` has each
    row's index into `values`."""

    values: list[T | None]
    codes: NDArray[np.intp]


def judge(known: Headings, chosen: Chosen | None = None) -> Judge:
    stated = {vocabulary.joined(h): role for role, h in (chosen or Chosen()).headings.items()}

    @cache
    def roles_of(cell: str) -> list[str]:
        named = stated and stated.get(vocabulary.joined(cell))
        return [named] if named else list(known.match(cell))

    def fit(row: Row) -> Fit:
        texts = [cell for cell in row[:_MOST_JUDGED] if isinstance(cell, str) and cell]
        found = [matched for cell in texts if (matched := roles_of(cell))]
        roles = set(chain(*found))
        if enough := len(found) > 0 and known.suffices(roles):
            roles -= known.lesser
            found = [matched for matched in found if not known.lesser.issuperset(matched)]
        score = min(len(found), len(roles))
        unknown = (cell for cell in texts if not roles_of(cell))
        if not enough and known.is_told_by(unknown):
            score += len(known.telling)
        return Fit(enough, score)

    return lambda rows: max(map(fit, rows), default=Fit(False, 0))


class Table:
    """The columns of a grid under its header. `chosen` is None if --column does not apply to it."""

    def __init__(self, grid: Grid, known: Headings, chosen: Chosen | None = None) -> None:
        if not grid.rows:
            raise InputError("there are no rows")
        by_header = judge(known, chosen)
        fits = [by_header([row]) for row in grid.rows[:TOP_ROWS]]
        if not any(fit.score for fit in fits):
            example = listed([rule.role for rule in known.rules if rule.preferred], 20)
            way = ", or --column ROLE=HEADING" * (chosen is not None)
            raise InputError(
                f"no header row was found; it needs column names such as {example}{way}"
            )
        top = fits.index(max(fits))
        self.grid, self.chosen = grid, chosen or Chosen()
        self._header_number, self._numbers = grid.numbers[top], grid.numbers[top + 1 :]
        # For messages, the origin of each row that the grid lacks.
        self.added: dict[int, str] = {}
        # By column, what stands before its role in messages and in --column, such as "second ".
        self.role_prefixes: dict[int, str] = {}
        # By column, the other column from which the `alternate_rows` have taken their cells.
        self.alternates: dict[int, Alternate] = {}
        self.alternate_rows: set[int] = set()
        self.faults = Faults(self, with_options=chosen is not None)
        self.header, self.data = self._columns(top)
        # A column without a heading, or with an earlier one's, also goes by its number.
        self.names: list[str] = []
        seen = {""}
        for at, heading in enumerate(self.header):
            self.names.append(f"{heading} ({at + 1})".strip() if heading in seen else heading)
            seen.add(heading)
        self.columns = {role: self._find(text) for role, text in self.chosen.headings.items()}
        self.ignored = {at for text in self.chosen.ignored for at in self.named(text)}
        given = [*self.columns.values(), *self.ignored]
        if twice := [at for at in given if given.count(at) > 1]:
            raise self.header_error(f"--column gives {quoted(self.names[twice[0]])} two roles")
        self.matches: list[dict[str, Rank]] = list(map(known.match, self.header))
        # By role, a function that shows how a row's cell was read, for `dant inspect`.
        self.readings: dict[str, Callable[[int], str]] = {}
        self.decimal_mark: str | None = None

    def __len__(self) -> int:
        return len(self._numbers)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def named(self, heading: str) -> list[int]:
        """The columns that a user may mean by this heading."""
        for form in str, vocabulary.joined, matching.key:
            wanted = form(heading)
            if found := [
                at for at, name in enumerate(self.names) if wanted and form(name) == wanted
            ]:
                return found
        return []

    def is_free(self, column: int) -> bool:
        return column not in self.ignored and column not in self.columns.values()

    def free_columns(self) -> list[int]:
        return list(filter(self.is_free, range(len(self.header))))

    def candidates(self, role: str) -> list[int]:
        """The free columns whose headings may have the role, the likeliest first."""
        ranks = {at: match[role] for at, match in enumerate(self.matches) if role in match}
        return sorted(filter(self.is_free, ranks), key=ranks.__getitem__)

    def is_preferred(self, column: int, role: str) -> bool:
        return role in self.matches[column] and self.matches[column][role][0] == PREFERRED

    def take(self, role: str, parse: Callable[[Any], Any] = bool, *, firm: bool = False) -> None:
        """Gives the role to the likeliest column that fits `parse`, unless it has a column. If none
        fits, a preferred heading gets it anyway, if `firm` or if its cells have digits."""
        if role in self:
            return
        found = sorted(self.candidates(role), key=lambda at: not self.sample(at))
        fitting = [at for at in found if self.may_fit(at, parse)] or [
            at
            for at in found
            if self.is_preferred(at, role) and (firm or any(map(_is_attempt, self.sample(at))))
        ]
        if not fitting:
            return
        for at in fitting[1:]:
            alike = self.header[at] == self.header[fitting[0]]
            if alike and self.data[at] != self.data[fitting[0]] and self.is_preferred(at, role):
                raise self.rivals(fitting[0], at, f"could both be the {role}", role)
        self.columns[role] = fitting[0]

    def pass_over(self, role: str) -> int:
        """Takes the role from its column, and ignores that column. The caller tells the user."""
        self.ignored.add(self.columns[role])
        return self.columns.pop(role)

    def sample(self, column: int) -> list[Any]:
        """Some distinct cells that are not empty."""
        filled = islice((cell for cell in self.data[column] if cell != ""), 10 * _SAMPLE)
        return list(dict.fromkeys(filled))[:_SAMPLE]

    def fits(self, column: int, parse: Callable[[Any], Any]) -> bool:
        """Whether `parse` accepts at least half of the sampled cells, without returning False."""

        def fit(cell: Any) -> bool:
            try:
                return parse(cell) is not False
            except cells.CellError:
                return False

        sample = self.sample(column)
        return 2 * sum(map(fit, sample)) >= len(sample)

    def may_fit(self, column: int, parse: Callable[[Any], Any]) -> bool:
        """As `fits`, but formulas without a result count as fitting."""
        return self.fits(column, lambda cell: isinstance(cell, cells.Uncalculated) or parse(cell))

    def keep(self, rows: Sequence[int]) -> None:
        self.data = [[column[row] for row in rows] for column in self.data]
        self._numbers = [self._numbers[row] for row in rows]
        self.alternate_rows = {at for at, row in enumerate(rows) if row in self.alternate_rows}

    def subset(self, rows: Sequence[int]) -> "Table":
        """A table of these rows alone. Its faults, roles and readings do not reach this one."""
        subset = copy(self)
        subset.columns, subset.readings = dict(self.columns), {}
        subset.faults = Faults(subset, with_options=False)
        subset.keep(rows)
        return subset

    def add_row(self, origin: str, cells_by_role: Mapping[str, Any]) -> None:
        """Appends a row that the grid lacks. Call `keep` before this, not after."""
        filled = {self.columns[role]: cell for role, cell in cells_by_role.items()}
        self.added[len(self)] = origin
        self.data = [[*column, filled.get(at, "")] for at, column in enumerate(self.data)]
        self._numbers = [*self._numbers, 0]

    def view(self, headings: Mapping[int, str], known: Headings, prefix: str) -> "Table":
        """The same rows, with only some columns free and under new `headings`. Of the roles that
        --column gives, it has those with the `prefix`."""

        def own(by_role: Mapping[str, T]) -> dict[str, T]:
            items = by_role.items()
            return {role[len(prefix) :]: item for role, item in items if role.startswith(prefix)}

        view, chosen = copy(self), self.chosen
        view.chosen = Chosen(own(chosen.headings), own(chosen.units), [], chosen.prefix + prefix)
        view.columns = own({r: at for r, at in self.columns.items() if r in chosen.headings})
        view.header = [headings.get(at, heading) for at, heading in enumerate(self.header)]
        view.matches = [
            known.match(headings[at]) if at in headings else {} for at in range(len(self.header))
        ]
        view.ignored = set(range(len(self.header))) - headings.keys() - {*view.columns.values()}
        view.faults, view.readings = Faults(view, with_options=False), {}
        return view

    def own_rows(self) -> int:
        """The number of the grid's rows that the table has."""
        return len(set(self._numbers) - {0})

    def column_of(self, role: str, row: int = -1) -> int:
        """The column in which a row's cell for the role was typed."""
        column = self.columns[role]
        alternate = self.alternates.get(column)
        return alternate.column if alternate and row in self.alternate_rows else column

    def heading(self, role: str, row: int = -1) -> str:
        return self.names[self.column_of(role, row)]

    def role_name(self, role: str, column: int) -> str:
        """The role with the column's prefix, if it has one."""
        return role if role == "ignore" else self.role_prefixes.get(column, "") + role

    def label(self, role: str) -> str:
        """The text that may state a role's unit: what --column gave, or else the heading."""
        return self.chosen.units.get(role) or (
            self.header[self.columns[role]] if role in self else ""
        )

    def option(self, role: str, column: int) -> str:
        """The --column option that gives a column this role, and another for its alternate."""
        named = {column: self.role_name(role, column)}
        if role != "ignore" and (alternate := self.alternates.get(column)):
            named[alternate.column] = alternate.role_prefix + role
        return " ".join(
            option("--column", f"{self.chosen.prefix}{name}={' '.join(self.names[at].split())}")
            for at, name in named.items()
        )

    def options_to_ignore(self, columns: Iterable[int]) -> str:
        return " ".join(self.option("ignore", at) for at in columns)

    def describe(self) -> str:
        roles = sorted(self.columns, key=self.columns.__getitem__)
        return ", ".join(
            f"{self.role_name(role, self.columns[role])} = {quoted(self.heading(role))}"
            for role in roles
        )

    def cells(self, role: str) -> Sequence[Any]:
        return self.data[self.columns[role]] if role in self else [""] * len(self)

    def texts(self, role: str) -> list[str]:
        return self.column_texts(self.columns[role]) if role in self else [""] * len(self)

    def column_texts(self, column: int) -> list[str]:
        values = self.data[column]
        return list(values if self.grid.delimiter else map(cells.text, values))

    def hidden_rows(self) -> list[int]:
        hidden = self.grid.hidden
        return (
            [row for row, number in enumerate(self._numbers) if number in hidden] if hidden else []
        )

    def percent_rows(self, role: str) -> list[int]:
        """The rows in which a workbook shows the role's number as a percentage."""
        shown, column = self.grid.percentages, self.columns.get(role)
        return [
            row for row, at in enumerate(self._numbers if shown else ()) if (at, column) in shown
        ]

    def number_of(self, row: int) -> int:
        """A row's number in its file, counted from 1. Row -1 is the header."""
        return self._numbers[row] if row >= 0 else self._header_number

    def place(self, row: int, role: str | None = None) -> str:
        if row in self.added:
            return self.added[row]
        column = f", column {quoted(self.heading(role, row))}" if role and role in self else ""
        return self.grid.place_of(self.number_of(row)) + column

    def error(self, row: int, role: str | None, cause: str) -> InputError:
        return InputError(f"{self.place(row, role)}: {cause}")

    def header_error(self, cause: str) -> InputError:
        return self.error(-1, None, cause)

    def rivals(self, first: int, second: int, cause: str, role: str) -> InputError:
        both = f"{quoted(self.names[first])} and {quoted(self.names[second])}"
        ways = f"{self.option(role, first)} {self.option('ignore', second)}"
        return self.header_error(f"the columns {both} {cause}; choose, as in {ways}")

    def missing(self, what: str, role: str = "") -> InputError:
        found = listed([quoted(self.names[at]) for at, text in enumerate(self.header) if text], 20)
        way = f". Name it with {option('--column', f'{self.chosen.prefix}{role}=HEADING')}"
        cause = f"there is no column for {what}; the columns are {found}"
        return self.header_error(cause + way * bool(role))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Faults within the block are reported together at its end."""
        with self.faults.gathered():
            if self.grid.has_uncalculated:
                for role in self.columns:
                    for row, cell in enumerate(self.cells(role)):
                        if isinstance(cell, cells.Uncalculated):
                            self.faults.add([row], role, f"{quoted(cell)} {_UNCALCULATED}")
            yield

    def refuse_totals(self, *needed: str) -> None:
        """A row is taken for totals if it says so, and lacks a `needed` cell or ends the table."""
        gaps = (values for role in needed if "" in (values := self.cells(role)))
        rows = {row for values in gaps for row, cell in enumerate(values) if cell == ""}
        for row in sorted(rows | {len(self) - 1}):
            first = next((column[row] for column in self.data if column[row] != ""), "")
            if isinstance(first, str) and cells.says(first, "total"):
                raise self.error(row, None, f"{quoted(first)} looks like a totals row; delete it")

    def coded(self, role: str, parse: Callable[[Any], T], *, quiet: bool = False) -> Coded[T]:
        """Parses each distinct cell once, and unless `quiet` notes the faults."""
        column = self.cells(role)
        indices = {cell: at for at, cell in enumerate(dict.fromkeys(column))}
        codes = np.fromiter(map(indices.__getitem__, column), np.intp, len(column))
        values: list[T | None] = []
        causes = {}
        for cell in indices:
            try:
                values.append(None if cell == "" else parse(cell))
            except cells.CellError as error:
                causes[len(values)] = str(error)
                values.append(None)
        if causes and not quiet:
            self.faults.add_coded(codes, role, causes)
        return Coded(values, codes)

    def parse(
        self, role: str, parse: Callable[[Any], T], default: T, *, needed: bool = False
    ) -> list[T]:
        """Every cell of a column. An empty one is the `default`, or a fault if it is `needed`."""
        values, codes = self.coded(role, parse)
        filled = [default if value is None else value for value in values]
        if needed:
            self.require_filled(role)
        self.readings[role] = lambda row: str(filled[codes[row]])
        return [filled[code] for code in codes.tolist()]

    def require_filled(self, role: str, but: Iterable[int] = ()) -> None:
        if "" in (column := self.cells(role)):
            rows = {row for row, cell in enumerate(column) if cell == ""}.difference(but)
            self.faults.add(sorted(rows), role, f"the {role} is missing")

    def _find(self, heading: str) -> int:
        found = self.named(heading)
        if len(found) != 1:
            names = listed([quoted(self.names[at]) for at in found or range(len(self.names))], 20)
            cause = "could be any of" if found else "is not among the columns, which are"
            raise self.header_error(f"--column: {quoted(heading)} {cause} {names}")
        return found[0]

    def _columns(self, top: int) -> tuple[list[str], list[Sequence[Any]]]:
        header, rows = list(map(cells.text, self.grid.rows[top])), self.grid.rows[top + 1 :]
        full = len(header)
        limits.require_cells(len(rows), full)
        width = max(at + 1 for at, heading in enumerate(header) if heading)
        with self.faults.gathered():
            for index in [at for at, row in enumerate(rows) if len(row) != full]:
                row = rows[index]
                cause = f"there are {len(row)} cells, but the header has"
                if any(cell != "" for cell in row[full:]):
                    self.faults.add(
                        [index], None, f"{cause} {full}; does a value hold the separator?"
                    )
                elif len(row) < width and row is rows[-1] and self.grid.ends_abruptly:
                    self.faults.add([index], None, f"{cause} {width}; is the file truncated?")
                rows[index] = row[:full] + [""] * (full - len(row))
        del self.grid.rows[top + 1 :]
        data = _transposed(rows, full, as_text=bool(self.grid.delimiter))
        while len(header) > width and data[-1].count("") == len(self):
            del header[-1], data[-1]
        return header, data


def _transposed(rows: list[Row], width: int, *, as_text: bool) -> list[Sequence[Any]]:
    """The rows as columns; it may empty `rows`. Strings are allocated anew column by column, so
    that a column's cells lie together in memory and a pass over it misses the cache less."""
    if not (as_text and rows):
        return [[row[at] for row in rows] for at in range(width)]
    parts: list[list[str]] = [[] for _ in range(width)]
    while rows:
        for chunks, column in zip(parts, zip(*rows[-_ROWS_AT_ONCE:], strict=True), strict=True):
            chunks.append("\0".join(column))
        del rows[-_ROWS_AT_ONCE:]
    return ["\0".join(reversed(chunks)).split("\0") for chunks in parts]


def _is_attempt(cell: Any) -> bool:
    """Whether the cell may be meant for a number or a time, or is a spreadsheet's error."""
    text = cells.text(cell)
    return text.startswith("#") or any(map(str.isdecimal, text))
