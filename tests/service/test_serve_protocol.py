"""The service speaks HTTP as the clients of a VROOM server expect."""

import codecs
import gzip
import json
import re
import zlib

import openrouteservice
import polyline
import pytest
from commands import wait_for
from local_server import LocalServer
from openrouteservice.optimization import Job, Vehicle
from routers import MockRouter, refusal
from servers import assert_error, assert_solved, problem, read_to_end

PATHS = "/", "/optimization", "/vroom/v0"
BODY = json.dumps(problem()).encode()
DEPOT, PLACES = [9.5, 47.0], [[9.51, 47.01], [9.53, 47.02], [9.52, 47.04]]
ON_ROADS = {
    "vehicles": [{"id": 1, "start": DEPOT}],
    "jobs": [{"id": 1, "location": [9.541, 47.03]}],
}


@pytest.fixture(scope="module")
def roads():
    with MockRouter() as mock:
        yield mock


@pytest.fixture(scope="module")
def server(roads):
    with LocalServer("--workers", 1, "--roads", roads.url) as started:
        yield started


def test_one_line_says_where_it_listens(server):
    assert server.greeting == f"listening on http://127.0.0.1:{server.port} with 1 worker\n"
    assert "warning" not in server.log()


@pytest.mark.parametrize("path", [*PATHS, "/optimization/", "//optimization", "/?api_key=1"])
def test_a_problem_is_solved(server, path):
    response = server.post(BODY, path)
    assert_solved(response)
    assert response.headers["Content-Type"] == "application/json"


@pytest.mark.parametrize(
    "headers",
    [
        {"Authorization": "Bearer any"},
        {"Content-Type": "application/x-www-form-urlencoded"},
        {"Content-Type": "application/json; charset=utf-8", "Accept": "application/geo+json"},
        {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": ""},
        {"Expect": "100-continue"},
        {"Origin": "http://localhost:5173"},
    ],
    ids=lambda headers: next(iter(headers)),
)
def test_the_usual_headers_change_nothing(server, headers):
    assert_solved(server.post(BODY, headers=headers))


def test_a_body_may_be_chunked_or_compressed_or_have_a_byte_order_mark(server):
    assert_solved(server.post(iter([BODY[:7], BODY[7:]])))
    assert_solved(server.post(codecs.BOM_UTF8 + BODY))
    assert_solved(server.post(gzip.compress(BODY), headers={"Content-Encoding": "GZIP"}))
    assert_solved(server.post(zlib.compress(BODY), headers={"Content-Encoding": "deflate"}))


@pytest.mark.parametrize(
    ("body", "encoding"),
    [
        (BODY, "gzip"),
        (gzip.compress(BODY)[:-3], "gzip"),
        (gzip.compress(BODY) + b"more", "gzip"),
        (BODY, "br"),
    ],
    ids=["plain", "cut", "trailing", "unknown"],
)
def test_a_wrong_encoding_is_refused(server, body, encoding):
    response = server.post(body, headers={"Content-Encoding": encoding})
    assert_error(response, 400, 2, "Content-Encoding")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b"", "not valid JSON"),
        (BODY[:-1], "JSON"),
        (b"\xff\xfe\x00", "not valid JSON"),
        (b"[]", "expected `object`"),
        ({"jobs": []}, "vehicles"),
        (problem(l="long"), "options.l"),
        (problem(l=-1), "options.l"),
        (BODY.replace(b'"options": {}', b'"options": {"l": 1e999}'), "options.l"),
        (problem() | {"jobs": 7}, "jobs"),
        (problem() | {"jobs": [{"id": 1, "location_index": 9}]}, "location_index"),
    ],
    ids=[
        "empty",
        "cut",
        "binary",
        "array",
        "no vehicles",
        "text",
        "negative",
        "huge",
        "7",
        "index",
    ],
)
def test_a_wrong_problem_gets_code_2(server, body, words):
    assert_error(server.post(body), 400, 2, words)


def test_a_failing_router_gets_code_3(server, roads, monkeypatch):
    monkeypatch.setattr(roads, "interfere", lambda _: refusal("InvalidUrl"))
    assert_error(server.post(ON_ROADS), 500, 3)
    assert server.get("/health").status == 200


@pytest.mark.parametrize("method", ["GET", "HEAD"])
def test_health_is_an_empty_200(server, method):
    for path in "/health", "/health/":
        response = server.get(path, method)
        assert (response.status, response.body) == (200, b"")


def test_other_paths_and_methods_get_errors_in_the_same_form(server):
    assert_error(server.get("/plans"), 404, 2, "POST to /, /optimization")
    assert_error(server.post(BODY, "/plans"), 404, 2)
    assert_error(server.post(BODY, "/health"), 405, 2)
    assert_error(response := server.get("/"), 405, 2)
    assert response.headers["Allow"] == "POST"


