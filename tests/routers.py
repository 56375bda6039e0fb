"""A server on loopback that answers as OSRM does, for a town whose streets are a grid."""

import json
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs

import numpy as np

# In a degree of longitude and of latitude, at the town's.
METRES = np.array([75_800, 111_200])
HEADER = "id,lat,lon,demand"


def town(stops, seed=1):
    """Columns for `dant.read`. A smaller town is the start of a larger one."""
    points = np.random.default_rng(seed).uniform((47, 9.5), (47.05, 9.55), (stops + 1, 2)).round(6)
    ids = ["depot", *(f"s{number}" for number in range(1, stops + 1))]
    return {"id": ids, "lat": list(points[:, 0]), "lon": list(points[:, 1])}


def town_file(stops, name="town.csv"):
    rows = [f"{id_},{lat},{lon},1" for id_, lat, lon in zip(*town(stops).values(), strict=True)]
    with open(name, "w") as file:
        print(HEADER, rows[0].removesuffix("1"), *rows[1:], sep="\n", file=file)
    return name


def metres(starts, ends):
    """Between longitudes and latitudes. Northwards is a tenth longer."""
    steps = (np.array(ends)[None] - np.array(starts)[:, None]) * METRES
    return (np.abs(steps).sum(axis=2) + 0.1 * steps[:, :, 1].clip(0)).round(1)


class Request(NamedTuple):
    time: float
    path: str
    service: str
    places: list
    sources: list
    destinations: list


class Reply(NamedTuple):
    status: int = 200
    body: bytes = b""
    headers: tuple = ()
    # What the header claims beyond the body, and how long the server takes.
    missing: int = 0
    seconds: float = 0


def refusal(code, message=""):
    return Reply(400, json.dumps({"code": code, "message": message}).encode())


class MockRouter:
    """`interfere` may replace the reply to a request, and `edit` may change a table."""

    def __init__(self):
        self.requests, self.limit, self.speed = [], 100, 10
        self.interfere = self.edit = lambda *_: None
        self.snap = lambda place: place
        # The mode of travel in the steps of a route, as OSRM names it. None gives no steps.
        self.mode = None
        self.most_at_once, self._at_once, self._lock = 0, 0, threading.Lock()
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                reply = mock.reply(self.path)
                with suppress(OSError):
                    self.send_response(reply.status)
                    for header in (
                        ("Content-Length", len(reply.body) + reply.missing),
                        *reply.headers,
                    ):
                        self.send_header(*header)
                    self.end_headers()
                    self.wfile.write(reply.body)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def legs_asked(self):
        tables = (request for request in self.requests if request.service == "table")
        return [(a, b) for request in tables for a in request.sources for b in request.destinations]

    def reply(self, path):
        where, _, query = path.partition("?")
        service, _, _, listed = where.split("/")[-4:]
        places = [tuple(map(float, pair.split(","))) for pair in listed.split(";")]
        options = parse_qs(query)
        sides = (options.get(key, [""])[0].split(";") for key in ("sources", "destinations"))
        sides = [[places[int(at)] for at in side if at] for side in sides]
        request = Request(time.monotonic(), path, service, places, *sides)
        with self._lock:
            self.requests.append(request)
            reply = self.interfere(request) or self._answer(request)
            self._at_once += 1
            self.most_at_once = max(self.most_at_once, self._at_once)
        time.sleep(reply.seconds)
        with self._lock:
            self._at_once -= 1
        return reply

    def _answer(self, request):
        if None in map(self.snap, request.places):
            return refusal("NoSegment")
        if request.service == "route":
            if len(request.places) > self.limit:
                return refusal("TooBig")
            line = [self.snap(request.places[0])]
            for east, north in map(self.snap, request.places[1:]):
                line += [(east, line[-1][1]), (east, north)]
            answer = {"routes": [{"geometry": {"type": "LineString", "coordinates": line}}]}
            if self.mode and "steps=true" in request.path:
                answer["routes"][0]["legs"] = [{"steps": [{"mode": self.mode}]}]
        elif len(request.sources) * len(request.destinations) > self.limit**2:
            return refusal("TooBig")
        else:
            sides = {
                key: list(map(self.snap, getattr(request, key))) for key in Request._fields[4:]
            }
            lengths = metres(*sides.values())
            answer = {key: [{"location": place} for place in side] for key, side in sides.items()}
            answer["distances"] = lengths.tolist()
            answer["durations"] = (lengths / self.speed).round(1).tolist()
            self.edit(request, answer)
        return Reply(body=json.dumps({"code": "Ok"} | answer).encode())


def place_of(columns, node):
    return columns["lon"][node], columns["lat"][node]


def setting(value, chosen):
    """An `edit` that gives the legs that are `chosen` this value."""

    def edit(request, answer):
        for row, start in enumerate(request.sources):
            for column, end in enumerate(request.destinations):
                if start != end and chosen(start, end):
                    answer["distances"][row][column] = answer["durations"][row][column] = value

    return edit


def assert_on_the_grid(instance, speed=10):
    lengths = metres(*[instance.coordinates[:, ::-1]] * 2)
    np.testing.assert_allclose(instance.costs, lengths / 1000, rtol=1e-12)
    np.testing.assert_allclose(instance.times, (lengths / speed).round(1) / 60, rtol=1e-12)
