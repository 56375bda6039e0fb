"""The command's time limit, and how much of it the search gets."""

import time
from dataclasses import dataclass

from dant import Result

# The process has only computed so far, so now minus its CPU time is about when it started.
_STARTED = time.monotonic() - time.thread_time()
# Reading is abandoned this long after the time limit.
_READING_GRACE_SECONDS = 0.5
# Reading always gets at least this long.
_LEAST_READING_SECONDS = 1.25
# The search's time limit when nothing is left. A limit of 0 would wait for the whole first plan.
_NO_TIME = 1e-9
# A warning is given if the search gets less than this share of the time limit.
_LEAST_SEARCH_SHARE = 0.5


def seconds_so_far() -> float:
    return time.monotonic() - _STARTED


def seconds_for_reading(limit: float | None) -> float | None:
    if not limit:
        return None
    return max(limit + _READING_GRACE_SECONDS - seconds_so_far(), _LEAST_READING_SECONDS)


@dataclass(frozen=True)
class Budget:
    """How the time limit divides between reading, searching and writing. All fields are seconds."""

    limit: float | None
    # Already spent on starting and reading.
    spent: float
    # Expected for writing the outputs.
    writing: float

    @property
    def for_the_search(self) -> float | None:
        return self.limit and max(self.limit - self.spent - self.writing, _NO_TIME)

    def warning(self, result: Result) -> str | None:
        """A warning if the limit left the search little or no time."""
        if not (self.limit and self.for_the_search) or result.stopped_by != "time_limit":
            return None
        if result.rounds and self.for_the_search >= _LEAST_SEARCH_SHARE * self.limit:
            return None
        uses = f"starting and reading took {self.spent:.2f} s"
        uses += f" and writing takes about {self.writing:.2f} s" * (self.writing >= 0.01)
        left = f"only {self.for_the_search:.2f} s to search"
        if not result.rounds:
            left = "no time to improve the first plan"
        advice = "A higher --time-limit gives a cheaper plan."
        if self.writing > self.limit - self.spent > 0:
            advice = "The run will end late; raise --time-limit, or ask for fewer outputs."
        return f"the time limit of {self.limit:g} s left {left}: {uses}. {advice}"
