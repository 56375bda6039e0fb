"""The paper preset on the paper's four instances: cost over five seeds, and ants a second."""

from statistics import mean

import dant
from document import publish_table
from suites import cases

_SEEDS = range(1, 6)
# The paper's Table 2, on one processor; and the mean cost of its Table 1.
_PAPER_SECONDS = {"CMT4": 1758.14, "CMT5": 7212.14, "CMT9": 2185.82, "CMT10": 9481.65}
_PAPER_COST = 1252.36


def main() -> None:
    paper_cases = cases("paper")
    rows = []
    for case in paper_cases:
        results = [dant.solve(case.instance, preset="paper", seed=seed) for seed in _SEEDS]
        cost, seconds = mean(r.cost for r in results), mean(r.seconds for r in results)
        rows.append([case.best_known or 0.0, cost, seconds, _PAPER_SECONDS[case.path.stem]])
    lines = [
        [case.path.stem, *(f"{v:.2f}" for v in row), ""]
        for case, row in zip(paper_cases, rows, strict=True)
    ]
    means = (f"**{mean(column):.2f}**" for column in zip(*rows, strict=True))
    header = [
        "instance",
        "best known",
        "dant's cost",
        "dant's seconds",
        "paper's seconds",
        "paper's cost",
    ]
    publish_table("paper-preset", header, [*lines, ["**mean**", *means, f"**{_PAPER_COST}**"]])

    # One and two threads take turns, so that a drift in the machine's speed hits both alike.
    turns = [
        [dant.solve(paper_cases[0].instance, preset="paper", threads=n, seed=seed) for n in (1, 2)]
        for seed in _SEEDS
    ]
    speeds = [
        sum(run.steps for run in runs) / sum(run.seconds for run in runs)
        for runs in zip(*turns, strict=True)
    ]
    table = [[n, f"{speed:,.0f}", f"{speed / speeds[0]:.2f}"] for n, speed in enumerate(speeds, 1)]
    publish_table("ants", ["threads", "ants a second on CMT4", "speed-up"], table)


if __name__ == "__main__":
    main()
