"""The times that plan mode chooses, against trying them all."""

import math
import random
from itertools import pairwise

import pytest
from dant.service.plan_mode import timing
from dant.service.plan_mode.timing import TooLarge, Visit, best_times, earliest_times

LAST_EDGE = 14


def random_visits(draw):
    def bounds():
        return {
            key: draw.randint(0, LAST_EDGE) for key in ("after", "before") if draw.random() < 0.1
        }

    visits = [Visit([(draw.randint(0, 6), None)] * draw.randint(0, 1), **bounds())]
    for _ in range(draw.randint(0, 4)):
        edges = sorted(draw.sample(range(LAST_EDGE), 2 * draw.randint(0, 3)))
        windows = [(a, draw.choice([a, b])) for a, b in zip(edges[::2], edges[1::2], strict=True)]
        leg = None if draw.random() < 0.5 else draw.randint(0, 4)
        visits.append(Visit(windows, work=draw.randint(0, 2), leg=leg, **bounds()))
    shift = [(None, draw.randint(0, LAST_EDGE))] * draw.randint(0, 1)
    return [*visits, Visit(shift, leg=draw.randint(0, 4), **bounds())]


def timetables(visits, waits, times=(), free=0, driven=0):
    """All that wait at most so long in all, with every split of each leg among its breaks."""
    if len(times) == len(visits):
        yield times
        return
    visit = visits[len(times)]
    left = next(v.leg for v in visits[len(times) :] if v.leg is not None) - driven
    for drive in range(left + 1) if visit.leg is None else [left]:
        # Driving early loses nothing, so only a vehicle that has driven its leg waits.
        for wait in range(waits + 1 if drive == left else 1):
            time = free + drive + wait
            if visit.after <= time <= (math.inf if visit.before is None else visit.before):
                so_far = driven + drive if visit.leg is None else 0
                yield from timetables(
                    visits, waits - wait, (*times, time), time + visit.work, so_far
                )


def outside(visit, time):
    gaps = (
        max(0, (begin or 0) - time, 0 if end is None else time - end)
        for begin, end in visit.windows
    )
    return min(gaps, default=0)


def merit(visits, times):
    return sum(map(outside, visits, times)), times[-1] - times[0], sum(times)


def are_possible(visits):
    times = zip(visits, earliest_times(visits), strict=True)
    return all(visit.before is None or time <= visit.before for visit, time in times)


@pytest.mark.parametrize("seed", range(2))
def test_times_are_least_outside_the_windows_then_shortest_then_earliest(seed):
    draw = random.Random(seed)
    for _ in range(40):
        visits = random_visits(draw)
        best = min(timetables(visits, LAST_EDGE), key=lambda t: merit(visits, t), default=None)
        assert are_possible(visits) == (best is not None), visits
        if best:
            assert tuple(best_times(visits, math.inf)) == best, visits


@pytest.mark.parametrize("factor", [10**9, 10**17])
def test_times_are_exact_in_any_unit(factor):
    def scaled(value):
        return value and value * factor

    draw = random.Random(0)
    for visits in filter(are_possible, (random_visits(draw) for _ in range(100))):
        large = [
            Visit([tuple(map(scaled, window)) for window in visit.windows], *map(scaled, visit[1:]))
            for visit in visits
        ]
        assert best_times(large, math.inf) == list(map(scaled, best_times(visits, math.inf)))


def long_route(steps):
    """Each visit has five windows, and none need be missed."""
    draw, visits = random.Random(0), []
    for at in range(steps):
        moments = (1_800_000_000 + 700 * at + 90_000 * day for day in range(-2, 3))
        windows = [(m - draw.randrange(900), m + draw.randrange(900)) for m in moments]
        visits.append(Visit(windows, work=300, leg=None if at % 10 == 5 else 400))
    return [Visit(), *visits, Visit()]


def test_a_long_route_keeps_its_windows_if_it_can():
    visits = long_route(1000)
    times = best_times(visits, math.inf)
    assert merit(visits, times)[0] == 0
    assert all(a + 300 <= b for a, b in pairwise(times[1:]))


def test_the_choice_ends_at_its_deadline():
    with pytest.raises(TimeoutError):
        best_times(long_route(10), -math.inf)


@pytest.mark.parametrize("limit", ["_MOST_CHOICES", "_MOST_ENTRIES"])
def test_a_route_that_needs_too_much_memory_is_refused(limit, monkeypatch):
    monkeypatch.setattr(timing, limit, 100)
    with pytest.raises(TooLarge):
        best_times(long_route(10), math.inf)
