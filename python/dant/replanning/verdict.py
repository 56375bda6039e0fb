"""The checker's findings on the future, in terms of the whole day."""

from collections.abc import Iterator, Mapping, Sequence

from dant.model.findings import OF_PLANS, OMISSIONS
from dant.model.report import Finding
from dant.replanning.future import Future
from dant.replanning.goods import loaded_at_depot
from dant.replanning.trimming import Trial

# The rules whose `other` is a node.
_OF_TWO_NODES = "forbidden", "ride", "split", "reversed", "group_served_twice"


def in_whole_day(
    future: Future, tried: Mapping[int, Trial], vehicles: Sequence[int]
) -> Iterator[Finding]:
    """All but the omissions. `tried` has each vehicle's route, from one report, and `vehicles` are
    those of the plan's routes."""
    for vehicle, trial in tried.items():
        index = vehicles.index(vehicle) if trial.findings and vehicle in vehicles else len(vehicles)
        for finding in trial.findings:
            yield of_vehicle(future, vehicle, finding)._replace(route=index)
    report = next((trial.report for trial in tried.values()), None)
    for finding in report.findings if report else ():
        if finding.rule == "vehicles":
            count = future.instance.fleet[future.owners[finding.route].type].count
            gone = 0 if count is None else count - finding.limit
            yield _with_more(finding, gone)._replace(route=future.owners[finding.route].type)
        elif finding.rule == "max_vehicles":
            yield _with_more(finding, (future.instance.max_vehicles or 0) - finding.limit)
        elif finding.rule in OF_PLANS and finding.rule not in OMISSIONS:
            yield _with_nodes(future, finding)


def of_vehicle(future: Future, vehicle: int | None, finding: Finding) -> Finding:
    """A finding on one route, with the instance's nodes and the sums of the whole day."""
    finding, under_way = _with_nodes(future, finding), future.under_way.get(vehicle or 0)
    if finding.rule == "unqualified":
        to_fetch = under_way and loaded_at_depot(future.whole)[finding.node]
        if future.remaining.carriers.get(finding.node, 0 if to_fetch else vehicle) != vehicle:
            return finding._replace(rule="not_on_board")
    if under_way is None:
        return finding
    if finding.rule == "release":
        return finding._replace(rule="not_loaded")
    if finding.rule in ("break", "break_load"):
        return finding._replace(other=finding.other + under_way.breaks_taken)
    stops, reloads = under_way.stops_and_reloads(future.whole.depots)
    used = {
        # The future counts the anchor as a stop.
        "stops": stops - 1,
        "too_many_reloads": reloads,
        "distance": under_way.distance,
        "driving": under_way.driving,
    }
    return _with_more(finding, used.get(finding.rule, 0))


def _with_more(finding: Finding, amount: float) -> Finding:
    return finding._replace(value=finding.value + amount, limit=finding.limit + amount)


def _with_nodes(future: Future, finding: Finding) -> Finding:
    def node(stop: int) -> int:
        return future.nodes[stop] if stop < len(future.nodes) else len(future.instance.ids)

    if finding.rule == "break_load":
        return finding
    other = node(finding.other) if finding.rule in _OF_TWO_NODES else finding.other
    return finding._replace(node=node(finding.node), other=other)
