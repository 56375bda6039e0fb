"""Asking a server that has limits and faults."""

import json
import socket
import time
import traceback
import zipfile
from email.utils import formatdate
from pathlib import Path

import dant
import pytest
from commands import run
from dant.map_sources import connection
from routers import MockRouter, Reply, assert_on_the_grid, refusal, town, town_file

KEY = "s3cr%2Ft-KEY"
FAULTS = {
    "status 429": Reply(429),
    "status 500": Reply(500, b"<h1>oops</h1>"),
    "did not answer within 1 s": Reply(seconds=1.5),
    "cut its answer off, in": Reply(body=b'{"code": "Ok", "dur', missing=50),
    "cut its answer off": Reply(body=b'{"code": "Ok", "dur'),
}


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(connection, "_PAUSES", (0.01, 0.01))
    monkeypatch.setattr(connection, "_ANSWER_SECONDS", 1)


def test_a_large_table_comes_in_tiles_a_few_at_a_time(router):
    answer = router._answer
    router.interfere = lambda request: answer(request)._replace(seconds=0.1)
    assert_on_the_grid(dant.read(town(330), roads=router.url))
    assert max(len(request.path) for request in router.requests) < 6000
    assert (
        max(max(len(request.sources), len(request.destinations)) for request in router.requests)
        == 100
    )
    assert 2 <= router.most_at_once <= 4


@pytest.mark.parametrize("limit", [2, 7, 60])
def test_tiles_shrink_to_another_limit(router, limit):
    router.limit = limit
    instance = dant.read(town(9 + limit), roads=router.url)
    assert_on_the_grid(instance)
    dant.write("plan.geojson", dant.check(instance, [range(1, 10 + limit)]))
    line = json.loads(Path("plan.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert all(point in line for point in instance.coordinates[:, ::-1].tolist())


def test_tiles_shrink_to_the_length_of_a_url(router):
    router.interfere = lambda request: Reply(414) if len(request.path) > 1000 else None
    assert_on_the_grid(dant.read(town(70), roads=router.url))


def test_a_server_that_takes_nothing_is_not_asked_for_ever(router):
    router.interfere = lambda _: refusal("TooBig")
    with pytest.raises(dant.InputError, match="refuses even two places"):
        dant.read(town(5), roads=router.url)


@pytest.mark.parametrize("cause", FAULTS)
def test_a_passing_fault_is_tried_again(router, impatient, cause):
    router.interfere = lambda _: FAULTS[cause] if len(router.requests) in (1, 4) else None
    assert_on_the_grid(dant.read(town(5), roads=router.url))
    assert router.requests[0].path == router.requests[1].path


@pytest.mark.parametrize("cause", FAULTS)
def test_a_lasting_fault_ends_in_an_error(router, impatient, cause):
    router.interfere = lambda _: FAULTS[cause]
    with pytest.raises(dant.InputError, match=f"the router at {router.url} .*{cause}"):
        dant.read(town(5), roads=router.url)
    assert len(router.requests) == (8 if "429" in cause else 3)


@pytest.mark.parametrize(("status", "as_date"), [(429, False), (503, True)])
def test_no_request_comes_before_retry_after(router, impatient, status, as_date):
    def interfere(_):
        if len(router.requests) == 1:
            pause = formatdate(time.time() + 2, usegmt=True) if as_date else "1"
            return Reply(status, headers=[("Retry-After", pause)])

    router.interfere = interfere
    assert_on_the_grid(dant.read(town(5), roads=router.url))
    assert router.requests[1].time - router.requests[0].time >= 0.99


def test_a_long_pause_is_not_waited_for(router):
    router.interfere = lambda _: Reply(429, headers=[("Retry-After", "3600")])
    with pytest.raises(dant.InputError, match="asks for a pause of 60 minutes"):
        dant.read(town(5), roads=router.url)


@pytest.mark.parametrize(
    "change",
    [
        {"durations": None},
        {"durations": [[1, 2], [3]]},
        {"distances": [["far"]]},
        {"distances": [[{}]]},
        {"durations": [[1e300]]},
        {"sources": []},
        {"destinations": [{"location": [200, 100]}]},
        {"code": "Maybe"},
    ],
)
def test_nonsense_is_refused_and_not_kept(router, change):
    router.edit = lambda _, answer: answer.update(change)
    with pytest.raises(dant.InputError, match="does not answer as OSRM does"):
        dant.read(town(5), roads=router.url)
    router.edit = lambda *_: None
    assert_on_the_grid(dant.read(town(5), roads=router.url))


def test_a_table_of_zeros_is_nonsense(router):
    router.speed = 1e9
    with pytest.raises(dant.InputError, match="only zeros"):
        dant.read(town(5), roads=router.url)


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (Reply(body=b"<html>Welcome"), "it sends no JSON"),
        (Reply(body=b"[" * 100_000), "it sends no JSON"),
        (Reply(404), "is this the URL of an OSRM server"),
        (Reply(403), "the right key"),
    ],
)
def test_another_kind_of_server_is_asked_once(router, reply, words):
    router.interfere = lambda _: reply
    with pytest.raises(dant.InputError, match=words):
        dant.read(town(5), roads=router.url)
    assert len(router.requests) == 1


