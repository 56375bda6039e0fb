"""Soaks `dant serve` with good, bad, oversized and abandoned requests from many clients, while its
workers are killed. Then schemathesis tries it against its own OpenAPI description."""

import argparse
import gzip
import json
import random
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException
from statistics import median
from typing import Any, NamedTuple

import psutil
from document import print_table, publish_table
from local_server import LocalServer, Response
from vroom_requests import random_request

Json = dict[str, Any]

# How many of 100 requests are of each kind.
MIX = {"good": 70, "bad": 12, "oversized": 8, "abandoned": 7, "health": 3}
# A worker is killed before every so many requests, and memory is measured likewise.
KILL_EVERY, MEASURE_EVERY = 40, 10
WRONG = "WRONG"
# The ids of the tasks of request n start at n times this, so that no two requests share one.
_IDS = 1000
# A search takes all of its `l` only with more than 30 tasks.
_LONG_SEARCH = random_request(0, tasks=40) | {"options": {"l": 300}}
_CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "unsupported_method",
)


class Memory(NamedTuple):
    """Resident megabytes, in which pages that processes share count for each."""

    server: float
    largest_worker: float


class Soak:
    def __init__(self, server: LocalServer) -> None:
        self._server, self._lock = server, threading.Lock()
        # By kind of request, how often each outcome came.
        self.outcomes = {kind: Counter[str]() for kind in MIX}
        self.faults: list[str] = []
        self.memory: list[Memory] = []
        self.kills = 0

    def run(self, requests: int, clients: int) -> None:
        with ThreadPoolExecutor(clients) as pool:
            list(pool.map(self._request, range(1, requests + 1)))
        crashes = sum(outcomes["worker killed"] for outcomes in self.outcomes.values())
        if crashes > self.kills:
            self.faults.append(f"{self.kills} kills cost {crashes} requests")
        if self._server.get("/health").status != 200:
            self.faults.append("the server is not healthy afterwards")
        self.faults += re.findall(".*error: .*|Traceback", self._server.log())

    def _request(self, number: int) -> None:
        draw = random.Random(number)
        with self._lock:
            if number % KILL_EVERY == 0:
                self._kill_a_worker(draw)
            if number % MEASURE_EVERY == 0:
                self._measure()
        [kind] = draw.choices(list(MIX), list(MIX.values()))
        send: Callable[[Json, random.Random], str] = getattr(self, f"_{kind}")
        try:
            outcome = send(_own_request(number), draw)
        except (OSError, HTTPException, ValueError) as error:
            outcome = f"{WRONG}: {error!r}"
        with self._lock:
            self.outcomes[kind][outcome.partition(":")[0]] += 1
            if outcome.startswith(WRONG):
                self.faults.append(f"request {number} ({kind}): {outcome}")

    def _good(self, request: Json, draw: random.Random) -> str:
        body = json.dumps(request).encode()
        match draw.randrange(4):
            case 0:
                packed = {"Content-Encoding": "gzip"}
                response = self._server.post(gzip.compress(body), headers=packed)
            case 1:
                response = self._server.post(iter([body[:100], body[100:]]), "/optimization")
            case _:
                response = self._server.post(body)
        if response.status != 200:
            return _refusal(response)
        is_own = _ids_in_answer(response.json) == sorted(task["id"] for task in _tasks(request))
        return "own answer" if is_own else f"{WRONG}: the answer has other tasks"

    def _bad(self, request: Json, draw: random.Random) -> str:
        text = json.dumps(request).encode()
        bodies: tuple[bytes | Json, ...] = (
            text[: draw.randrange(len(text))],
            draw.randbytes(200),
            request | {"vehicles": []},
            request | {"jobs": [{"id": 1, "location_index": 10**6}]},
            request | {"jobs": [{"id": "one"}]},
        )
        return _refusal(self._server.post(draw.choice(bodies)), expected=(400, 2))

    def _oversized(self, request: Json, draw: random.Random) -> str:
        bodies = (
            b" " * 3_000_000,
            iter([b" " * 100_000] * 30),
            b"[" * 500_000,
            request | {"jobs": [{"id": job} for job in range(1001)]},
            request | {"vehicles": [{"id": vehicle} for vehicle in range(201)]},
            request | {"options": {"l": 301}},
            request | {"options": {"t": 10**6}},
        )
        return _refusal(self._server.post(draw.choice(bodies)), expected=(413, 4))

    def _abandoned(self, request: Json, draw: random.Random) -> str:
        """Each would hold a worker for five minutes, or is never sent to its end."""
        if draw.random() < 0.25:
            connection = self._server.send(b"{", headers={"Content-Length": "900000"})
        else:
            connection = self._server.send(_LONG_SEARCH)
        time.sleep(draw.uniform(0, 0.5))
        connection.close()
        return "hung up"

    def _health(self, request: Json, draw: random.Random) -> str:
        response = self._server.get("/health")
        return "healthy" if response.status == 200 else _refusal(response)

    def _kill_a_worker(self, draw: random.Random) -> None:
        with suppress(psutil.Error, IndexError):
            draw.choice(self._server.workers()).kill()
            self.kills += 1

    def _measure(self) -> None:
        with suppress(psutil.Error, ValueError):
            server = psutil.Process(self._server.process.pid).memory_info().rss
            worker = max(worker.memory_info().rss for worker in self._server.workers())
            self.memory.append(Memory(server / 2**20, worker / 2**20))


