"""Arrays with an entry for each node, checked with errors that name the node."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dant.errors import InputError, NodeError
from dant.model import limits
from dant.model.labels import Labels, by_columns
from dant.model.place_matrix import Matrix, PlaceMatrix
from dant.phrasing import counted

Floats = NDArray[np.float64]
Id = int | str

_ROWS_AT_ONCE = 16


@dataclass(frozen=True)
class NodeArrays:
    """Makes the read-only arrays of an instance with these nodes."""

    ids: Sequence[Id]
    depots: int
    labels: Labels

    def name(self, node: int) -> str:
        if node >= self.depots:
            return f"customer {self.ids[node]}"
        return "the depot" if self.depots == 1 else f"depot {self.ids[node]}"

    def error(self, field: str, node: int, cause: str) -> NodeError:
        return NodeError(f"{field} of {self.name(node)}: {cause}", field, node, cause)

    def entries(self, field: str, values: Any) -> Any:
        """The values in the nodes' order, after checking that there is one for each node."""
        values = self.labels.rows(field, values)
        if (
            isinstance(values, str)
            or not hasattr(values, "__len__")
            or len(values) != len(self.ids)
        ):
            raise InputError(f"{field} must have an entry for each of {len(self.ids):,} nodes")
        return values

    def coordinates(self, values: ArrayLike, *, geographic: bool) -> Floats:
        nodes = len(self.ids)
        values = self.labels.rows("coordinates", values)
        for axes in [("lat", "lon"), ("lat", "lng")] if geographic else ():
            values = by_columns(values, axes)
        points = self._array("coordinates", values, (nodes, 2), (nodes, 3))
        size = np.abs(points)
        if geographic:
            self._refuse_absurd("latitude", size[:, 0])
            self._refuse_absurd("longitude", size[:, 1])
            cause = "{} is past 90 degrees; are latitude and longitude swapped?"
            self._refuse("latitude", points[:, 0], size[:, 0] > 90, cause)
            self._refuse("longitude", points[:, 1], size[:, 1] > 360, "{} is past 360 degrees")
        self._refuse_absurd("coordinates", size)
        return _frozen(points)

    def matrix(self, field: str, values: ArrayLike | PlaceMatrix | None) -> Matrix | None:
        if isinstance(values, PlaceMatrix) and len(values) != len(self.ids):
            raise InputError(f"{field} must have a row for each of {len(self.ids):,} nodes")
        if values is None or isinstance(values, PlaceMatrix):
            return values
        limits.require_size(len(self.ids), matrix=True)
        shape, values = (len(self.ids),) * 2, self.labels.matrix(field, values)
        if isinstance(values, np.ndarray) and values.shape == shape and _can_be_shared(values):
            matrix = values
        else:
            matrix = self._array(field, values, shape)
            np.fill_diagonal(matrix, 0)
        if first_absurd(matrix):
            self._refuse_absurd(field, matrix, infinity=True)
        return _frozen(matrix)

    def amounts(
        self, field: str, values: ArrayLike, kinds: int = 1, *, infinity: bool = False
    ) -> Floats:
        """An array of amounts, from one number for all customers, or a number or a row of kinds for
        each node."""
        nodes, values = len(self.ids), self.labels.rows(field, values)
        shape = (nodes,) if kinds == 1 else (nodes, kinds)
        for node, row in enumerate(values if isinstance(values, list) and kinds > 1 else ()):
            if not hasattr(row, "__len__") or len(row) != kinds:
                raise self.error(field, node, f"there must be {kinds} amounts, one of each kind")
        amounts = self._array(field, values, shape, (nodes, kinds), ())
        if amounts.ndim == 0:
            amounts = np.full(shape, amounts)
            amounts[: self.depots] = 0
        amounts = amounts.reshape(shape)
        self._refuse_absurd(field, amounts, infinity=infinity)
        cause = "it is {}, but the depot's must be 0"
        self._refuse(field, amounts, amounts[: self.depots] != 0, cause)
        return _frozen(amounts)

    def bounds(self, field: str, values: Any) -> Floats:
        """As `amounts`, for upper bounds. A customer's None is infinity."""
        if isinstance(values, list | tuple):
            values = [
                (0 if node < self.depots else np.inf) if value is None else value
                for node, value in enumerate(values)
            ]
        return self.amounts(field, values, infinity=True)

    def flags(self, field: str, values: Any) -> NDArray[np.bool_]:
        """An array of flags, from one truth value for all nodes or one for each. Depots' do not
        count."""
        given = np.asarray(self.labels.rows(field, values), dtype=object)
        if given.ndim == 0:
            return np.full(len(self.ids), limits.flag(field, given.item()))
        if not len(given) == given.size == len(self.ids):
            raise InputError(f"{field} must have an entry for each of {len(self.ids):,} nodes")
        flags = np.zeros(len(given), dtype=bool)
        for node, value in enumerate(given.reshape(-1)[self.depots :], self.depots):
            try:
                flags[node] = limits.flag("it", value)
            except InputError as error:
                raise self.error(field, node, str(error)) from None
        return flags

    def windows(self, values: Any) -> Floats:
        """An array of one window for each node, or of several: then a node's last is repeated to
        fill its row."""
        nodes = len(self.ids)
        windows = _stacked_windows(self.labels.rows("time_windows", values))
        shapes = (nodes, 2), (nodes, *getattr(windows, "shape", ())[1:2], 2)
        windows = self._array("time_windows", windows, *shapes)
        earliest, latest = np.moveaxis(windows, -1, 0)
        self._refuse_absurd("window start", earliest)
        self._refuse_absurd("window end", latest, infinity=True)
        self._refuse("window end", latest, latest < earliest, "the window ends before it starts")
        if windows.ndim == 3:
            several = windows[: self.depots] != windows[: self.depots, :1]
            self._refuse("window start", windows, several, "a depot has one window")
        return _frozen(windows)

    def _array(self, field: str, values: Any, *shapes: tuple[int, ...]) -> Floats:
        try:
            array = np.array(values, dtype=np.float64, order="C")
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"{field} must be an array of numbers: {error}") from None
        if array.shape not in shapes:
            raise InputError(
                f"{field} has the shape {array.shape}, but {counted(len(self.ids), 'node')}"
                f" (the depot first) need {shapes[0]}"
            )
        return array

    def _refuse(self, field: str, values: Floats, wrong: NDArray[np.bool_], cause: str) -> None:
        """Raises for the first `wrong` value. `cause` is a format with a place for the value."""
        if wrong.any():
            place = np.unravel_index(wrong.argmax(), wrong.shape)
            cause = cause.format(f"{values[place]:g}")
            if field.endswith(("costs", "times", "distances")) and values.ndim == 2:
                cause += f" (to {self.ids[int(place[1])]})"
            raise self.error(field, int(place[0]), cause)

    def _refuse_absurd(self, field: str, values: Floats, *, infinity: bool = False) -> None:
        self._refuse(field, values, np.isnan(values), "{} is not a number")
        self._refuse(field, values, values < 0, "{} is negative")
        huge = values > limits.MAGNITUDE
        if infinity:
            huge &= np.isfinite(values)
        self._refuse(field, values, huge, f"{{}} is above the limit of {limits.MAGNITUDE:g}")


