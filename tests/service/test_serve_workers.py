"""What befalls one request or one worker harms no other."""

import json
import re
import signal

import psutil
import pytest
from commands import wait_for
from local_server import response_on
from servers import (
    MANY_JOBS,
    Held,
    assert_error,
    assert_solved,
    has_ended,
    ordering,
    problem,
    rigged,
    send_and_await_queueing,
    wait_for_end,
)


@pytest.fixture(scope="module")
def server():
    """One worker, and one place in the queue."""
    with rigged("--workers=1", "--max-queue=1", "--max-memory=300", "--max-size=30") as started:
        yield started


def the_worker(server):
    held = Held(server).running()
    assert_solved(held.release())
    return held.process


def test_a_worker_answers_many_requests(server):
    assert the_worker(server) == the_worker(server)


def test_a_full_queue_is_refused_at_once_and_the_server_stays_healthy(server):
    held = Held(server).running()
    queued = send_and_await_queueing(server, problem(5))
    assert_error(server.post(problem()), 503, 1, "--max-queue")
    assert server.get("/health").status == 200
    assert_solved(held.release())
    assert_solved(response_on(queued), jobs=5)


def test_a_client_that_hangs_up_frees_its_place_in_the_queue(server):
    held = Held(server).running()
    before = server.log().count("disconnected")
    send_and_await_queueing(server, problem()).close()
    wait_for(lambda: server.log().count("disconnected") > before)
    queued = send_and_await_queueing(server, problem(5))
    assert_solved(held.release())
    assert_solved(response_on(queued), jobs=5)


def test_a_client_that_hangs_up_frees_its_worker(server):
    worker = the_worker(server)
    send_and_await_queueing(server, problem(MANY_JOBS, l=300)).close()
    wait_for_end(worker)
    assert_solved(server.post(problem()))


def test_a_workers_children_end_with_it(server):
    held = Held(server, "spawn").running()
    held.connection.close()
    wait_for_end(held.process)


def test_a_crash_costs_only_its_own_request(server):
    held = Held(server).running()
    queued = send_and_await_queueing(server, problem(5))
    held.process.kill()
    assert_error(held.response(), 500, 1, "the worker process ended")
    assert_solved(response_on(queued), jobs=5)


def test_a_worker_that_dies_while_idle_costs_no_request(server):
    the_worker(server).kill()
    assert_solved(server.post(problem()))
    # This one dies after the server has sent it the request, but without having seen that.
    (worker := the_worker(server)).suspend()
    sent = send_and_await_queueing(server, problem())
    worker.kill()
    assert_solved(response_on(sent))


def test_the_death_of_the_fork_server_costs_no_request():
    with rigged("--workers=1") as server:
        held = Held(server).running()
        [fork_server] = server.children()
        fork_server.kill()
        assert_solved(held.release())
        held.process.kill()
        assert_solved(server.post(problem()))


def test_a_request_that_takes_too_much_memory_is_ended(server):
    worker = the_worker(server)
    assert_error(server.post(ordering("swell", 320)), 413, 4, "300 MB (dant serve --max-memory)")
    wait_for_end(worker)
    assert_error(server.post(ordering("exhaust")), 413, 4, "more memory than the server has")
    assert_solved(server.post(problem()))


def test_a_worker_that_a_request_has_left_large_is_replaced(server):
    worker = the_worker(server)
    assert_solved(server.post(ordering("keep", 150)))
    wait_for_end(worker)
    assert_solved(server.post(problem()))


def test_the_server_gives_back_the_memory_of_large_requests(server):
    def megabytes():
        return psutil.Process(server.process.pid).memory_info().rss >> 20

    before = megabytes()
    for request, status in (problem(), 200), (problem(t=99), 413), (ordering("swell", 320), 413):
        assert server.post(json.dumps(request).encode().ljust(25 << 20)).status == status
    wait_for(lambda: megabytes() < before + 15)


def test_a_bug_is_logged_by_its_type_and_place_alone(server):
    response = server.post(ordering("raise", "SECRET"))
    assert_error(response, 500, 1, "KeyError at sitecustomize.py:")
    wait_for(lambda: re.search(r"500 .* code=1 KeyError at sitecustomize.py:\d+ ", server.log()))
    assert "SECRET" not in server.log()


def test_an_overrun_ends_its_worker_and_no_other():
    short_grace = "from dant.service import limits; limits.GRACE_SECONDS = 2"
    with rigged("--workers=3", first=short_grace) as server:
        other = Held(server, l=200, x=0).running()
        # A worker with a child process is preparing an extract, and is given time for that.
        preparing = Held(server, "spawn", l=0.1).running()
        stuck = Held(server, l=1).running()
        stuck.process.send_signal(signal.SIGSTOP)
        assert_error(stuck.response(), 500, 1, "no answer after 3 s")
        wait_for_end(stuck.process)
        assert not has_ended(preparing.process)
        assert_solved(other.release())


def test_the_server_is_unhealthy_while_workers_cannot_start():
    with rigged("--workers=1") as server:
        worker = the_worker(server)
        server.broken.touch()
        worker.kill()
        assert_error(server.post(problem()), 500, 1, "cannot start worker processes")
        assert_error(server.get("/health"), 500, 1, "cannot start worker processes")
        assert "error: a worker cannot start: OSError at sitecustomize.py" in server.log()
        server.broken.unlink()
        wait_for(lambda: server.get("/health").status == 200, pause=0.1)
        assert_solved(server.post(problem()))
