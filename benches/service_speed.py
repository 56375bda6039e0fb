"""`dant serve` against pyvroom at its highest exploration level, on requests with no options.

dant's time is that of the whole HTTP request on loopback, and VROOM's that of reading and solving
in this process. Each has one thread, and they take turns. Given no option, it rewrites its table in
docs/benchmarks.md.
"""

import argparse
import json
import random
import sys
import tempfile
import time
from collections.abc import Sequence
from math import dist
from statistics import mean
from typing import Any, NamedTuple

import vroom
from document import print_table, publish_table
from local_server import LocalServer
from vroom_days import generate, merit

Json = dict[str, Any]
KINDS = "loads", "windows", "shipments", "mixed days", "one tour"
# How many requests of each kind there are, by their number of stops.
_REQUESTS = {20: 40, 50: 20, 100: 8, 200: 4}
_HOUR, _SIDE = 3600, 2400


class Outcome(NamedTuple):
    # The priority served, negated; the tasks left out and the cost, as `merit` gives them.
    merit: tuple[int, int, int]
    seconds: float


def request_of(kind: str, stops: int, seed: int) -> Json:
    if kind == "mixed days":
        return generate(seed, stops)
    draw = random.Random(f"{kind} {stops} {seed}")
    points = [(_SIDE / 2, _SIDE / 2)]
    points += [(draw.uniform(0, _SIDE), draw.uniform(0, _SIDE)) for _ in range(stops)]
    durations = [[round(dist(a, b) * draw.uniform(1, 1.1)) for b in points] for a in points]

    def stop(index: int, *, has_window: bool) -> Json:
        opens = draw.randrange(8 * _HOUR, 15 * _HOUR, 900)
        window = {"time_windows": [[opens, opens + 2 * _HOUR]]} if has_window else {}
        return {"id": index, "location_index": index, "service": 300, **window}

    van: Json = {"start_index": 0, "end_index": 0}
    if kind == "one tour":
        jobs = [stop(index, has_window=False) for index in range(1, stops + 1)]
        problem = {"vehicles": [van | {"id": 0}], "jobs": jobs}
        return problem | {"matrices": {"car": {"durations": durations}}}
    van |= {"capacity": [80]} | (
        {} if kind == "loads" else {"time_window": [7 * _HOUR, 18 * _HOUR]}
    )
    problem = {"vehicles": [van | {"id": id_} for id_ in range(stops // 10 + 1)]}
    if kind == "shipments":
        problem["shipments"] = [
            {
                "pickup": stop(index, has_window=True),
                "delivery": stop(index + 1, has_window=False),
                "amount": [draw.randint(10, 40)],
            }
            for index in range(1, stops, 2)
        ]
    else:
        problem["jobs"] = [
            stop(index, has_window=kind == "windows") | {"delivery": [draw.randint(1, 10)]}
            for index in range(1, stops + 1)
        ]
    return problem | {"matrices": {"car": {"durations": durations}}}


def _ask_dant(server: LocalServer, body: bytes) -> Outcome:
    started = time.perf_counter()
    response = server.post(body)
    seconds = time.perf_counter() - started
    return Outcome(merit(response.json), seconds)


def _ask_vroom(body: bytes) -> Outcome:
    with tempfile.NamedTemporaryFile(suffix=".json") as file:
        file.write(body)
        file.flush()
        started = time.perf_counter()
        solution = vroom.Input.from_json(file.name).solve(5, nb_threads=1)
        seconds = time.perf_counter() - started
    return Outcome(merit(solution.to_dict()), seconds)


def _row(pairs: Sequence[tuple[Outcome, Outcome]]) -> list[str]:
    """Costs are compared where both serve as much priority and as many tasks."""
    merits = [(ours.merit, theirs.merit) for ours, theirs in pairs]
    gaps = [ours[2] / theirs[2] - 1 for ours, theirs in merits if ours[:2] == theirs[:2]]
    more = sum(ours[:2] < theirs[:2] for ours, theirs in merits)
    less = len(pairs) - len(gaps) - more
    our_times, their_times = ([1000 * pair[side].seconds for pair in pairs] for side in (0, 1))
    times = mean(our_times), max(our_times), mean(their_times)
    gap = f"{mean(gaps):+.2%}" if gaps else "-"
    return [gap, f"{more}, {less} of {len(pairs)}", *(f"{ms:,.0f}" for ms in times)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", type=int, choices=_REQUESTS, default=list(_REQUESTS))
    parser.add_argument("--only", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--first-seed", type=int, default=1000, help="for tuning, one below 900")
    parser.add_argument("--trial", action="store_true", help="record nothing, as with any option")
    options, rows = parser.parse_args(), []
    with LocalServer() as server:
        for stops in options.sizes:
            for kind in options.only:
                seeds = range(options.first_seed, options.first_seed + _REQUESTS[stops])
                bodies = (json.dumps(request_of(kind, stops, seed)).encode() for seed in seeds)
                pairs = [(_ask_dant(server, body), _ask_vroom(body)) for body in bodies]
                rows.append([stops, kind, *_row(pairs)])
                print(*rows[-1], flush=True)
    header = ["stops", "kind", "cost against VROOM", "serves more, less"]
    header += ["dant, mean ms", "dant, most ms", "VROOM, mean ms"]
    if len(sys.argv) > 1:
        print_table(header, rows)
    else:
        publish_table("service-speed", header, rows)


if __name__ == "__main__":
    main()
