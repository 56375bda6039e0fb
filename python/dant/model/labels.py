"""Frames and series of pandas or polars, put in the order of an instance's nodes by their labels.

Neither library is imported: a frame is whatever has columns and becomes an array.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.phrasing import listed, quoted


def is_frame(values: Any) -> bool:
    return hasattr(values, "columns") and hasattr(values, "to_numpy")


def own_labels(values: Any) -> list[str] | None:
    """Those of the rows, unless they only number them, as an index does that nobody set."""
    if not hasattr(values, "iloc"):
        return None
    labels = _texts(values.index)
    numbering = values.index.name is None and set(labels) == set(_texts(range(len(labels))))
    return None if numbering else labels


class Labels:
    """`ids` are the nodes' labels in their order, if they are known. `find` takes a label to its
    node, where that is more than a look-up."""

    def __init__(
        self, ids: Any, doubts: list[str], find: Callable[[str], int | None] | None = None
    ) -> None:
        self._ids, self._doubts, self._find = ids, doubts, find

    def rows(self, field: str, values: Any) -> Any:
        """A frame or a series whose index holds other things than ids is taken as it stands."""
        if self._ids is None or not hasattr(values, "iloc"):
            return values
        if hasattr(self._ids, "iloc") and self._ids.index.equals(values.index):
            return values
        labels = own_labels(values)
        if labels is None:
            self._doubt_numbering(field, _texts(values.index))
            return values
        nodes = self._nodes(labels)
        known = sum(node is not None for node in nodes)
        # Integers may be what is left of a numbering after some rows were dropped.
        if known < len(self._ids) and (not known or values.index.dtype.kind in "iu"):
            return values
        return values.iloc[self._positions(field, "row", nodes)]

    def matrix(self, field: str, frame: Any) -> Any:
        if not is_frame(frame):
            return frame
        rows, columns, numbers = _parts(frame)
        if rows is None or columns is None:
            self._doubt_numbering(field, _texts(range(len(numbers))))
            return numbers
        labels = self if self._ids is not None else Labels(rows, self._doubts)
        down, across = labels._nodes(rows), labels._nodes(columns)
        in_place = all(node in (None, at) for own in (down, across) for at, node in enumerate(own))
        if None in down and in_place and numbers.shape == (len(labels._ids),) * 2:
            self._doubts.append(
                f"{field}: labels such as {quoted(rows[down.index(None)])} are not among the ids,"
                " so the rows are taken in their order"
            )
            return Labels(rows, self._doubts).matrix(field, frame)
        order = labels._positions(field, "row", down), labels._positions(field, "column", across)
        return numbers[np.ix_(*order)]

    def _nodes(self, labels: Sequence[str]) -> list[int | None]:
        find = self._find or {text: at for at, text in enumerate(_texts(self._ids))}.get
        return list(map(find, labels))

    def _positions(self, field: str, line: str, nodes: Sequence[int | None]) -> list[int]:
        try:
            return positions(nodes, _texts(self._ids), line)
        except InputError as error:
            raise InputError(f"{field} has {error}") from None

    def _doubt_numbering(self, field: str, labels: list[str]) -> None:
        ids = labels if self._ids is None else _texts(self._ids)
        if ids != labels and sorted(ids) == sorted(labels):
            self._doubts.append(
                f"{field}: the index only numbers the rows, so they are taken in their order;"
                " if it holds ids, give it a name"
            )


def positions(nodes: Sequence[int | None], ids: Sequence[Any], line: str) -> list[int]:
    """Where each node is among the `nodes` of some rows or columns. Further ones do no harm."""
    found: dict[int, int] = {}
    for position, node in enumerate(nodes):
        if node is not None and found.setdefault(node, position) != position:
            raise InputError(f"more than one {line} for {quoted(ids[node])}")
    if missing := [quoted(id_) for node, id_ in enumerate(ids) if node not in found]:
        raise InputError(
            f"no {line} for {listed(missing)}; it needs all {len(ids)} stops, the depot included"
        )
    return [found[node] for node in range(len(ids))]


def by_columns(values: Any, names: Sequence[str]) -> Any:
    """A frame whose columns are the `names`, or begin as they do, gets them in that order."""
    if not is_frame(values) or len(values.columns) != len(names):
        return values
    found = [
        [own for own in values.columns if own == name]
        or [own for own in values.columns if str(own).lower().startswith(name.lower())]
        for name in names
    ]
    return values[[own[0] for own in found]] if all(len(own) == 1 for own in found) else values


def _parts(frame: Any) -> tuple[list[str] | None, list[str] | None, Any]:
    """The labels of a matrix's rows and columns, and its numbers. An axis without labels has the
    other's."""
    names, index = list(frame.columns), getattr(frame, "index", None)
    rows = None if index is None or _is_unset(index) else _texts(index)
    unset = _is_unset(frame.columns) or names == [f"column_{at}" for at in range(len(names))]
    if rows is None and not unset and len(names) == len(frame) + 1:
        return _texts(frame[names[0]]), _texts(names[1:]), frame[names[1:]].to_numpy()
    columns = None if unset else _texts(names)
    numbers = _texts(range(len(frame)))
    for own in filter(None, (rows, columns)):
        if sorted(own) == sorted(numbers):
            return rows or numbers, columns or numbers, frame.to_numpy()
    return rows or columns, columns or rows, frame.to_numpy()


def _is_unset(index: Any) -> bool:
    ranged = type(index).__name__ == "RangeIndex"
    return ranged and index.name is None and (index.start, index.step) == (0, 1)


def _texts(labels: Iterable[Any]) -> list[str]:
    return [
        str(int(label)) if isinstance(label, float) and label.is_integer() else str(label)
        for label in labels
    ]
