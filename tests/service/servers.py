"""Servers and requests for the tests of `dant serve`."""

import os
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil
from commands import patched, wait_for
from local_server import LocalServer, response_on

# With more jobs than 30, a search takes all of its `l`.
MANY_JOBS = 40


def problem(jobs=3, description="", **options):
    """Jobs along a line, with a matrix. The first has the `description`."""
    places = range(jobs + 1)
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [
            {"id": job, "location_index": job, "description": description * (job == 1)}
            for job in places[1:]
        ],
        "matrices": {"car": {"durations": [[10 * abs(a - b) for b in places] for a in places]}},
        "options": options,
    }


def ordering(order, argument="-", **options):
    """A request that makes the worker of a `rigged` server misbehave."""
    return problem(description=f"order {order} {argument}", **options)


@contextmanager
def rigged(*options, first=""):
    """A server whose workers obey `ordering`, and cannot start while its file `broken` exists.
    The code `first` runs in the main process."""
    with tempfile.TemporaryDirectory() as folder:
        broken = Path(folder, "broken")
        paths = [str(Path(__file__).with_name("rigged")), os.environ.get("PYTHONPATH")]
        env = {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "DANT_TEST_BROKEN": str(broken)}
        dant = [sys.executable, *patched(first)]
        with LocalServer(*options, dant=dant, env=os.environ | env) as server:
            server.broken = broken
            yield server


class Held:
    """A request that keeps a worker of a `rigged` server busy until it is released."""

    def __init__(self, server, order="hold", **options):
        self._file = Path(tempfile.mkdtemp(dir=Path.cwd()), "pid")
        self.connection = server.send(ordering(order, self._file, **options))

    def running(self):
        """Waits until a worker has taken it."""
        wait_for(self._file.exists)
        self.process = psutil.Process(int(self._file.read_text()))
        return self

    def release(self):
        self._file.unlink()
        return self.response()

    def response(self):
        return response_on(self.connection)


def send_and_await_queueing(server, request):
    """The server reads in the order of arrival, and a health check takes it many turns."""
    connection = server.send(request)
    server.get("/health")
    return connection


def assert_solved(response, jobs=3):
    assert response.status == 200, response.body
    assert (response.json["code"], response.json["summary"]["cost"]) == (0, 20 * jobs)


def assert_error(response, status, code, words=""):
    assert response.headers["Content-Type"] == "application/json"
    assert list(response.json) == ["code", "error"], response.body
    assert (response.status, response.json["code"]) == (status, code), response.body
    assert words in response.json["error"]
    assert ("Retry-After" in response.headers) == (status == 503)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_for_end(*processes):
    wait_for(lambda: all(map(has_ended, processes)))


def read_to_end(connection):
    """All that the server sends on a socket before it closes or resets that."""
    received = b""
    with connection:
        try:
            while more := connection.recv(1 << 16):
                received += more
        except ConnectionResetError:
            pass
    return received
