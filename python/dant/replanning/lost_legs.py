"""Legs that cannot be timed, since the instance lacks a place at either end."""

from collections.abc import Sequence
from typing import NamedTuple

from dant.model.record import TIME_NOISE, Call, RouteRecord, Span


class Followed(NamedTuple):
    arrivals: list[float]
    # The breaks up to the last place, and all rests.
    breaks: tuple[Span, ...]
    rests: tuple[Span, ...]


def followed(
    plan: RouteRecord,
    places: Sequence[Call],
    taken: Sequence[Span],
    windows: Sequence[Sequence[Span]],
    held: Span,
) -> Followed:
    """A vehicle that is `held` up for some time, and then takes as long to each of the `places` as
    its `plan` says. It has `taken` some breaks. The others keep their time of day as far as their
    `windows` allow, and so may come a leg sooner."""
    (since, resumes), arrivals, breaks, rests = held, [], list(taken), list(plan.rests)
    # How far it is behind the plan, and the planned time at which its present leg began.
    lag, left = resumes - since, since - TIME_NOISE
    for place in places:
        for at, (start, end) in enumerate(plan.rests):
            if left <= start < place.arrival:
                rests[at] = start + lag, end + lag
        for (start, end), allowed in list(zip(plan.breaks, windows, strict=False))[len(breaks) :]:
            free = max([start, resumes, *(span[1] for span in breaks)])
            begins = next((max(free, a) for a, b in allowed if free <= b + TIME_NOISE), free)
            if begins >= place.arrival + lag - TIME_NOISE:
                break
            breaks.append((begins, begins + end - start))
            # The leg's planned time includes only the breaks that were planned on it.
            lag += 0.0 if left <= start < place.arrival else end - start
            lag = max(lag, breaks[-1][1] - place.arrival)
        arrivals.append(place.arrival + lag)
        # A vehicle that has been waiting at a place leaves it when it resumes.
        lag, left = max(lag, resumes - place.departure), place.arrival
    return Followed(arrivals, tuple(breaks), tuple(rests))
