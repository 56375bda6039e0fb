"""When to stop, and how long the rounds are until then. Only the root keeps a schedule."""

import math
import time
from collections import deque
from dataclasses import dataclass, field, replace
from statistics import median_low
from typing import NamedTuple

from dant import _core
from dant.model import limits
from dant.solving.settings import Settings

DEFAULT_SECONDS = 10.0
# Up to this size, a few rounds for each customer find all that there is to find.
_TINY_CUSTOMERS = 30
_TINY_ROUNDS_PER_CUSTOMER = 4
# While that finds no feasible plan it starts over: until a stop rule, or else so many times.
_MOST_TINY_COOLINGS = 5

# More rounds move the borders of subproblems more often, but each has a cost of setting up.
_ROUNDS_IN_A_TIMED_RUN = 300
_LEAST_ROUND_SECONDS_PER_CUSTOMER = 30e-6
# Every rank repeats a part of that cost, so rounds shorten only up to this many workers.
_MOST_WORKERS_SHARING_A_SET_UP = 6
# A round lasts at least so many times what the latest ones spent on anything but steps.
_SET_UPS_IN_A_ROUND = 12
_SET_UPS_REMEMBERED = 5
# Short rounds keep the progress, the outputs and the checkpoint of a long run fresh.
_LONGEST_ROUND_SECONDS = 0.5
# A colony's scout cools early in a run and needs many rounds too. So rounds start this short, and
# grow with the time searched.
_FIRST_ROUND_SECONDS = 0.03
_ROUND_GROWTH = 0.01
# Ending the last round and checking the plan must fit into the time limit too.
_CLOSING_SECONDS_PER_CUSTOMER = 2.5e-6
# Where the time limit leaves too little, the first plan may take this much longer. What is missing
# by then is added in haste.
_FIRST_PLAN_GRACE_SECONDS = 0.25
# Steps a second on one thread, until they have been measured.
_ASSUMED_SPEED = 400_000
# And a speed that nearly every instance reaches, where a measured one would change counted rounds.
_SLOW_SPEED = 100_000
# Routes may not depend on the real number of threads if rounds are counted.
_NOMINAL_WORKERS = 2
# Of a counted round's expected time. A fast rank should not run out of work before it.
_SHARE_BEFORE_THE_PAUSE = 0.75
_MOST_HISTORY = 2_000


@dataclass(frozen=True)
class StopRules:
    time_limit: float | None = None
    rounds: int | None = None
    patience: int | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            limits.require_number("time_limit", self.time_limit, high=1e9)
        if self.rounds is not None:
            limits.require_count("rounds", self.rounds, 0, 10**15)
        if self.patience is not None:
            limits.require_count("patience", self.patience)
        if self.target is not None:
            limits.require_number("target", self.target)

    def part(self, share: float) -> "StopRules":
        """The rules for a share of the run."""
        if self.endless:
            return StopRules(share * DEFAULT_SECONDS)
        seconds, rounds = self.time_limit, self.rounds
        return StopRules(
            seconds and share * seconds, rounds and math.ceil(share * rounds), self.patience
        )

    @property
    def start_up_seconds(self) -> float | None:
        """The most that may pass before there is a first plan."""
        return self.time_limit + _FIRST_PLAN_GRACE_SECONDS if self.time_limit else None

    @property
    def endless(self) -> bool:
        """Whether these rules alone might never stop a run."""
        return self.time_limit is None and self.rounds is None and self.patience is None


class Instruction(NamedTuple):
    """The root's word on the next round. Times are spans, since the ranks' clocks differ."""

    stop: str | None
    progress: float = 0.0
    budget: float = 0.0
    # How many rounds the whole run can count on.
    rounds: float = 0.0
    workers: int = 1
    # How long to anneal, if not for a number of steps.
    seconds: float | None = None
    seconds_left: float | None = None
    # When ranks that anneal for a number of steps stop to share out what is left.
    pause: float | None = None


@dataclass
class Counters:
    """What a checkpoint must know of a schedule."""

    seconds: float = 0.0
    search_seconds: float = 0.0
    improved_round: int = 0
    history: list[tuple[float, float]] = field(default_factory=list)
    # With `balance`, the cost that the first search reached without it. None until that is over,
    # and infinite if an old checkpoint does not tell.
    unbalanced_cost: float | None = None


