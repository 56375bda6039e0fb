"""What a request gets: an answer, or an error with VROOM's code."""

import json
import traceback
from enum import Enum
from pathlib import Path

import msgspec


class Reply(msgspec.Struct, frozen=True):
    status: int
    body: bytes
    # For the log, so it never quotes the request.
    note: str = ""


class Fault(Enum):
    """Each kind of error, with its HTTP status and VROOM's code."""

    INPUT = 400, 2
    ORIGIN = 403, 2
    PATH = 404, 2
    METHOD = 405, 2
    LIMIT = 413, 4
    INTERNAL = 500, 1
    ROUTING = 500, 3
    UNAVAILABLE = 503, 1

    def __init__(self, status: int, code: int) -> None:
        self.status, self.code = status, code

    def reply(self, message: str, note: str = "") -> Reply:
        body = json.dumps({"code": self.code, "error": message}, separators=(",", ":"))
        return Reply(self.status, body.encode(), f"code={self.code} {note}".rstrip())


class Refusal(Exception):
    """Ends a request with an error."""

    def __init__(self, fault: Fault, message: str, note: str = "") -> None:
        super().__init__(message)
        self.reply = fault.reply(message, note)


def over_limit(excess: str, limit: str, option: str) -> Refusal:
    message = f"{excess}; this server's limit is {limit} (dant serve {option})"
    return Refusal(Fault.LIMIT, message, option)


def reply_to_bug(error: BaseException) -> Reply:
    where = type_and_place(error)
    return Fault.INTERNAL.reply(f"dant failed with {where}", where)


def type_and_place(error: BaseException) -> str:
    """The exception's type and where it was raised. Its message might quote a request."""
    places = [
        f" at {Path(frame.f_code.co_filename).name}:{line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    return type(error).__name__ + "".join(places[-1:])
