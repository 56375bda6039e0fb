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
# An instance with up to this many customers is tiny: a few rounds for each customer solve it.
TINY_CUSTOMERS = 30
_TINY_ROUNDS_PER_CUSTOMER = 4
# A tiny instance is cooled again while stops are unserved or limits broken: until a stop rule
# applies, or else this many times.
_MOST_TINY_COOLINGS = 5

# More rounds move the borders of subproblems more often, but each has an overhead.
_ROUNDS_IN_A_TIMED_RUN = 300
# The shortest round that is worth its overhead, on one worker.
_LEAST_ROUND_SECONDS_PER_CUSTOMER = 30e-6
# Every rank repeats part of the overhead, so rounds shorten only up to this many workers.
_MOST_WORKERS_SHARING_OVERHEAD = 6
# A round lasts at least this many times the median overhead of the latest rounds. A round's
# overhead is its time outside search steps.
_OVERHEADS_IN_A_ROUND = 12
_OVERHEADS_REMEMBERED = 5
# Short rounds keep the progress, the outputs and the checkpoint of a long run fresh.
_LONGEST_ROUND_SECONDS = 0.5
# A colony's pilot generation cools early in a run, and needs many rounds too. So early rounds last
# max(_FIRST_ROUND_SECONDS, _ROUND_GROWTH * seconds searched).
_FIRST_ROUND_SECONDS = 0.03
_ROUND_GROWTH = 0.01
# The time reserved within the limit for ending the last round and checking the plan.
_CLOSING_SECONDS_PER_CUSTOMER = 2.5e-6
# The time that building the first plan leaves for a very slow check, up to a share of the limit.
_SLOW_CHECKING_SECONDS_PER_CUSTOMER = 5e-4
_MOST_SHARE_FOR_SLOW_CHECKING = 0.3
# If the time limit leaves too little, the first plan may overrun it by this much. The stops still
# missing then are added in haste.
_FIRST_PLAN_GRACE_SECONDS = 0.25
# Steps per second on one thread, assumed until the speed has been measured.
_ASSUMED_SPEED = 400_000
# Steps per second that nearly every instance reaches. It is used where a measured speed would
# change the routes of counted rounds.
_SLOW_SPEED = 100_000
# The workers assumed in counted rounds, whose routes must not depend on the real number.
_NOMINAL_WORKERS = 2
# The pause to share out the remaining work comes after this share of a counted round's expected
# time. A fast rank should not run out of work before it.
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
        """The most seconds that may pass before there is a first plan."""
        return self.time_limit + _FIRST_PLAN_GRACE_SECONDS if self.time_limit else None

    @property
    def endless(self) -> bool:
        """Whether these rules alone might never stop a run."""
        return self.time_limit is None and self.rounds is None and self.patience is None


class Instruction(NamedTuple):
    """The root's orders for the next round. Times are seconds from now, since the ranks' clocks
    differ."""

    # Why the search ends, or None to go on.
    stop: str | None
    # The share of the cooling that is done at the end of this round, from 0 to 1.
    progress: float = 0.0
    # The steps for each customer that the whole cooling is expected to make.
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
    # With `balance`, the cost that the first search reached without it. None until that search is
    # over, and infinite if an old checkpoint does not state it.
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
        self._tiny = rules.rounds is None and customers <= TINY_CUSTOMERS
        self._tiny &= settings.preset == "fast"
        if self._tiny:
            rules = replace(rules, rounds=_TINY_ROUNDS_PER_CUSTOMER * customers)
        self._rules = rules
        self._score: tuple[float, ...] | None = None
        self._observed = 0.0
        self._overheads: deque[float] = deque(maxlen=_OVERHEADS_REMEMBERED)
        self.counters = Counters()
        # The seconds to leave at the end for checking a plan that is slow to check.
        self.checking = 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float | None:
        """The seconds until the search must end, if there is a time limit."""
        if self._rules.time_limit is None:
            return None
        closing = _CLOSING_SECONDS_PER_CUSTOMER * self._customers + self.checking
        return self._rules.time_limit - self.seconds - closing

    def expect_slow_checking(self) -> None:
        """Reserves time for checking before there is a plan on which to measure that."""
        most = _MOST_SHARE_FOR_SLOW_CHECKING * (self._rules.time_limit or 0)
        self.checking = min(_SLOW_CHECKING_SECONDS_PER_CUSTOMER * self._customers, most)

    def start_up_deadline(self) -> float | None:
        """The `time.monotonic()` by which the first plan must be built, if there is a time limit. A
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
            if master.annealing_seconds:
                self._overheads.append(counters.seconds - self._observed - master.annealing_seconds)
            if improved := score < self._score:
                counters.improved_round = master.round
            elif master.eliminating:
                # An attempt gains nothing until it succeeds, so its rounds cost no patience.
                counters.improved_round = min(counters.improved_round + 1, master.round)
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
        sharing = min(workers, _MOST_WORKERS_SHARING_OVERHEAD)
        least = _LEAST_ROUND_SECONDS_PER_CUSTOMER * self._customers / sharing
        least = max(least, _OVERHEADS_IN_A_ROUND * median_low(self._overheads or [0]))
        return max(min(least, total / 8), 1e-3)

    def _sure_rounds(self, planned: float) -> float:
        """The rounds that the run can count on: `planned`, or 0 if another stop rule may well end
        it first. A colony pays off only late in a run."""
        rules = self._rules
        impatient = rules.patience is not None and rules.patience < planned
        steps = (rules.rounds or 0) * self._settings.sub_iterations * self._customers
        hurried = rules.time_limit is not None and steps > _SLOW_SPEED * rules.time_limit
        return 0.0 if impatient or hurried else planned

    def _reason_to_stop(self, master: _core.Master, left: float | None) -> str | None:
        rules, (excess, missed, skipped, *_) = self._rules, master.score
        stalled = master.round - self.counters.improved_round
        complete = self.is_feasible(master) and not skipped
        settled = complete and not (self._settings.fewest_vehicles and master.eliminating)
        if rules.target is not None and settled and master.cost <= rules.target:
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
