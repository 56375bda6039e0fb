"""The coarse structure of dant's plans beside that of the best known ones, on `belgium`."""

from concurrent.futures import ProcessPoolExecutor

import dant
import numpy as np
from document import publish_table
from suites import Case, cases


def structure(plan: dant.Plan, instance: dant.Instance) -> list[float]:
    """The number of routes, the percentage of the spare room that the nearest fifth of them holds,
    twice the sum of their reaches, and the length of their legs from and to the depot."""
    assert instance.coordinates is not None
    radii = np.hypot(*(instance.coordinates - instance.coordinates[0]).T)
    routes = sorted(map(list, plan.routes), key=lambda route: radii[route].max())
    room = [instance.fleet[0].capacity - instance.demands[route].sum() for route in routes]
    near = sum(room[: len(room) // 5]) / max(sum(room), 1)
    reach = sum(2 * radii[route].max() for route in routes)
    depot_legs = sum(radii[route[0]] + radii[route[-1]] for route in routes)
    return [len(routes), 100 * near, reach, depot_legs]


def _row(case: Case) -> list[str]:
    instance = case.instance
    best = dant.read_plan(case.path.with_suffix(".sol"), instance)
    ours = dant.solve(instance, time_limit=case.budget, threads=1)
    routes, near, *sums = zip(structure(ours, instance), structure(best, instance), strict=True)
    excess = ours.cost - best.cost, *(mine - theirs for mine, theirs in sums)
    pairs = (f"{mine:.0f} / {theirs:.0f}" for mine, theirs in (routes, near))
    return [case.path.stem, *pairs, *(f"{100 * more / best.cost:+.2f}" for more in excess)]


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        # New cases have not read their instances yet, and so can be sent to another process.
        rows = list(pool.map(_row, [Case(case.suite, case.path) for case in cases("belgium")]))
    header = ["instance", "routes", "near room, %", "cost", "twice the reach", "depot legs"]
    publish_table("structure", header, rows)