def first_absurd(matrix: Floats) -> tuple[int, int] | None:
    """The row and column of the first entry that is negative, NaN or too large. It goes through the
    matrix in blocks, to need little memory."""
    for first in range(0, len(matrix), _ROWS_AT_ONCE):
        rows = matrix[first : first + _ROWS_AT_ONCE]
        if rows.min() >= 0 and rows.max() <= limits.MAGNITUDE:
            continue
        wrong = ~(((rows >= 0) & (rows <= limits.MAGNITUDE)) | (rows == np.inf))
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            return first + int(row), int(column)
    return None


def _can_be_shared(matrix: NDArray[Any]) -> bool:
    """Whether the matrix can be used without a copy: it has the right layout, and is read-only."""
    flags = matrix.flags
    plain = type(matrix) is np.ndarray and matrix.dtype == np.float64 and flags.c_contiguous
    return plain and flags.owndata and not flags.writeable and not matrix.diagonal().any()


def _frozen(array: Floats) -> Floats:
    array.setflags(write=False)
    return array


def _stacked_windows(values: Any) -> Any:
    """The windows as one array. Values that are neither pairs nor lists of pairs are returned
    unchanged, for the caller to refuse."""
    with suppress(TypeError, ValueError, OverflowError):
        regular = np.asarray(values, dtype=np.float64)
        if regular.ndim != 3 or 0 < regular.shape[1] <= limits.WINDOWS:
            return regular
    try:
        lists = [np.asarray(entry, dtype=np.float64).reshape(-1, 2).tolist() for entry in values]
    except (TypeError, ValueError, OverflowError):
        return values
    most = max(map(len, lists), default=0)
    if most > limits.WINDOWS:
        raise InputError(f"a stop has {most:,} windows, and the limit is {limits.WINDOWS}")
    lists = [windows or [[0, np.inf]] for windows in lists]
    return np.array([windows + windows[-1:] * (most - len(windows)) for windows in lists])
