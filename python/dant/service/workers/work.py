"""The life of a worker process: it warms up, and then answers one request after another."""

import os
import select
import signal
import socket
import threading

import msgspec

from dant.errors import InputError, RouterError
from dant.service.answering import Answerer
from dant.service.replies import Fault, Reply, reply_to_bug, type_and_place
from dant.service.workers import messages
from dant.service.workers.messages import LENGTH, framed

# What the health check solves. It has a matrix, so no router is asked.
TINY_PROBLEM = msgspec.json.encode(
    {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}],
        "matrices": {"car": {"durations": [[0, 1, 2], [2, 0, 1], [1, 2, 0]]}},
    }
)


def work(server: socket.socket) -> None:
    # In a process group of its own, the worker can be ended together with its children.
    os.setpgid(0, 0)
    # A library's last words, such as a panic's, might quote a request.
    for stream in 1, 2:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    threading.Thread(target=_end_with, args=(server,), daemon=True).start()
    incoming = server.makefile("rb")

    def next_length() -> int:
        return int(LENGTH.unpack(incoming.read(LENGTH.size))[0])

    server.sendall(framed(messages.Forked(os.getpid())))
    setup = msgspec.msgpack.decode(incoming.read(next_length()), type=messages.Setup)
    try:
        answerer = Answerer(setup.roads, setup.threads, setup.most_seconds)
        answerer.answer(TINY_PROBLEM)
    except Exception as error:
        cause = str(error) if isinstance(error, InputError) else type_and_place(error)
        server.sendall(framed(messages.Failed(cause)))
        return
    server.sendall(framed(messages.Warm()))
    while True:
        length = next_length()
        server.sendall(framed(messages.Taken()))
        server.sendall(framed(messages.Answered(_reply(answerer, incoming.read(length)))))


def _reply(answerer: Answerer, body: bytes) -> Reply:
    try:
        return Reply(200, msgspec.json.encode(answerer.answer(body)))
    except RouterError as error:
        return Fault.ROUTING.reply(str(error))
    except InputError as error:
        return Fault.INPUT.reply(str(error))
    except MemoryError:
        return Fault.LIMIT.reply("the problem needs more memory than the server has", "MemoryError")
    except BaseException as error:  # A panic in the core is no `Exception`.
        return reply_to_bug(error)


def _end_with(server: socket.socket) -> None:
    """Ends the worker when the server's end of the socket closes, even in the middle of a solve."""
    hang_up = select.poll()
    hang_up.register(server, select.POLLHUP)
    hang_up.poll()
    os.killpg(0, signal.SIGKILL)
