"""A geocoder's URL, limits, faults and cache."""

import logging
import os
import signal
import stat
import subprocess
import sys
import threading
from itertools import pairwise
from pathlib import Path

import dant
import pytest
from commands import wait_for
from dant.addresses.online import answers, client
from dant.addresses.online.geocoder import Geocoder
from dant.map_sources import connection
from geocoders import Entry, MockGeocoder, houses
from routers import Reply

SECRET = "s3cr3t-k3y"


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(connection, "_PAUSES", (0.01, 0.01))
    monkeypatch.setattr(connection, "_ANSWER_SECONDS", 1)


@pytest.fixture
def server():
    with MockGeocoder() as mock:
        yield mock


def kinds(url, addresses):
    return [match.kind for match in Geocoder(url).find(addresses)]


def failing(server, *replies):
    """Sends these replies first."""
    pending = list(replies)
    server.interfere = lambda _: pending.pop(0) if pending else None


@pytest.mark.parametrize(
    ("service", "base", "given", "wasted"),
    [
        ("nominatim", "", "", 0),
        ("nominatim", "/geo/v1", "/geo/v1/search/", 0),
        ("nominatim", "/api", "/api", 1),
        ("photon", "", "/", 1),
        ("photon", "/photon", "/photon", 0),
        ("photon", "/geo", "/geo/api", 0),
    ],
)
def test_the_service_is_told_by_the_url_or_by_the_first_answer(service, base, given, wasted):
    with MockGeocoder(service, base) as server:
        assert kinds(server.url + given, houses(server, 3)) == ["house"] * 3
        assert len(server.requests) == 3 + wasted


def test_a_request_names_dant_and_keeps_the_parameters_and_password_of_the_url(server, monkeypatch):
    seen, handler = [], server._server.RequestHandlerClass
    answer = handler.do_GET
    monkeypatch.setattr(handler, "do_GET", lambda self: (seen.append(self.headers), answer(self)))
    url = server.url.replace("//", "//me:pass%21@") + f"/search?key={SECRET}&q=x&format=xml"
    (address,) = houses(server, 1)
    assert kinds(url, [address]) == ["house"]
    parameters = server.requests[0].parameters
    assert [parameters[name] for name in ("key", "q", "format")] == [[SECRET], [address], ["json"]]
    assert seen[0]["User-Agent"] == f"dant/{dant.__version__}"
    assert seen[0]["Authorization"] == "Basic bWU6cGFzcyE="


@pytest.mark.parametrize(
    ("status", "advice", "requests"),
    [
        (401, "right key", 1),
        (403, "right key", 1),
        (404, "Nominatim or Photon", 2),
        (503, "kept", 3),
    ],
)
def test_a_refusal_is_an_error_that_shows_no_secret(server, caplog, status, advice, requests):
    caplog.set_level(logging.DEBUG, "geopy")
    server.interfere = lambda _: Reply(status, f'{{"error": "bad key {SECRET}"}}'.encode())
    url = server.url.replace("//", f"//me:{SECRET}@") + f"/{SECRET}?key={SECRET}"
    with pytest.raises(dant.InputError, match=f"status {status} .*bad key.*{advice}") as raised:
        kinds(url, houses(server, 2))
    assert server.url in str(raised.value) and SECRET not in str(raised.value) + caplog.text
    assert len(server.requests) == requests
    assert not any(SECRET in str(path) for path in Path("cache").rglob("*"))


def test_a_server_that_is_down_is_an_error():
    with MockGeocoder() as server:
        addresses = houses(server, 1)
    with pytest.raises(dant.InputError, match="could not be reached"):
        kinds(server.url, addresses)


def test_another_kind_of_server_is_an_error(server):
    server.interfere = lambda _: Reply(body=b'{"code": "Ok"}')
    with pytest.raises(dant.InputError, match="does not answer as a Nominatim or Photon server"):
        kinds(server.url, houses(server, 1))


def test_a_redirect_is_not_followed(server):
    with MockGeocoder() as other:
        server.interfere = lambda _: Reply(302, headers=(("Location", f"{other.url}/search?q=a"),))
        with pytest.raises(dant.InputError, match="give the final one"):
            kinds(server.url, houses(server, 1))
        assert other.requests == []


@pytest.mark.parametrize(
    "fault",
    [
        Reply(500),
        Reply(429),
        Reply(body=b'[{"lat": "47'),
        Reply(body=b"<html>"),
        Reply(body=b"\xff"),
        Reply(body=b"[]", missing=9),
        Reply(body=b"[]", seconds=0.4),
    ],
)
def test_a_passing_fault_is_tried_again_and_a_lasting_one_is_an_error(server, monkeypatch, fault):
    monkeypatch.setattr(connection, "_ANSWER_SECONDS", 0.3 if fault.seconds else 5)
    first, second = houses(server, 2)
    failing(server, fault)
    assert kinds(server.url, [first]) == ["house"]
    server.interfere = lambda _: fault
    with pytest.raises(dant.InputError, match=r"in [38] tries"):
        kinds(server.url, [second])


