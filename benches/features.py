"""What each feature costs the search on one thread, when it never binds: the speed as a share of
the plain day's, and the cost above the plain day's. It rewrites its table in docs/benchmarks.md."""

import inspect
import sys
from collections.abc import Sequence

import dant
from day_options import parse_options, show_table
from delivery_days import Day, plain_day
from harmless import FEATURES
from timed_solve import Figures, mean_of, timed_solve
from town import Town

_DAYS = {"slots": True, "wide windows": False}


def _column(day: Day, names: Sequence[str], seconds: float, seeds: Sequence[int]) -> list[Figures]:
    runs: dict[str, list[Figures]] = {name: [] for name in names}
    # Taking turns spreads the machine's drift over all features.
    for seed in seeds:
        for name in names:
            instance = dant.Instance(**FEATURES[name].added_to(day))
            settings = FEATURES[name].settings or {}
            runs[name].append(timed_solve(instance, time_limit=seconds, seed=seed, **settings))
            print(name, seed, *map(round, runs[name][-1]), file=sys.stderr)
    return [mean_of(runs[name]) for name in names]


def _cells(name: str, figures: Figures, plain: Figures) -> list[str]:
    share = f"{figures.speed / plain.speed:.3f}" if plain.speed else ""
    if figures.unserved:
        cost = f"{figures.unserved:.1f} unserved"
    elif FEATURES[name].settings:
        cost = ""
    else:
        cost = f"{100 * (figures.cost / plain.cost - 1):+z.2f}"
    return [f"{figures.speed:,.0f}", share, cost]


def _is_supported(name: str) -> bool:
    """The release may lack an argument or a setting."""
    try:
        dant.Instance(**FEATURES[name].added_to(plain_day(Town(10, seed=1, roads=True))))
    except TypeError:
        return False
    return inspect.signature(dant.solve).parameters.keys() >= set(FEATURES[name].settings or ())


def main() -> None:
    options = parse_options(__doc__, FEATURES, sizes=[1000], seconds=10)
    names = list(filter(_is_supported, dict.fromkeys(["none", *options.names])))
    header, rows = ["feature"], [[name] for name in names]
    for stops in options.sizes:
        town = Town(stops, seed=1, roads=True)
        for title, slots in _DAYS.items():
            column = _column(plain_day(town, slots=slots), names, options.seconds, options.seeds)
            header += [f"{stops:,} stops, {title}: steps a second", "share", "cost, %"]
            for row, name, figures in zip(rows, names, column, strict=True):
                row += _cells(name, figures, column[0])
    show_table("features", header, rows)


if __name__ == "__main__":
    main()
