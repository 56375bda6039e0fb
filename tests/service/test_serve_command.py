"""How `dant serve` starts and stops."""

import os
import signal
import socket
import time

import pytest
from commands import patched, run, wait_for
from dant.service.listening import exposure_of
from local_server import LocalServer, response_on
from servers import (
    MANY_JOBS,
    Held,
    assert_error,
    assert_solved,
    has_ended,
    problem,
    rigged,
    send_and_await_queueing,
    wait_for_end,
)


def refusal_of(*options, **more):
    return run("serve", "--port=0", *options, status=2, **more).stderr


def test_without_the_extra_it_says_how_to_install_that():
    error = refusal_of(dant=patched("import sys; sys.modules['uvicorn'] = None"))
    assert "pip install '.[serve]'" in error


def test_help_shows_the_defaults_and_loads_no_server():
    barred = "import sys; sys.modules.update(dict.fromkeys(['uvicorn', 'starlette', 'numpy']))"
    shown = run("serve", "--help", dant=patched(barred), env=os.environ | {"COLUMNS": "200"}).stdout
    assert all(f"[default: {value}]" in shown for value in ("127.0.0.1", 3000, 1000, 200, 300.0))


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("--port=70000", "--port must be from 0 to 65535"),
        ("--workers=0", "--workers must be from 1"),
        ("--max-seconds=nan", "--max-seconds must be above 0"),
        ("--max-queue=-1", "--max-queue must be 0 or more"),
        ("--host=a..b", "--host: 'a..b' is no address or known name"),
        ("--roads=missing.osm.pbf", "missing.osm.pbf"),
        ("--max-memory=1", "before any request; raise --max-memory"),
    ],
    ids=lambda text: text.partition("=")[0] if text[0] == "-" and "=" in text else "",
)
def test_a_wrong_option_is_named(option, words):
    assert words in refusal_of(option)


def test_a_taken_port_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: the port is taken" in refusal_of("--port", port)


def test_only_an_address_beyond_loopback_gets_a_warning():
    assert exposure_of("127.0.0.1") is exposure_of("::1") is None
    assert all("no authentication" in exposure_of(address) for address in ("0.0.0.0", "::"))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "SIGINT"])
def test_a_signal_to_every_process_lets_running_requests_answer(number):
    with rigged("--workers=2") as server:
        held = Held(server).running()
        searching = send_and_await_queueing(server, problem(MANY_JOBS, l=2))
        stalled = server.send(b"{", headers={"Content-Length": "9"})
        family = [*server.children(), *server.workers()]
        for process in server.process, *family:
            process.send_signal(number)
        wait_for(lambda: "stopping" in server.log())
        assert_error(server.post(problem()), 503, 1, "stopping")
        assert_error(server.get("/health"), 503, 1, "stopping")
        assert_solved(response_on(searching), jobs=MANY_JOBS)
        assert_solved(held.release())
        assert server.process.wait(30) == 0
        assert all(map(has_ended, family)) and "error" not in server.log()
        stalled.close()


def test_a_signal_refuses_the_queue_and_a_second_ends_the_server_at_once():
    with rigged("--workers=1") as server:
        held = Held(server).running()
        queued = send_and_await_queueing(server, problem())
        family = [*server.children(), *server.workers()]
        os.killpg(server.process.pid, signal.SIGINT)
        assert_error(response_on(queued), 503, 1, "stopping")
        # A signal that follows sooner is taken for a copy of the first.
        time.sleep(0.4)
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.process.wait(30) == 130
        wait_for_end(held.process, *family)


@pytest.mark.parametrize("with_fork_server", [False, True])
def test_no_worker_outlives_a_killed_server(with_fork_server):
    with LocalServer("--workers=2") as server:
        searching = send_and_await_queueing(server, problem(MANY_JOBS, l=300))
        [fork_server], workers = server.children(), server.workers()
        assert len(workers) == 3
        if with_fork_server:
            fork_server.kill()
        else:
            workers[0].suspend()
        server.process.kill()
        wait_for_end(fork_server, *workers)
        searching.close()
