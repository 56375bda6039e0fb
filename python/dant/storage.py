"""Files that are written whole or not at all."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from dant.errors import InputError

PathLike = str | os.PathLike[str]


def write_whole(path: Path, content: bytes) -> None:
    """Replaces the file in one step. If that fails, the previous file stays as it was."""
    path = Path(os.path.realpath(path))
    if path.exists() and not path.is_file():
        path.write_bytes(content)  # A pipe or a device must not be replaced.
        return
    temporary = _temporary_beside(path)
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, temporary)
        temporary.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        temporary.unlink(missing_ok=True)
    _sync_folder(path.parent)


def _sync_folder(folder: Path) -> None:
    """Flushes the folder, without which a power cut may undo a rename. Not every system can do
    that, and the file is in place either way."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def require_writable(path: Path) -> None:
    """Tries the folder now, so that hours of solving do not end on a typing error."""
    try:
        real = Path(os.path.realpath(path))
        if real.is_dir():
            raise InputError(f"{path}: this is a folder, not a file")
        if not real.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist")
        if real.exists() and not os.access(real, os.W_OK):
            raise InputError(f"{path}: the file is read-only")
        if real.is_file() or not real.exists():
            temporary = _temporary_beside(real)
            temporary.touch(exist_ok=False)
            temporary.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def same_file(a: Path, b: Path) -> bool:
    try:
        return a.samefile(b)
    except OSError:
        return os.path.realpath(a) == os.path.realpath(b)


def _temporary_beside(path: Path) -> Path:
    return path.with_name(f".{path.name[:50]}.{secrets.token_hex(4)}.tmp")
