"""Whether a launcher's variables were meant for this process or for one above it.

A script that wraps dant hands its rank on, but a shell that a person types in, a batch job and a
program that is itself a rank do not. Linux shows all three; elsewhere nothing is found.
"""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

_BATCH_JOB = re.compile(rb"^slurmstepd: \[\S+\.batch\]")
_MPI_LIBRARY = re.compile(rb"/libmpi(ch)?(_\w+)?\.so")


def is_inherited(variables: Sequence[str]) -> bool:
    ours = {os.fsencode(f"{name}={os.environ[name]}") for name in variables if name in os.environ}
    for process in _ancestors():
        if _BATCH_JOB.search(_read(process, "cmdline")):
            return True
        if _values(process, variables) != ours:
            break  # This is the launcher.
        # A profiler may preload MPI into every process.
        if _is_interactive(process) or (_has_mpi(process) and not _has_mpi("self")):
            return True
    return False


def _ancestors() -> Iterator[str]:
    process = "self"
    while parent := re.search(rb"^PPid:\s*([1-9]\d*)", _read(process, "status"), re.MULTILINE):
        yield (process := parent[1].decode())


def _values(process: str, variables: Sequence[str]) -> set[bytes]:
    names = tuple(f"{name}=".encode() for name in variables)
    return {entry for entry in _read(process, "environ").split(b"\0") if entry.startswith(names)}


def _is_interactive(process: str) -> bool:
    """It was given no script, and reads from a terminal."""
    _, *arguments = _read(process, "cmdline").rstrip(b"\0").split(b"\0")
    try:
        source = os.readlink(f"/proc/{process}/fd/0")
    except OSError:
        return False
    return source.startswith("/dev/pts/") and all(word.startswith(b"-") for word in arguments)


def _has_mpi(process: str) -> bool:
    return bool(_MPI_LIBRARY.search(_read(process, "maps")))


def _read(process: str, name: str) -> bytes:
    try:
        return Path("/proc", process, name).read_bytes()
    except OSError:
        return b""