def _own_request(number: int) -> Json:
    request = random_request(number)
    for offset, task in enumerate(_tasks(request)):
        task["id"] = number * _IDS + offset
    return request


def _tasks(request: Json) -> list[Json]:
    ends = [pair[end] for pair in request["shipments"] for end in ("pickup", "delivery")]
    return [*request["jobs"], *ends]


def _ids_in_answer(answer: Json) -> list[int]:
    steps = [step for route in answer["routes"] for step in route["steps"]]
    served = [step for step in steps if step["type"] in ("job", "pickup", "delivery")]
    return sorted(task["id"] for task in [*served, *answer["unassigned"]])


def _refusal(response: Response, expected: tuple[int, int] | None = None) -> str:
    """Besides the `expected` status and code, any request may meet a full queue or a kill."""
    error = response.json
    found = response.status, error.get("code")
    if found == expected:
        return f"status {response.status}"
    if found == (503, 1) and "Retry-After" in response.headers:
        return "queue full"
    if found == (500, 1) and re.search("worker process ended", error["error"]):
        return "worker killed"
    return f"{WRONG}: {response.status} {response.body[:200]!r}"


def run_schemathesis(server: LocalServer, examples: int, phases: str) -> tuple[int, str]:
    """The number of requests that it made, and its report if it found a fault. A request that is
    valid by the schema may still be refused, as for an index beyond its matrix."""
    options = {"checks": ",".join(_CHECKS), "phases": phases, "max-examples": examples, "seed": 1}
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json"),
        *(f"--{name}={value}" for name, value in options.items()),
        *("--suppress-health-check=all", "--generation-database=none", "--no-color"),
    ]
    before = server.log().count("\n")
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(command, capture_output=True, text=True, cwd=folder)
    return server.log().count("\n") - before, done.stdout + done.stderr if done.returncode else ""


def _rows(soak: Soak) -> list[tuple[str, str]]:
    rows = [
        (
            f"{outcomes.total():,} {kind} requests",
            ", ".join(f"{outcome}: {count:,}" for outcome, count in outcomes.most_common()),
        )
        for kind, outcomes in soak.outcomes.items()
    ]
    rows.append(("workers killed", str(soak.kills)))
    size = max(len(soak.memory) // 4, 1)
    quarters = [soak.memory[start : start + size] for start in range(0, len(soak.memory), size)][:4]
    for field, name in enumerate(["the server", "the largest worker"]):
        medians = (median(sample[field] for sample in quarter) for quarter in quarters)
        label = f"resident MB of {name}, median of each quarter of the run"
        rows.append((label, ", ".join(f"{value:.0f}" for value in medians)))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=2000)
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--examples", type=int, default=500, help="of schemathesis, for each route")
    parser.add_argument("--trial", action="store_true", help="only print the table")
    options = parser.parse_args()

    with LocalServer() as server:
        soak = Soak(server)
        soak.run(options.requests, options.clients)
    # schemathesis may ask for any time up to the limit, and waits only 10 s.
    with LocalServer("--max-seconds", 1) as server:
        tried, report = run_schemathesis(server, options.examples, "examples,coverage,fuzzing")
    verdict = "FAULTS" if report else "no 500, and no undocumented status or body"
    rows = [*_rows(soak), (f"{tried:,} requests by schemathesis", verdict)]
    faults = [*soak.faults, *filter(None, [report])]
    if faults or sys.argv[1:]:
        print_table(["what", "outcome"], rows)
    else:
        publish_table("service-soak", ["what", "outcome"], rows)
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