def test_a_pause_that_the_server_asks_for_is_kept_unless_it_is_very_long(server):
    first, second = houses(server, 2)
    failing(server, Reply(429, headers=(("Retry-After", "1"),)))
    assert kinds(server.url, [first]) == ["house"]
    assert server.requests[1].time - server.requests[0].time >= 1
    failing(server, Reply(429, headers=(("Retry-After", "3600"),)))
    with pytest.raises(dant.InputError, match="a pause of 60 minutes"):
        kinds(server.url, [second])


def test_one_refused_address_is_not_found_and_many_in_a_row_are_an_error(server):
    addresses = houses(server, 9)
    failing(server, Reply(400), Reply(404, b'{"error": "Unable to geocode"}'))
    assert kinds(server.url + "/search", addresses[:3]) == ["none", "none", "house"]
    server.interfere = lambda _: Reply(400, b'{"message": "unknown parameter"}')
    with pytest.raises(dant.InputError, match=r"unknown parameter.* 5 addresses in a row"):
        kinds(server.url + "/search", addresses)


def test_only_a_local_host_is_asked_more_than_once_a_second():
    public = "nominatim.openstreetmap.org", "photon.komoot.io.", "geo.example.com", "8.8.8.8"
    local = "localhost", "127.0.0.1", "::1", "192.168.1.5", "geocoder", "geo.internal"
    assert set(map(client.seconds_between_requests, public)) == {1}
    assert set(map(client.seconds_between_requests, local)) == {0}


def test_the_pace_holds_across_retries_and_runs(server, monkeypatch):
    monkeypatch.setattr(client, "seconds_between_requests", lambda _: 0.05)
    addresses = houses(server, 4)
    failing(server, Reply(500))
    assert kinds(server.url, addresses[:2]) + kinds(server.url, addresses[2:]) == ["house"] * 4
    assert min(b.time - a.time for a, b in pairwise(server.requests)) >= 0.05


def test_an_address_stays_text_in_the_request_and_so_does_the_answer(server):
    hostile = "<b>Weg</b> 1&format=xml#/../?q=%41 '; DROP TABLE answers"
    server.answers[hostile] = [Entry("<script>\x1b[2J\n" + "x" * 999, "1")]
    found = Geocoder(server.url).find([hostile, "Weg\r\n\x001\ud800", "x" * 999, "?!"])
    assert server.queries() == [hostile, "Weg 1"]
    assert [match.kind for match in found] == ["none"] * 4
    label = found[0].candidates[0].label
    assert label.startswith("<script>") and "\n" not in label and len(label) < 300


def test_answers_are_kept_for_the_owner_and_empty_ones_for_less_long(server, monkeypatch):
    addresses = [*houses(server, 2), "Feldweg 1"]
    assert kinds(server.url, addresses) == kinds(server.url, addresses)
    assert server.queries() == addresses
    (folder,) = Path("cache").iterdir()
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    monkeypatch.setattr(answers, "_EMPTY_KEPT_SECONDS", 0)
    kinds(server.url, addresses)
    assert server.queries() == [*addresses, "Feldweg 1"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"junk" * 999,
        lambda data: data[: len(data) // 2],
        lambda data: data[:8192] + bytes(len(data) - 8192),
        lambda data: data.replace(b"[47.1", b"[48.1"),
    ],
)
def test_a_damaged_cache_is_replaced_and_never_misread(server, damage):
    addresses = houses(server, 40)
    found = Geocoder(server.url).find(addresses)
    (path,) = Path("cache").rglob("*.sqlite")
    path.write_bytes(damage(path.read_bytes()))
    assert Geocoder(server.url).find(addresses) == Geocoder(server.url).find(addresses) == found
    assert server.queries() == 2 * addresses


def test_a_cache_that_cannot_be_written_draws_a_warning(server):
    Path("cache").touch()
    with pytest.warns(dant.InputWarning, match="answers cannot be kept"):
        assert kinds(server.url, houses(server, 1)) == ["house"]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL, None])
def test_an_interrupted_run_loses_no_answer(server, ending):
    addresses, over = houses(server, 6), threading.Event()

    def hang_or_refuse(request):
        if request.query == addresses[4]:
            over.wait(60 if ending else 0)
            return Reply(403)
        return None

    server.interfere = hang_or_refuse
    code = f"from {Geocoder.__module__} import *; Geocoder({server.url!r}).find({addresses!a})"
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL) as process:
        wait_for(lambda: len(server.requests) == 5)
        if ending:
            os.kill(process.pid, ending)
        assert process.wait(20)
    over.set()
    failing(server)
    assert kinds(server.url, addresses) == ["house"] * 6
    assert server.queries()[5:] == addresses[4:]
