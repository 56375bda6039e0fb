"""Printing. Users' text is never markup, and never a control sequence."""

import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str, stream: TextIO | None = None) -> None:
    """Prints to standard error by default. A stream that is closed or full does not end a solve."""
    stream = stream or sys.stderr
    text = _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)
    encoding = stream.encoding or "utf-8"
    with suppress(OSError):
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def show(facts: Iterable[tuple[str, str]], stream: TextIO | None = None) -> None:
    """Prints to standard output by default."""
    say("\n".join(f"{name:<10} {value}" for name, value in facts), stream or sys.stdout)
