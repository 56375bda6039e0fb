"""Matrices of costs or times, from a .npy array or by way of the other formats' readers."""

import math
import os
import warnings
from pathlib import Path

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft, depots_first
from dant.formats.matrix_faults import absurd, wrong_size
from dant.formats.matrix_table import read_matrix_table
from dant.formats.osrm import read_osrm
from dant.model import limits
from dant.model.arrays import Floats
from dant.storage import PathLike
from dant.tables.text import naming


def _read_matrices(
    path: Path, draft: Draft, encoding: str | None, doubts: list[str]
) -> dict[str, Floats]:
    """A file's one matrix under "", or OSRM's under "distances" and "durations"; the depot first.

    Rows without ids are taken to be in the order of the instance's file.
    """
    ids = draft.arguments["ids"]
    limits.require_size(len(ids), matrix=True)
    order = depots_first(len(ids), draft.depot_positions)
    in_file = np.argsort(np.arange(len(ids))[order])
    if path.suffix.lower() == ".npy":
        found = {"": _npy(path, len(ids))}
    elif path.suffix.lower() == ".json":
        found = read_osrm(path, draft, in_file, encoding, doubts)
    else:
        found = {"": read_matrix_table(path, [ids[node] for node in in_file], encoding, doubts)}
    for matrix in found.values():
        np.fill_diagonal(matrix, 0)
        wrong = ~(((matrix >= 0) & (matrix <= limits.MAGNITUDE)) | (matrix == math.inf))
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            raise InputError(f"row {row + 1}, column {column + 1}: {absurd(matrix[row, column])}")
    return {name: matrix[order][:, order] for name, matrix in found.items()}


def _npy(path: Path, nodes: int) -> Floats:
    path.stat()
    try:
        with warnings.catch_warnings(action="ignore"):
            array = np.lib.format.open_memmap(path, mode="r")
    # A damaged header fails in numpy's parser in many ways.
    except Exception as error:
        raise InputError(f"this is not a whole .npy array of numbers ({error})") from None
    if array.shape != (nodes, nodes):
        raise wrong_size(array.shape, nodes)
    if array.dtype.kind not in "fiu":
        raise InputError(f"the array holds {array.dtype}, not numbers")
    return np.array(array, dtype=np.float64)


def costs_and_times(
    draft: Draft,
    costs: PathLike | None,
    times: PathLike | None,
    encoding: str | None,
    doubts: list[str],
) -> dict[str, Floats]:
    """The matrices that these files give, by those names. The draft gets a note on each."""
    matrices = {}
    for name, source in ("costs", costs), ("times", times):
        if source is None:
            continue
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"{name} must be a path; dant.Instance takes arrays")
        with naming(os.fspath(source)):
            found = _read_matrices(Path(source), draft, encoding, doubts)
            choices = ("", "distances", "durations") if name == "costs" else ("", "durations")
            part = next((choice for choice in choices if choice in found), None)
            if part is None:
                raise InputError("there are no 'durations' in this OSRM response")
        matrices[name] = found[part]
        origin = {
            "": "",
            "distances": " (distances, in km)",
            "durations": " (durations, in minutes)",
        }
        draft.notes.append((name, os.fspath(source) + origin[part]))
        if name == "costs" and times is None and "durations" in found:
            matrices["times"] = found["durations"]
            draft.notes.append(("times", os.fspath(source) + origin["durations"]))
    return matrices
