"""Matrices in numpy's .npy format."""

import io
import math
import warnings
from typing import Any, BinaryIO

import numpy as np

from dant.errors import InputError
from dant.formats.matrices.layout import Layout
from dant.model.arrays import Floats
from dant.tables.files.sources import File, Stream


def read_npy(file: File, layout: Layout) -> Floats:
    with io.BytesIO(file.read()) if isinstance(file, Stream) else file.path.open("rb") as data:
        shape, by_column, kind = _header(data)
        layout.require_shape(shape)
        if kind.kind not in "fiu":
            raise InputError(f"the array holds {kind}, not numbers")
        # `np.load` and a conversion would hold two copies, so the numbers are read line by line.
        matrix = np.empty(shape)
        for line in matrix.T if by_column else matrix:
            line[:] = np.frombuffer(data.read(len(line) * kind.itemsize), kind)
    return layout.cut(matrix)


def _header(data: BinaryIO) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """The array's shape, whether it is stored column by column, and the type of its values."""
    npy = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            is_first_version = npy.read_magic(data) == (1, 0)
            read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
            shape, by_column, kind = read(data)
        start = data.tell()
        if data.seek(0, io.SEEK_END) - start < math.prod(shape) * kind.itemsize:
            raise ValueError("it is truncated")
        data.seek(start)
    # A damaged header fails in numpy's parser in many ways.
    except Exception as error:
        raise InputError(f"this is not a whole .npy array of numbers ({error})") from None
    return shape, by_column, kind
