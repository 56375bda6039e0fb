"""The bad cells of a table, which are reported together."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.phrasing import counted, quoted

MOST_SHOWN = 20


class RowsError(InputError):
    """Faults in a table's rows. `first` describes the first such row, without the ways out."""

    def __init__(self, message: str, first: str = "") -> None:
        super().__init__(message)
        self.first = first


def first_fault(error: InputError) -> str:
    """One line on an error's cause, for a warning that offers a way out of its own."""
    return (error.first if isinstance(error, RowsError) else str(error)).splitlines()[0]


def rows_error(lines: Sequence[str], count: int, *ways_out: str) -> RowsError:
    """One error for `count` faulty rows. `lines` describe the first of them, and `ways_out`
    follow."""
    rest = [f"and {counted(count - len(lines), 'more row')}"] * (count > len(lines))
    return RowsError(("\n  " if count > 1 else ". ").join([*lines, *rest, *ways_out]), lines[0])


class _Table(Protocol):
    columns: dict[str, int]

    def place(self, row: int, role: str | None = None) -> str: ...
    def column_of(self, role: str, row: int = -1) -> int: ...
    def heading(self, role: str, row: int = -1) -> str: ...
    def option(self, role: str, column: int) -> str: ...


class Faults:
    """A table's faults. Each is raised at once, except within `gathered`. Only the first fault of a
    cell is kept."""

    def __init__(self, table: _Table, *, with_options: bool) -> None:
        self._table, self._with_options, self._depth = table, with_options, 0
        self._causes: dict[int, dict[str | None, str]] = {}
        self._rows: set[int] = set()
        self._has_advice = False
        # Each row's id, once that is known.
        self.ids: Sequence[str] = ()

    def add(
        self,
        rows: Any,
        role: str | None,
        cause: str | Callable[[int], str],
        *,
        advises: bool = False,
    ) -> None:
        """Adds a fault to `rows`, which are ascending indices or a mask. If the cause `advises` how
        to correct it, the error does not ask for that again."""
        self._has_advice |= advises
        if getattr(rows, "dtype", None) == np.bool_:
            rows = np.flatnonzero(rows).tolist()
        self._rows.update(rows)
        for row in rows[:MOST_SHOWN]:
            words = cause if isinstance(cause, str) else cause(row)
            self._causes.setdefault(row, {}).setdefault(role, words)
        if not self._depth:
            self.report()

    def add_coded(self, codes: NDArray[np.intp], role: str, causes: Mapping[int, str]) -> None:
        """Adds a fault to each row whose code is in `causes`."""
        self.add(np.isin(codes, list(causes)), role, lambda row: causes[int(codes[row])])

    @contextmanager
    def gathered(self) -> Iterator[None]:
        self._depth += 1
        try:
            yield
        except InputError:
            # The error may follow from a faulty cell, so those are reported instead.
            self.report()
            raise
        finally:
            self._depth -= 1
        if not self._depth:
            self.report()

    def report(self) -> None:
        if not self._rows:
            return
        rows = sorted(self._causes)[:MOST_SHOWN]
        lines, count, ways = list(map(self._line, rows)), len(self._rows), []
        table, (role, cause) = self._table, next(iter(self._causes[rows[0]].items()))
        if self._with_options and role and role in table.columns and not cause.endswith("missing"):
            ignore = table.option("ignore", table.column_of(role, rows[0]))
            heading = quoted(table.heading(role, rows[0]))
            lead = "Or" if self._has_advice else "Correct that; or"
            ways.append(f"{lead} if {heading} is not the {role}, add {ignore}")
        self._causes, self._rows, self._has_advice = {}, set(), False
        raise rows_error(lines, count, *ways) from None

    def _line(self, row: int) -> str:
        table, parts = self._table, list[str]()
        for role, cause in self._causes[row].items():
            has_column = role and role in table.columns
            column = f"column {quoted(table.heading(role, row))}: " if role and has_column else ""
            parts.append(column + cause if parts else f"{table.place(row, role)}: {cause}")
        named = row < len(self.ids) and self.ids[row]
        return "; ".join(parts) + (f" (id {quoted(named)})" if named else "")
