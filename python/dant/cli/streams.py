"""`-` in place of a file: standard input, and standard output."""

import os
import re
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from dant import InputError

DASH = Path("-")
# An extension picks the format, as in a file's name.
_OUTPUT = re.compile(r"-(\.\w+)*")
# The formats that would garble a terminal.
_BINARY = ".xlsx", ".png"


def path(text: str) -> Path:
    """Parses a file's name. `./-` names a file, though pathlib would make it `-`."""
    found = Path(text)
    return found.absolute() if is_output(found) and str(found) != text else found


class StandardInput:
    """Standard input as a stream of bytes."""

    name = "standard input"
    # The seconds spent in waiting for it.
    waited = 0.0

    def read(self, size: int) -> bytes:
        started = time.monotonic()
        try:
            return sys.stdin.buffer.read(size)
        finally:
            StandardInput.waited += time.monotonic() - started


def source(given: Path) -> Path | StandardInput:
    return StandardInput() if given == DASH else given


def label(given: Path) -> str:
    """What messages call an input."""
    return StandardInput.name if given == DASH else str(given)


def require_input(inputs: Iterable[Path | None]) -> None:
    """Checks that standard input can be read, if one of the inputs is `-`."""
    count = list(inputs).count(DASH)
    if count > 1:
        raise InputError(f"only one input can be - for standard input, but {count} are")
    if count and (sys.stdin is None or sys.stdin.isatty()):
        state = "closed" if sys.stdin is None else "a terminal"
        raise InputError(f"- stands for standard input, which is {state}; pipe a file into it")


def is_output(target: Path) -> bool:
    return bool(_OUTPUT.fullmatch(str(target)))


def output_label(target: Path) -> str:
    """What messages call an output."""
    return "standard output" if is_output(target) else str(target)


def require_output(targets: Iterable[Path], *, as_json: bool = False) -> None:
    """Checks that standard output can take the one target that names it, if one does."""
    piped = list(filter(is_output, targets))
    if not piped:
        return
    if len(piped) > 1 or as_json:
        other = "--json" if as_json else f"-o {piped[1]}"
        raise InputError(f"-o {piped[0]} and {other} would both write to standard output")
    if sys.stdout is None:
        raise InputError(f"-o {piped[0]} writes to standard output, which is closed")
    if piped[0].suffix.lower() in _BINARY and sys.stdout.isatty():
        raise InputError(f"-o {piped[0]} is not text, and standard output is a terminal")


def write_output(content: bytes) -> None:
    """Writes past Python's buffer, which would try again at the exit after a failure."""
    remaining = memoryview(content)
    while remaining:
        remaining = remaining[os.write(sys.stdout.fileno(), remaining) :]


def for_the_summary(targets: Iterable[Path]) -> TextIO:
    return sys.stderr if any(map(is_output, targets)) else sys.stdout