def test_addresses_do_not_follow_a_redirect(router):
    with MockRouter() as other:
        router.interfere = lambda request: Reply(
            302, headers=[("Location", other.url + request.path)]
        )
        with pytest.raises(dant.InputError, match="only to the URL that was given"):
            dant.read(town(5), roads=router.url)
        assert other.requests == []


def test_a_router_that_is_down_leaves_no_plan():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        options = "--capacity", 9, "--roads", f"{url}/?key={KEY}", "-o", "plan.json"
        done = run("solve", town_file(5), *options, status=2)
    assert f"the router at {url} could not be reached" in done.stderr
    assert "s3cr" not in done.stderr
    assert not Path("plan.json").exists()


@pytest.mark.parametrize("form", ["{}/?key=" + KEY, "{}/" + KEY, "{}/" + KEY + "/route/v1/van/"])
def test_a_key_is_sent_and_is_in_no_error(router, impatient, form):
    for status in 400, 401, 500:
        router.interfere = lambda request, status=status: Reply(
            status,
            json.dumps(
                {"message": f"{request.path[:30]} {request.path[-20:]} s3cr/t-key"}
            ).encode(),
        )
        with pytest.raises(dant.InputError) as caught:
            dant.read(town(5), roads=form.format(router.url))
        assert "s3cr" not in "".join(traceback.format_exception(caught.value))
    assert KEY in router.requests[0].path
    assert ("/table/v1/van/" in router.requests[0].path) == ("van" in form)


def test_a_key_is_in_no_output(router):
    url = f"{router.url.replace('//', '//me:s3cr-word@')}/s3cr-path?key={KEY}"
    outputs = [
        f"-oplan.{extension}"
        for extension in ("json", "csv", "xlsx", "geojson", "svg", "html", "sol")
    ]
    options = "--capacity", 9, "--roads", url, "--checkpoint", "state", "--rounds", 1
    done = run("solve", town_file(5), *options, *outputs)
    with zipfile.ZipFile("plan.xlsx") as book:
        book.extractall("book")
    files = [path for path in Path().rglob("*") if path.is_file()]
    assert len(files) > 10 and router.url in done.stdout
    assert [path for path in files if b"s3cr" in path.read_bytes() + bytes(path)] == []
    assert "s3cr" not in done.stdout + done.stderr + repr(dant.read(town(2), roads=url).reading)


@pytest.mark.parametrize(
    "url", ["host/?key=s3cr", "ftp://h/s3cr", "http://h:s3cr/", "http:///s3cr", 5]
)
def test_a_mistyped_url_is_not_repeated(url):
    with pytest.raises(dant.InputError, match="--roads") as caught:
        dant.read(town(2), roads=url)
    assert "s3cr" not in str(caught.value)


def test_a_url_without_its_option_is_not_repeated(router):
    done = run("solve", "day.csv", "--roads", router.url, f"foot={router.url}?key={KEY}", status=2)
    assert "needs a --roads" in done.stderr and "s3cr" not in done.stderr
