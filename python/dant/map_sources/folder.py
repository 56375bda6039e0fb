"""Where answers and prepared extracts are kept, and for how long."""

import hashlib
import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

KEPT_SECONDS = 30 * 24 * 3600
_PREFIX = "roads-1-"


def cache_root() -> Path:
    return Path(os.environ.get("DANT_CACHE") or user_cache_path("dant")).absolute()


def folder_of(identity: str) -> Path:
    """The cache folder of a server or an extract, created if need be. Only its owner may read it,
    since it shows where customers live. Folders unused for `KEPT_SECONDS` are removed."""
    root = cache_root()
    folder = root / f"{_PREFIX}{hashlib.sha256(identity.encode(errors='replace')).hexdigest()[:32]}"
    root.mkdir(parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)
    with suppress(OSError):
        folder.touch()
        for other in root.glob(_PREFIX + "[0-9a-f]" * 32):
            if other.stat().st_mtime < time.time() - KEPT_SECONDS:
                shutil.rmtree(other)
    return folder
