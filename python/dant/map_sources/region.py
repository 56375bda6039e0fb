"""An OpenStreetMap extract's file, and the cache of what is prepared from it."""

import hashlib
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from dant.errors import InputError
from dant.map_sources import progress
from dant.map_sources.folder import cache_root, folder_of

T = TypeVar("T")


class Region:
    """An extract's file, and the data prepared from it. Copies of the file share that data."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        with path.open("rb") as file:
            self.identity = hashlib.file_digest(file, "sha256").hexdigest()

    def part(
        self, name: str, make: Callable[[Path], None], load: Callable[[Path], T], version: str = ""
    ) -> T:
        """Loads a prepared part, and makes it first if need be. It is made in a temporary folder
        and then moved, so that no run finds half of it. A part of another `version` is never
        loaded."""
        try:
            folder = folder_of(f"{self.identity} {version}") / name
            if folder.exists():
                try:
                    return load(folder)
                except (OSError, RuntimeError, ValueError, EOFError):
                    shutil.rmtree(folder)
            with (
                progress.showing(f"preparing {self.path.name}, once: {name}", at_once=True),
                tempfile.TemporaryDirectory(dir=folder.parent) as aside,
            ):
                (draft := Path(aside, name)).mkdir()
                make(draft)
                try:
                    draft.rename(folder)
                except OSError:
                    if not folder.exists():  # Or another run was quicker.
                        raise
            return load(folder)
        except OSError as error:
            raise InputError(
                f"it cannot be prepared in {cache_root()} ({error.strerror}); DANT_CACHE names"
                " another folder"
            ) from None
