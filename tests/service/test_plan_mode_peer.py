"""Plan mode against VROOM's own, on random requests whose routes are drawn at random too."""

import json
import os
import random
import subprocess
import sys

import pytest
from dant import InputError
from dant.formats.vroom.schema import convert
from dant.service.plan_mode.answer import planned_answer
from vroom_requests import random_request

pytest.importorskip("vroom")
REQUESTS = int(os.environ.get("DANT_PLAN_MODE_REQUESTS", 60))
# In a process of its own, since pyvroom can crash. A request that it refuses gets null.
PEER = """
import json, sys, vroom

for path in sys.argv[1:]:
    try:
        print(json.dumps(vroom.Input.from_json(path).check().to_dict()))
    except vroom._vroom.VroomInputException:
        print("null")
"""


def with_bad_routes(seed):
    draw = random.Random(seed)
    request = random_request(seed, draw.randint(3, 10))
    vehicles = request["vehicles"]
    steps = [{"type": "job", "id": job["id"]} for job in request["jobs"]]
    for shipment in request["shipments"]:
        steps += [{"type": key, "id": shipment[key]["id"]} for key in ("pickup", "delivery")]
    draw.shuffle(steps)
    del steps[: draw.choice([0, 0, 1]) * (len(steps) > len(vehicles))]
    for at, vehicle in enumerate(vehicles):
        route = vehicle["steps"] = steps[at :: len(vehicles)]
        for break_ in vehicle.get("breaks", ()):
            if draw.random() < 0.85:
                route.insert(draw.randint(0, len(route)), {"type": "break", "id": break_["id"]})
        if "capacity" in vehicle:
            vehicle["capacity"] = [most // 4 for most in vehicle["capacity"]]
        for step in route if "time_window" in vehicle and seed % 3 == 0 else ():
            if draw.random() < 0.2:
                key = draw.choice(["service_at", "service_after", "service_before"])
                step[key] = draw.randint(*vehicle["time_window"])
    return request


def comparable(part):
    """Violations come in any order, and pyvroom's plan mode gives no distances."""
    if isinstance(part, list):
        return list(map(comparable, part))
    if not isinstance(part, dict):
        return part
    kept = {key: comparable(part[key]) for key in part.keys() - {"distance", "computing_times"}}
    if "violations" in part:
        kept["violations"] = {v["cause"]: v.get("duration", 0) for v in part["violations"]}
    return kept


def starts(route):
    return [step["arrival"] + step["waiting_time"] for step in route["steps"]]


def merit(route):
    times = starts(route)
    return sum(route["violations"].values()), times[-1] - times[0], sum(times)


def causes(route):
    return route["violations"].keys() - {"delay", "lead_time"}


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
def test_routes_are_as_in_vroom_or_better_timed(tmp_path):
    requests = list(map(with_bad_routes, range(REQUESTS)))
    paths = [tmp_path / f"{seed}.json" for seed in range(REQUESTS)]
    for path, request in zip(paths, requests, strict=True):
        path.write_text(json.dumps(request))
    lines = subprocess.check_output([sys.executable, "-c", PEER, *paths]).splitlines()
    identical, refused = [], 0
    for seed, (request, line) in enumerate(zip(requests, lines, strict=True)):
        problem, theirs = convert(request, []), comparable(json.loads(line))
        if theirs is None:
            refused += 1
            with pytest.raises(InputError, match="infeasible"):
                planned_answer(problem, None, geometry=False, seconds=60)
            continue
        ours = comparable(planned_answer(problem, None, geometry=False, seconds=60))
        assert ours["unassigned"] == theirs["unassigned"], seed
        if ours["routes"] == theirs["routes"]:
            assert ours["summary"] == theirs["summary"], seed
        for our, their in zip(ours["routes"], theirs["routes"], strict=True):
            identical.append(our == their)
            assert our == their or merit(our) < merit(their), seed
            assert causes(our) == causes(their), seed
            # With a speed factor, other times may round to another duration.
            assert our["cost"] == their["cost"] or our["duration"] != their["duration"], seed
    print(f"{sum(identical)} of {len(identical)} routes are identical; {refused} requests refused")
    assert sum(identical) >= 0.95 * len(identical)
