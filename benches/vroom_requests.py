"""Random requests in VROOM's format, with matrices, that mix every key. VROOM accepts them all.

Each request draws which features it has, so that features are met both alone and together.
"""

import random
from collections.abc import Collection
from math import dist
from typing import Any

Json = dict[str, Any]

FEATURES = (
    "loads",
    "pickups",
    "shipments",
    "windows",
    "shifts",
    "breaks",
    "max_load",
    "skills",
    "priorities",
    "setup",
    "per_type",
    "costs",
    "per_task_hour",
    "speed_factor",
    "limits",
    "open_ends",
    "profiles",
    "distances",
    "cost_matrix",
    "shared_places",
    "diagonal",
    "labels",
)
_HOUR = 3600
_TYPES = "van", "lorry", "bike"


def random_request(
    seed: int, tasks: int | None = None, features: Collection[str] | None = None
) -> Json:
    """By default it has up to 20 tasks, and a random choice of the `FEATURES`."""
    draw = random.Random(seed)
    share = draw.choice([0.2, 0.5, 0.8])
    drawn = [feature for feature in FEATURES if draw.random() < share]
    tasks = draw.randint(1, 20) if tasks is None else tasks
    return _Request(draw, tasks, drawn if features is None else features).json()


class _Request:
    def __init__(self, draw: random.Random, tasks: int, features: Collection[str]) -> None:
        self._draw, self._tasks, self._features = draw, tasks, frozenset(features)
        self._depots = draw.randint(1, 3)
        places = self._depots + (tasks // 3 if "shared_places" in features else tasks)
        self._points = [(draw.uniform(0, 1800), draw.uniform(0, 1800)) for _ in range(places)]
        self._kinds = draw.randint(1, 3) if "loads" in features else 0
        self._profiles = ["car", "bike"] if "profiles" in features else ["car"]
        self._priced = self._profiles[-1] if "cost_matrix" in features else None
        self._midnight = draw.choice([0, 0, 1_800_000_000])
        self._first_id = draw.choice([0, 1, 2**63]) if "labels" in features else 1

    def json(self) -> Json:
        pairs = self._tasks // 4 if "shipments" in self._features else 0
        vehicles = self._draw.randint(1, 2) + self._tasks // 10
        return {
            "vehicles": [self._vehicle(number) for number in range(vehicles)],
            "jobs": [self._job(number) for number in range(2 * pairs, self._tasks)],
            "shipments": [self._shipment(2 * number) for number in range(pairs)],
            "matrices": {profile: self._matrices(profile) for profile in self._profiles},
        }

    def _has(self, feature: str, chance: float = 0.6) -> bool:
        """Whether one object has a feature of the request."""
        return feature in self._features and self._draw.random() < chance

    def _matrices(self, profile: str) -> Json:
        def matrix(scale: float) -> list[list[int]]:
            rows = [
                [round(scale * dist(a, b) * self._draw.uniform(1, 1.3)) for b in self._points]
                for a in self._points
            ]
            for at, row in enumerate(rows):
                row[at] = self._draw.randint(1, 30) if self._has("diagonal") else 0
            return rows

        found = {"durations": matrix(1 if profile == "car" else 1.6)}
        if "distances" in self._features:
            found["distances"] = matrix(11)
        if profile == self._priced:
            found["costs"] = matrix(0.7)
        return found

    def _place(self, key: str, index: int) -> Json:
        place: Json = {f"{key}_index": index}
        if "labels" in self._features:
            x, y = self._points[index]
            place[key] = [round(9.5 + x / 10_000, 6), round(47.1 + y / 10_000, 6)]
        return place

    def _amount(self, low: int, high: int) -> list[int]:
        return [self._draw.randint(low, high) for _ in range(self._kinds)]

    def _windows(self, first: int, last: int, widest: int) -> list[list[int]]:
        """Up to three windows that open between two hours of the day, in any order."""
        draw, windows = self._draw, []
        for hour in draw.sample(range(first, last), min(draw.choice([1, 1, 2, 3]), last - first)):
            start = self._midnight + hour * _HOUR + draw.randrange(600)
            windows.append([start, start + draw.randrange(2900)])
        if len(windows) == 1:
            windows[0][1] += draw.randrange(widest * _HOUR)
        return windows

    def _stop(self, number: int, first: int, last: int) -> Json:
        draw, shared = self._draw, "shared_places" in self._features
        index = draw.randrange(len(self._points)) if shared else self._depots + number
        stop: Json = {"id": self._first_id + number, "service": draw.choice([0, 125, 300, 611])}
        stop |= self._place("location", index)
        if self._has("windows"):
            stop["time_windows"] = self._windows(first, last, 3)
        if self._has("setup"):
            stop["setup"] = draw.randint(1, 300)
        for key in "setup_per_type", "service_per_type":
            if self._has("per_type"):
                stop[key] = {name: draw.randint(0, 700) for name in draw.sample(_TYPES, 2)}
        if self._has("labels"):
            stop["description"] = f"Café {number}"
        return stop

    def _terms(self) -> Json:
        terms: Json = {}
        if self._has("skills", 0.4):
            terms["skills"] = self._draw.sample([1, 2, 3], self._draw.randint(1, 2))
        if self._has("priorities"):
            terms["priority"] = self._draw.randint(0, 100)
        return terms

    def _job(self, number: int) -> Json:
        job = self._stop(number, 8, 16) | self._terms()
        if self._has("loads", 0.8):
            job[self._draw.choice(["delivery"] * 5 + ["amount"])] = self._amount(0, 9)
        if self._kinds and "amount" not in job and self._has("pickups"):
            job["pickup"] = self._amount(0, 9)
        return job

    def _shipment(self, number: int) -> Json:
        ends = {"pickup": self._stop(number, 8, 12), "delivery": self._stop(number + 1, 11, 16)}
        return ends | self._terms() | ({"amount": self._amount(0, 9)} if self._kinds else {})

    def _vehicle(self, number: int) -> Json:
        draw, profile = self._draw, self._draw.choice(self._profiles)
        vehicle: Json = {"id": self._first_id + number}
        for key in draw.sample(["start", "end"], 1 if self._has("open_ends") else 2):
            vehicle |= self._place(key, draw.randrange(self._depots))
        if "profiles" in self._features:
            vehicle["profile"] = profile
        if self._kinds:
            vehicle["capacity"] = self._amount(20, 60)
        if self._has("skills", 0.8):
            vehicle["skills"] = draw.sample([1, 2, 3], draw.randint(1, 3))
        if self._has("per_type", 0.8):
            vehicle["type"] = draw.choice(_TYPES)
        if self._has("shifts", 0.8):
            hours = draw.uniform(6, 9), draw.uniform(16, 18)
            vehicle["time_window"] = [self._midnight + round(hour * _HOUR) for hour in hours]
        if self._has("breaks", 0.8):
            vehicle["breaks"] = [self._break(at) for at in draw.sample([0, 1], draw.randint(1, 2))]
        if self._has("speed_factor"):
            vehicle["speed_factor"] = draw.choice([0.5, 0.7, 1.3, 2, draw.uniform(0.6, 2)])
        if self._has("labels"):
            vehicle["description"] = f"Driver {number}"
        return vehicle | self._costs(profile) | self._limits()

    def _break(self, number: int) -> Json:
        rest: Json = {"id": number, "service": self._draw.choice([0, 600, 1500])}
        if self._draw.random() < 0.9:
            rest["time_windows"] = self._windows(10 + 3 * number, 12 + 3 * number, 1)
        if self._kinds and self._has("max_load"):
            rest["max_load"] = self._amount(0, 25)
        if self._has("labels"):
            rest["description"] = f"Break {number}"
        return rest

    def _costs(self, profile: str) -> Json:
        draw, costs = self._draw, {}
        if self._has("costs"):
            costs["fixed"] = draw.randint(0, 5000)
        if self._has("costs") and profile != self._priced:
            costs["per_hour"] = draw.choice([0, 1800, draw.randint(1, 9000)])
        if self._has("costs") and "distances" in self._features:
            costs["per_km"] = draw.randint(1, 300)
        if self._has("per_task_hour", 0.8):
            costs["per_task_hour"] = draw.choice([3600, draw.randint(1, 9000)])
        return {"costs": costs} if costs else {}

    def _limits(self) -> Json:
        draw, limits = self._draw, {}
        if self._has("limits", 0.4):
            limits["max_tasks"] = draw.randint(0, 12)
        if self._has("limits", 0.4):
            limits["max_travel_time"] = draw.randint(1000, 9000)
        if self._has("limits", 0.4) and "distances" in self._features:
            limits["max_distance"] = draw.randint(10_000, 100_000)
        return limits
