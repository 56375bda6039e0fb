"""A server's answers on disk. A cache that fails costs time, and never the run."""

import sqlite3
import time
import zlib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Self

from dant.map_sources.folder import KEPT_SECONDS, cache_root, folder_of

# How a message ends when a server has been given up.
KEPT_NOTE = "What it has answered is kept for the next run."
_MOST_BYTES = 2 << 30
_SCHEMA = """
    CREATE TABLE IF NOT EXISTS answers (
        kind TEXT, key BLOB, made REAL, checksum INTEGER, value BLOB, UNIQUE (kind, key)
    )"""
_EVICT = """
    DELETE FROM answers WHERE made < ? OR rowid IN (
        SELECT rowid FROM (
            SELECT rowid, sum(length(value)) OVER (ORDER BY rowid DESC) AS newer FROM answers
        ) WHERE newer > ?
    )"""
_DAMAGED = sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB


class Store:
    """The answers of one router or geocoder, in SQLite. If the cache fails, `fault` says why.
    Without an `identity`, nothing is kept."""

    def __init__(self, identity: str | None) -> None:
        self.fault, self._is_damaged = "", False
        self._database: sqlite3.Connection | None = None
        if identity is None:
            return
        try:
            self._path = folder_of(identity) / "answers.sqlite"
        except OSError as error:
            self._fail(error.strerror)
            return
        self._open()
        self._replace_if_damaged()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._database:
            self._database.close()
        self._database = None

    def clear(self) -> None:
        self._run("DELETE FROM answers")

    def _replace_if_damaged(self) -> bool:
        """Starts a new file if damage has removed the old one. Returns whether it did."""
        was_damaged, self._is_damaged = self._is_damaged, False
        if was_damaged:
            self.fault = ""
            self._open()
        return was_damaged

    def _open(self) -> None:
        try:
            self._database = sqlite3.connect(self._path, timeout=20, isolation_level=None)
        except sqlite3.Error as error:
            self._fail(error)
        # Rows that a power cut damages fail their checksum, and are requested again.
        self._run("PRAGMA synchronous = OFF")
        self._run(_SCHEMA)
        self._run(_EVICT, time.time() - KEPT_SECONDS, _MOST_BYTES)

    def _get(self, kind: str, key: bytes) -> bytes | None:
        rows = self._run(
            "SELECT checksum, value FROM answers WHERE (kind, key) = (?, ?)", kind, key
        )
        whole = ((checksum, value) for checksum, value in rows if isinstance(value, bytes))
        return next((value for checksum, value in whole if checksum == _checksum(key, value)), None)

    def _put(self, kind: str, key: bytes, value: bytes) -> None:
        row = kind, key, time.time(), _checksum(key, value), value
        self._run("INSERT OR REPLACE INTO answers VALUES (?, ?, ?, ?, ?)", *row)

    def _run(self, statement: str, *values: Any) -> Sequence[Any]:
        try:
            return self._database.execute(statement, values).fetchall() if self._database else ()
        except sqlite3.Error as error:
            self._fail(error)
            if getattr(error, "sqlite_errorcode", None) in _DAMAGED:
                with suppress(OSError):
                    self._path.unlink()
                    self._is_damaged = True
            return ()

    def _fail(self, cause: object) -> None:
        self.__exit__()
        self.fault = f"answers cannot be kept in {cache_root()} ({cause}); see DANT_CACHE"


def _checksum(key: bytes, value: bytes) -> int:
    return zlib.crc32(value, zlib.crc32(key))
