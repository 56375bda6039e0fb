"""What a caller gives to be read: a file, wherever its bytes are, or Python's own values."""

import inspect
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.tables import limits
from dant.tables.files import sizes

# Bytes from which a file's format is told.
_HEAD = 1 << 16
# Bytes or characters that a stream is asked for at once.
_PIECE = 1 << 20
# The extension of a file that has none, by its first bytes.
_SIGNATURES = {
    ".ods": re.compile(rb"PK\x03\x04.{26}mimetype", re.DOTALL),
    ".xlsx": re.compile(rb"PK\x03\x04"),
    ".xls": re.compile(rb"\xd0\xcf\x11\xe0"),
    ".npy": re.compile(rb"\x93NUMPY"),
}
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{])')
# The modules whose errors mean that a compressed stream is damaged. They are slow to import.
_UNPACKERS = "zlib", "_lzma", "zipfile", "tarfile"


class File:
    """A file on a disk. In a message it stands for its label."""

    # Whether the caller gave it by its path. What comes as bytes or a stream may be a stranger's.
    has_path = True

    def __init__(self, path: Path, label: str) -> None:
        self.path, self.label = path, label

    def __str__(self) -> str:
        return self.label

    @property
    def suffix(self) -> str:
        """The extension that tells the format, in lower case."""
        return self.path.suffix.lower()

    def head(self) -> str:
        """The start, decoded well enough to see the format."""
        text = self._start().replace(b"\0", b"").decode("ascii", "ignore")
        return re.sub("\r\n?", "\n", text)

    def size(self, most: int) -> int:
        """The number of bytes. Beyond `most`, any larger number may stand for it."""
        return self.path.stat().st_size

    def read(self, most: sizes.SizeLimit | None = None) -> bytes:
        status = self.path.stat()
        if stat.S_ISCHR(status.st_mode) or stat.S_ISBLK(status.st_mode):
            raise InputError("this is a device, not a file")
        limits.require_file(status.st_size)
        if most:
            sizes.require_within_limits(self.path, most)
        return self.path.read_bytes()

    def _start(self) -> bytes:
        if not self.path.is_file():
            return b""
        with self.path.open("rb") as file:
            return file.read(_HEAD)


class Stream(File):
    """A file that comes piece by piece and only once, so that it is kept and measured as it comes.
    Its `path` is only a name. Nothing is taken from it before it is needed."""

    def __init__(self, pieces: Iterator[bytes], label: str, *, has_path: bool = False) -> None:
        super().__init__(Path(label), label)
        self._pieces, self.has_path = pieces, has_path
        self._data = io.BytesIO()

    @cached_property
    def suffix(self) -> str:
        if self.has_path and self.path.suffix:
            return self.path.suffix.lower()
        start = self._start()
        found = (suffix for suffix, signature in _SIGNATURES.items() if signature.match(start))
        return next(found, ".json" if _JSON.match(self.head()) else "")

    def size(self, most: int) -> int:
        while self._data.tell() <= most and (piece := next(self._pieces, b"")):
            self._data.write(piece)
        return self._data.tell()

    def read(self, most: sizes.SizeLimit | None = None) -> bytes:
        # Measuring whenever the size has doubled ends an endless stream, in linear time.
        wanted = _PIECE
        while True:
            size = self.size(min(wanted, limits.FILE_BYTES))
            limits.require_file(size)
            if most:
                sizes.require_within_limits(self._data.getvalue(), most)
            if size <= wanted:
                return self._data.getvalue()
            wanted = 2 * size

    def _start(self) -> bytes:
        self.size(_HEAD)
        return self._data.getvalue()[:_HEAD]


class Values(NamedTuple):
    """What is no file, such as a frame, a mapping, rows or an array."""

    value: Any
    label: str


Source = File | Values


