"""From a file's bytes to text, however it was saved."""

import codecs
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dant.errors import InputError, RouterError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The code pages in which spreadsheets save, the most common first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949", "big5", "cp874", "mac_roman", "cp850"),
)
_SAMPLE_BYTES = 1 << 16


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Puts the file's name, unless it is empty, in front of the errors raised inside."""
    try:
        yield
    except InputError as error:
        if source == "":
            raise
        place = str(error).startswith(("line ", "row ", "column ", "sheet "))
        kind = RouterError if isinstance(error, RouterError) else InputError
        raise kind(f"{source}{',' if place else ':'} {error}") from None
    except OSError as error:
        raise InputError(f"{source}: {error.strerror or error}".removeprefix(": ")) from None


def decode(data: bytes, label: str, encoding: str | None, doubts: list[str]) -> str:
    """The file's text, with every line ending in a line feed alone."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError("this is a workbook or an archive, not a text file; check its extension")
    encoding = _marked(data) or encoding or _guess(data, label, doubts)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"there is no text encoding named {encoding!r}") from None
    except UnicodeError as error:
        raise InputError(f"the file is damaged, or its text is not {encoding} ({error})") from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return re.sub("\r+\n|\r", "\n", text) if "\r" in text else text


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not whole JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is nested too deeply, or holds an absurd number") from None


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _guess(data: bytes, label: str, doubts: list[str]) -> str:
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if even + odd > len(sample) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if b"\0" in sample:
            raise InputError("this is not a text file") from None
        encoding = _code_page(data)
        doubts.append(
            f"{label} is not Unicode, and was read as {encoding};"
            " if names look wrong, set --encoding"
        )
        return encoding
    return "utf-8"


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Numbers would drown the few words that tell code pages apart.
    words = re.findall(rb"[\x40-\xff]+", data[: 64 * _SAMPLE_BYTES])
    non_ascii = [word for word in words if not word.isascii()]
    sample = b" ".join(non_ascii[:2000])
    latin = 2 * sum(byte > 127 for byte in sample) < len(sample)
    # Western European text is by far the most common, and short samples of it get misjudged.
    western = rb"[\x00-\x7f\x80\x91-\x94\x96\x97\xa0\xaa\xb0\xb4\xba\xc0-\xd6\xd8-\xf6\xf8-\xfc]*"
    if latin and re.fullmatch(western, sample) and _decodes(data, "cp1252"):
        return "cp1252"
    possible = [page for page in _CODE_PAGES if _decodes(data, page)]
    best = from_bytes(sample, cp_isolation=possible, threshold=1.0).best()
    named = [page for page in possible if best and page in best.could_be_from_charset]
    return (named or possible)[0]


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
