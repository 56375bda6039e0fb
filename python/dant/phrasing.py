"""Numbers, times and lists as people read them."""

import math
import re
import shlex
from collections.abc import Sequence


def number(value: float) -> str:
    """Formats a number with two decimals at most, or a small one with six digits."""
    if not math.isfinite(value):
        return "unlimited"
    if abs(value) < 1 or abs(value) >= 1e15:
        return f"{value:.6g}"
    return f"{value:.2f}".rstrip("0").rstrip(".")


def contrast(value: float, limit: float) -> tuple[str, str]:
    """Both numbers, with enough digits to tell them apart."""
    if number(value) != number(limit):
        return number(value), number(limit)
    return f"{value:.12g}", f"{limit:.12g}"


def time_text(value: float, *, as_clock: bool) -> str:
    """A moment or a length of time, without the noise in its last digits."""
    return clock(value) if as_clock else number(round(value, 9))


def clock(minutes: float, *, seconds: bool = False) -> str:
    """Minutes after midnight as HH:MM. Hours go on past 24."""
    if minutes < 0:
        return f"-{clock(-minutes, seconds=seconds)}"
    whole = round(minutes * 60) if seconds else round(minutes) * 60
    text = f"{whole // 3600:02}:{whole // 60 % 60:02}"
    return f"{text}:{whole % 60:02}" if whole % 60 else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int = 10) -> str:
    shown = ", ".join(str(item) for item in items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def quoted(text: object) -> str:
    """A value from a file, cut short enough for a message."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def option(name: str, value: str) -> str:
    """An option with its value, quoted so that it can be pasted into a shell."""
    if re.fullmatch(r"[\w=./:+-]+", value):
        return f"{name} {value}"
    return f"{name} {shlex.quote(value)}" if re.search(r'["$`\\!]', value) else f'{name} "{value}"'
