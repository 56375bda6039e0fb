"""Warnings where a status, as it is understood, may not be what the dispatcher means."""

from collections.abc import Iterable, Iterator

from dant.model.instance import earliest_departure
from dant.model.record import TIME_NOISE, Call, State
from dant.model.status import DayStatus
from dant.phrasing import counted, listed
from dant.replanning.legs import Legs
from dant.replanning.route_cut import RouteCut
from dant.replanning.stop_news import StopNews

# A leg that is reported to have taken less than this share of its time has a wrong time in it.
_LEAST_SHARE_OF_A_LEG = 1 / 3


def route_doubts(
    legs: Legs, status: DayStatus, stops: StopNews, cut: RouteCut, now: float, earlier_now: float
) -> Iterator[str]:
    vehicle, depots = f"vehicle {stops.route.vehicle}", legs.instance.depots

    def ids(calls: Iterable[Call]) -> list[str]:
        return [c.id for c in calls if c.state != State.PASSED and not c.is_at_depot(depots)]

    if stops.is_complete:
        newly_done = (call for call in cut.begun[: stops.reached] if call.start > earlier_now)
        if unreported := [id_ for id_ in ids(newly_done) if id_ not in status.stops]:
            yield (
                f"{counted(len(unreported), 'stop')} of {vehicle} not in the status, but taken as"
                f" done, since a later one is: {listed(unreported)}"
            )
        overdue = ids(c for c in cut.ahead if c.departure < now and c.id not in status.stops)
        if overdue and stops.route.vehicle not in status.vehicles:
            yield (
                f"{vehicle} should have served {listed(overdue)} by now, but is taken not to have,"
                " since its done rows end before; if it has, report that, or that it is on time"
            )
    if missed := ids(cut.missed):
        yield f"{vehicle} is taken not to have served {listed(missed)}, as its position lies before"
    if undone := ids(call for call in cut.ahead if call.state == State.DONE):
        yield (
            f"the kept plan has {listed(undone)} as done by {vehicle}, but the status says"
            " otherwise, and is followed"
        )
    if too_early := list(_reached_too_early(legs, status, stops)):
        yield f"{vehicle} cannot have been at {listed(too_early)} as early as reported"


def _reached_too_early(legs: Legs, status: DayStatus, stops: StopNews) -> Iterator[str]:
    """The stops whose reported times leave far too little time for the way there."""
    type_, calls = stops.route.known_type, stops.route.calls[: stops.reached]
    start = legs.ends(type_)[0]
    left = earliest_departure(legs.instance, type_)
    for origin, call in zip([start, *calls], calls, strict=False):
        leg, row = legs.between(type_, origin, call), status.stops.get(call.id)
        least = _LEAST_SHARE_OF_A_LEG * min(leg.times) if leg else 0.0
        is_timed = row is not None and (row.start, row.end) != (None, None)
        if is_timed and call.departure < left + least - TIME_NOISE:
            yield call.id
        # Service may have been shorter than planned.
        left = call.start
