"""Generated delivery days in VROOM's format, solved by dant and by VROOM side by side.

A day mixes depots, two kinds of load, collections, shipments, skills, priorities, two windows and
breaks. Every second one has too few vehicles, and every third has small ones and finer
priorities. It rewrites its table in docs/benchmarks.md.
"""

import argparse
import datetime as dt
import json
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from math import dist
from pathlib import Path
from typing import Any

from document import publish_table

Json = dict[str, Any]
_HOUR = 3600
_HIGHEST_EXPLORATION = 5


def generate(seed: int, tasks: int = 160) -> Json:
    draw, depots, cramped = random.Random(seed), 3, seed % 3 == 0
    points = [(draw.uniform(0, 2400), draw.uniform(0, 2400)) for _ in range(depots + tasks)]
    durations = [[round(dist(a, b) * draw.uniform(1, 1.2)) for b in points] for a in points]
    places = iter(range(depots, len(points)))

    def stop(windows: int) -> Json:
        index, morning = next(places), draw.randrange(8 * _HOUR, 11 * _HOUR, 900)
        starts = (
            [morning, morning + 4 * _HOUR]
            if windows == 2
            else [draw.randrange(8 * _HOUR, 15 * _HOUR, 900)]
        )
        spans = [[start, start + draw.choice([1, 2, 3]) * _HOUR] for start in starts]
        times = {"service": draw.choice([180, 300, 600]), "setup": draw.choice([0, 0, 120])}
        return {
            "id": index,
            "location_index": index,
            **times,
            **({"time_windows": spans} if windows else {}),
        }

    def terms() -> Json:
        skills = draw.choice([[], [], [], [1], [2], [1, 2]])
        priority = draw.randint(0, 100) if cramped else draw.choice([0, 0, 0, 10, 50])
        return {"skills": skills, "priority": priority}

    def amount() -> list[int]:
        return [draw.randint(1, 10), draw.randint(1, 6)]

    def vehicle(number: int) -> Json:
        start = draw.choice([7, 8, 9]) * _HOUR
        lunch = {"id": 1, "service": 1800, "time_windows": [[start + 3 * _HOUR, start + 5 * _HOUR]]}
        return {
            "id": number,
            "start_index": number % depots,
            "end_index": draw.choice([number % depots, number % depots, 0]),
            "capacity": [
                draw.choice(sizes) // (1 + cramped) for sizes in ([60, 80, 100], [40, 60])
            ],
            "skills": draw.choice([[1], [2], [1, 2]]),
            "time_window": [start, start + 8 * _HOUR],
            "breaks": [lunch],
        }

    pairs = tasks // 8
    return {
        "vehicles": [
            vehicle(number) for number in range(max(tasks // (26 if seed % 2 else 14), 1))
        ],
        "shipments": [
            {"pickup": stop(draw.randrange(2)), "delivery": stop(0), "amount": amount(), **terms()}
            for _ in range(pairs)
        ],
        "jobs": [
            stop(draw.randrange(3))
            | terms()
            | {draw.choice(["delivery"] * 3 + ["pickup"]): amount()}
            for _ in range(tasks - 2 * pairs)
        ],
        "matrices": {"car": {"durations": durations}},
    }


def _as_input(problem: Json) -> Any:
    import vroom

    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(problem, file)
        file.flush()
        return vroom.Input.from_json(file.name)


def ask_vroom(
    problem: Json, level: int = _HIGHEST_EXPLORATION, seconds: float | None = None
) -> Json:
    limit = {} if seconds is None else {"timeout": dt.timedelta(seconds=seconds)}
    return dict(_as_input(problem).solve(level, nb_threads=1, **limit).to_dict())


def is_accepted(problem: Json, answer: Json) -> bool:
    """Whether VROOM takes the answer as a warm start."""
    from vroom._vroom import VroomInputException

    try:
        return bool(ask_vroom(_started_from(problem, answer), level=0))
    except VroomInputException:
        return False


def violations(problem: Json, answer: Json) -> list[Json]:
    """What VROOM's plan mode finds wrong with the answer."""
    return list(replanned(problem, answer)["summary"]["violations"])


def replanned(problem: Json, answer: Json, *, keep_times: bool = False) -> Json:
    """The answer of VROOM's plan mode for the same routes. `keep_times` fixes only those of the
    tasks: with the breaks' fixed too, VROOM 1.15 refuses some of its own answers."""
    return dict(_as_input(_started_from(problem, answer, keep_times=keep_times)).check().to_dict())


def _started_from(problem: Json, answer: Json, *, keep_times: bool = False) -> Json:
    """The problem with the answer's routes as its vehicles' `steps`."""

    def stated(step: Json) -> Json:
        is_kept = keep_times and step["type"] not in ("start", "break", "end")
        timing = {"service_at": step["arrival"] + step["waiting_time"]} if is_kept else {}
        return {key: step[key] for key in ("type", "id") if key in step} | timing

    steps = {route["vehicle"]: list(map(stated, route["steps"])) for route in answer["routes"]}
    return problem | {
        "vehicles": [v | {"steps": steps.get(v["id"], [])} for v in problem["vehicles"]]
    }


def merit(answer: Json) -> tuple[int, int, int]:
    """Lower is better."""
    summary = answer["summary"]
    return -summary["priority"], summary["unassigned"], summary["cost"]


def _ask_dant(problem: Json, seconds: float) -> Json:
    with tempfile.TemporaryDirectory() as folder:
        source, answer = Path(folder, "day.json"), Path(folder, "day.vroom.json")
        source.write_text(json.dumps(problem))
        command = [sys.executable, "-m", "dant", "solve", str(source), "-o", str(answer), "--quiet"]
        subprocess.run([*command, "--time-limit", str(seconds), "--threads", "1"], check=True)
        return dict(json.loads(answer.read_text()))


def _is_accepted_by(python: str, problem: Json, answer: Json) -> bool:
    """By the pyvroom of another environment."""
    script = "import json, sys, vroom_days; print(vroom_days.is_accepted(*json.load(sys.stdin)))"
    printed = subprocess.check_output(
        [Path(python).absolute(), "-c", script],
        input=json.dumps([problem, answer]),
        cwd=Path(__file__).parent,
        text=True,
    )
    return printed.strip() == "True"


def _compare(seed: int, seconds: float, judge: str) -> list[object]:
    problem = generate(seed)
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(_ask_dant, problem, seconds)
        answers = ask_vroom(problem), pending.result()
    theirs, ours = map(merit, answers)
    row: list[object] = [seed, len(problem["vehicles"])]
    row += [f"{-priority}, {left}, {cost:,}" for priority, left, cost in (ours, theirs)]
    row += ["ahead" if ours < theirs else "level" if ours == theirs else "behind"]
    row += [len(violations(problem, answers[1]))]
    row += ["yes" if _is_accepted_by(judge, problem, answers[1]) else "no"]
    print(*row, flush=True)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(201, 221), help="of the days")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--trial", action="store_true", help="print the figures and record none")
    parser.add_argument(
        "--judge", default=sys.executable, help="the Python whose pyvroom tries the warm starts"
    )
    options = parser.parse_args()
    rows = [_compare(seed, options.seconds, options.judge) for seed in options.seeds]
    if not options.trial:
        publish_table(
            "vroom-days",
            ["day", "vehicles", "dant", "VROOM", "dant is", "violations", "warm start"],
            rows,
        )


if __name__ == "__main__":
    main()
