"""Runs suites for dant and its peers, and rewrites the tables of docs/benchmarks.md.

Every run is a process of its own, pinned to as many cores as it has threads. Its routes are priced
by dant's checker, and its wall time is measured from outside. A run replaces the earlier one of
the same kind in benches/results.csv.
"""

import argparse
from collections.abc import Iterator
from itertools import product

import release
from jobs import RELEASE, VARIANTS, Job, run_all, run_side_by_side, threads_of
from peers import PEERS
from results import record
from suites import SUITES, cases
from tables import publish, summarise


def _options() -> argparse.Namespace:
    solvers = [*VARIANTS, *PEERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"of {', '.join(SUITES)}; none only publishes")
    chosen = parser.add_mutually_exclusive_group()
    chosen.add_argument(
        "--solvers", nargs="+", choices=[*solvers, "peers"], default=["dant", "dant-2", "peers"]
    )
    chosen.add_argument(
        "--side-by-side",
        nargs=2,
        choices=[solver for solver in solvers if threads_of(solver) == 1],
        help="two solvers at the same time on a core each, both on every seed",
    )
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3], help="peers run once")
    parser.add_argument("--scales", nargs="+", type=float, default=[1.0], help="of the budget")
    parser.add_argument("--trial", action="store_true", help="print the figures and record none")
    options = parser.parse_args()
    if unknown := [suite for suite in options.suites if suite not in SUITES]:
        parser.error(f"there is no suite {unknown[0]!r}; choose from {', '.join(SUITES)}")
    return options


def _jobs(options: argparse.Namespace) -> Iterator[Job]:
    for suite in options.suites:
        peers, suite_cases = [*SUITES[suite].peers, RELEASE], cases(suite)
        named = (peers if name == "peers" else [name] for name in options.solvers)
        for solver in dict.fromkeys(solver for solvers in named for solver in solvers):
            seeds = [1] if solver in PEERS or solver == RELEASE else options.seeds
            jobs = (Job(solver, *task) for task in product(suite_cases, options.scales, seeds))
            yield from (job for job in jobs if job.is_possible)


def _pairs(options: argparse.Namespace) -> Iterator[tuple[Job, Job]]:
    all_cases = [case for suite in options.suites for case in cases(suite)]
    for task in product(all_cases, options.scales, options.seeds):
        first, second = (Job(solver, *task) for solver in options.side_by_side)
        if first.is_possible and second.is_possible:
            yield first, second


def main() -> None:
    options = _options()
    if options.side_by_side:
        pairs = list(_pairs(options))
        jobs, running = [job for pair in pairs for job in pair], run_side_by_side(pairs)
    else:
        jobs = list(_jobs(options))
        running = run_all(jobs)
    if any(job.solver == RELEASE for job in jobs):
        release.python()  # Its build must not share the cores with a run.

    runs = []
    for run in running:
        print(*run, flush=True)
        runs.append(run)
        if not options.trial:
            record(run)
    if not options.trial:
        publish()
    summarise(runs)


if __name__ == "__main__":
    main()
