"""Days with all that drivers have, on one thread and on two, and one vehicle's tour of ten days.
It rewrites those two tables of docs/benchmarks.md."""

import sys
from collections.abc import Sequence
from itertools import product

import dant
from day_options import parse_options, show_table
from delivery_days import ten_days, whole_day
from timed_solve import mean_of, timed_solve
from town import Town

_DAYS = {"slots": True, "wide windows": False}
_TOUR = "ten days"
_TOUR_SHOPS = 200
_TOUR_SECONDS = 1


def _days(names: Sequence[str], sizes: Sequence[int], seconds: float, seeds: Sequence[int]) -> None:
    rows = []
    for name, stops in product(names, sizes):
        instance = dant.Instance(**whole_day(Town(stops, seed=1, roads=True), slots=_DAYS[name]))
        # Taking turns spreads the machine's drift over both.
        turns = [
            [timed_solve(instance, threads, time_limit=seconds, seed=seed) for threads in (1, 2)]
            for seed in seeds
        ]
        for threads, runs in enumerate(zip(*turns, strict=True), 1):
            _, speed, cost, vans, unserved = mean_of(runs)
            row = [name, f"{stops:,}", threads, f"{speed:,.0f}", f"{cost:,.0f}"]
            rows.append([*row, f"{vans:.1f} of {len(instance.fleet)}", f"{unserved:.1f}"])
            print(*rows[-1], file=sys.stderr)
    header = ["day", "stops", "threads", "steps a second", "cost", "vans", "unserved"]
    show_table("whole-days", header, rows)


def _tour(shops: int, seconds: float, seeds: Sequence[int]) -> None:
    instance = dant.Instance(**ten_days(Town(shops, seed=1)))
    first, searched = (
        mean_of(timed_solve(instance, time_limit=limit, seed=seed) for seed in seeds)
        for limit in (0, seconds)
    )
    rows = [
        [title, f"{steps:,.0f}", f"{cost:,.0f}", f"{cost / first.cost:.3f}", f"{unserved:.1f}"]
        for title, (steps, _, cost, _, unserved) in (
            ("first plan", first),
            (f"after {seconds:g} s", searched),
        )
    ]
    header = [f"{shops} shops over ten days", "steps", "cost", "of the first plan's", "unserved"]
    show_table("ten-days", header, rows)


def main() -> None:
    options = parse_options(__doc__, [*_DAYS, _TOUR], sizes=[500, 1000, 2000], seconds=10)
    if names := [name for name in options.names if name in _DAYS]:
        _days(names, options.sizes, options.seconds, options.seeds)
    if _TOUR in options.names:
        # The options can only make the tour smaller and its limit shorter.
        _tour(min(_TOUR_SHOPS, *options.sizes), min(_TOUR_SECONDS, options.seconds), options.seeds)


if __name__ == "__main__":
    main()