def source_of(given: Any, label: str, of_values: str | None = None) -> Source:
    """`label` is what messages call a source that has no name, and `of_values` one that is no file
    either. This reads nothing."""
    if isinstance(given, File | Values):
        return given
    if isinstance(given, str | os.PathLike):
        return _file_at(given)
    if isinstance(given, bytes | bytearray | memoryview):
        return Stream(sizes.pieces(bytes(given)), label)
    if callable(getattr(given, "read", None)):
        return Stream(_pieces_of(given), _name_of(given) or label)
    return Values(given, label if of_values is None else of_values)


def _file_at(name: str | os.PathLike[str]) -> File:
    text, path = os.fspath(name), Path(name)
    if "\0" in text or (not os.path.exists(text) and ("\n" in text.strip() or _JSON.match(text))):
        raise InputError(
            "a text is taken for a path, but this one looks like a file's contents; pass"
            " io.StringIO(text) or text.encode()"
        )
    with suppress(OSError):
        if path.is_fifo():
            return Stream(sizes.pieces(path), text, has_path=True)
    return File(path, text)


def _name_of(stream: Any) -> str:
    """The name of an open file or an upload. Its folder is left out, since a sender may choose
    it."""
    if stream is sys.stdin or stream is getattr(sys.stdin, "buffer", None):
        return "standard input"
    # A GzipFile warns of a look at its `filename`.
    uploaded = None if isinstance(stream, io.IOBase) else getattr(stream, "filename", None)
    name = uploaded or getattr(stream, "name", None)
    return Path(name).name[:255] if isinstance(name, str) and name.isprintable() else ""


def _pieces_of(stream: Any) -> Iterator[bytes]:
    """The stream's bytes from where it stands. Text comes as UTF-8 behind a byte-order mark, so
    that no other encoding is applied to it."""
    stream, is_first = _blocking(stream), True
    while piece := _next_piece(stream):
        if isinstance(piece, str):
            piece = ("\ufeff" * is_first + piece).encode(errors="surrogatepass")
        is_first = False
        yield piece
    if is_first and _position(stream):
        raise InputError("the stream has been read or written to its end; call its seek(0) first")


def _blocking(stream: Any) -> Any:
    """The stream whose `read` gives the contents at once, and undecoded if it is standard input."""
    if inspect.iscoroutinefunction(stream.read):
        # The uploads of asynchronous web frameworks have an ordinary file inside.
        if not callable(getattr(getattr(stream, "file", None), "read", None)):
            raise InputError("this stream is asynchronous; pass what `await stream.read()` gives")
        return stream.file
    if stream is sys.stdin and isinstance(stream, io.TextIOWrapper):
        # This fails once text has been read, when the buffer lacks what was decoded ahead.
        with suppress(ValueError):
            stream.reconfigure(errors=stream.errors)
            return stream.buffer
    return stream


def _next_piece(stream: Any) -> bytes | str:
    try:
        piece = stream.read(_PIECE)
    except UnicodeError as error:
        encoding = getattr(error, "encoding", "Unicode")
        raise InputError(f'this is not {encoding} text; open it as bytes, with "rb"') from None
    except (TypeError, KeyError):
        kind = type(stream).__name__
        raise InputError(f"this {kind} is no stream with read(size); pass its bytes") from None
    except Exception as error:
        # Other errors are the caller's, such as a web framework's refusal of a large upload.
        if not (isinstance(error, ValueError | EOFError) or type(error).__module__ in _UNPACKERS):
            raise
        raise InputError(f"the stream cannot be read ({error})") from None
    if piece is None:
        raise InputError("the stream does not wait for its data; make it blocking")
    if not isinstance(piece, str | bytes | bytearray | memoryview):
        raise InputError(f"a stream must give bytes or text, not {type(piece).__name__}")
    return piece if isinstance(piece, str) else bytes(piece)


def _position(stream: Any) -> int:
    with suppress(AttributeError, OSError, ValueError):
        return int(stream.tell())
    return 0
