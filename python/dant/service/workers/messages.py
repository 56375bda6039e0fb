"""What the server and a worker say to each other, on a socket of their own.

    server: Setup
    worker: Forked, then Warm or Failed
    server: a request's body          (these two repeat)
    worker: Taken, then Answered

Each message is its length, followed by MessagePack. A body goes as it is.
"""

import struct

import msgspec

from dant.service.replies import Reply

LENGTH = struct.Struct("!Q")


class Setup(msgspec.Struct, frozen=True):
    """The arguments of `Answerer`."""

    roads: tuple[str, ...]
    threads: int
    most_seconds: float


class Forked(msgspec.Struct, tag=True):
    pid: int


class Warm(msgspec.Struct, tag=True):
    pass


class Failed(msgspec.Struct, tag=True):
    cause: str


class Taken(msgspec.Struct, tag=True):
    """The worker was alive when the request came."""


class Answered(msgspec.Struct, tag=True):
    reply: Reply


Report = Forked | Warm | Failed | Taken | Answered


def framed(message: Setup | Report | bytes) -> bytes:
    content = message if isinstance(message, bytes) else msgspec.msgpack.encode(message)
    return LENGTH.pack(len(content)) + content