@pytest.mark.parametrize(
    "sent",
    [
        b"hello\r\n\r\n",
        b"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: many\r\n\r\n",
        b"POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\nxyz\r\n",
        b"GET /health HTTP/1.1\r\nHost: " + b"a" * 20_000,
    ],
    ids=["words", "length", "chunk", "endless header"],
)
def test_what_is_not_http_gets_an_error_in_the_same_form(server, sent):
    connection = server.connect()
    connection.sendall(sent)
    head, _, body = read_to_end(connection).partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.1 400") and json.loads(body)["code"] == 2
    assert "error:" not in server.log()


def test_requests_on_one_connection_are_answered_in_order(server):
    def request(jobs, headers=b""):
        body = json.dumps(problem(jobs)).encode()
        head = b"POST / HTTP/1.1\r\nHost: a\r\n%bContent-Length: %d\r\n\r\n"
        return head % (headers, len(body)) + body

    connection = server.connect()
    connection.sendall(request(2) + request(4, b"Connection: close\r\n"))
    costs = re.findall(rb'"summary":.*?"cost":(\d+)', read_to_end(connection))
    assert costs == [b"40", b"80"]


@pytest.mark.parametrize("origin", ["https://shop.example", "null", "http://localhost.example"])
def test_a_page_of_another_site_may_not_call_it(server, origin):
    response = server.post(BODY, headers={"Origin": origin, "Content-Type": "text/plain"})
    assert_error(response, 403, 2, "Origin")
    assert "Access-Control-Allow-Origin" not in response.headers


def test_the_client_of_openrouteservice_needs_only_the_url(server):
    client = openrouteservice.Client(key="any", base_url=server.url)
    jobs = [Job(number, location=place, amount=[1]) for number, place in enumerate(PLACES)]
    van = Vehicle(1, profile="driving-car", start=DEPOT, end=DEPOT, capacity=[3])
    answer = client.optimization(jobs=jobs, vehicles=[van], geometry=True)
    [route] = answer["routes"]
    assert answer["unassigned"] == [] and route["distance"] > 0
    line = [[lon, lat] for lat, lon in polyline.decode(route["geometry"])]
    # The town's streets are a grid, so the line has corners between the stops.
    assert all(place in line for place in [DEPOT, *PLACES]) and len(line) > len(route["steps"])

    with pytest.raises(openrouteservice.exceptions.ApiError) as refused:
        client.optimization(jobs=[Job(1)], vehicles=[van])
    assert (refused.value.status, refused.value.message["code"]) == (400, 2)


def test_the_description_has_no_tuples_since_generators_of_clients_fail_on_them(server):
    response = server.get("/openapi.json")
    assert b"prefixItems" not in response.body
    vehicle = response.json["components"]["schemas"]["Vehicle"]
    window, _ = vehicle["properties"]["time_window"]["anyOf"]
    assert (window["items"]["type"], window["minItems"], window["maxItems"]) == ("integer", 2, 2)


def test_the_description_has_every_route_and_status(server):
    document = server.get("/openapi.json").json
    assert document["openapi"] == "3.1.0"
    assert list(document["paths"]) == [*PATHS, "/health", "/openapi.json"]
    solving = document["paths"]["/"]["post"]
    assert list(solving["responses"]) == ["200", "400", "403", "405", "413", "500", "503"]
    assert "warnings" in document["components"]["schemas"]["Solution"]["properties"]
    example = solving["requestBody"]["content"]["application/json"]["example"]
    assert server.post(example).json["unassigned"] == []


def test_the_log_has_a_line_for_each_request_and_none_of_its_contents(server):
    server.get("/openapi.json")
    wait_for(lambda: re.search(r"/openapi.json 200 \d+ ms\n$", server.log()))
    before = len(server.log())
    secret = {"Authorization": "SECRET", "User-Agent": "SECRET", "X-Forwarded-For": "SECRET"}
    server.post(problem(description="SECRET"), "/optimization?api_key=SECRET", secret)
    server.post(problem() | {"jobs": [{"id": 1, "location_index": 1, "service": "SECRET"}]})
    server.post(problem(t=77))
    server.get("/SECRET")
    server.get("/health", "SECRET")
    connection = server.connect()
    connection.sendall(b"SECRET\r\n\r\n")
    read_to_end(connection)
    lines = server.log()[before:].splitlines()
    assert [re.sub(r"^\S+Z | \d+ ms$", "", line) for line in lines] == [
        "POST /optimization 200 locations=3 vehicles=1",
        "POST / 400 locations=1 vehicles=1 code=2",
        "POST / 413 locations=3 vehicles=1 code=4 --max-threads",
        "GET - 404 code=2",
        "- /health 405 code=2",
        "- - 400 code=2 not HTTP",
    ]
