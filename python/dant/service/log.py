"""The log on standard error. Nothing that a client has sent may reach it."""

import logging
import time

from dant.service.replies import type_and_place
from dant.terminal import say


def log(text: str) -> None:
    say(f"{time.strftime('%Y-%m-%dT%H:%M:%SZ', time.gmtime())} {text}")


def log_libraries() -> None:
    """Logs that a library such as uvicorn or asyncio has met an error, but not its words."""
    logging.basicConfig(handlers=[_WithoutWords(logging.ERROR)], force=True)


class _WithoutWords(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        what = type_and_place(error) if error else f"a fault at {record.filename}:{record.lineno}"
        log(f"error: {record.name} reports {what}")