class Schedule:
    def __init__(
        self, rules: StopRules, settings: Settings, customers: int, started: float
    ) -> None:
        # Whether no plan serves every required stop.
        self.impossible = False
        self._endless = rules.endless
        self._settings, self._customers, self._started = settings, customers, started
        if settings.preset == "paper":
            if rules.endless:
                rules = replace(rules, rounds=settings.paper_rounds(customers))
        elif rules.endless:
            rules = replace(rules, time_limit=DEFAULT_SECONDS)
        self._tiny = rules.rounds is None and customers <= _TINY_CUSTOMERS
        self._tiny &= settings.preset == "fast"
        if self._tiny:
            rules = replace(rules, rounds=_TINY_ROUNDS_PER_CUSTOMER * customers)
        self._rules = rules
        self._score: tuple[float, ...] | None = None
        self._observed = 0.0
        self._set_ups: deque[float] = deque(maxlen=_SET_UPS_REMEMBERED)
        self.counters = Counters()
        # The seconds to leave at the end for checking a plan that is slow to check.
        self.checking = 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float | None:
        """Until the search must end, if there is a time limit."""
        if self._rules.time_limit is None:
            return None
        closing = _CLOSING_SECONDS_PER_CUSTOMER * self._customers + self.checking
        return self._rules.time_limit - self.seconds - closing

    def start_up_deadline(self) -> float | None:
        """The clock's time by which the first plan must be there, if there is a time limit. A
        limit of 0 asks for the first plan, however long that takes."""
        left = self.seconds_left if self._rules.time_limit else None
        return None if left is None else time.monotonic() + max(left, 0) + _FIRST_PLAN_GRACE_SECONDS

    @property
    def counts_rounds(self) -> bool:
        return self._rules.rounds is not None or self._rules.time_limit is None

    def observe(self, master: _core.Master) -> None:
        """Takes note of the best plan before a round."""
        counters, score = self.counters, master.score
        improved = self._score is None and not counters.history
        counters.seconds = self.seconds
        if self._score is not None:
            counters.search_seconds += counters.seconds - self._observed
            if master.walked:
                self._set_ups.append(counters.seconds - self._observed - master.walked)
            if improved := score < self._score:
                counters.improved_round = master.round
        self._score, self._observed = score, counters.seconds
        if self.is_feasible(master) and (improved or (master.cost < counters.history[-1][1])):
            if len(counters.history) >= _MOST_HISTORY:
                del counters.history[1::2]
            counters.history.append((counters.seconds, master.cost))

    def is_feasible(self, master: _core.Master) -> bool:
        """Whether the best plan keeps every limit and serves every required stop."""
        return not (self.impossible or any(master.score[:2]))

    def fraction(self, master: _core.Master) -> float | None:
        """The share of the run that is over, if that can be known."""
        rules = self._rules
        spent = (self.seconds, rules.time_limit), (master.round, rules.rounds)
        shares = [min(done / limit, 1.0) for done, limit in spent if limit]
        return max(shares, default=None)

    def instruction(self, master: _core.Master, workers: int) -> Instruction:
        rules, left = self._rules, self.seconds_left
        if reason := self._reason_to_stop(master, left):
            return Instruction(reason)
        searched = self.counters.search_seconds
        speed = master.steps / searched if searched and master.steps else _ASSUMED_SPEED * workers
        if left is not None and rules.rounds is None:
            total = searched + left
            shortest = self._shortest_round(total, workers)
            usual = max(min(total / _ROUNDS_IN_A_TIMED_RUN, _LONGEST_ROUND_SECONDS), shortest)
            early = max(_FIRST_ROUND_SECONDS, _ROUND_GROWTH * searched, shortest)
            seconds = left / math.ceil(left / min(usual, early))
            budget = speed * total / self._customers
            progress, rounds = (searched + seconds) / total, self._sure_rounds(total / usual)
            return Instruction(None, progress, budget, rounds, workers, seconds, left)

        # With patience alone, the run cools again and again until a whole cooling gains nothing.
        cycle = rules.rounds or rules.patience or 1
        progress = (master.round % cycle + 1) / cycle
        if left is not None:
            # Should the rounds fall far behind the clock, the clock takes over the cooling.
            progress = max(progress, 1.5 * searched / (searched + left) - 0.5)
        budget = cycle * self._settings.sub_iterations
        rounds = self._sure_rounds(cycle)
        expected = self._settings.sub_iterations * self._customers / speed
        pause = _SHARE_BEFORE_THE_PAUSE * expected if self._settings.preset == "fast" else None
        return Instruction(None, progress, budget, rounds, _NOMINAL_WORKERS, None, left, pause)

    def _shortest_round(self, total: float, workers: int) -> float:
        """The seconds that make a round worth setting up, in a search of `total` seconds."""
        sharing = min(workers, _MOST_WORKERS_SHARING_A_SET_UP)
        least = _LEAST_ROUND_SECONDS_PER_CUSTOMER * self._customers / sharing
        least = max(least, _SET_UPS_IN_A_ROUND * median_low(self._set_ups or [0]))
        return max(min(least, total / 8), 1e-3)

    def _sure_rounds(self, planned: float) -> float:
        """Zero if another rule may well end the run first, for a colony gains only late."""
        rules = self._rules
        impatient = rules.patience is not None and rules.patience < planned
        steps = (rules.rounds or 0) * self._settings.sub_iterations * self._customers
        hurried = rules.time_limit is not None and steps > _SLOW_SPEED * rules.time_limit
        return 0.0 if impatient or hurried else planned

    def _reason_to_stop(self, master: _core.Master, left: float | None) -> str | None:
        rules, (excess, missed, skipped, _) = self._rules, master.score
        stalled = master.round - self.counters.improved_round
        complete = self.is_feasible(master) and not skipped
        if rules.target is not None and complete and master.cost <= rules.target:
            return "target"
        if self._customers == 0:
            return "converged"
        if left is not None and left <= 0:
            return "time_limit"
        if rules.rounds is not None and master.round >= rules.rounds:
            if not self._tiny:
                return "rounds"
            coolings, rest = divmod(master.round, rules.rounds)
            most: float = _MOST_TINY_COOLINGS if excess or missed or skipped else 1
            if (excess or missed) and not (self._endless or self.impossible):
                most = math.inf
            if rest == 0 and coolings >= most:
                return "converged"
        if rules.patience is not None and stalled >= rules.patience:
            return "patience"
        return None
