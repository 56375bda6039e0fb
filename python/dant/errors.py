"""The exceptions and warnings for faults of the input, of other ranks, and for signals."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """A file, an instance or a setting is wrong. The message names the place and the cause."""


class NodeError(InputError):
    """A wrong value of one node, which a reader can trace to its row and column."""

    def __init__(self, message: str, field: str = "", node: int = 0, cause: str = "") -> None:
        super().__init__(message)
        self.field, self.node, self.cause = field, node, cause


class RouterError(InputError):
    """A router could not be reached, or failed to answer."""


class InfeasibleError(ValueError):
    """The instance provably has no feasible plan. The message lists the reasons."""


class RankError(RuntimeError):
    """Another rank failed, or was lost. On the root, `result` is the best plan, if there is one."""

    result: Any = None


class InputWarning(UserWarning):
    """The input was accepted, but may not mean what was intended."""


class Signalled(BaseException):
    """A signal arrived outside a solve, in a program that has called `take_signals`."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.number = number


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def strictly(doubts: Sequence[str]) -> InputError:
    return InputError("\n  ".join(["--strict allows no doubt about the input:", *doubts]))


@contextmanager
def collecting_doubts(*, strict: bool = False) -> Iterator[list[str]]:
    """Yields a list in which readers note their doubts about the input. On exit each becomes a
    warning, also after an error, which a guessed encoding or a cut-off file may explain. If
    `strict`, the doubts become an error instead, unless there is one already."""
    doubts: list[str] = []
    try:
        yield doubts
        if strict and doubts:
            refusal, doubts = strictly(doubts), []
            raise refusal
    finally:
        for doubt in doubts:
            warnings.warn(doubt, InputWarning, stacklevel=3)
