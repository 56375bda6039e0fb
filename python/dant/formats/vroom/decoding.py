"""Plain JSON values, from text or from Python's own. A number such as 5.0 becomes an integer."""

import re
from collections.abc import Mapping, Set
from typing import Any

import msgspec

from dant.errors import InputError

# Beyond this, a float has lost digits of the integer that it stands for.
_EXACT = 2**53
_TOO_DEEP = "the problem is nested too deeply"


def _number(given: str | float) -> float:
    value = float(given)
    return int(value) if value.is_integer() and abs(value) < _EXACT else value


_DECODER = msgspec.json.Decoder(float_hook=_number)


def decoded(text: str | bytes) -> Any:
    try:
        data = (text.encode() if isinstance(text, str) else text).removeprefix(b"\xef\xbb\xbf")
        return _DECODER.decode(data)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except UnicodeError:
        raise InputError("this is not valid JSON: the text is not in UTF-8") from None
    except msgspec.DecodeError as error:
        raise InputError(f"this is not valid JSON: {_fault(str(error), data)}") from None


def _fault(message: str, data: bytes) -> str:
    """msgspec's message, with a line and a column in place of a byte."""
    if "truncated" in message:
        return "it ends too early"
    if not (found := re.fullmatch(r"JSON is malformed: (.*) \(byte (\d+)\)", message)):
        return message[:1].lower() + message[1:200]
    cause, at = found[1], int(found[2])
    if data[at : at + 1] in (b"/", b"#"):
        cause = "JSON has no comments"
    elif data.startswith((b"NaN", b"Infinity"), at):
        cause = "JSON has no NaN and no Infinity"
    line, before = 1 + data.count(b"\n", 0, at), data[data.rfind(b"\n", 0, at) + 1 : at]
    return f"line {line:,}, column {1 + len(before.decode(errors='replace')):,}: {cause}"


def plain(value: Any) -> Any:
    """A copy, in which tuples, sets and numpy's arrays are lists, and numpy's numbers Python's."""
    try:
        return _plain(value)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return _number(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | Set):
        return list(value if set(map(type, value)) <= {int} else map(_plain, value))
    return value
