"""Exit statuses. After a signal the status is 128 plus its number."""

from enum import IntEnum


class Status(IntEnum):
    FEASIBLE = 0
    NOT_FEASIBLE = 1
    BAD_INPUT = 2
    # An output could not be written, memory or the time for reading ran out, or a rank failed.
    FAILURE = 3

    @staticmethod
    def of(feasible: bool, *, delivered: bool = True) -> int:
        if not delivered:
            return Status.FAILURE
        return Status.FEASIBLE if feasible else Status.NOT_FEASIBLE
