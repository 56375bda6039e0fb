"""From the recorded runs to the tables and the plot of docs/benchmarks.md."""

import math
from statistics import geometric_mean, mean

from document import DOCS, publish_table
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from results import Run, load
from suites import SUITES, Case, cases

_TITLES = {
    "dant": "dant, 1 thread",
    "dant-2": "dant, 2 threads",
    "release": "the release",
    "AILS-II": "AILS-II",
    "HGS-CVRP": "HGS-CVRP",
    "PyVRP": "PyVRP",
    "VROOM": "VROOM",
}
_ABLATIONS = {
    "dant": "as shipped",
    "no-pheromone": "pheromone off (`--alpha 0`)",
    "no-colony": "ants off too (`--alpha 0 --ants 1`)",
}


def _figures(
    runs: list[Run], chosen: list[Case], solver: str, scale: float
) -> tuple[float, float] | None:
    """The mean gap, or cost if none is known, and the mean wall time; if every case was run."""
    groups = [[r for r in runs if r[:4] == (c.suite, c.path.stem, solver, scale)] for c in chosen]
    if not all(groups):
        return None
    costs = [mean(run.cost for run in group) for group in groups]
    gaps = (
        100 * (cost / case.best_known - 1) if case.best_known else cost
        for cost, case in zip(costs, chosen, strict=True)
    )
    return mean(gaps), mean(mean(run.seconds for run in group) for group in groups)


def _cell(figures: tuple[float, float] | None) -> str:
    if figures is None:
        return ""
    value, seconds = figures
    shown = (
        "infeasible" if math.isinf(value) else f"{value:,.0f}" if value > 1000 else f"{value:z.2f}"
    )
    return f"{shown} ({seconds:.1f})"


def summarise(runs: list[Run]) -> None:
    """Prints each solver's mean over the instances that it was run on."""
    by_suite = {suite: cases(suite) for suite in {run.suite for run in runs}}
    for suite, scale, solver in sorted({(run.suite, run.scale, run.solver) for run in runs}):
        names = {r.instance for r in runs if (r.suite, r.scale, r.solver) == (suite, scale, solver)}
        chosen = [case for case in by_suite[suite] if case.path.stem in names]
        figures = _cell(_figures(runs, chosen, solver, scale))
        rates = [r.steps / r.seconds for r in runs if (r.suite, *r[2:4]) == (suite, solver, scale)]
        speed = f", {geometric_mean(rates):,.0f} steps a second" if all(rates) else ""
        print(
            f"{suite} at {scale:g} of the budget, {solver}: {figures}, mean of {len(chosen)}{speed}"
        )


def publish() -> None:
    runs = load()
    for suite in SUITES:
        suite_cases = cases(suite)
        present = {run.solver for run in runs if run.suite == suite and run.scale == 1}
        solvers = [solver for solver in _TITLES if solver in present]
        lines = [(case.path.stem[:19], [case]) for case in suite_cases] + [
            ("**mean**", suite_cases)
        ] * (len(suite_cases) > 1)
        rows = [
            [
                name,
                f"{mean(c.budget for c in group):.1f}",
                *(_cell(_figures(runs, group, s, 1)) for s in solvers),
            ]
            for name, group in lines
        ]
        seeds = [
            len({r.seed for r in runs if (r.suite, r.solver, r.scale) == (suite, s, 1)})
            for s in solvers
        ]
        header = ["instance", "budget, s", *(_TITLES[solver] for solver in solvers)]
        publish_table(suite, header, [*rows, ["seeds", "", *map(str, seeds)]])

    _publish_ablations(runs)
    _publish_curves(runs, cases("x"))


def _publish_ablations(runs: list[Run]) -> None:
    columns = sorted({(run.scale, run.suite) for run in runs if run.solver == "no-colony"})
    rows = (
        [title, *(_cell(_figures(runs, cases(suite), solver, scale)) for scale, suite in columns)]
        for solver, title in _ABLATIONS.items()
    )
    titles = (suite if scale == 1 else f"{suite}, {scale:g} budgets" for scale, suite in columns)
    publish_table("ablation", ["one thread", *titles], rows)


def _publish_curves(runs: list[Run], chosen: list[Case]) -> None:
    scales = sorted({run.scale for run in runs if run.suite == "x"})
    curves = {
        title: [_figures(runs, chosen, solver, scale) for scale in scales]
        for solver, title in _TITLES.items()
        if any((run.suite, run.solver) == ("x", solver) for run in runs)
    }
    header = ["share of the budget", *(f"{scale:g}" for scale in scales)]
    publish_table(
        "budgets", header, ([title, *map(_cell, curve)] for title, curve in curves.items())
    )

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log")
    for title, curve in curves.items():
        if points := [point for point in curve if point and math.isfinite(point[0])]:
            gaps, seconds = zip(*points, strict=True)
            axes.plot(seconds, gaps, "o-" if title.startswith("dant") else "s--", label=title)
    axes.set(
        xlabel="mean wall time, s", ylabel="mean gap to the best known cost, %", title="The x suite"
    )
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)
    if axes.lines:
        axes.legend()
        figure.savefig(DOCS / "gap-against-time.png", dpi=110)
