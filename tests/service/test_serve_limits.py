"""The service's limits, which hold also while its workers are busy."""

import gzip
import json

import pytest
from commands import wait_for
from dant.service.limits import Limits
from dant.service.outline import nesting, outline_of
from hypothesis import given
from hypothesis import strategies as st
from local_server import response_on
from servers import Held, assert_error, assert_solved, problem, read_to_end, rigged

MOST_BYTES = 1 << 17
SHIPMENT = {"pickup": {"id": 8, "location_index": 1}, "delivery": {"id": 9, "location_index": 2}}


@pytest.fixture(scope="module")
def server():
    limits = {"size": 0.125, "nesting": 5, "locations": 4, "vehicles": 2, "seconds": 7}
    options = [f"--max-{name}={value}" for name, value in limits.items()]
    with rigged("--workers=1", "--max-threads=3", *options) as started:
        yield started


def fleet(size):
    return {"vehicles": [{"id": n, "start_index": 0, "end_index": 0} for n in range(size)]}


def test_a_request_at_every_limit_is_solved(server):
    body = json.dumps(problem(4, l=7, x=0, t=3) | fleet(2)).encode().ljust(MOST_BYTES)
    assert_solved(server.post(body), jobs=4)
    assert_solved(server.post(gzip.compress(body), headers={"Content-Encoding": "gzip"}), jobs=4)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b" " * (MOST_BYTES + 1), "0.125 MB (dant serve --max-size)"),
        (b"[" * 100_000, "100,000 deep; this server's limit is 5 (dant serve --max-nesting)"),
        (problem(5), "5 locations; this server's limit is 4 (dant serve --max-locations)"),
        (problem(3) | {"shipments": [SHIPMENT]}, "5 locations"),
        (problem(5) | {"shipments": None, "options": None}, "5 locations"),
        (problem() | fleet(3), "3 vehicles; this server's limit is 2 (dant serve --max-vehicles)"),
        (problem(l=7.5), "7.5 seconds; this server's limit is 7 (dant serve --max-seconds)"),
        (problem(t=4), "4 threads; this server's limit is 3 (dant serve --max-threads)"),
        (problem(t=4.0, l=None), "4 threads"),
        (problem(l="60"), "60 seconds"),
        (problem(t="4", l="soon"), "4 threads"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_limit_and_needs_no_worker(server, body, words):
    held = Held(server).running()
    assert_error(server.post(body), 413, 4, words)
    assert_solved(held.release())


@pytest.mark.parametrize(
    ("given", "seconds"), [("60", 60), (0, 0), (None, 10), ("nan", 10), (-1, 10), ([60], 10)]
)
def test_a_worker_is_allowed_the_time_that_the_reader_will_find(given, seconds):
    assert outline_of(json.dumps(problem(l=given, t=[])).encode(), Limits()).seconds == seconds


def test_a_body_that_is_too_large_is_refused_before_it_has_arrived(server):
    announced = server.send(b"", headers={"Content-Length": str(10**12)})
    assert_error(response_on(announced), 413, 4, "--max-size")
    endless = server.send(None, headers={"Transfer-Encoding": "chunked"})
    endless.send(b"%x\r\n%b\r\n" % (MOST_BYTES + 1, b" " * (MOST_BYTES + 1)))
    assert_error(response_on(endless), 413, 4, "--max-size")


@pytest.mark.parametrize("headers", [{}, {"Connection": "close"}], ids=["kept", "closed"])
def test_a_client_that_sends_all_before_it_reads_gets_the_refusal(server, headers):
    assert_error(server.post(b" " * 30_000_000, headers=headers), 413, 4, "--max-size")


def test_the_size_holds_after_inflating(server):
    response = server.post(gzip.compress(b" " * 30_000_000), headers={"Content-Encoding": "gzip"})
    assert_error(response, 413, 4, "the inflated body is too large")


TEXTS = st.text('[]{}"\\aé')
VALUES = st.recursive(TEXTS, lambda inner: st.lists(inner) | st.dictionaries(TEXTS, inner))


@given(VALUES)
def test_brackets_in_strings_are_no_nesting(value):
    def depth(value):
        if isinstance(value, str):
            return 0
        return 1 + max(map(depth, value.values() if isinstance(value, dict) else value), default=0)

    assert nesting(json.dumps(value).encode()) == depth(value)


def stalled_connections(server):
    """One that is silent, one with half a head, and one with half a body."""
    connections = [server.connect() for _ in range(3)]
    connections[1].sendall(b"POST / HTTP/1.1\r\nHo")
    connections[2].sendall(b"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\n{")
    return connections


def test_a_stalled_client_is_cut_off_but_not_one_that_awaits_its_answer():
    impatient = "from dant.service import connections; connections.CLIENT_SECONDS = 2"
    with rigged("--workers=1", first=impatient) as server:
        held = Held(server).running()
        assert [read_to_end(connection) for connection in stalled_connections(server)] == [b""] * 3
        assert_solved(held.release())
        wait_for(lambda: "POST / - disconnected" in server.log())


def test_many_idle_connections_give_way_to_a_new_one(server):
    held = Held(server).running()
    oldest = stalled_connections(server)
    idle = [server.connect() for _ in range(500)]
    assert server.get("/health").status == 200
    for connection in oldest:
        connection.settimeout(30)
        assert read_to_end(connection) == b""
    assert_solved(held.release())
    for connection in idle:
        connection.close()
