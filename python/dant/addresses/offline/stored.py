"""The index of an extract's addresses, as the cache keeps it."""

from pathlib import Path

import msgspec
import numpy as np

from dant.addresses.matching.index import SPOT, Index, Names

# Raise this with any change to the index, to its keys or to the abbreviations in words.toml.
VERSION = "2"


def save(index: Index, folder: Path) -> None:
    (folder / "names.msgpack").write_bytes(msgspec.msgpack.encode(index.names))
    np.save(folder / "spots.npy", index.spots)


def load(folder: Path) -> Index:
    """Raises `ValueError`, `EOFError` or `OSError` if the files are damaged."""
    try:
        names = msgspec.msgpack.decode((folder / "names.msgpack").read_bytes(), type=Names)
    except msgspec.DecodeError as error:
        raise ValueError(str(error)) from None
    spots = np.load(folder / "spots.npy", mmap_mode="r")
    if spots.dtype != SPOT or len(spots) != names.starts[-1]:
        raise ValueError("the spots do not belong to these names")
    return Index(names, np.asarray(spots))
