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


def row_labels(values: Any) -> list[str] | None:
    """The labels of the rows, or None if they repeat or only number the rows, as integers without a
    name do, however they were sorted or filtered."""
    if not hasattr(values, "iloc") or not values.index.is_unique:
        return None
    numbering = values.index.name is None and values.index.dtype.kind in "iu"
    return None if numbering else _texts(values.index)


def first_labels(coordinates: Any, costs: Any) -> list[str] | None:
    """The labels that give the nodes' order if there are no ids."""
    rows = _parts(costs)[0] if is_frame(costs) else None
    return row_labels(coordinates) or (rows if rows and len(set(rows)) == len(rows) else None)


class Labels:
    """Orders frames by their labels. `ids` are the nodes' labels in their order, if known. `find`
    maps a label to its node, where that takes more than a look-up."""

    def __init__(
        self, ids: Any, doubts: list[str], find: Callable[[str], int | None] | None = None
    ) -> None:
        self._ids, self._doubts, self._find = ids, doubts, find

    def rows(self, field: str, values: Any) -> Any:
        """The values in the nodes' order. A frame or a series whose index does not hold the ids is
        left as it is."""
        if self._ids is None or not hasattr(values, "iloc"):
            return values
        if hasattr(self._ids, "iloc") and self._ids.index.equals(values.index):
            return values
        labels = row_labels(values)
        if labels is None and hasattr(self._ids, "iloc"):
            return values
        if labels is None:
            self._doubt_numbering(field, _texts(values.index))
            return values
        nodes = self._nodes(labels)
        if all(node is None for node in nodes):
            return values
        return values.iloc[self._positions(field, "row", nodes)]

    def matrix(self, field: str, frame: Any) -> Any:
        if not is_frame(frame):
            return frame
        rows, columns, body = _parts(frame)
        numbers = body.to_numpy()
        if rows is None or columns is None or self._ids is None:
            self._doubt_numbering(field, _texts(range(len(numbers))))
            return numbers
        down, across = self._nodes(rows), self._nodes(columns)
        if numbers.shape == (len(self._ids),) * 2:
            if None in down and rows == columns == _texts(range(len(rows))):
                return numbers
            if None in down and all(node in (None, at) for at, node in enumerate(down)):
                self._doubts.append(
                    f"{field}: labels such as {quoted(rows[down.index(None)])} are not among the"
                    " ids, so the rows are taken in their order"
                )
                same = sorted(rows) == sorted(columns) and len(set(rows)) == len(rows)
                return Labels(rows, []).matrix(field, frame) if same else numbers
            if set(across) == {None}:
                self._doubts.append(
                    f"{field}: labels such as {quoted(columns[0])} are not among the ids, so the"
                    " columns are taken to be in the order of the rows"
                )
                across = down
        order = self._positions(field, "row", down), self._positions(field, "column", across)
        return numbers[np.ix_(*order)]

    def _nodes(self, labels: Sequence[str]) -> list[int | None]:
        find = self._find or {text: at for at, text in enumerate(_texts(self._ids))}.get
        return list(map(find, labels))

    def _positions(self, field: str, line: str, nodes: Sequence[int | None]) -> list[int]:
        return positions(nodes, _texts(self._ids), line, field)

    def _doubt_numbering(self, field: str, labels: list[str]) -> None:
        ids = labels if self._ids is None else _texts(self._ids)
        if ids != labels and sorted(ids) == sorted(labels):
            self._doubts.append(
                f"{field}: the index only numbers the rows, so they are taken in their order;"
                " if it holds ids, give it a name"
            )


def positions(nodes: Sequence[int | None], ids: Sequence[Any], line: str, owner: str) -> list[int]:
    """Each node's position among the `nodes` of some rows or columns. Extra rows or columns are
    ignored."""
    found: dict[int, int] = {}
    for position, node in enumerate(nodes):
        if node is not None and found.setdefault(node, position) != position:
            raise InputError(f"{owner} has more than one {line} for {quoted(ids[node])}")
    if missing := [quoted(id_) for node, id_ in enumerate(ids) if node not in found]:
        raise InputError(
            f"{owner} has no {line} for {listed(missing)}; it needs all {len(ids)} stops, the depot"
            " included"
        )
    return [found[node] for node in range(len(ids))]


def by_columns(values: Any, names: Sequence[str]) -> Any:
    """A frame whose columns are the `names`, or begin as they do, gets them in that order."""
    if not is_frame(values) or len(values.columns) != len(names):
        return values
    found = [
        [column for column in values.columns if column == name]
        or [column for column in values.columns if str(column).lower().startswith(name.lower())]
        for name in names
    ]
    return (
        values[[matches[0] for matches in found]]
        if all(len(matches) == 1 for matches in found)
        else values
    )


def _parts(frame: Any) -> tuple[list[str] | None, list[str] | None, Any]:
    """The labels of a matrix's rows and columns, and the frame of its numbers. An axis without
    labels has the other's."""
    names, index = list(frame.columns), getattr(frame, "index", None)
    rows = None if index is None or _is_unset(index) else _texts(index)
    unset = _is_unset(frame.columns) or names == [f"column_{at}" for at in range(len(names))]
    if rows is None and not unset and len(names) == len(frame) + 1:
        return _texts(frame[names[0]]), _texts(names[1:]), frame[names[1:]]
    columns = None if unset else _texts(names)
    numbers = _texts(range(len(frame)))
    if rows is None and columns == numbers:
        return None, None, frame
    for labels in filter(None, (rows, columns)):
        if sorted(labels) == sorted(numbers):
            return rows or numbers, columns or numbers, frame
    return rows or columns, columns or rows, frame


def _is_unset(index: Any) -> bool:
    ranged = type(index).__name__ == "RangeIndex"
    return ranged and index.name is None and (index.start, index.step) == (0, 1)


def _texts(labels: Iterable[Any]) -> list[str]:
    return [
        str(int(label)) if isinstance(label, float) and label.is_integer() else str(label)
        for label in labels
    ]
