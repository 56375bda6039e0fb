"""A `dant serve` of one's own, on a free port of loopback."""

import json
import re
import socket
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPMessage
from pathlib import Path
from typing import Any, NamedTuple, Self

import psutil

HOST = "127.0.0.1"
_SECONDS = 120


class Response(NamedTuple):
    status: int
    headers: HTTPMessage
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)


def response_on(connection: HTTPConnection) -> Response:
    with closing(connection):
        response = connection.getresponse()
        return Response(response.status, response.headers, response.read())


class LocalServer:
    """It leads a process group of its own. `dant` is the command, up to the word `serve`."""

    def __init__(
        self,
        *options: object,
        dant: Sequence[str] = (sys.executable, "-m", "dant"),
        env: Mapping[str, str] | None = None,
    ) -> None:
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "log")
        command = [*dant, "serve", "--port", "0", *map(str, options)]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=log, text=True, env=env, process_group=0
            )

    def __enter__(self) -> Self:
        assert self.process.stdout
        self.greeting = self.process.stdout.readline()
        if not (found := re.search(rf"http://{HOST}:(\d+)", self.greeting)):
            log = self.log()
            self.__exit__()
            raise RuntimeError(f"the server did not start: {log}")
        self.url, self.port = found[0], int(found[1])
        return self

    def __exit__(self, *_: object) -> None:
        with self.process, self._folder:
            self.process.kill()

    def log(self) -> str:
        return self._log.read_text()

    def children(self) -> list[psutil.Process]:
        """The fork server, if it runs."""
        return list(psutil.Process(self.process.pid).children())

    def workers(self) -> list[psutil.Process]:
        """Those of the present fork server, among them the one for health checks."""
        with suppress(psutil.Error):
            return [worker for child in self.children() for worker in child.children()]
        return []

    def connect(self) -> socket.socket:
        return socket.create_connection((HOST, self.port), _SECONDS)

    def send(
        self, body: Any, path: str = "/", method: str = "POST", headers: Mapping[str, str] = {}
    ) -> HTTPConnection:
        """Sends a request without waiting for its answer. A dict goes as JSON."""
        connection = HTTPConnection(HOST, self.port, _SECONDS)
        content = json.dumps(body).encode() if isinstance(body, dict) else body
        connection.request(method, path, content, headers)
        return connection

    def post(self, body: Any, path: str = "/", headers: Mapping[str, str] = {}) -> Response:
        return response_on(self.send(body, path, headers=headers))

    def get(self, path: str, method: str = "GET") -> Response:
        return response_on(self.send(None, path, method))
